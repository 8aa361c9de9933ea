//! `gwrm branches`: a bifurcation diagram as CSV, or as JSON.

use std::process::ExitCode;

use clap::Args;

use super::flags::Flags;
use super::output::{print, tell};
use super::source::load;
use super::ticker::Ticker;
use crate::inside::model::readable;
use crate::inside::result::Diagram;
use crate::inside::study::bifurcations::{self, Bifurcations, Vary};
use crate::inside::study::{Outcome, Status};

#[derive(Args)]
pub struct Branches {
    /// A model, XPPAUT or SBML file, a link, or - for standard input
    source: String,
    /// The parameter and its range [default range: its slider's]
    #[arg(long, value_name = "NAME=A..B")]
    vary: String,
    /// The error of each special point [default: 1e-6]
    #[arg(long, allow_hyphen_values = true)]
    tol: Option<f64>,
    /// Work allowed, in units of the default
    #[arg(long, value_name = "FACTOR")]
    budget: Option<f64>,
    /// Give a parameter another value
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Print the whole result as JSON, whatever its status
    #[arg(long)]
    json: bool,
}

impl Branches {
    pub fn run(&self) -> ExitCode {
        let result = self.survey().unwrap_or_else(|refusal| Bifurcations::refused(*refusal));
        let status = result.outcome.status;
        if self.json {
            return print(&format!("{}\n", result.json()), status);
        }
        tell(&result.outcome);
        print(&if status == Status::Invalid { String::new() } else { bifurcations::csv(&result.diagram) }, status)
    }

    fn survey(&self) -> Result<Bifurcations, Box<Outcome>> {
        let vary: Vary = self.vary.parse().map_err(Outcome::invalid)?;
        let loaded = load(&self.source, None)?;
        let study = &loaded.link.study;
        let flags = Flags::basic(self.tol, self.budget, &self.set);
        let options = flags.over(study.options.clone()).map_err(Outcome::invalid)?;

        let mut ticker = Ticker::new();
        let mut show = |diagram: &Diagram| ticker.show(&progress(diagram));
        let mut result = Bifurcations::run(&study.text(), &options, &vary, &mut show);
        loaded.place_notes(&mut result.outcome);
        Ok(result)
    }
}

fn progress(Diagram { parameter, branches, points, .. }: &Diagram) -> String {
    let at = branches.last().and_then(|branch| branch.samples.last()).map_or(f64::NAN, |sample| sample.at);
    format!("Branch {}, at {parameter} = {}. Points so far: {}", branches.len(), readable(at), points.len())
}
