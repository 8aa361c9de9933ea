//! Implicit Runge-Kutta methods. The stages' increments solve `Z = h (e f₀ + A f(u₀ + Z))`, by Newton's method with
//! the exact Jacobian, frozen for the step.

use super::{BandedLu, Jacobian, Node, Rates, Scheme, Stepper};
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::sir::{self, Patience};

/// The share of a step's allowed error that is left to the iteration.
const ITERATION_SHARE: f64 = 0.02;
/// With fixed steps there is no shorter step to fall back on, so Newton's method gets this many fresh Jacobians.
const MOST_RENEWALS: usize = 60;

#[derive(Clone, Copy)]
pub struct Tableau {
    /// Where the stages lie in the step.
    c: &'static [f64],
    /// By rows.
    a: &'static [f64],
    /// The weight `e` of the rates at the step's start.
    start: f64,
    /// `b A⁻¹`: the step as a sum of the increments, which unlike a sum of rates does not magnify stiff errors.
    end: &'static [f64],
}

const ROOT_3: f64 = 1.732_050_807_568_877_2;
const SPREAD: f64 = ROOT_3 / 6.0;
const SIXTH: f64 = 1.0 / 6.0;

impl Tableau {
    /// `None` for an explicit scheme.
    pub fn of(scheme: Scheme) -> Option<Self> {
        Some(match scheme {
            Scheme::Rk4 => return None,
            Scheme::BackwardEuler => Self { c: &[1.0], a: &[1.0], start: 0.0, end: &[1.0] },
            Scheme::Trapezoid => Self { c: &[1.0], a: &[0.5], start: 0.5, end: &[1.0] },
            Scheme::GaussLegendre => Self {
                c: &[0.5 - SPREAD, 0.5 + SPREAD],
                a: &[0.25, 0.25 - SPREAD, 0.25 + SPREAD, 0.25],
                start: 0.0,
                end: &[-ROOT_3, ROOT_3],
            },
            Scheme::Lobatto => Self {
                c: &[0.0, 0.5, 1.0],
                a: &[SIXTH, -1.0 / 3.0, SIXTH, SIXTH, 5.0 / 12.0, -1.0 / 12.0, SIXTH, 2.0 / 3.0, SIXTH],
                start: 0.0,
                end: &[0.0, 0.0, 1.0],
            },
        })
    }
}

/// Values at the stages are held in rows: one for each unknown.
pub struct Implicit {
    tableau: Tableau,
    jacobian: Jacobian,
    /// A bound on the Jacobian's eigenvalues: the root of the row-sum norm of `|J|²`.
    stiffness: f64,
    /// Of `I - h J ⊗ A`, and the `h` that they are for.
    factors: BandedLu,
    factored: f64,
    may_renew: bool,
    increments: Vec<f64>,
    /// The stages' times, then their values.
    inputs: Vec<f64>,
    slopes: Vec<f64>,
    corrections: Vec<f64>,
}

impl Implicit {
    pub fn new(model: &Model, tableau: Tableau, may_renew: bool) -> Result<Self, String> {
        let too_large = || "This model has too many coupled unknowns for an implicit stepper.".to_string();
        let (jacobian, stages) = (Jacobian::new(model).ok_or_else(too_large)?, tableau.c.len());
        let reach = |(below, above): (usize, usize), &(row, column): &(usize, usize)| {
            (below.max(row.saturating_sub(column)), above.max(column.saturating_sub(row)))
        };
        let ((below, above), size) = (jacobian.pattern.iter().fold((0, 0), reach), stages * model.unknowns.len());
        let factors = BandedLu::new(size, (below + 1) * stages - 1, (above + 1) * stages - 1).ok_or_else(too_large)?;
        let [increments, slopes, corrections, inputs] = [size, size, size, size + stages].map(|size| vec![0.0; size]);
        let (stiffness, factored) = (0.0, f64::NAN);
        Ok(Self { tableau, jacobian, stiffness, factors, factored, may_renew, increments, inputs, slopes, corrections })
    }

    fn linearize(&mut self, rates: &mut Rates, t: f64, state: &[f64]) {
        self.jacobian.evaluate(t, state);
        self.jacobian.values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
        let (entries, once, twice) =
            (self.jacobian.pattern.iter().zip(&self.jacobian.values), &mut self.slopes, &mut self.corrections);
        once.fill(0.0);
        twice.fill(0.0);
        entries.clone().for_each(|(&(row, _), value)| once[row] += value.abs());
        entries.for_each(|(&(row, column), value)| twice[row] += value.abs() * once[column]);
        (self.stiffness, self.factored) = (largest(twice).sqrt(), f64::NAN);
        rates.work += 8 * self.jacobian.cost() as u64;
    }

    fn factor(&mut self, rates: &mut Rates, h: f64) {
        // The two halves of a double step differ by rounding only.
        if (h / self.factored - 1.0).abs() < 1e-3 {
            return;
        }
        let stages = self.tableau.c.len();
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
        rates.work += self.factors.work()[0];
    }

    /// One Newton correction. Gives its length, in units of the accuracy at which the iteration stops.
    fn correct(&mut self, rates: &mut Rates, from: &Node, h: f64, weights: &[f64]) -> f64 {
        let Tableau { c, a, start, .. } = self.tableau;
        let stages = c.len();
        let rows = self.inputs[stages..].chunks_exact_mut(stages).zip(self.increments.chunks_exact(stages));
        for ((values, increments), u) in rows.zip(&from.state) {
            values.iter_mut().zip(increments).for_each(|(value, z)| *value = u + z);
        }
        rates.run(&self.inputs, &mut self.slopes, stages);
        for (row, slopes) in self.slopes.chunks_exact(stages).enumerate() {
            let first = if start == 0.0 { 0.0 } else { start * from.rates[row] };
            for (k, weights) in (row * stages..).zip(a.chunks_exact(stages)) {
                let sum: f64 = weights.iter().zip(slopes).map(|(a, f)| a * f).sum();
                self.corrections[k] = h * (first + sum) - self.increments[k];
            }
        }
        self.factors.solve(&mut self.corrections);
        (rates.iterations, rates.work) = (rates.iterations + 1, rates.work + 2 * self.factors.work()[1]);
        let mut longest = 0.0;
        let rows = self.increments.chunks_exact_mut(stages).zip(self.corrections.chunks_exact(stages));
        for ((increments, corrections), weight) in rows.zip(weights) {
            increments.iter_mut().zip(corrections).for_each(|(z, correction)| *z += correction);
            let length = largest(corrections) / (ITERATION_SHARE * weight + 8.0 * f64::EPSILON * largest(increments));
            longest = if length > longest || length.is_nan() { length } else { longest };
        }
        longest
    }

    fn finish(&self, from: &Node, to: &mut Node) {
        let Tableau { c, end, .. } = self.tableau;
        for (row, increments) in self.increments.chunks_exact(c.len()).enumerate() {
            let change: f64 = increments.iter().zip(end).map(|(z, weight)| z * weight).sum();
            let middle = c.len() / 2;
            let height = 4.0 * c[middle] * (1.0 - c[middle]);
            to.state[row] = from.state[row] + change;
            to.bulge[row] = if height > 0.0 { (increments[middle] - c[middle] * change) / height } else { 0.0 };
        }
    }

    /// Newton's method with the Jacobian renewed at every iterate.
    fn insist(&mut self, rates: &mut Rates, from: &Node, to: &mut Node, weights: &[f64]) -> bool {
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

impl Stepper for Implicit {
    fn prepare(&mut self, rates: &mut Rates, from: &Node) {
        self.linearize(rates, from.t, &from.state);
    }

    fn step(&mut self, rates: &mut Rates, from: &Node, to: &mut Node, weights: &[f64]) -> bool {
        let (h, c, before) = (to.t - from.t, self.tableau.c, rates.iterations);
        to.trust = 1.0 / (1.0 + (h * self.stiffness) * (h * self.stiffness));
        self.inputs.iter_mut().zip(c).for_each(|(t, c)| *t = from.t + c * h);
        for (increments, slope) in self.increments.chunks_exact_mut(c.len()).zip(&from.rates) {
            let guess = if slope.is_finite() { to.trust * h * slope } else { 0.0 };
            increments.iter_mut().zip(c).for_each(|(z, c)| *z = c * guess);
        }
        self.factor(rates, h);
        let patience = Patience { grace: 2, most: if self.may_renew { 20 } else { 8 }, noise: 50.0 };
        let converged = sir::iterate(patience, |_| self.correct(rates, from, h, weights)).converged
            || self.may_renew && self.insist(rates, from, to, weights);
        self.finish(from, to);
        to.iterations = (rates.iterations - before) as u32;
        converged
    }
}
