//! The state at an interval's end, from which the next one starts.

use super::equations::Solvable;
use super::lanes::{dot, even_and_odd_sums, for_lanes};
use super::rows::Interval;
use super::rule::TRENDS;

impl Interval {
    /// Weighs the dropped coefficient for the hand-over. Keeping it whole is quadrature, which is the more accurate
    /// and does not let waves grow; leaving it out damps stiff modes. So it is kept in the slow modes and dropped in
    /// the stiff. The result is A-stable and L-stable.
    pub fn filter_dropped(&mut self, system: &mut dyn Solvable) {
        let mut dropped = std::mem::take(&mut self.dropped);
        self.keep_slow_modes(system, &mut dropped);
        self.dropped = dropped;
    }

    /// Takes the stiff modes out of a change of the state, on an interval that Newton's method has solved. That is one
    /// more Newton solve, with the change as a constant right side, read at the interval's start.
    pub fn keep_slow_modes(&mut self, system: &mut dyn Solvable, changes: &mut [f64]) {
        let split = self.rule.split();
        let mass = system.mass();
        for (row, (values, change)) in self.split.chunks_exact_mut(split.width).zip(&*changes).enumerate() {
            let change = mass.get(row).unwrap_or(&1.0) * change;
            values.iter_mut().zip(&split.constant).for_each(|(value, one)| *value = change * one);
        }
        system.solve(&mut self.split);
        for (change, values) in changes.iter_mut().zip(self.split.chunks_exact(split.width)) {
            *change = dot(values, &split.to_start);
        }
    }

    /// Moves `state` to the interval's end. `carry` holds what rounding took from it (Kahan's summation).
    pub fn hand_over(&mut self, state: &mut [f64], carry: &mut [f64]) {
        for_lanes!(self.rule.lanes, self.hand_over_sized(state, carry));
    }

    #[inline(never)]
    fn hand_over_sized<const LANES: usize>(&mut self, state: &mut [f64], carry: &mut [f64]) {
        let lanes = self.lanes::<LANES>();
        let taylor = &self.rule.taylor[..TRENDS * lanes];
        for (row, series) in self.coefficients.chunks_exact(lanes).enumerate() {
            let [even, odd] = even_and_odd_sums(series, lanes);
            let change = self.dropped[row] + carry[row] + even + odd;
            state[row] = self.start[row] + change;
            carry[row] = change - (state[row] - self.start[row]);
            self.trends[row] = std::array::from_fn(|power| dot(series, &taylor[power * lanes..][..lanes]));
        }
        self.trend_unit = 0.5 * self.h;
    }
}
