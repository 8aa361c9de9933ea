//! The unknowns over a mesh, which is the ascending ends of its intervals.

use super::rule::{Rule, spread};
use crate::inside::chebyshev::{self, from_unit, to_unit};
use crate::inside::linalg::{add_multiple, dot, larger};
use crate::inside::result::{Piece, Solution};

/// Samples of each interval for each mode, where two curves are compared.
const SAMPLES_PER_MODE: usize = 2;

#[derive(Clone)]
pub struct Curve {
    pub mesh: Vec<f64>,
    pub unknowns: usize,
    pub modes: usize,
    /// By interval, unknown and mode.
    pub coefficients: Vec<f64>,
}

/// How far two curves are apart in one unknown, relative to its size, and where.
#[derive(Clone, Copy, Default)]
pub struct Gap {
    pub size: f64,
    pub at: f64,
}

impl Curve {
    pub fn zero(mesh: &[f64], unknowns: usize, rule: &Rule) -> Self {
        let modes = rule.modes();
        Self { mesh: mesh.to_vec(), unknowns, modes, coefficients: vec![0.0; (mesh.len() - 1) * unknowns * modes] }
    }

    /// Interpolates a function that gives, for some points, a row of values for each unknown.
    pub fn fit(mesh: &[f64], unknowns: usize, rule: &Rule, function: &mut dyn FnMut(&[f64]) -> Vec<f64>) -> Self {
        let mut curve = Self::zero(mesh, unknowns, rule);
        let points = spread(&rule.fitting.nodes, mesh);
        for (unknown, row) in function(&points).chunks_exact(points.len()).enumerate() {
            for (interval, values) in row.chunks_exact(rule.modes()).enumerate() {
                curve.series_mut(interval, unknown).copy_from_slice(&rule.fitting.coefficients(values));
            }
        }
        curve
    }

    /// The same function on another mesh.
    pub fn on(&self, mesh: &[f64], rule: &Rule) -> Self {
        Self::fit(mesh, self.unknowns, rule, &mut |points| self.sample(points))
    }

    pub fn intervals(&self) -> usize {
        self.mesh.len() - 1
    }

    pub fn width(&self, interval: usize) -> f64 {
        self.mesh[interval + 1] - self.mesh[interval]
    }

    pub fn length(&self) -> f64 {
        self.mesh[self.intervals()] - self.mesh[0]
    }

    pub fn series(&self, interval: usize, unknown: usize) -> &[f64] {
        &self.coefficients[(interval * self.unknowns + unknown) * self.modes..][..self.modes]
    }

    pub fn series_mut(&mut self, interval: usize, unknown: usize) -> &mut [f64] {
        &mut self.coefficients[(interval * self.unknowns + unknown) * self.modes..][..self.modes]
    }

    /// A row of values for each unknown. A joint belongs to the interval that it starts.
    pub fn sample(&self, points: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.unknowns * points.len()];
        for (k, &point) in points.iter().enumerate() {
            let interval = self.mesh[1..self.intervals()].partition_point(|&joint| joint <= point);
            let x = to_unit(point, self.mesh[interval], self.mesh[interval + 1]);
            for unknown in 0..self.unknowns {
                values[unknown * points.len() + k] = chebyshev::evaluate(self.series(interval, unknown), x);
            }
        }
        values
    }

    /// Applies one of a rule's tables to each series. It gives a row for each unknown, with an entry for each node.
    pub fn at_nodes(&self, table: &[f64]) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.coefficients.len());
        for unknown in 0..self.unknowns {
            for interval in 0..self.intervals() {
                let series = self.series(interval, unknown);
                values.extend(table.chunks_exact(self.modes).map(|row| dot(row, series)));
            }
        }
        values
    }

    /// The largest magnitude of each unknown, at the nodes and the ends. It is NaN if a value is.
    pub fn largest(&self, rule: &Rule) -> Vec<f64> {
        let of_unknown = |unknown| {
            let mut largest = 0.0;
            for interval in 0..self.intervals() {
                let series = self.series(interval, unknown);
                let ends = [-1.0, 1.0].map(|x| chebyshev::evaluate(series, x));
                let inside = rule.values.chunks_exact(self.modes).map(|row| dot(row, series));
                largest = inside.chain(ends).fold(largest, |largest, value| worse(largest, value.abs()));
            }
            largest
        };
        (0..self.unknowns).map(of_unknown).collect()
    }

    /// `self + factor · other`, on the same mesh.
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        let mut sum = self.clone();
        add_multiple(&mut sum.coefficients, factor, &other.coefficients);
        sum
    }

    /// The root mean square over the span, roughly, with each unknown relative to its size.
    pub fn norm(&self, sizes: &[f64]) -> f64 {
        let mut sum = 0.0;
        for interval in 0..self.intervals() {
            for (unknown, size) in sizes.iter().enumerate() {
                let squares: f64 = self.series(interval, unknown).iter().map(|a| (a / size) * (a / size)).sum();
                sum += self.width(interval) * squares;
            }
        }
        (sum / self.length()).sqrt()
    }

    /// For each unknown, where this curve is farthest from `other`.
    pub fn gaps(&self, other: &Self, sizes: &[f64]) -> Vec<Gap> {
        let unit_points = chebyshev::lobatto_nodes(SAMPLES_PER_MODE * self.modes);
        let mut gaps = vec![Gap::default(); self.unknowns];
        for (interval, ends) in self.mesh.windows(2).enumerate() {
            let points: Vec<f64> = unit_points.iter().map(|&x| from_unit(x, ends[0], ends[1])).collect();
            let theirs = other.sample(&points);
            for (unknown, row) in theirs.chunks_exact(points.len()).enumerate() {
                for (&at, value) in points.iter().zip(row) {
                    let own = chebyshev::evaluate(self.series(interval, unknown), to_unit(at, ends[0], ends[1]));
                    let size = (own - value).abs() / sizes[unknown];
                    if size > gaps[unknown].size || size.is_nan() {
                        gaps[unknown] = Gap { size: size.min(f64::MAX), at };
                    }
                }
            }
        }
        gaps
    }

    /// With `constants` as further unknowns, and in the order of the span.
    pub fn to_solution(&self, constants: &[f64], is_backward: bool) -> Solution {
        let piece = |(interval, own): (usize, &[f64])| {
            let mut coefficients = own.to_vec();
            for &constant in constants {
                coefficients.push(constant);
                coefficients.resize(coefficients.len() + self.modes - 1, 0.0);
            }
            let [mut start, mut end] = [self.mesh[interval], self.mesh[interval + 1]];
            if is_backward {
                std::mem::swap(&mut start, &mut end);
                for series in coefficients.chunks_exact_mut(self.modes) {
                    series.iter_mut().skip(1).step_by(2).for_each(|odd| *odd = -*odd);
                }
            }
            Piece { start, end, modes: self.modes, coefficients, ..Piece::default() }
        };
        let blocks = self.coefficients.chunks_exact(self.unknowns * self.modes);
        let mut pieces: Vec<Piece> = blocks.enumerate().map(piece).collect();
        if is_backward {
            pieces.reverse();
        }
        Solution { pieces }
    }
}

/// The larger, or NaN if either is.
pub fn worse(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { larger(a, b) }
}

/// With each interval cut in two, if there is a number between its ends.
pub fn halved(mesh: &[f64]) -> Vec<f64> {
    let mut finer = spread(&[-1.0, 0.0], mesh);
    finer.push(mesh[mesh.len() - 1]);
    finer.dedup();
    finer
}
