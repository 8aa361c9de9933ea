//! `gwrm solve`: samples as CSV, or the whole result as JSON.

use std::process::ExitCode;

use clap::Args;

use super::flags::Flags;
use super::output::{print, tell};
use super::source::{self, Loaded, load};
use crate::inside::import::Converted;
use crate::inside::model::{self, Model, Problem, Refusal};
use crate::inside::study::legs::Course;
use crate::inside::study::link::Link;
use crate::inside::study::report::{self, Point, Table};
use crate::inside::study::{self, Options, Outcome, Solved, Status};

#[derive(Args)]
pub struct Solve {
    /// A model, XPPAUT or SBML file, a link, or - for standard input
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
        let (outcome, table) = self.load_and_solve().unwrap_or_else(|refusal| (*refusal, None));
        if self.json {
            return print(&format!("{}\n", report::json(&outcome, table.as_ref())), outcome.status);
        }
        tell(&outcome);
        print(&table.map(|table| table.csv()).unwrap_or_default(), outcome.status)
    }

    fn load_and_solve(&self) -> Result<(Outcome, Option<Table>), Box<Outcome>> {
        let span = self.span.as_deref().map(source::span).transpose().map_err(Outcome::invalid)?;
        let loaded = load(&self.source, span)?;
        let (mut outcome, table) = self.solve(&loaded, span).map_err(Outcome::invalid)?;
        loaded.place_notes(&mut outcome);
        Ok((outcome, table))
    }

    fn solve(&self, loaded: &Loaded, span: Option<[f64; 2]>) -> Result<(Outcome, Option<Table>), String> {
        let Link { study, fingerprint } = &loaded.link;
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
            points.truncate(if problem.is_steady() { 1 } else { points.len() });
        }
        let points = report::in_span(&problem, &points);
        let mut table = (outcome.status != Status::Invalid).then(|| Table::new(model, &outcome.solution, &points));
        if let (Some(table), Some(converted), true) = (&mut table, &loaded.converted, self.json) {
            name_as_in_file(table, model, converted);
        }
        let difference =
            fingerprint.as_ref().filter(|_| options == study.options && span.is_none()).and_then(|fingerprint| {
                fingerprint.difference(&Solved::new(&text, &options, Box::new(outcome.clone()), None).ok()?)
            });
        if let Some(difference) = difference {
            eprintln!("The result has changed: {difference}");
        }
        Ok((outcome, table))
    }
}

/// In another program's file, every id is a result: a constant too, and one that our language spells otherwise.
fn name_as_in_file(table: &mut Table, model: &Model, converted: &Converted) {
    table.names.extend(model.parameters.iter().map(|parameter| parameter.name.clone()));
    table.rows.iter_mut().for_each(|row| row.extend(model.parameter_values()));
    for name in &mut table.names {
        if let Some(own) = converted.respelled.get(name) {
            name.clone_from(own);
        }
    }
}

/// A text without a span of its own takes the one that is given.
fn read(text: &str, options: &Options, span: Option<[f64; 2]>) -> Result<Problem, Refusal> {
    model::read_problem(text, &options.set).or_else(|refusal| {
        let Some([from, to]) = span.map(|span| span.map(model::edit::spell)) else { return Err(refusal) };
        model::read_problem(&format!("{text}\nt = {from}..{to}"), &options.set).or(Err(refusal))
    })
}
