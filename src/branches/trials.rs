//! Solutions from the model's start, at the parameter's own value and at a few others. They show how large the unknowns
//! get, and they settle near the equilibria and cycles that attract.

use super::field::Field;
use crate::inside::analysis::flow::restarted;
use crate::inside::gwrm::{self, Settings};
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::result::{Piece, Solution};

/// Shares of the range. None is round, since bifurcations often lie at round values.
const SHARES: [f64; 7] = [0.0137, 0.1713, 0.3391, 0.5227, 0.6841, 0.8389, 0.9871];
const TOLERANCE: f64 = 1e-6;
/// Of a solve's default budget.
const BUDGET: f64 = 2e-3;
/// A trial lasts this many of the model's spans, so that it has time to settle.
const SPANS: f64 = 4.0;
/// A solution that exceeds the start, and 1, by this factor is running away, unless it stays within the second factor
/// of what it reached in half the time.
const RUNAWAY: f64 = 1e3;
const SETTLED: f64 = 10.0;

pub struct Trial {
    /// The parameter's value.
    pub at: f64,
    /// Of the free unknowns.
    pub start: Vec<f64>,
    pub solution: Solution,
}

pub fn solve(model: &Model, field: &Field) -> Vec<Trial> {
    let [low, high] = field.request.range;
    let parameter = field.request.parameter;
    let own = Some(model.parameters[parameter].value).filter(|value| (low..=high).contains(value));
    let trial = |at: f64| {
        let mut model = model.clone();
        model.parameters[parameter].value = at;
        let start = model.initial_state();
        let model = restarted(&model, [0.0, SPANS * model.length()], &start);
        let settings = Settings { budget: BUDGET, ..Settings::new(TOLERANCE) };
        let mut solution = gwrm::solve(&model, settings, &mut |_, _| {}).solution;
        for piece in &mut solution.pieces {
            let series: Vec<&[f64]> = piece.series().collect();
            piece.coefficients = field.free.iter().flat_map(|&k| series[k]).copied().collect();
        }
        Trial { at, start: field.free.iter().map(|&k| start[k]).collect(), solution }
    };
    own.into_iter().chain(SHARES.map(|share| field.value_at(share))).map(trial).collect()
}

impl Trial {
    /// The state at the end of each interval.
    pub fn states(&self) -> impl Iterator<Item = Vec<f64>> {
        self.solution.pieces.iter().map(|piece: &Piece| piece.values(piece.end).collect())
    }
}

/// How large each free unknown gets in the trials that do not run away. One that stays zero has the size 1.
pub fn sizes(trials: &[Trial], field: &Field) -> Vec<f64> {
    let mut sizes = vec![0.0; field.size()];
    for trial in trials {
        let middle = trial.solution.span().map_or(0.0, |[_, end]| end / 2.0);
        let early = trial.solution.pieces.iter().zip(trial.states()).filter(|(piece, _)| piece.end <= middle);
        let settled = early.map(|(_, state)| SETTLED * largest(&state)).fold(0.0, f64::max);
        let bound = settled.max(RUNAWAY * largest(&trial.start).max(1.0));
        let is_bounded = trial.states().all(|state| largest(&state) < bound);
        for state in trial.states().filter(|_| is_bounded).chain([trial.start.clone()]) {
            sizes.iter_mut().zip(state).for_each(|(size, value)| *size = value.abs().max(*size));
        }
    }
    let size = |(size, &is_angle): (f64, &bool)| if size.is_normal() && !is_angle { size } else { 1.0 };
    sizes.into_iter().zip(&field.is_angle).map(size).collect()
}
