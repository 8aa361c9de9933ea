//! One time interval: the first guess, the iteration, the series, and the value handed to the next one.

use super::rule::{MOST_SPLIT_NODES, Rule};
use super::system::System;
use crate::linalg::{ComplexPair, largest, multiply};
use crate::sir::{self, Convergence, Patience};

/// The share of an interval's allowed error that is left to the iteration. It is small because that error is handed
/// on whole, while most of the series' truncation error is not.
const ITERATION_SHARE: f64 = 0.02;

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
    /// For each row, the reciprocal of the accuracy at which the iteration stops.
    pub(super) precisions: Vec<f64>,
    /// The first and second derivative of each row where the last interval ended.
    trends: Vec<[f64; 2]>,
    steps: Vec<f64>,
    split: Vec<f64>,
    point: Vec<f64>,
    shifts: Vec<ComplexPair>,
}

impl Interval {
    pub fn new() -> Self {
        let [start, values, increments, rates, times, coefficients, dropped, weights, precisions, steps, split, point] =
            Default::default();
        let (rule, trends, shifts) = (Rule::with_nodes(2), Vec::new(), Vec::new());
        Self {
            rule,
            t: 0.0,
            h: 0.0,
            start,
            values,
            increments,
            rates,
            times,
            coefficients,
            dropped,
            weights,
            precisions,
            trends,
            steps,
            split,
            point,
            shifts,
        }
    }

    /// The unknowns' rows of values.
    pub fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values[..self.increments.len()].chunks_exact(self.rule.lanes)
    }

    /// After a jump, the past says nothing about the next interval.
    pub fn forget_trends(&mut self) {
        self.trends.clear();
    }

    /// Sets up the interval from `t` to `t + h`, with its first guess.
    pub fn begin(&mut self, system: &mut dyn System, rule: &'static Rule, t: f64, h: f64, state: &[f64]) {
        let (rows, lanes) = (state.len(), rule.lanes);
        (self.rule, self.t, self.h) = (rule, t, h);
        state.clone_into(&mut self.start);
        self.values.resize((rows + system.known_rows()) * lanes, 0.0);
        for buffer in [&mut self.increments, &mut self.rates, &mut self.coefficients, &mut self.steps] {
            buffer.resize(rows * lanes, 0.0);
        }
        for buffer in [&mut self.dropped, &mut self.weights, &mut self.precisions, &mut self.point] {
            buffer.resize(rows, 0.0);
        }
        self.trends.resize(rows, [0.0; 2]);
        self.times.clear();
        self.times.extend(rule.fractions.iter().map(|fraction| t + h * fraction));
        system.set_times(&self.times, &mut self.values[rows * lanes..]);
        for (row, &[slope, curvature]) in self.increments.chunks_exact_mut(lanes).zip(&self.trends) {
            // Extrapolating the whole series would magnify its tail a billionfold. Two terms are safe, and in Padé
            // form they level off, as a decay does.
            let (linear, square) = (h * slope, 0.5 * h * h * curvature);
            let (bend, square) = if linear * square < 0.0 { (-square / linear, 0.0) } else { (0.0, square) };
            row.iter_mut().zip(&rule.fractions).for_each(|(z, s)| *z = s * (linear + s * square) / (1.0 + s * bend));
        }
        self.update_values();
    }

    pub(super) fn update_values(&mut self) {
        let lanes = self.rule.lanes;
        for ((values, increments), start) in
            self.values.chunks_exact_mut(lanes).zip(self.increments.chunks_exact(lanes)).zip(&self.start)
        {
            values.iter_mut().zip(increments).for_each(|(value, z)| *value = start + z);
        }
    }

    /// Freezes the system's Jacobian at the present guess for the middle of the interval.
    pub fn linearize(&mut self, system: &mut dyn System) -> bool {
        let (lanes, middle) = (self.rule.lanes, self.rule.count / 2);
        self.point.iter_mut().zip(self.values.chunks_exact(lanes)).for_each(|(value, row)| *value = row[middle]);
        system.linearize(self.times[middle], &self.point)
    }

    pub fn solve(&mut self, system: &mut dyn System, scheme: Scheme) -> Convergence {
        let convergence = match scheme {
            Scheme::FixedPoint => self.iterate(system, scheme, Patience { grace: 7, most: 36 }),
            Scheme::Frozen if self.rule.count <= MOST_SPLIT_NODES && self.linearize(system) => {
                let split = self.rule.split();
                self.shifts.clear();
                self.shifts.extend(split.eigenvalues.iter().map(|value| value.scaled(self.h)));
                self.split.resize(self.start.len() * split.width, 0.0);
                system.factor(&self.shifts);
                self.iterate(system, scheme, Patience { grace: 3, most: 24 })
            }
            Scheme::Frozen => Convergence::default(),
            Scheme::Full => super::full::solve(self, system),
        };
        if convergence.converged {
            self.reweigh(system);
            self.analyse();
        }
        convergence
    }

    pub(super) fn reweigh(&mut self, system: &mut dyn System) -> bool {
        let mut weights = std::mem::take(&mut self.weights);
        let is_settled = system.weigh(self, &mut weights);
        for ((precision, weight), start) in self.precisions.iter_mut().zip(&weights).zip(&self.start) {
            *precision = 1.0 / (ITERATION_SHARE * weight).max(0.25 * f64::EPSILON * start.abs());
        }
        self.weights = weights;
        is_settled
    }

    fn iterate(&mut self, system: &mut dyn System, scheme: Scheme, patience: Patience) -> Convergence {
        let (rule, lanes, h, mut is_settled) = (self.rule, self.rule.lanes, self.h, false);
        sir::iterate(patience, |_| {
            system.rates(&self.values, &mut self.rates);
            multiply(&self.rates, lanes, &rule.integrate, lanes, &mut self.steps);
            let mass = system.mass();
            for (row, (steps, increments)) in
                self.steps.chunks_exact_mut(lanes).zip(self.increments.chunks_exact(lanes)).enumerate()
            {
                let mass = mass.get(row).unwrap_or(&1.0);
                steps.iter_mut().zip(increments).for_each(|(step, z)| *step = h * *step - mass * z);
            }
            if scheme == Scheme::Frozen {
                let split = rule.split();
                multiply(&self.steps, lanes, &split.forward, split.width, &mut self.split);
                system.solve(&mut self.split);
                multiply(&self.split, split.width, &split.backward, lanes, &mut self.steps);
            }
            self.increments.iter_mut().zip(&self.steps).for_each(|(z, step)| *z += step);
            self.update_values();
            is_settled = is_settled || self.reweigh(system);
            let lengths = self
                .steps
                .chunks_exact(lanes)
                .zip(&self.precisions)
                .map(|(steps, precision)| largest(steps) * precision);
            lengths.fold(0.0, |longest, length| if length > longest || length.is_nan() { length } else { longest })
        })
    }

    fn analyse(&mut self) {
        let Rule { count, lanes, .. } = *self.rule;
        multiply(&self.increments, lanes, &self.rule.analyse, lanes, &mut self.coefficients);
        for (dropped, series) in self.dropped.iter_mut().zip(self.coefficients.chunks_exact(lanes)) {
            let at_start: f64 = series.as_chunks::<2>().0.iter().rev().map(|[even, odd]| even - odd).sum();
            *dropped = if count % 2 == 0 { -at_start } else { at_start };
        }
    }

    /// The estimated error over the allowed one, in the worst row. The dropped coefficient alone can vanish by
    /// symmetry, and does so in stiff rows, so the last one kept counts too.
    pub fn error(&self, mass: &[f64]) -> f64 {
        let Rule { count, lanes, .. } = *self.rule;
        let mut worst = 0.0;
        for (row, series) in self.coefficients.chunks_exact(lanes).enumerate() {
            let tail = mass.get(row).unwrap_or(&1.0) * self.dropped[row].abs() + 0.2 * series[count - 1].abs();
            let rounding = f64::EPSILON * (self.start[row].abs() + 4.0 * series[1].abs());
            let error = (tail - rounding) / self.weights[row];
            worst = if error > worst || error.is_nan() { error } else { worst };
        }
        worst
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
        for ((series, start), dropped) in self.coefficients.chunks_exact(lanes).zip(&self.start).zip(&self.dropped) {
            all.push(start + series[0]);
            all.extend_from_slice(&series[1..count]);
            all.extend((modes > count).then_some(dropped));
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
            *dropped = values.iter().zip(&split.to_start).map(|(value, weight)| value * weight).sum();
        }
    }

    /// Moves `state` to the interval's end. `carry` holds what rounding took from it (Kahan's summation).
    pub fn hand_over(&mut self, state: &mut [f64], carry: &mut [f64]) {
        let speed = 2.0 / self.h;
        for (row, series) in self.coefficients.chunks_exact(self.rule.lanes).enumerate() {
            // At the end T_k = 1, T_k' = k² and T_k'' = k² (k² - 1) / 3.
            let (mut change, mut slope, mut curvature) = (self.dropped[row] + carry[row], 0.0, 0.0);
            for (k, a) in series.iter().enumerate().rev() {
                let square = (k * k) as f64;
                (change, slope, curvature) = (change + a, slope + square * a, curvature + square * (square - 1.0) * a);
            }
            state[row] = self.start[row] + change;
            carry[row] = change - (state[row] - self.start[row]);
            self.trends[row] = [speed * slope, speed * speed * curvature / 3.0];
        }
    }
}
