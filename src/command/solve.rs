//! `gwrm solve`: samples as CSV, or the whole result as JSON.

use std::process::ExitCode;

use clap::Args;

use super::flags::Flags;
use super::output::{print, tell};
use super::source::{self, load};
use crate::inside::model::{self, Problem, Refusal};
use crate::inside::study::legs::Course;
use crate::inside::study::link::Link;
use crate::inside::study::report::{self, Point, Table};
use crate::inside::study::{self, Options, Outcome, Solved, Status};

#[derive(Args)]
pub struct Solve {
    /// A model file, a link, or - for standard input
    source: String,
    #[command(flatten)]
    flags: Flags,
    /// Solve over this span in place of the model's. It must hold the start
    #[arg(long, value_name = "A..B", allow_hyphen_values = true)]
    span: Option<String>,
    /// Sample here [default: even steps for CSV, none for JSON]
    #[arg(long, value_name = "T[,X[,Y]]", allow_hyphen_values = true)]
    at: Vec<String>,
    /// Print the whole result as JSON, whatever its status
    #[arg(long)]
    json: bool,
}

impl Solve {
    pub fn run(&self) -> ExitCode {
        let (outcome, table) = self.solve().unwrap_or_else(|message| (Outcome::invalid(message), None));
        if self.json {
            return print(&format!("{}\n", report::json(&outcome, table.as_ref())), outcome.status);
        }
        tell(&outcome);
        print(&table.map(|table| table.csv()).unwrap_or_default(), outcome.status)
    }

    fn solve(&self) -> Result<(Outcome, Option<Table>), String> {
        let span = self.span.as_deref().map(source::span).transpose()?;
        let Link { study, fingerprint } = load(&self.source)?;
        let text = study.text();
        let options = self.flags.over(study.options.clone())?;
        let problem = match read(&text, &options, span) {
            Ok(problem) => problem,
            Err(refusal) => return Ok((Outcome::refused(refusal), None)),
        };
        let model = &problem.model;
        let course = span.map_or_else(|| Ok(Course::of(&problem)), |span| Course::over(model, span))?;
        let mut points: Vec<Point> = self.at.iter().map(|point| point.parse()).collect::<Result<_, _>>()?;
        report::check_points(model, &points)?;

        let outcome = study::run_course(&problem, &course, &options, &mut ());
        if points.is_empty() && !self.json {
            points = report::default_points(model, &outcome.solution);
        }
        let table = (outcome.status != Status::Invalid).then(|| Table::new(model, &outcome.solution, &points));
        let difference = fingerprint.filter(|_| options == study.options && span.is_none()).and_then(|fingerprint| {
            fingerprint.difference(&Solved::new(&text, &options, Box::new(outcome.clone()), None).ok()?)
        });
        if let Some(difference) = difference {
            eprintln!("The result has changed: {difference}");
        }
        Ok((outcome, table))
    }
}

/// A text without a span of its own takes the one that is given.
fn read(text: &str, options: &Options, span: Option<[f64; 2]>) -> Result<Problem, Refusal> {
    model::read_problem(text, &options.set).or_else(|refusal| {
        let Some([from, to]) = span.map(|span| span.map(model::edit::spell)) else { return Err(refusal) };
        model::read_problem(&format!("{text}\nt = {from}..{to}"), &options.set).or(Err(refusal))
    })
}
