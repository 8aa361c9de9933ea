//! Between values at nodes and coefficients.

use super::{evaluate, from_unit};
use std::f64::consts::FRAC_PI_2;

/// `cos(π numerator / (2 denominator))`, reduced exactly so that symmetric entries are equal to the last bit.
fn cosine(numerator: usize, denominator: usize) -> f64 {
    let turn = numerator % (4 * denominator);
    let folded = turn.min(4 * denominator - turn);
    libm::sin(FRAC_PI_2 * (denominator as f64 - folded as f64) / denominator as f64)
}

/// The Gauss-Chebyshev nodes, which are the roots of `T_count`, ascending.
pub fn nodes(count: usize) -> Vec<f64> {
    (0..count).map(|j| cosine(2 * (count - j) - 1, count)).collect()
}

/// The extrema of `T_{count-1}`, ascending. Doubling `count - 1` keeps all earlier nodes.
pub fn lobatto_nodes(count: usize) -> Vec<f64> {
    (0..count).map(|j| cosine(2 * (count - 1 - j), count - 1)).collect()
}

/// The series through values at [`lobatto_nodes`].
pub fn lobatto_coefficients(values: &[f64]) -> Vec<f64> {
    let n = values.len() - 1;
    let half_at_ends = |j: usize| if j == 0 || j == n { 0.5 } else { 1.0 };
    let sum = |k: usize| (0..=n).map(|j| half_at_ends(j) * values[j] * cosine(2 * k * (n - j), n)).sum::<f64>();
    (0..=n).map(|k| 2.0 / n as f64 * half_at_ends(k) * sum(k)).collect()
}

/// The transform pair on the Gauss-Chebyshev [`nodes`].
#[derive(Clone, Debug)]
pub struct Transform {
    pub nodes: Vec<f64>,
    /// `T_k` at node `j`, at index `k * count + j`.
    table: Vec<f64>,
}

impl Transform {
    pub fn new(count: usize) -> Self {
        let cosines: Vec<f64> = (0..4 * count).map(|k| cosine(k, count)).collect();
        let entry = |i: usize| cosines[i / count * (2 * (count - i % count) - 1) % (4 * count)];
        Self { nodes: nodes(count), table: (0..count * count).map(entry).collect() }
    }

    /// `T_k` at node `j`.
    pub fn polynomial(&self, k: usize, j: usize) -> f64 {
        self.table[k * self.nodes.len() + j]
    }

    /// The weight of the value at node `j` in coefficient `k`.
    pub fn weight(&self, k: usize, j: usize) -> f64 {
        self.polynomial(k, j) * if k == 0 { 1.0 } else { 2.0 } / self.nodes.len() as f64
    }

    pub fn coefficients(&self, values: &[f64]) -> Vec<f64> {
        let count = self.nodes.len();
        let sums = self.table.chunks_exact(count).map(|row| row.iter().zip(values).map(|(t, v)| t * v).sum::<f64>());
        sums.enumerate().map(|(k, sum)| sum * if k == 0 { 1.0 } else { 2.0 } / count as f64).collect()
    }

    pub fn values(&self, coefficients: &[f64]) -> Vec<f64> {
        self.nodes.iter().map(|&x| evaluate(coefficients, x)).collect()
    }

    /// The series through a function's values at the nodes.
    pub fn fit(&self, function: impl FnMut(f64) -> f64) -> Vec<f64> {
        self.coefficients(&self.nodes.iter().copied().map(function).collect::<Vec<f64>>())
    }
}

/// The part of a series on `[low, high]`, stretched to [-1, 1]. Exact where the transform has as many nodes as the
/// series has coefficients.
pub fn restrict(transform: &Transform, coefficients: &[f64], low: f64, high: f64) -> Vec<f64> {
    transform.fit(|x| evaluate(coefficients, from_unit(x, low, high)))
}
