//! The status line.

use super::app::App;
use super::dom;
use super::solves::Ending;
use crate::inside::study::number::readable;
use crate::inside::study::{Outcome, Solved, Status};

/// How much more work each press of "Go on" allows.
const BUDGET_GROWTH: f64 = 4.0;

impl App {
    pub fn show_status(&self) {
        let outcome = self.current().and_then(|solved| solved.outcome());
        let (status, verdict, message) = match (self.ending(), outcome) {
            (_, Some(outcome)) => match outcome.status {
                Status::Ok => ("ok", "Solved", outcome.message.as_str()),
                Status::Inaccurate => ("inaccurate", "Inaccurate", outcome.message.as_str()),
                _ => ("stopped", "Stopped", outcome.message.as_str()),
            },
            (Some(Ending::Invalid(outcome)), _) => ("invalid", "Not solved", self.reason(outcome)),
            (Some(Ending::Cancelled), _) => ("cancelled", "Cancelled", "What is drawn has not been checked."),
            (Some(_), _) => ("failed", "Failed", "The solver stopped unexpectedly, twice. Your model is unchanged."),
            (None, _) if self.study.model.trim().is_empty() => ("empty", "No model", "Type one, or pick an example."),
            (None, _) if self.solves.progress.is_some() || self.solves.solved.is_none() => ("solving", "Solving…", ""),
            // A quick solve leaves the line alone, so that it does not flicker.
            (None, _) => return,
        };
        dom::id("status").set("data-status", status);
        dom::id("verdict").text(verdict);
        dom::id("message").message(message);
        dom::id("figures").text(&self.current().and_then(figures).unwrap_or_default());
        dom::id("progress").show(status == "solving").set("value", &self.solves.progress.unwrap_or(0.0).to_string());
        dom::id("cancel").show(status == "solving");
        dom::id("retry").show(matches!(status, "cancelled" | "failed"));
        dom::id("go-on").show(outcome.is_some_and(|outcome| outcome.out_of_budget));
    }

    /// The editor lists mistakes where it can be seen, and has more room for them.
    fn reason<'a>(&self, outcome: &'a Outcome) -> &'a str {
        match (self.embed.is_none() && self.editor.model.is_none(), self.solves.solved.is_some()) {
            (true, true) => "The model has a mistake. The plot is of the last one that worked.",
            (true, false) => "The model has a mistake.",
            (false, _) => &outcome.message,
        }
    }

    pub fn show_busy(&self) {
        dom::id("views").state("aria-busy", self.solves.is_busy() || self.panels.is_frame_due);
    }

    pub fn go_on(&mut self) {
        self.edit("budget", |study| study.options.budget *= BUDGET_GROWTH);
    }
}

fn figures(solved: &Solved) -> Option<String> {
    let outcome = solved.outcome()?;
    let error = readable(outcome.error_estimate, 1);
    let time = match outcome.stats.seconds {
        seconds if seconds < 0.001 => "under 1 ms".into(),
        seconds if seconds < 1.0 => format!("{} ms", readable(seconds * 1e3, 2)),
        seconds => format!("{} s", readable(seconds, 2)),
    };
    let intervals = outcome.stats.intervals;
    let grid = solved.grid_in_words().map(|grid| grid + " · ").unwrap_or_default();
    Some(format!("error ≈ {error} · {intervals} interval{} · {grid}{time}", if intervals == 1 { "" } else { "s" }))
}
