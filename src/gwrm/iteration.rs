//! One step of SIR on an interval's nodes. This is where a solve spends its time, so it is compiled for each of the
//! usual numbers of `LANES`, and once for any, as 0.
//!
//! Sums over the nodes are loops of unknown length on purpose: unrolled, their loads are hoisted and then spilled.

use super::interval::Interval;
use super::rule::Split;
use super::sweep::{Sweep, tells_step};
use super::system::System;
use crate::inside::linalg::{Largest, MOST_PAIRS, multiply, multiply_sized, pair, set_pair};
use wide::f64x2;

/// Calls a method with the number of lanes as its constant, or with 0.
macro_rules! for_lanes {
    ($lanes:expr, $object:ident.$method:ident($($argument:expr),*)) => {
        match $lanes {
            8 => $object.$method::<8>($($argument),*),
            12 => $object.$method::<12>($($argument),*),
            16 => $object.$method::<16>($($argument),*),
            20 => $object.$method::<20>($($argument),*),
            _ => $object.$method::<0>($($argument),*),
        }
    };
}
pub(super) use for_lanes;

impl Interval {
    #[inline(always)]
    pub(super) fn lanes<const LANES: usize>(&self) -> usize {
        if LANES == 0 { self.rule.lanes } else { LANES }
    }

    /// Fixed-point iteration, `z ← h S f(u0 + z)`, in which each stage reads the newest values (Gauss-Seidel).
    /// `LANES` is 0 unless every lane is a node.
    #[inline(never)]
    pub(super) fn sweep<const LANES: usize>(&mut self, sweep: &mut Sweep) {
        let lanes = self.lanes::<LANES>();
        let is_warming = sweep.warm(LANES);
        for stage in &mut sweep.stages {
            if let Some(program) = &mut stage.program {
                let (inputs, outputs) = self.values.split_at_mut(stage.first_output * lanes);
                if is_warming { program.interpret(inputs, outputs, lanes) } else { program.run(inputs, outputs, lanes) }
            }
            for &[row, source] in &stage.rows {
                let rates = &self.values[source * lanes..][..lanes];
                let sums = if LANES == 0 {
                    multiply(rates, lanes, &self.rule.integrate, lanes, &mut self.steps);
                    Default::default()
                } else {
                    integrate::<LANES>(rates, &self.rule.folded_integrate)
                };
                let (increments, values) =
                    (&mut self.increments[row * lanes..][..lanes], &mut self.values[row * lanes..][..lanes]);
                let (h, start, mut step) = (f64x2::splat(self.h), f64x2::splat(self.start[row]), f64x2::ZERO);
                let integral = |k: usize| if LANES == 0 { pair(&self.steps, k) } else { sums[k] };
                for k in 0..lanes / 2 {
                    let new = h * integral(k);
                    if tells_step(k, lanes) {
                        step += (new - pair(increments, k)).abs();
                    }
                    set_pair(increments, k, new);
                    set_pair(values, k, start + new);
                }
                self.step_sizes[row] = 0.5 * step.reduce_add();
            }
        }
    }

    /// Newton's method with the frozen Jacobian: `z ← z + T (mass - h Λ J)⁻¹ T⁻¹ (h S f(u0 + z) - mass z)`.
    /// `LANES` is 0 unless there is one node fewer, which fills the split form exactly.
    #[inline(never)]
    pub(super) fn newton_step<const LANES: usize>(&mut self, system: &mut dyn System, split: &Split) {
        let (rule, lanes, h) = (self.rule, self.lanes::<LANES>(), f64x2::splat(self.h));
        let width = if LANES == 0 { split.width } else { LANES };
        system.rates(&self.values, &mut self.rates);
        multiply_sized::<LANES>(&self.rates, lanes, &rule.integrate, lanes, &mut self.steps);
        let mass = system.mass();
        let rows = self.steps.chunks_exact_mut(lanes).zip(self.increments.chunks_exact(lanes));
        for (row, (steps, increments)) in rows.enumerate() {
            let mass = f64x2::splat(*mass.get(row).unwrap_or(&1.0));
            (0..lanes / 2).for_each(|k| set_pair(steps, k, h * pair(steps, k) - mass * pair(increments, k)));
        }
        multiply_sized::<LANES>(&self.steps, lanes, &split.forward, width, &mut self.split);
        system.solve(&mut self.split);
        multiply_sized::<LANES>(&self.split, width, &split.backward, lanes, &mut self.steps);
        for (row, (size, &start)) in self.step_sizes.iter_mut().zip(&self.start).enumerate() {
            let (steps, mut step) = (&self.steps[row * lanes..][..lanes], Largest::default());
            let (increments, values) =
                (&mut self.increments[row * lanes..][..lanes], &mut self.values[row * lanes..][..lanes]);
            for k in 0..lanes / 2 {
                let new = pair(increments, k) + pair(steps, k);
                step.note(pair(steps, k));
                set_pair(increments, k, new);
                set_pair(values, k, f64x2::splat(start) + new);
            }
            *size = step.size();
        }
    }
}

/// `S f` by pairs, for a multiple of four nodes. Where a node gets `a + b` from the sums and the differences of the
/// mirror pairs, its own mirror image gets the whole integral less `a - b`.
#[inline(always)]
fn integrate<const LANES: usize>(rates: &[f64], folded: &[f64]) -> [f64x2; MOST_PAIRS] {
    let (quarter, mut sums) = (LANES / 4, [f64x2::splat(-0.0); MOST_PAIRS + 1]);
    for (j, weights) in (0..LANES).zip(folded.chunks_exact(LANES + 2)) {
        let (own, mirror) = (f64x2::splat(rates[j]), f64x2::splat(rates[LANES - 1 - j]));
        for (k, sum) in sums[..=2 * quarter].iter_mut().enumerate() {
            *sum += if k / quarter == 1 { own - mirror } else { own + mirror } * pair(weights, k);
        }
    }
    let mut integrals = [f64x2::ZERO; MOST_PAIRS];
    for k in 0..quarter {
        let [last, first] = (sums[2 * quarter] - (sums[k] - sums[quarter + k])).to_array();
        (integrals[k], integrals[2 * quarter - 1 - k]) = (sums[k] + sums[quarter + k], f64x2::from([first, last]));
    }
    integrals
}
