//! Implicit Runge-Kutta methods. The stages' increments solve `Z = h (e f₀ + A f(u₀ + Z))`, by Newton's method with
//! the exact Jacobian, frozen for the step.

use super::point::{INSTRUCTION_WORK, Point, Rates};
use crate::inside::classic::Jacobian;
use crate::inside::linalg::{Band, largest};
use crate::inside::model::Model;
use crate::inside::sir::{self, Patience};

/// The share of a step's allowed error that is left to the iteration.
const ITERATION_SHARE: f64 = 0.02;
/// A correction below this share of the increment is rounding.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// Factors serve a step whose length differs by this share, as the two halves of a double step do by rounding.
const SAME_LENGTH: f64 = 1e-3;
const PATIENCE: Patience = Patience { grace: 2, most: 8, noise: 50.0 };
/// With fixed steps there is no shorter step to fall back on, so Newton's method gets longer, and then fresh Jacobians.
const PATIENCE_IF_FIXED: Patience = Patience { most: 20, ..PATIENCE };
const MOST_RENEWALS: usize = 60;

const ROOT_3: f64 = 1.732_050_807_568_877_2;
const SPREAD: f64 = ROOT_3 / 6.0;
const SIXTH: f64 = 1.0 / 6.0;

#[derive(Clone, Copy)]
pub(super) struct Tableau {
    /// Where the stages lie in the step.
    c: &'static [f64],
    /// By rows.
    a: &'static [f64],
    /// The weight `e` of the rates at the step's start.
    start: f64,
    /// `b A⁻¹`: the step as a sum of the increments, which unlike a sum of rates does not magnify stiff errors.
    end: &'static [f64],
}

impl Tableau {
    pub const BACKWARD_EULER: Self = Self { c: &[1.0], a: &[1.0], start: 0.0, end: &[1.0] };
    pub const TRAPEZOID: Self = Self { c: &[1.0], a: &[0.5], start: 0.5, end: &[1.0] };
    pub const GAUSS_LEGENDRE: Self = Self {
        c: &[0.5 - SPREAD, 0.5 + SPREAD],
        a: &[0.25, 0.25 - SPREAD, 0.25 + SPREAD, 0.25],
        start: 0.0,
        end: &[-ROOT_3, ROOT_3],
    };
    pub const LOBATTO: Self = Self {
        c: &[0.0, 0.5, 1.0],
        a: &[SIXTH, -1.0 / 3.0, SIXTH, SIXTH, 5.0 / 12.0, -1.0 / 12.0, SIXTH, 2.0 / 3.0, SIXTH],
        start: 0.0,
        end: &[0.0, 0.0, 1.0],
    };

    pub fn stages(self) -> usize {
        self.c.len()
    }
}

/// Values at the stages are held in rows: one for each unknown.
pub(super) struct Implicit {
    tableau: Tableau,
    is_fixed: bool,
    jacobian: Jacobian,
    /// A bound on the Jacobian's eigenvalues: the root of the row-sum norm of `|J|²`.
    stiffness: f64,
    /// Of `I - h J ⊗ A`.
    factors: Band<f64>,
    /// The `h` that the factors are for.
    factored: f64,
    increments: Vec<f64>,
    /// The stages' times, then their values.
    inputs: Vec<f64>,
    slopes: Vec<f64>,
    corrections: Vec<f64>,
}

impl Implicit {
    /// `None` if the Newton matrix is too large.
    pub fn new(model: &Model, tableau: Tableau, is_fixed: bool) -> Option<Self> {
        let jacobian = Jacobian::new(model)?;
        let stages = tableau.stages();
        let size = stages * model.unknowns.len();
        let below = jacobian.pattern.iter().map(|&(row, column)| row.saturating_sub(column)).max().unwrap_or(0);
        let above = jacobian.pattern.iter().map(|&(row, column)| column.saturating_sub(row)).max().unwrap_or(0);
        Some(Self {
            tableau,
            is_fixed,
            jacobian,
            stiffness: 0.0,
            factors: Band::new(size, (below + 1) * stages - 1, (above + 1) * stages - 1)?,
            factored: f64::NAN,
            increments: vec![0.0; size],
            inputs: vec![0.0; stages + size],
            slopes: vec![0.0; size],
            corrections: vec![0.0; size],
        })
    }

    pub fn linearize(&mut self, rates: &mut Rates, t: f64, state: &[f64]) {
        self.jacobian.evaluate(t, state);
        for value in self.jacobian.values.iter_mut().filter(|value| !value.is_finite()) {
            *value = 0.0;
        }
        // Both are free between steps.
        let once = &mut self.slopes;
        let twice = &mut self.corrections;
        once.fill(0.0);
        twice.fill(0.0);
        let entries = self.jacobian.pattern.iter().zip(&self.jacobian.values);
        for (&(row, _), value) in entries.clone() {
            once[row] += value.abs();
        }
        for (&(row, column), value) in entries {
            twice[row] += value.abs() * once[column];
        }
        self.stiffness = largest(twice).sqrt();
        self.factored = f64::NAN;
        rates.work += INSTRUCTION_WORK * self.jacobian.cost() as u64;
    }

    /// Fills `to`, whose time is set, but for its rates. False if Newton's method failed.
    pub fn step(&mut self, rates: &mut Rates, from: &Point, to: &mut Point, weights: &[f64]) -> bool {
        let h = to.t - from.t;
        let c = self.tableau.c;
        to.trust = 1.0 / (1.0 + (h * self.stiffness) * (h * self.stiffness));
        for (t, c) in self.inputs.iter_mut().zip(c) {
            *t = from.t + c * h;
        }
        for (increments, slope) in self.increments.chunks_exact_mut(c.len()).zip(&from.rates) {
            let guess = if slope.is_finite() { to.trust * h * slope } else { 0.0 };
            increments.iter_mut().zip(c).for_each(|(z, c)| *z = c * guess);
        }
        self.factor(rates, h);

        let before = rates.iterations;
        let patience = if self.is_fixed { PATIENCE_IF_FIXED } else { PATIENCE };
        let mut converged = sir::iterate(patience, |_| self.correct(rates, from, h, weights)).converged;
        if !converged && self.is_fixed {
            converged = self.insist(rates, from, to, weights);
        }
        self.finish(from, to);
        to.iterations = (rates.iterations - before) as u32;
        converged
    }

    fn factor(&mut self, rates: &mut Rates, h: f64) {
        if (h / self.factored - 1.0).abs() < SAME_LENGTH {
            return;
        }
        let stages = self.tableau.stages();
        self.factors.set_identity();
        for (&(row, column), slope) in self.jacobian.pattern.iter().zip(&self.jacobian.values) {
            for (i, weights) in self.tableau.a.chunks_exact(stages).enumerate() {
                for (j, a) in weights.iter().enumerate() {
                    self.factors.add(row * stages + i, column * stages + j, -h * a * slope);
                }
            }
        }
        self.factors.factor();
        self.factored = h;
        rates.work += self.factors.factor_work();
    }

    /// One Newton correction. Gives its length, in units of the accuracy at which the iteration stops.
    fn correct(&mut self, rates: &mut Rates, from: &Point, h: f64, weights: &[f64]) -> f64 {
        self.find_residuals(rates, from, h);
        self.factors.solve(&mut self.corrections);
        rates.iterations += 1;
        rates.work += 2 * self.factors.solve_work();

        let stages = self.tableau.stages();
        let rows = self.increments.chunks_exact_mut(stages).zip(self.corrections.chunks_exact(stages));
        let mut longest = 0.0;
        for ((increments, corrections), weight) in rows.zip(weights) {
            increments.iter_mut().zip(corrections).for_each(|(z, correction)| *z += correction);
            let length = largest(corrections) / (ITERATION_SHARE * weight + ROUNDING * largest(increments));
            if length > longest || length.is_nan() {
                longest = length;
            }
        }
        longest
    }

    /// Writes `h (e f₀ + A f(u₀ + Z)) - Z` to the corrections.
    fn find_residuals(&mut self, rates: &mut Rates, from: &Point, h: f64) {
        let Tableau { a, start, .. } = self.tableau;
        let stages = self.tableau.stages();
        let rows = self.inputs[stages..].chunks_exact_mut(stages).zip(self.increments.chunks_exact(stages));
        for ((values, increments), u) in rows.zip(&from.state) {
            values.iter_mut().zip(increments).for_each(|(value, z)| *value = u + z);
        }
        rates.run(&self.inputs, &mut self.slopes, stages);
        for (row, slopes) in self.slopes.chunks_exact(stages).enumerate() {
            // The rate at a singular start may be undefined, where it is not used.
            let first = if start == 0.0 { 0.0 } else { start * from.rates[row] };
            for (k, weights) in (row * stages..).zip(a.chunks_exact(stages)) {
                let sum: f64 = weights.iter().zip(slopes).map(|(a, f)| a * f).sum();
                self.corrections[k] = h * (first + sum) - self.increments[k];
            }
        }
    }

    fn finish(&self, from: &Point, to: &mut Point) {
        let Tableau { c, end, .. } = self.tableau;
        let middle = c.len() / 2;
        // Of a parabola over the step whose crest is 1, at the middle stage.
        let height = 4.0 * c[middle] * (1.0 - c[middle]);
        for (row, increments) in self.increments.chunks_exact(c.len()).enumerate() {
            let change: f64 = increments.iter().zip(end).map(|(z, weight)| z * weight).sum();
            to.state[row] = from.state[row] + change;
            to.bulge[row] = if height > 0.0 { (increments[middle] - c[middle] * change) / height } else { 0.0 };
        }
    }

    /// Newton's method with the Jacobian renewed at every iterate.
    fn insist(&mut self, rates: &mut Rates, from: &Point, to: &mut Point, weights: &[f64]) -> bool {
        let h = to.t - from.t;
        self.increments.fill(0.0);
        (0..MOST_RENEWALS).any(|_| {
            self.finish(from, to);
            self.linearize(rates, to.t, &to.state);
            self.factor(rates, h);
            self.correct(rates, from, h, weights) <= 1.0
        })
    }
}
