//! A coarse look at all of a PDE's solution, which keeps axes and colours still while time runs.

use super::Sampler;
use super::number::even_steps;
use crate::inside::model::Model;
use crate::inside::result::Solution;
use crate::inside::result::waves::Packed;

/// Steps through the span at which it looks.
const TIME_STEPS: usize = 40;
/// A large pattern gets fewer, so that about this many coefficients are read.
const MOST_READ: usize = 4_000_000;
const FEWEST_TIME_STEPS: usize = 8;
/// Steps along each axis, on a line and in a plane.
const SPACE_STEPS: [usize; 2] = [200, 32];
/// A field has faded once its spread is below this share of its widest.
const FADED: f64 = 0.5;

#[derive(Clone)]
pub struct Overview {
    /// The least and greatest value of each quantity. NaN if it has none.
    pub ranges: Vec<[f64; 2]>,
    /// The latest time at which the first field has not yet faded: what to show until a time is chosen.
    pub telling_time: f64,
}

impl Overview {
    pub(super) fn of(model: &Model, sampler: &Sampler, solution: &Solution) -> Self {
        let dimensions = model.space.len();
        let [xs, ys] = [0, 1].map(|axis| match axis < dimensions {
            true => even_steps(model.extent(axis), SPACE_STEPS[dimensions - 1]),
            false => vec![0.0],
        });
        let mut ranges = vec![[f64::NAN; 2]; sampler.names().len()];
        let mut spreads = Vec::new();
        let numbers = solution.pieces.last().and_then(Packed::of).map_or(0, |packed| packed.numbers());
        let steps = (MOST_READ / numbers.max(1)).clamp(FEWEST_TIME_STEPS, TIME_STEPS);
        for t in solution.span().map(|span| even_steps(span, steps)).unwrap_or_default() {
            let fields = sampler.fields(solution, t, &xs, &ys);
            let [low, high] = fields[0].iter().fold([f64::NAN; 2], widened);
            spreads.push((t, high - low));
            for (range, values) in ranges.iter_mut().zip(&fields) {
                *range = values.iter().fold(*range, widened);
            }
        }
        let widest = spreads.iter().map(|&(_, spread)| spread).fold(0.0, f64::max);
        let telling = spreads.iter().rfind(|&&(_, spread)| spread >= FADED * widest);
        Self { ranges, telling_time: telling.map_or(model.span()[0], |&(t, _)| t) }
    }
}

fn widened([low, high]: [f64; 2], &value: &f64) -> [f64; 2] {
    if value.is_finite() { [low.min(value), high.max(value)] } else { [low, high] }
}
