//! The status line.

use crate::inside::study::number::typeset;
use crate::inside::study::{Outcome, Solved, Status};
use crate::inside::web::browser::dom;
use crate::inside::web::state::reading::Reading;
use crate::inside::web::workers::{Ending, Growth, Solves};

/// `is_compact` says that the editor, which lists mistakes and has more room for them, may be out of sight.
pub fn show(solves: &Solves, reading: &Reading, is_compact: bool) {
    let outcome = solves.current().and_then(Solved::outcome);
    let is_listed = !is_compact && reading.problem.is_none();
    let has_plot = solves.solved().is_some();
    let (status, verdict, message) = match (solves.ending(), outcome) {
        (_, Some(_)) if solves.growth() == Growth::Growing => ("solving", "Following branches…", ""),
        (_, Some(_)) if solves.growth() == Growth::Cancelled => ("cancelled", "Cancelled", "The diagram is not whole."),
        (_, Some(outcome)) => judge(outcome),
        (Some(Ending::Invalid(_)), _) if is_listed && has_plot => {
            ("invalid", "Not solved", "The model has a mistake. The plot is of the last one that worked.")
        }
        (Some(Ending::Invalid(_)), _) if is_listed => ("invalid", "Not solved", "The model has a mistake."),
        (Some(Ending::Invalid(outcome)), _) => ("invalid", "Not solved", outcome.message.as_str()),
        (Some(Ending::Cancelled), _) => ("cancelled", "Cancelled", "What is drawn has not been checked."),
        (Some(Ending::Refused(reason)), _) => ("failed", "Not solved", reason.as_str()),
        (Some(_), _) => ("failed", "Failed", "The solver stopped unexpectedly, twice. Your model is unchanged."),
        (None, _) if reading.is_blank() => ("empty", "No model", "Type an equation, or pick an example."),
        (None, _) if solves.is_fetching() => ("solving", "Solving…", "Loading the solver for this."),
        (None, _) if solves.progress().is_some() || !has_plot => ("solving", "Solving…", ""),
        // A quick solve leaves the line alone, so that it does not flicker.
        (None, _) => return,
    };
    dom::id("status").set("data-status", status);
    dom::id("verdict").text(verdict);
    let undrawn = solves.side_refusal().filter(|_| outcome.is_some());
    let with_undrawn = undrawn.map(|reason| format!("{message} Not all is drawn. {reason}"));
    dom::id("message").message(with_undrawn.as_deref().map_or(message, str::trim_start));
    dom::id("figures").text(&solves.current().and_then(figures).unwrap_or_default());
    let is_solving = status == "solving" && outcome.is_none();
    dom::id("progress").show(is_solving).set("value", &solves.progress().unwrap_or(0.0).to_string());
    dom::id("cancel").show(status == "solving");
    dom::id("retry").show(matches!(status, "cancelled" | "failed") || undrawn.is_some());
    dom::id("go-on")
        .show(outcome.is_some_and(|outcome| outcome.out_of_budget || solves.growth() == Growth::OutOfBudget));
    dom::id("use-tolerance").show(outcome.is_some_and(|outcome| outcome.attainable_tol.is_some()));
}

fn judge(outcome: &Outcome) -> (&'static str, &'static str, &str) {
    let message = outcome.message.as_str();
    match outcome.status {
        Status::Ok => ("ok", "Solved", message),
        Status::Inaccurate => ("inaccurate", "Inaccurate", message),
        // The verdict is the message's first word.
        _ => ("stopped", "Stopped", message.strip_prefix("Stopped ").unwrap_or(message)),
    }
}

fn figures(solved: &Solved) -> Option<String> {
    let outcome = solved.outcome()?;
    let error = typeset(outcome.error_estimate, 1);
    let time = match outcome.stats.seconds {
        seconds if seconds < 0.001 => "under 1 ms".into(),
        seconds if seconds < 1.0 => format!("{} ms", typeset(seconds * 1e3, 2)),
        seconds => format!("{} s", typeset(seconds, 2)),
    };
    let intervals = outcome.stats.intervals;
    let plural = if intervals == 1 { "" } else { "s" };
    let grid = solved.grid_in_words().map(|grid| grid + " · ").unwrap_or_default();
    Some(format!("error ≈ {error} · {intervals} interval{plural} · {grid}{time}"))
}
