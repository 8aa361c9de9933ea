//! An eigenproblem as `v' = (J₀ + μ J₁) v` with `(B₀ + μ B₁) v = 0`, where μ is the power of the eigenvalue that it holds.
//!
//! A complex function is a curve with twice the unknowns: the real parts, and then the imaginary ones.

use nalgebra::{Complex, DMatrix};

use crate::inside::global::budget::{Budget, Spent};
use crate::inside::global::curve::Curve;
use crate::inside::global::factors::Factors;
use crate::inside::global::rule::Rule;
use crate::inside::global::search::undefined;
use crate::inside::global::system::{Linear, Load, System, at_places};
use crate::inside::linalg;
use crate::inside::linalg::{add_multiple, dot, scatter};
use crate::inside::model::{Conditions, Model};
use crate::inside::program::{Graph, Id, Var};
use crate::inside::result::Halt;

/// A function of a system is measured against at least this share of the largest one, since it may be zero in a mode.
const LEAST_SHARE: f64 = 1e-3;
const BALANCING_SWEEPS: usize = 30;

pub struct Pencil<'a> {
    pub model: &'a Model,
    pub budget: &'a mut Budget,
    /// Without the eigenvalue.
    pub unknowns: usize,
    parts: [System; 2],
}

/// A pencil on one mesh.
pub struct Sampled {
    pub fixed: Linear,
    pub weight: Linear,
}

impl<'a> Pencil<'a> {
    pub fn new(model: &'a Model, conditions: &Conditions, power: u32, budget: &'a mut Budget) -> Result<Self, Spent> {
        let unknowns = model.unknowns.len() - 1;
        let mut graph = model.graph.clone();
        let mut roots = [&model.rates()[..unknowns], &conditions.residuals].concat();
        let eigenvalue = Var::state(unknowns);
        let system = |graph: &mut Graph, roots: &[Id]| {
            let zero = graph.constant(0.0);
            let roots = graph.assign(roots, &[(eigenvalue, zero)]);
            System::new(graph, &roots[..unknowns], &roots[unknowns..], (model, conditions))
        };
        let fixed = system(&mut graph, &roots)?;
        // The coefficient of a power, by Taylor's formula.
        for order in 1..=power {
            let zero = graph.constant(0.0);
            let gradients = graph.gradients(&roots, |var| var == eigenvalue).ok_or(Spent)?;
            let slopes = gradients.iter().map(|gradient| gradient.first().map_or(zero, |entry| entry.1));
            roots = slopes.map(|slope| graph.scale(1.0 / f64::from(order), slope)).collect();
        }
        Ok(Self { model, budget, unknowns, parts: [fixed, system(&mut graph, &roots)?] })
    }

    pub fn on(&mut self, mesh: &[f64], rule: &Rule) -> Result<Sampled, Halt> {
        let zero = Curve::zero(mesh, self.unknowns, rule);
        let fixed = self.parts[0].linearize(&zero, rule, self.budget)?;
        let weight = self.parts[1].linearize(&zero, rule, self.budget)?;
        if fixed.is_finite() && weight.is_finite() { Ok(Sampled { fixed, weight }) } else { Err(undefined()) }
    }

    /// The sizes of the unknowns in a function of size 1 that varies slowly.
    pub fn units(&self) -> Vec<f64> {
        let unit = |derivative: usize| libm::pow(self.model.length(), -(derivative as f64));
        self.model.unknowns[..self.unknowns].iter().map(|unknown| unit(unknown.derivative)).collect()
    }

    /// For each unknown of some functions of like size, what its error is relative to.
    pub fn sizes(&self, functions: &[Curve], rule: &Rule) -> Vec<f64> {
        let mut sizes = vec![0.0_f64; self.unknowns];
        for function in functions {
            for (k, size) in function.largest(rule).into_iter().enumerate() {
                sizes[k % self.unknowns] = sizes[k % self.unknowns].max(size);
            }
        }
        let unknowns = &self.model.unknowns;
        let tallest = (0..self.unknowns).filter(|&k| unknowns[k].derivative == 0).map(|k| sizes[k]).fold(0.0, f64::max);
        for k in 0..self.unknowns {
            let least =
                if unknowns[k].derivative == 0 { LEAST_SHARE * tallest } else { sizes[k - 1] / self.model.length() };
            sizes[k] = sizes[k].max(least);
        }
        sizes.repeat(functions[0].unknowns / self.unknowns)
    }
}

impl Sampled {
    /// With these, [`Self::load`] and solving take each eigenfunction to `1 / (μ - shift)` times itself.
    pub fn factor<'r>(
        &self,
        shift: Complex<f64>,
        scales: &[f64],
        rule: &'r Rule,
        budget: &mut Budget,
    ) -> Result<Factors<'r>, Spent> {
        let mut real = self.fixed.clone();
        add_multiple(&mut real.jacobian, shift.re, &self.weight.jacobian);
        add_multiple(&mut real.conditions, shift.re, &self.weight.conditions);
        if shift.im == 0.0 {
            return Factors::new(rule, &real, scales, budget);
        }
        let n = real.unknowns;
        // `(A + iC)(x + iy)` is `[A, -C; C, A] [x; y]`.
        let doubled = |real: &[f64], weight: &[f64], run: usize| {
            let mut matrix = Vec::with_capacity(4 * real.len());
            for is_imaginary in [false, true] {
                for (own, weight) in real.chunks_exact(run).zip(weight.chunks_exact(run)) {
                    matrix.extend(own.iter().filter(|_| !is_imaginary));
                    matrix.extend(weight.iter().map(|entry| if is_imaginary { shift.im } else { -shift.im } * entry));
                    matrix.extend(own.iter().filter(|_| is_imaginary));
                }
            }
            matrix
        };
        let jacobian = doubled(&real.jacobian, &self.weight.jacobian, n * real.nodes());
        let conditions = doubled(&real.conditions, &self.weight.conditions, n);
        Factors::new(rule, &Linear { unknowns: 2 * n, jacobian, conditions, ..real }, scales, budget)
    }

    /// `J₁ v` and `-B₁ v`.
    pub fn load(&self, function: &Curve, rule: &Rule) -> Load {
        let weight = &self.weight;
        let n = weight.unknowns;
        let nodes = weight.nodes();
        let mut load = Load::zero(function.intervals(), function.unknowns, rule);
        let values = function.at_nodes(&rule.values);
        let at_places = at_places(function, &weight.places);
        for (row, rates) in load.rates.chunks_exact_mut(nodes).enumerate() {
            let part = row / n * n;
            for column in 0..n {
                let terms = weight.entry(row % n, column).iter().zip(&values[(part + column) * nodes..]);
                rates.iter_mut().zip(terms).for_each(|(rate, (entry, value))| *rate += entry * value);
            }
            let entries = weight.conditions[row % n * weight.places.len() * n..].chunks_exact(n);
            let terms = entries.zip(at_places.chunks_exact(function.unknowns));
            load.conditions[row] = -terms.map(|(entries, values)| dot(entries, &values[part..])).sum::<f64>();
        }
        load
    }
}

/// Those of a square matrix, given by rows, after its rows and columns are brought to like sizes (Osborne's balancing).
pub fn eigenvalues(mut matrix: Vec<f64>, size: usize) -> Vec<Complex<f64>> {
    for _ in 0..BALANCING_SWEEPS {
        let mut is_balanced = true;
        for k in 0..size {
            let sum = |first: usize, stride: usize| {
                (0..size).filter(|&j| j != k).map(|j| matrix[first + j * stride].abs()).sum::<f64>()
            };
            // A power of two, which rounds nothing.
            let factor = libm::exp2((0.5 * libm::log2(sum(k * size, 1) / sum(k, size))).trunc());
            if factor.is_normal() && factor != 1.0 {
                is_balanced = false;
                for j in 0..size {
                    matrix[k * size + j] /= factor;
                    matrix[j * size + k] *= factor;
                }
            }
        }
        if is_balanced {
            break;
        }
    }
    linalg::eigenvalues(DMatrix::from_vec(size, size, matrix))
}

pub fn modulus(z: Complex<f64>) -> f64 {
    libm::hypot(z.re, z.im)
}

/// A function that has a share of every eigenfunction. The `seed` picks one.
pub fn scrambled(mesh: &[f64], scales: &[f64], rule: &Rule, seed: usize) -> Curve {
    let mut numbers = scatter(seed as u64 + 1);
    let mut curve = Curve::zero(mesh, scales.len(), rule);
    for (series, scale) in curve.coefficients.chunks_exact_mut(rule.modes()).zip(scales.iter().cycle()) {
        series.iter_mut().zip(&mut numbers).for_each(|(coefficient, number)| *coefficient = scale * number);
    }
    curve
}
