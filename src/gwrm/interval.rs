//! One time interval: its solve, its series, and the value handed to the next one.

use super::guess::{Guess, TRENDS};
use super::iteration::for_lanes;
use super::rule::{MOST_SPLIT_NODES, Rule};
use super::system::System;
use crate::inside::linalg::{ComplexPair, MOST_PAIRS, larger, multiply, pair, set_pair, smaller};
use crate::inside::sir::{self, Convergence, Patience};
use wide::f64x2;

/// Weights that change by less than this factor from one interval to the next count as steady. Empirical.
const STEADY: f64 = 3.0;

/// This many of its lengths from zero, an interval's nodes are rounded by 1e-10 of it.
const COARSE_TIME: f64 = 1e6;

/// Which member of the SIR family solves the interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// `A = 0`: no Jacobian, for as long as the interval is not stiff.
    FixedPoint,
    /// `R = 0`, with the Jacobian frozen and the system split.
    Frozen,
    /// The full Jacobian, damped if need be.
    Full,
}

#[derive(Default)]
pub struct Interval {
    pub rule: &'static Rule,
    pub t: f64,
    pub h: f64,
    pub start: Vec<f64>,
    /// At the nodes, followed by the system's known rows.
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
    /// For each row, the reciprocal of the accuracy at which the iteration stops.
    pub(super) precisions: Vec<f64>,
    /// For each row, the terms of its Taylor series where the last interval ended, from the first power on.
    pub(super) trends: Vec<[f64; TRENDS]>,
    /// The unit of time in those.
    pub(super) trend_unit: f64,
    pub(super) steps: Vec<f64>,
    /// For each row, the size of its last step.
    pub(super) step_sizes: Vec<f64>,
    pub(super) split: Vec<f64>,
    pub(super) basis: Vec<f64>,
    /// The nodes, modes, start and width that `basis` is for.
    pub(super) tabulated: (usize, usize, f64, f64),
    /// Whether the last interval's precisions are likely to suit the next one.
    is_steady: bool,
    point: Vec<f64>,
    shifts: Vec<ComplexPair>,
}

impl Interval {
    /// The unknowns' rows of values.
    pub fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values[..self.increments.len()].chunks_exact(self.rule.lanes)
    }

    /// The size of a number whose rounding is that of the nodes' times. Mending leaves only its square.
    pub fn clock(&self) -> f64 {
        let (t, h) = (self.times[self.rule.count / 2].abs(), self.h.abs());
        if self.t.abs() > COARSE_TIME * h { larger(h, t * smaller(1.0, 16.0 * f64::EPSILON * t / h)) } else { t }
    }

    /// After a jump, the past says nothing about the next interval.
    pub fn forget_trends(&mut self) {
        self.trends.clear();
        self.is_steady = false;
    }

    /// Sets up the interval from `t` to `t + h`, with its first guess.
    pub fn begin(
        &mut self,
        system: &mut dyn System,
        rule: &'static Rule,
        [t, h]: [f64; 2],
        state: &[f64],
        guess: Guess,
    ) {
        let (rows, lanes, before) = (state.len(), rule.lanes, (self.rule.lanes, self.h));
        let is_same_shape = lanes == self.rule.lanes && rows == self.start.len();
        (self.rule, self.t, self.h) = (rule, t, h);
        if !is_same_shape {
            self.values.resize((rows + system.known_rows()) * lanes, 0.0);
            self.times.resize(lanes, 0.0);
            for buffer in [&mut self.increments, &mut self.rates, &mut self.coefficients, &mut self.steps] {
                buffer.resize(rows * lanes, 0.0);
            }
            let Self { start, dropped, weights, precisions, step_sizes, point, .. } = self;
            [start, dropped, weights, precisions, step_sizes, point].into_iter().for_each(|row| row.resize(rows, 0.0));
        }
        self.trends.resize(rows, [0.0; TRENDS]);
        self.start.iter_mut().zip(state).for_each(|(start, value)| *start = value + 0.0);
        self.times.iter_mut().zip(&rule.fractions).for_each(|(time, fraction)| *time = t + h * fraction);
        system.set_times(&self.times, &mut self.values[rows * lanes..]);
        if t.abs() > COARSE_TIME * h.abs() {
            system.mend_times(self);
        }
        let guess = if matches!(guess, Guess::Rejected) && !is_same_shape { Guess::Levelled } else { guess };
        for_lanes!(lanes, self.guess(guess, before));
    }

    /// Freezes the system's Jacobian at the present guess for the middle of the interval.
    pub fn linearize(&mut self, system: &mut dyn System) -> bool {
        let (lanes, middle) = (self.rule.lanes, self.rule.count / 2);
        self.point.iter_mut().zip(self.values.chunks_exact(lanes)).for_each(|(value, row)| *value = row[middle]);
        system.linearize(self.times[middle], &self.point)
    }

    #[inline(never)]
    pub fn solve(&mut self, system: &mut dyn System, scheme: Scheme, patience: Patience) -> Convergence {
        let Rule { count, lanes, .. } = *self.rule;
        let is_steady = std::mem::take(&mut self.is_steady);
        let convergence = match scheme {
            Scheme::FixedPoint => return self.solve_by_sweeps(system, patience, is_steady),
            Scheme::Frozen if count <= MOST_SPLIT_NODES && self.linearize(system) => {
                let split = self.rule.split();
                self.shifts.clear();
                self.shifts.extend(split.eigenvalues.iter().map(|value| value.scaled(self.h)));
                self.split.resize(self.start.len() * split.width, 0.0);
                system.factor(&self.shifts);
                let known_lanes = if split.width == count + 1 { lanes } else { 0 };
                self.iterate(system, patience, false, |interval, system| {
                    for_lanes!(known_lanes, interval.newton_step(system, split));
                })
            }
            Scheme::Frozen => Convergence::default(),
            Scheme::Full => super::full::solve(self, system),
        };
        if convergence.converged {
            self.reweigh(system);
            for_lanes!(lanes, self.analyse());
        }
        convergence
    }

    /// While the weights are steady they are found only once, at the end. If they then turn out far smaller, the
    /// iteration goes on.
    fn solve_by_sweeps(&mut self, system: &mut dyn System, patience: Patience, mut is_steady: bool) -> Convergence {
        let (count, lanes, mut iterations) = (self.rule.count, self.rule.lanes, 0);
        loop {
            let convergence = self.iterate(system, patience, is_steady, |interval, system| {
                let Some(sweep) = system.sweep() else { return interval.step_sizes.fill(f64::NAN) };
                #[cfg(target_arch = "wasm32")]
                if sweep.generated.run(interval) {
                    return;
                }
                for_lanes!(if count == lanes { lanes } else { 0 }, interval.sweep(sweep));
            });
            iterations += convergence.iterations;
            if !convergence.converged {
                return Convergence { iterations, ..convergence };
            }
            self.reweigh(system);
            let [least, most] = self.renew_precisions();
            self.is_steady = least * STEADY >= 1.0 && most <= STEADY;
            if !std::mem::take(&mut is_steady) || least * STEADY >= 1.0 {
                for_lanes!(lanes, self.analyse());
                return Convergence { iterations, ..convergence };
            }
        }
    }

    /// Gives the least and the most factor by which a row's allowed error has changed.
    #[inline(always)]
    fn renew_precisions(&mut self) -> [f64; 2] {
        let mut growths = [1.0, 1.0];
        for ((precision, weight), start) in self.precisions.iter_mut().zip(&self.weights).zip(&self.start) {
            let accuracy = larger(self.iteration_share * weight, 0.25 * f64::EPSILON * start.abs());
            let growth = accuracy * std::mem::replace(precision, 1.0 / accuracy);
            growths = [smaller(growths[0], growth), larger(growths[1], growth)];
        }
        growths
    }

    fn reweigh(&mut self, system: &mut dyn System) -> bool {
        let mut weights = std::mem::take(&mut self.weights);
        let is_settled = system.weigh(self, &mut weights);
        self.weights = weights;
        is_settled
    }

    #[inline(always)]
    fn iterate(
        &mut self,
        system: &mut dyn System,
        patience: Patience,
        mut is_settled: bool,
        mut step: impl FnMut(&mut Self, &mut dyn System),
    ) -> Convergence {
        sir::iterate(patience, |_| {
            step(self, system);
            if !is_settled {
                is_settled = self.reweigh(system);
                self.renew_precisions();
            }
            worst(self.step_sizes.iter().zip(&self.precisions).map(|(size, precision)| size * precision))
        })
    }

    #[inline(never)]
    fn analyse<const LANES: usize>(&mut self) {
        let (rule, lanes) = (self.rule, self.lanes::<LANES>());
        if LANES == 0 {
            multiply(&self.increments, lanes, &rule.analyse, lanes, &mut self.coefficients);
        } else {
            let weights = rule.folded_analyse.as_chunks::<LANES>().0;
            for (row, series) in self.increments.chunks_exact(LANES).zip(self.coefficients.chunks_exact_mut(LANES)) {
                let (mirrors, mut sums) = (row[..rule.count].iter().rev(), [f64x2::ZERO; MOST_PAIRS]);
                for ((&own, &mirror), weights) in row.iter().zip(mirrors).zip(weights) {
                    let folded = f64x2::splat(own) + f64x2::splat(mirror) * f64x2::from([1.0, -1.0]);
                    (0..LANES / 2).for_each(|k| sums[k] += folded * pair(weights, k));
                }
                (0..LANES / 2).for_each(|k| set_pair(series, k, sums[k]));
            }
        }
        for (dropped, series) in self.dropped.iter_mut().zip(self.coefficients.chunks_exact(lanes)) {
            let [even, odd] = (0..lanes / 2).rev().fold(f64x2::ZERO, |sums, k| sums + pair(series, k)).to_array();
            *dropped = if rule.count % 2 == 0 { odd - even } else { even - odd };
        }
    }

    /// The estimated error over the allowed one, in the worst row. The dropped coefficient alone can vanish by
    /// symmetry, and does so in stiff rows, so the last one kept counts too.
    pub fn error(&self, mass: &[f64]) -> f64 {
        let Rule { count, lanes, .. } = *self.rule;
        worst((0..self.start.len()).map(|row| {
            let series = &self.coefficients[row * lanes..][..count];
            let tail = mass.get(row).unwrap_or(&1.0) * self.dropped[row].abs() + 0.2 * series[count - 1].abs();
            // A tail made of rounding errors must pass, and yet not promise a far longer interval.
            let rounding = f64::EPSILON * (self.start[row].abs() + 4.0 * series[1].abs());
            larger(tail - rounding, 0.1 * tail) / (self.weights[row] + 8.0 * rounding)
        }))
    }

    /// The left side of the paper's criterion (28), `(|a_K| + |a_K-1|) / (|a_0| + |a_1|)` with `a_0` at half weight,
    /// for the worst unknown. A field's sums run over its `entries` spatial modes. 0/0 counts as 0.
    pub fn criterion(&self, entries: usize, judged: usize) -> f64 {
        let Rule { count, lanes, .. } = *self.rule;
        let field = |(coefficients, starts): (&[f64], &[f64])| {
            let (tail, head) =
                coefficients.chunks_exact(lanes).zip(starts).fold((0.0, 0.0), |(tail, head), (a, start)| {
                    (tail + a[count - 1].abs() + a[count - 2].abs(), head + 2.0 * (start + a[0]).abs() + a[1].abs())
                });
            if tail == 0.0 { 0.0 } else { tail / head }
        };
        self.coefficients
            .chunks(entries * lanes)
            .zip(self.start.chunks(entries))
            .take(judged)
            .map(field)
            .fold(0.0, f64::max)
    }

    /// The rows' series, `modes` coefficients each: K + 1 as in the paper, or with the dropped one.
    pub fn series(&self, modes: usize) -> Vec<f64> {
        let Rule { count, lanes, .. } = *self.rule;
        let mut all = Vec::with_capacity(self.start.len() * modes);
        for (row, (start, dropped)) in self.start.iter().zip(&self.dropped).enumerate() {
            let series = &self.coefficients[row * lanes..][..count];
            // Adding zero makes this a loop, since a browser's block copy is slow for so few numbers.
            all.extend(series.iter().map(|&a| a + 0.0));
            all[row * modes] += start;
            if modes > count {
                all.push(*dropped);
            }
        }
        all
    }

    /// Weighs the dropped coefficient for the hand-over. Keeping it whole is quadrature, which is the more accurate
    /// and does not let waves grow; leaving it out damps stiff modes. One more Newton solve, with the coefficient as
    /// a constant right side and read at the interval's start, keeps it in the slow modes and drops it in the stiff.
    /// The result is A-stable and L-stable.
    pub fn filter_dropped(&mut self, system: &mut dyn System) {
        let (split, mass) = (self.rule.split(), system.mass());
        for (row, (values, dropped)) in self.split.chunks_exact_mut(split.width).zip(&self.dropped).enumerate() {
            let dropped = mass.get(row).unwrap_or(&1.0) * dropped;
            values.iter_mut().zip(&split.constant).for_each(|(value, one)| *value = dropped * one);
        }
        system.solve(&mut self.split);
        for (dropped, values) in self.dropped.iter_mut().zip(self.split.chunks_exact(split.width)) {
            *dropped = dot(values, &split.to_start);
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
            let [even, odd] = (0..lanes / 2).rev().fold(f64x2::ZERO, |sums, k| sums + pair(series, k)).to_array();
            let change = self.dropped[row] + carry[row] + even + odd;
            state[row] = self.start[row] + change;
            carry[row] = change - (state[row] - self.start[row]);
            self.trends[row] = std::array::from_fn(|power| dot(series, &taylor[power * lanes..][..lanes]));
        }
        self.trend_unit = 0.5 * self.h;
    }
}

/// Of two rows of even length.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let pairs = a.as_chunks::<2>().0.iter().zip(b.as_chunks::<2>().0);
    let [even, odd] = pairs.fold(f64x2::ZERO, |sums, (&a, &b)| sums + f64x2::from(a) * f64x2::from(b)).to_array();
    even + odd
}

/// The largest of some sizes, or NaN if one of them is.
#[inline(always)]
fn worst(sizes: impl Iterator<Item = f64>) -> f64 {
    let (most, total) = sizes.fold((0.0, 0.0), |(most, total), size| (larger(most, size), total + size));
    if total >= 0.0 { most } else { f64::NAN }
}
