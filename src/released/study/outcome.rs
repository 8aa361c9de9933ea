//! The outcome as released, and its reports.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Observer, Options, Stats, Status};
use crate::Solution;
use crate::inside::model::Remark;
use crate::inside::study as inside;
use crate::inside::study::expanded::Expanding;
use crate::released::family::Family;
use crate::released::gwrm::{Firing, Verified};
use crate::released::model::{Diagnostic, Model};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    pub message: String,
    pub diagnostics: Vec<Diagnostic>,
    pub t_reached: f64,
    pub error_estimate: f64,
    pub trusted_until: Option<f64>,
    pub initial_layer: Option<f64>,
    pub cells: Option<usize>,
    pub out_of_budget: bool,
    pub stats: Stats,
    pub events: Vec<Firing>,
    pub solution: Solution,
    pub family: Option<Arc<Family>>,
}

impl Outcome {
    pub fn invalid(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    pub fn mistaken(diagnostics: Vec<Diagnostic>) -> Self {
        let message = diagnostics.first().map_or("The model cannot be read.".into(), |first| first.message.clone());
        Self { diagnostics, ..Self::invalid(message) }
    }

    pub fn new(model: &Model, verified: Verified) -> Self {
        Self::of(inside::Outcome::new(model, verified))
    }

    pub(super) fn of(outcome: inside::Outcome) -> Self {
        let outcome = outcome.expanded();
        Self {
            status: outcome.status,
            message: outcome.message,
            diagnostics: outcome.mistakes.iter().map(Remark::diagnostic).collect(),
            t_reached: outcome.t_reached,
            error_estimate: outcome.error_estimate,
            trusted_until: outcome.trusted_until,
            initial_layer: outcome.initial_layer,
            cells: outcome.cells,
            out_of_budget: outcome.out_of_budget,
            stats: outcome.stats,
            events: outcome.events,
            solution: outcome.solution,
            family: outcome.family,
        }
    }

    pub(super) fn inside(self) -> inside::Outcome {
        inside::Outcome {
            status: self.status,
            message: self.message,
            mistakes: self.diagnostics.into_iter().map(remark).collect(),
            t_reached: self.t_reached,
            error_estimate: self.error_estimate,
            trusted_until: self.trusted_until,
            initial_layer: self.initial_layer,
            cells: self.cells,
            out_of_budget: self.out_of_budget,
            stats: self.stats,
            events: self.events,
            solution: self.solution,
            family: self.family,
            ..inside::Outcome::default()
        }
    }
}

fn remark(Diagnostic { message, line, column, span }: Diagnostic) -> Remark {
    Remark { line, column, message, fixes: Vec::new(), span }
}

pub fn run(text: &str, options: &Options, observer: &mut dyn Observer) -> Outcome {
    Outcome::of(inside::run(text, &options.inside(), &mut Expanding::new(observer)))
}

pub fn run_model(model: &Model, options: &Options, observer: &mut dyn Observer) -> Outcome {
    Outcome::of(inside::run_model(model, &options.inside(), &mut Expanding::new(observer)))
}

pub mod report {
    use serde_json::Value;

    use super::inside::report as inside;
    use super::{Model, Outcome};
    pub use inside::{Point, check_points, rows_at};

    pub struct Table {
        pub coordinates: usize,
        pub names: Vec<String>,
        pub rows: Vec<Vec<f64>>,
    }

    impl Table {
        pub fn new(model: &Model, outcome: &Outcome, points: &[Point]) -> Self {
            let inside::Table { coordinates, names, rows } = inside::Table::new(model, &outcome.solution, points);
            Self { coordinates, names, rows }
        }

        pub fn csv(&self) -> String {
            self.inside().csv()
        }

        fn inside(&self) -> inside::Table {
            inside::Table { coordinates: self.coordinates, names: self.names.clone(), rows: self.rows.clone() }
        }
    }

    pub fn default_points(model: &Model, outcome: &Outcome) -> Vec<Point> {
        inside::default_points(model, &outcome.solution)
    }

    pub fn json(outcome: &Outcome, table: Option<&Table>) -> Value {
        super::without_notes(inside::json(&outcome.clone().inside(), table.map(Table::inside).as_ref()))
    }
}

/// A released outcome holds no notes, and no fixes, so its report must not claim that there are none.
pub(super) fn without_notes(mut report: serde_json::Value) -> serde_json::Value {
    if let Some(members) = report.as_object_mut() {
        members.shift_remove("notes");
    }
    let mistakes = report.get_mut("mistakes").and_then(serde_json::Value::as_array_mut);
    for mistake in mistakes.into_iter().flatten().filter_map(serde_json::Value::as_object_mut) {
        mistake.shift_remove("fixes");
    }
    report
}
