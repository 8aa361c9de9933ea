//! A guard as a series on one interval, and where it passes a level.

use crate::inside::chebyshev;
use crate::inside::gwrm::interval::Rule;
use crate::inside::gwrm::limits::UNDERFLOW;
use crate::inside::linalg::{larger, multiply, smaller};

/// The weight of the last coefficient in a tail, as for an unknown.
const LAST_WEIGHT: f64 = 0.2;
/// A guard's rounding error, in units of the size of its terms.
pub const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// A guard that stays clear of its levels may miss by this share of the clearance.
const SHARE_OF_CLEARANCE: f64 = 1e-3;

/// A level that a guard must not pass.
#[derive(Clone, Copy)]
pub struct Limit {
    pub level: f64,
    /// 1 if the guard is above the level, and -1 if it is below.
    pub side: f64,
    /// The switch's mode beyond it.
    pub mode: f64,
}

#[derive(Clone, Default)]
pub struct Expansion {
    /// Made to meet the guard's value at the start.
    pub series: Vec<f64>,
    tail: f64,
    pub rounding: f64,
}

impl Expansion {
    /// `values` are those at the nodes and then at the start. `sizes` are those of the guard's terms.
    pub fn fit(&mut self, rule: &Rule, values: &mut [f64], sizes: &[f64]) {
        let Rule { count, lanes, .. } = *rule;
        // Only the change is expanded, so that a guard which rests on its level does so exactly.
        let base = values[0];
        values.iter_mut().for_each(|value| *value -= base);
        let series = &mut self.series;
        series.resize(lanes + 1, 0.0);
        multiply(values, lanes + 1, &rule.analyse, lanes, series);
        let at_start: f64 = series[..lanes].as_chunks::<2>().0.iter().rev().map(|[even, odd]| even - odd).sum();
        let miss = Some(values[lanes] - at_start).filter(|miss| miss.is_finite()).unwrap_or(0.0);
        series.truncate(count + 1);
        series[0] += base;
        series[count] = if count % 2 == 0 { miss } else { -miss };
        self.tail = miss.abs() + LAST_WEIGHT * series[count - 1].abs();
        self.rounding = ROUNDING * sizes.iter().copied().filter(|size| size.is_finite()).fold(0.0, larger);
    }

    /// How far the series may be from the guard.
    pub fn doubt(&self) -> f64 {
        2.0 * self.tail + self.rounding
    }

    /// Its error over the allowed one.
    pub fn excess(&self, limits: impl Iterator<Item = Limit>, tolerance: f64) -> f64 {
        if !self.tail.is_finite() {
            return f64::INFINITY;
        }
        let swing: f64 = self.series[1..].iter().map(|a| a.abs()).sum();
        let clearances = limits.map(|limit| limit.side * (self.series[0] - limit.level) - swing);
        let clearance = clearances.fold(f64::INFINITY, smaller);
        let allowed = larger(larger(UNDERFLOW, tolerance * swing + self.rounding), SHARE_OF_CLEARANCE * clearance);
        (self.tail - self.rounding) / allowed
    }

    /// By the interval's own coordinate.
    pub fn slope(&self, x: f64) -> f64 {
        chebyshev::evaluate(&chebyshev::derivative(&self.series), x)
    }

    /// The start of the first stretch on which the guard is beyond a limit by more than its own error. With
    /// `is_on_surface`, it is excused as far as it starts beyond.
    pub fn first_violation(&self, limit: Limit, is_on_surface: bool, margin: &mut Vec<f64>) -> Option<f64> {
        margin.clear();
        margin.extend(self.series.iter().map(|a| limit.side * a));
        margin[0] -= limit.side * limit.level;
        let excused = if is_on_surface { chebyshev::evaluate(margin, -1.0).min(0.0) } else { 0.0 };
        let floor = excused - self.doubt();
        if margin[0] - margin[1..].iter().map(|a| a.abs()).sum::<f64>() >= floor {
            return None;
        }
        let turns = [-1.0].into_iter().chain(chebyshev::roots(&chebyshev::derivative(margin))).chain([1.0]);
        let deep = turns.into_iter().find(|&x| chebyshev::evaluate(margin, x) < floor)?;
        Some(chebyshev::roots(margin).into_iter().rfind(|&root| root < deep).unwrap_or(-1.0))
    }
}
