//! What came of a study.

use crate::inside::gwrm::Verified;
use crate::inside::model::{Model, Refusal, Remark, readable};
use crate::inside::result::{Counts, DEFAULT_CAVEAT, Family, Firing, Solution, Spectrum};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A stop is itself in doubt if the trust ends before this share of the way to it.
const LONG_BEFORE: f64 = 0.985;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// Reached the end, or a `stop` event, within `tol`.
    Ok,
    /// Reached the end, but the estimate exceeds `tol`.
    Inaccurate,
    /// Could not go on. What was solved is kept.
    Stopped,
    /// The model or an option is wrong.
    #[default]
    Invalid,
}

impl Status {
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Ok | Self::Inaccurate => 0,
            Self::Stopped => 1,
            Self::Invalid => 2,
        }
    }
}

/// The counts are those of the pass that is returned; `passes` and `seconds` cover the checking too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Stats {
    pub intervals: usize,
    pub rejected: usize,
    pub iterations: usize,
    pub evaluations: usize,
    pub passes: usize,
    pub seconds: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    pub message: String,
    /// All of the model's mistakes.
    pub mistakes: Vec<Remark>,
    /// What may not mean what was intended, whatever the status.
    pub notes: Vec<Remark>,
    pub t_reached: f64,
    /// The largest error of any unknown, relative to its largest size.
    pub error_estimate: f64,
    /// From when the estimate exceeds `tol`, if it ever does.
    pub trusted_until: Option<f64>,
    /// For a PDE with a rough start: for how long after it, and after each switch, `tol` is not promised.
    pub initial_layer: Option<f64>,
    /// For a PDE whose solution is not smooth, and is inaccurate: a tolerance at which it is `ok`.
    pub attainable_tol: Option<f64>,
    /// For finite differences: those of the grid.
    pub cells: Option<usize>,
    /// Whether a larger budget would get further.
    pub out_of_budget: bool,
    pub stats: Stats,
    pub events: Vec<Firing>,
    pub solution: Solution,
    /// For a model with spectral parameters: the series in them, of which `solution` is one value.
    pub family: Option<Arc<Family>>,
    /// For a start inside the span. `t_reached` and `trusted_until` then speak of the leg ahead.
    pub legs: Option<Legs>,
    /// The unknown constants of a boundary-value problem, by name.
    pub found: Vec<(String, f64)>,
    pub spectrum: Option<Arc<Spectrum>>,
}

/// How the leg back from a start inside the span went.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Legs {
    pub start: f64,
    /// Of the leg back, and of the leg ahead.
    pub statuses: [Status; 2],
    pub reached_from: f64,
    /// Before this time the estimate exceeds `tol`, if it ever does.
    pub trusted_from: Option<f64>,
}

impl Outcome {
    pub fn invalid(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    /// For work that gave nothing, so that nothing is known of its error.
    pub(crate) fn stopped(message: impl Into<String>) -> Self {
        Self { status: Status::Stopped, error_estimate: 1.0, ..Self::invalid(message) }
    }

    pub fn refused(Refusal { mistakes, notes }: Refusal) -> Self {
        let message = mistakes.first().map_or("The model cannot be read.".into(), |first| first.message.clone());
        Self { mistakes, notes, ..Self::invalid(message) }
    }

    /// Takes the time out of a steady problem's message.
    pub(super) fn forget_time(&mut self) {
        self.message = self.message.replacen(" at t = 0:", ":", 1).replacen(" from t = 0 on:", ":", 1);
    }

    pub fn new(model: &Model, Verified { pass, estimate, trusted_until }: Verified) -> Self {
        let t_reached = pass.solution.span().map_or(model.span()[0], |span| span[1]);
        let at = |t: f64| format!("{} = {}", model.variable, readable(t));
        let (status, message) = match (&pass.halt, trusted_until) {
            (Some(halt), _) => {
                let [start, _] = model.span();
                let is_long_before = |t: &f64| (t - start) / (t_reached - start) < LONG_BEFORE && !halt.out_of_budget;
                let doubt = trusted_until
                    .filter(is_long_before)
                    .map(|t| format!(" The error exceeds the tolerance from {} on, so this may not be real.", at(t)));
                (Status::Stopped, format!("Stopped at {}: {}.{}", at(t_reached), halt.cause, doubt.unwrap_or_default()))
            }
            (None, Some(t)) => {
                let cause = pass.caveat.as_deref().unwrap_or(DEFAULT_CAVEAT);
                (Status::Inaccurate, format!("The error may exceed the tolerance from {} on: {cause}.", at(t)))
            }
            (None, None) if pass.layer != 0.0 => {
                let layer = readable(pass.layer.abs());
                (
                    Status::Ok,
                    format!("The start is not smooth, so the tolerance holds after an initial layer of {layer}."),
                )
            }
            (None, None) => (Status::Ok, String::new()),
        };
        let Counts { intervals, rejected, iterations, evaluations } = pass.counts;
        Self {
            status,
            message,
            t_reached,
            error_estimate: estimate.min(f64::MAX),
            trusted_until,
            initial_layer: (pass.layer != 0.0).then_some(pass.layer.abs()),
            cells: pass.cells,
            out_of_budget: pass.halt.is_some_and(|halt| halt.out_of_budget),
            stats: Stats { intervals, rejected, iterations, evaluations, passes: 1, seconds: 0.0 },
            events: pass.events,
            solution: pass.solution,
            ..Self::default()
        }
    }
}
