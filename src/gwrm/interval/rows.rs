//! The numbers that an interval holds.

use super::rule::{Rule, TRENDS};
use crate::inside::linalg::{ComplexPair, larger, pair, set_pair, smaller};

/// This many of its lengths from zero, an interval's nodes are rounded by 1e-10 of it.
const COARSE_TIME: f64 = 1e6;
/// Mended times are wrong by this many times the square of their rounding.
const MENDED_ROUNDING: f64 = 16.0;

#[derive(Default)]
pub struct Interval {
    pub rule: &'static Rule,
    pub t: f64,
    pub h: f64,
    /// Whether it is so short that small unknowns need not keep their own digits.
    pub is_brief: bool,
    pub start: Vec<f64>,
    /// At the nodes, followed by the known rows.
    pub values: Vec<f64>,
    /// `values - start`. Kept apart, since it holds digits that the sum loses.
    pub(super) increments: Vec<f64>,
    pub(super) rates: Vec<f64>,
    pub times: Vec<f64>,
    /// Of the increments, up to order K.
    pub coefficients: Vec<f64>,
    /// The coefficient of order K + 1, which the equations drop. With it, the series meets the start exactly.
    pub dropped: Vec<f64>,
    pub weights: Vec<f64>,
    /// The share of those that is left to the iteration.
    pub iteration_share: f64,
    /// Whether the iteration stops once it is seen to be too slow.
    pub gives_up_early: bool,
    /// For each row, the reciprocal of the accuracy at which the iteration stops.
    pub(super) precisions: Vec<f64>,
    /// Whether the last interval's precisions are likely to suit the next one.
    pub(super) is_steady: bool,
    /// For each row, the terms of its Taylor series where the last interval ended, from the first power on.
    pub(super) trends: Vec<[f64; TRENDS]>,
    /// The unit of time in those.
    pub(super) trend_unit: f64,
    /// The iteration's last step.
    pub(super) steps: Vec<f64>,
    /// For each row, the size of that step.
    pub(super) step_sizes: Vec<f64>,
    /// Rows in the form that Newton's systems take.
    pub(super) split: Vec<f64>,
    /// Another interval's Chebyshev polynomials, at this one's nodes.
    pub(super) basis: Vec<f64>,
    /// The nodes, modes, start and width that `basis` is for.
    pub(super) tabulated: (usize, usize, f64, f64),
    /// Where the Jacobian is frozen.
    pub(super) point: Vec<f64>,
    pub(super) shifts: Vec<ComplexPair>,
}

impl Interval {
    /// The unknowns' rows of values.
    pub fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values[..self.increments.len()].chunks_exact(self.rule.lanes)
    }

    #[inline(always)]
    pub fn lanes<const LANES: usize>(&self) -> usize {
        if LANES == 0 { self.rule.lanes } else { LANES }
    }

    /// Whether rounding moves the nodes so far that the known rows must be mended.
    pub(super) fn has_coarse_times(&self) -> bool {
        self.t.abs() > COARSE_TIME * self.h.abs()
    }

    /// The size of a number whose rounding is that of the nodes' times. Mending leaves only its square.
    pub fn clock(&self) -> f64 {
        let t = self.times[self.rule.count / 2].abs();
        if !self.has_coarse_times() {
            return t;
        }
        let h = self.h.abs();
        larger(h, t * smaller(1.0, MENDED_ROUNDING * f64::EPSILON * t / h))
    }

    /// After a jump, the past says nothing about the next interval.
    pub fn forget_trends(&mut self) {
        self.trends.clear();
        self.is_steady = false;
    }

    /// Makes room for the present rule.
    pub(super) fn resize(&mut self, rows: usize, known_rows: usize) {
        let lanes = self.rule.lanes;
        self.values.resize((rows + known_rows) * lanes, 0.0);
        self.times.resize(lanes, 0.0);
        for at_nodes in [&mut self.increments, &mut self.rates, &mut self.coefficients, &mut self.steps] {
            at_nodes.resize(rows * lanes, 0.0);
        }
        let Self { start, dropped, weights, precisions, step_sizes, point, .. } = self;
        for by_row in [start, dropped, weights, precisions, step_sizes, point] {
            by_row.resize(rows, 0.0);
        }
    }

    /// Sets the values from the increments.
    #[inline(always)]
    pub(super) fn update_values<const LANES: usize>(&mut self) {
        let lanes = self.lanes::<LANES>();
        let rows = self.values.chunks_exact_mut(lanes).zip(self.increments.chunks_exact(lanes));
        for ((values, increments), &start) in rows.zip(&self.start) {
            for k in 0..lanes / 2 {
                set_pair(values, k, pair(increments, k) + start);
            }
        }
    }
}
