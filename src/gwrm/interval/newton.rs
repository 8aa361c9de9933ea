//! Newton's method on an interval's nodes, with the Jacobian frozen.

use super::equations::{Jacobian, Solvable};
use super::rows::Interval;
use super::split::Split;
use crate::inside::linalg::{Largest, multiply_sized, pair, set_pair};
use wide::f64x2;

impl Interval {
    /// Freezes the Jacobian at the present guess for the middle of the interval.
    pub fn linearize(&mut self, jacobian: &mut dyn Jacobian) -> bool {
        let middle = self.rule.count / 2;
        for (value, row) in self.point.iter_mut().zip(self.values.chunks_exact(self.rule.lanes)) {
            *value = row[middle];
        }
        jacobian.linearize(self.times[middle], &self.point)
    }

    /// Factors `mass - h λ J` for each eigenvalue `λ` of the rule.
    pub(super) fn factor(&mut self, jacobian: &mut dyn Jacobian, split: &Split) {
        self.shifts.clear();
        self.shifts.extend(split.eigenvalues.iter().map(|value| value.scaled(self.h)));
        self.split.resize(self.start.len() * split.width, 0.0);
        jacobian.factor(&self.shifts);
    }

    /// `z ← z + T (mass - h Λ J)⁻¹ T⁻¹ (h S f(u0 + z) - mass z)`.
    /// `LANES` is 0 unless there is one node fewer, which fills the split form exactly.
    #[inline(never)]
    pub(super) fn newton_step<const LANES: usize>(&mut self, system: &mut dyn Solvable, split: &Split) {
        let lanes = self.lanes::<LANES>();
        let width = if LANES == 0 { split.width } else { LANES };
        system.rates(&self.values, &mut self.rates);
        self.find_residuals::<LANES>(system.mass());
        multiply_sized::<LANES>(&self.steps, lanes, &split.forward, width, &mut self.split);
        system.solve(&mut self.split);
        multiply_sized::<LANES>(&self.split, width, &split.backward, lanes, &mut self.steps);
        self.take_steps::<LANES>();
    }

    /// Leaves `h S f - mass z` in the steps.
    #[inline(always)]
    fn find_residuals<const LANES: usize>(&mut self, mass: &[f64]) {
        let lanes = self.lanes::<LANES>();
        let h = f64x2::splat(self.h);
        multiply_sized::<LANES>(&self.rates, lanes, &self.rule.integrate, lanes, &mut self.steps);
        let rows = self.steps.chunks_exact_mut(lanes).zip(self.increments.chunks_exact(lanes));
        for (row, (steps, increments)) in rows.enumerate() {
            let mass = f64x2::splat(*mass.get(row).unwrap_or(&1.0));
            for k in 0..lanes / 2 {
                set_pair(steps, k, h * pair(steps, k) - mass * pair(increments, k));
            }
        }
    }

    #[inline(always)]
    fn take_steps<const LANES: usize>(&mut self) {
        let lanes = self.lanes::<LANES>();
        for (row, (size, &start)) in self.step_sizes.iter_mut().zip(&self.start).enumerate() {
            let steps = &self.steps[row * lanes..][..lanes];
            let increments = &mut self.increments[row * lanes..][..lanes];
            let values = &mut self.values[row * lanes..][..lanes];
            let mut largest = Largest::default();
            for k in 0..lanes / 2 {
                let new = pair(increments, k) + pair(steps, k);
                largest.note(pair(steps, k));
                set_pair(increments, k, new);
                set_pair(values, k, f64x2::splat(start) + new);
            }
            *size = largest.size();
        }
    }
}
