//! `gwrm fit`: the values that bring a model closest to its data.

use std::process::ExitCode;

use clap::Args;

use super::flags::Flags;
use super::output::{print, tell};
use super::source::{load, text_of};
use super::ticker::Ticker;
use crate::inside::model::readable;
use crate::inside::study::fit::{Fitted, Task};
use crate::inside::study::report::Point;
use crate::inside::study::{Options, Outcome, Solved};

#[derive(Args)]
pub struct Fit {
    /// A model, XPPAUT or SBML file, a link, or - for standard input
    source: String,
    /// A parameter, or a start such as x(0) [default: those ticked in a saved file or a link]
    #[arg(long, value_name = "NAME")]
    vary: Vec<String>,
    /// Fit to this file, in place of the model's tables
    #[arg(long, value_name = "CSV")]
    data: Option<String>,
    /// Print each observation beside the fitted model, in place of the values
    #[arg(long)]
    residuals: bool,
    /// With --json: sample the fitted model here
    #[arg(long, value_name = "T", allow_hyphen_values = true, requires = "json")]
    at: Vec<Point>,
    /// Print the whole result as JSON, whatever its status
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: Flags,
}

impl Fit {
    pub fn run(&self) -> ExitCode {
        let (fitted, options) = self.fit().unwrap_or_else(|refusal| (Fitted::failed(*refusal), Options::default()));
        let output = if self.json {
            let mut result = fitted.json();
            let options = Options { set: Default::default(), ..options };
            let solved = (!self.at.is_empty()).then(|| Solved::run(&fitted.text, &options).ok()).flatten();
            if let Some(mut sampled) = solved.and_then(|solved| solved.report(&self.at)) {
                result["samples"] = sampled["samples"].take();
            }
            format!("{result}\n")
        } else {
            let mut told = fitted.outcome.clone();
            told.notes.retain(|note| !fitted.outcome.message.contains(&note.message));
            tell(&told);
            match self.residuals {
                _ if fitted.estimates.is_empty() => String::new(),
                true => fitted.residuals_csv(),
                false => fitted.csv(),
            }
        };
        print(&output, fitted.outcome.status)
    }

    fn fit(&self) -> Result<(Fitted, Options), Box<Outcome>> {
        let loaded = load(&self.source, None)?;
        let mut study = loaded.link.study.clone();
        study.options = self.flags.over(study.options).map_err(Outcome::invalid)?;
        if !self.vary.is_empty() {
            study.vary.clone_from(&self.vary);
        }
        let with_data =
            |file: &String| Task::with_data(&mut study, &text_of(file)?).map_err(|cause| format!("`{file}`: {cause}"));
        let task = self.data.as_ref().map(with_data).transpose().map_err(Outcome::invalid)?;
        let task = task.unwrap_or_else(|| Task::of(&study));
        let mut ticker = Ticker::new();
        let mut fitted = task.run(&mut |stage| {
            ticker.show(&format!("Step {}, with a sum of squares of {}", stage.steps, readable(stage.cost)));
        });
        loaded.place_notes(&mut fitted.outcome);
        Ok((fitted, task.options))
    }
}
