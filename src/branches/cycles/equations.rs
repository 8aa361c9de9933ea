//! The curve of cycles. Its `x` is the states at a mesh's nodes, the logarithm of the period, and the parameter.
//!
//! The series' slope equals the rate at every node but an interval's left end. Leaving that end out damps the modes
//! that are too fast for an interval, as Radau's rules do. The phase is the one that moves the cycle least.

use super::factors::Chain;
use super::mesh::{Basis, Mesh};
use crate::inside::branches::curve::{Curve, Factors, Spot};
use crate::inside::branches::dense::moved;
use crate::inside::branches::field::Field;
use crate::inside::linalg::{add_multiple, dot};
use crate::inside::result::{Sample, Swing};

/// The unit of length along an unknown is its swing, or this share of its size.
const LEAST_SHARE: f64 = 0.1;
const BLUR: f64 = 0.04;
/// How much higher the degree of a check is.
const MORE_DEGREES: usize = 4;
/// Entries of `x` after the states.
pub const CONSTANTS: usize = 2;

#[derive(Clone)]
pub struct Cycles<'a> {
    pub field: &'a Field,
    pub mesh: Mesh,
}

pub fn states(x: &[f64]) -> &[f64] {
    &x[..x.len() - CONSTANTS]
}

pub fn period(x: &[f64]) -> f64 {
    libm::exp(x[x.len() - CONSTANTS])
}

pub fn parameter(x: &[f64]) -> f64 {
    x[x.len() - 1]
}

impl Cycles<'_> {
    /// For each unknown, from its least value at a node to its greatest.
    pub fn swings(&self, x: &[f64]) -> Vec<f64> {
        let size = self.field.size();
        let values = |k: usize| states(x)[k..].iter().step_by(size).copied();
        (0..size).map(|k| values(k).fold(f64::MIN, f64::max) - values(k).fold(f64::MAX, f64::min)).collect()
    }

    /// The change of each unknown that counts as a length of 1.
    pub fn units(&self, x: &[f64]) -> Vec<f64> {
        self.swings(x).iter().zip(&self.field.sizes).map(|(swing, size)| swing.max(LEAST_SHARE * size)).collect()
    }

    pub fn means(&self, states: &[f64]) -> Vec<f64> {
        let mut means = vec![0.0; self.field.size()];
        for (state, weight) in states.chunks_exact(self.field.size()).zip(self.mesh.weights()) {
            add_multiple(&mut means, weight, state);
        }
        means
    }

    /// The time for a unit of [-1, 1] in one interval.
    pub fn half_duration(&self, x: &[f64], interval: usize) -> f64 {
        0.5 * period(x) * self.mesh.width(interval)
    }

    /// A vector of this curve on another mesh, whose period is `turns` of this one's.
    pub fn rewritten(&self, vector: &[f64], mesh: &Mesh, turns: f64) -> Vec<f64> {
        let phases: Vec<f64> = mesh.phases().iter().map(|phase| turns * phase).collect();
        let mut result = self.mesh.evaluate(vector, self.field.size(), &phases);
        result.extend(&vector[vector.len() - CONSTANTS..]);
        result
    }

    /// The phase condition is that its product with the change from `anchor` is zero.
    pub fn phase_row(&self, anchor: &[f64]) -> Vec<f64> {
        let size = self.field.size();
        let mut row = self.mesh.slopes(anchor, size);
        let metric = self.metric(anchor);
        let block = size * self.mesh.basis.degree;
        for (interval, (entries, weights)) in row.chunks_exact_mut(block).zip(metric.chunks(block)).enumerate() {
            let width = self.mesh.width(interval);
            entries.iter_mut().zip(weights).for_each(|(entry, weight)| *entry *= weight / width);
        }
        row.extend([0.0; CONSTANTS]);
        row
    }
}

impl Curve for Cycles<'_> {
    fn field(&self) -> &Field {
        self.field
    }

    fn metric(&self, x: &[f64]) -> Vec<f64> {
        let factors: Vec<f64> = self.units(x).iter().map(|unit| 1.0 / (unit * unit)).collect();
        let mut metric = Vec::with_capacity(x.len());
        self.mesh.weights().iter().for_each(|weight| metric.extend(factors.iter().map(|factor| weight * factor)));
        let unit = self.field.parameter_unit(parameter(x));
        metric.extend([1.0, 1.0 / (unit * unit)]);
        metric
    }

    fn blur(&self) -> f64 {
        BLUR
    }

    fn residual(&self, x: &[f64], anchor: &[f64]) -> Vec<f64> {
        let size = self.field.size();
        let block = size * self.mesh.basis.degree;
        let rates = self.field.rates(states(x), parameter(x));
        let mut residual = self.mesh.slopes(x, size);
        for (interval, (slopes, rates)) in residual.chunks_exact_mut(block).zip(rates.chunks(block)).enumerate() {
            add_multiple(slopes, -self.half_duration(x, interval), rates);
        }
        residual.push(dot(&self.phase_row(anchor), &moved(x, -1.0, anchor)));
        residual
    }

    fn linearize(&self, x: &[f64], anchor: &[f64], normal: &[f64]) -> Box<dyn Factors + '_> {
        Box::new(Chain::new(self, x, [self.phase_row(anchor), normal.to_vec()]))
    }

    fn finer(&self, vectors: &mut [Vec<f64>]) -> Box<dyn Curve + '_> {
        let mesh = Mesh { basis: Basis::new(self.mesh.basis.degree + MORE_DEGREES), breaks: self.mesh.breaks.clone() };
        vectors.iter_mut().for_each(|vector| *vector = self.rewritten(vector, &mesh, 1.0));
        Box::new(Cycles { field: self.field, mesh })
    }

    /// Its values are those at the node where the first unknown is greatest.
    fn sample(&self, spot: &Spot) -> Sample {
        let quantities = self.field.quantities(states(&spot.x), spot.at());
        let count = quantities.len() / self.mesh.nodes();
        let (least, greatest) = (0..count).map(|k| self.mesh.extent(&quantities, count, k).into()).unzip();
        let values = quantities.chunks_exact(count).max_by(|a, b| a[0].total_cmp(&b[0])).unwrap_or_default().to_vec();
        let cycle = Some(Swing { period: period(&spot.x), least, greatest });
        Sample { at: spot.at(), stability: spot.spectrum.stability(), values, cycle }
    }
}
