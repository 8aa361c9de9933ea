//! The solutions for whole ranges of parameters, as one series in time, space and those parameters.

use crate::inside::chebyshev;
use crate::inside::result::{Piece, Solution};
use serde::{Deserialize, Serialize};

/// One spectral parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Range {
    /// Its place among the model's parameters.
    pub parameter: usize,
    pub ends: [f64; 2],
    /// Whether the series is in the parameter's logarithm.
    pub log: bool,
    pub modes: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Family {
    pub ranges: Vec<Range>,
    /// Each piece holds a solution's coefficients once for each mode in the parameters, the last running fastest.
    pub pieces: Vec<Piece>,
}

impl Range {
    fn warp(&self, value: f64) -> f64 {
        if self.log { libm::log(value) } else { value }
    }

    /// The value at `x` in [-1, 1].
    pub fn value(&self, x: f64) -> f64 {
        let warped = chebyshev::from_unit(x, self.warp(self.ends[0]), self.warp(self.ends[1]));
        if self.log { libm::exp(warped) } else { warped }.clamp(self.ends[0], self.ends[1])
    }

    /// Each mode's polynomial at `value`, or its derivative by the parameter.
    fn weights(&self, value: f64, is_derivative: bool) -> Vec<f64> {
        let [low, high] = self.ends.map(|end| self.warp(end));
        let x = chebyshev::to_unit(self.warp(value), low, high);
        let mut weights = vec![0.0; self.modes];
        chebyshev::basis(x, &mut weights);
        if !is_derivative {
            return weights;
        }
        // T_k' = 2k (T_{k-1} + T_{k-3} + …), with T_0 at half weight.
        weights[0] = 0.5;
        let stretch = 2.0 / (high - low) / if self.log { value } else { 1.0 };
        (0..self.modes).map(|k| stretch * 2.0 * k as f64 * weights[..k].iter().rev().step_by(2).sum::<f64>()).collect()
    }
}

impl Family {
    /// The number of modes in all parameters together.
    pub fn modes(&self) -> usize {
        self.ranges.iter().map(|range| range.modes).product()
    }

    /// Each mode's weight where the model's parameters are `values`; with `by`, in the derivative by that range.
    pub fn weights(&self, values: &[f64], by: Option<usize>) -> Vec<f64> {
        self.ranges.iter().enumerate().fold(vec![1.0], |outer, (k, range)| {
            let inner = range.weights(values[range.parameter], by == Some(k));
            outer.iter().flat_map(|a| inner.iter().map(move |b| a * b)).collect()
        })
    }

    /// The solution where the model's parameters are `values`.
    pub fn at(&self, values: &[f64]) -> Solution {
        self.combined(&self.weights(values, None))
    }

    /// The derivative of that solution by the parameter of range number `by`.
    pub fn sensitivity(&self, values: &[f64], by: usize) -> Solution {
        self.combined(&self.weights(values, Some(by)))
    }

    fn combined(&self, weights: &[f64]) -> Solution {
        let combine = |piece: &Piece| {
            let mut coefficients = vec![0.0; piece.coefficients.len() / weights.len()];
            for (mode, weight) in piece.coefficients.chunks_exact(coefficients.len()).zip(weights) {
                coefficients.iter_mut().zip(mode).for_each(|(sum, a)| *sum += weight * a);
            }
            Piece { coefficients, grid: piece.grid.clone(), ..*piece }
        };
        Solution { pieces: self.pieces.iter().map(combine).collect() }
    }

    /// One unknown's series in the parameters, at time `t` and, for a PDE, at `place`.
    pub fn series(&self, unknown: usize, t: f64, [x, y]: [f64; 2]) -> Option<Vec<f64>> {
        let piece = super::solution::piece_at(&self.pieces, t)?;
        let (entries, time) =
            (piece.grid.as_ref().map_or(1, |grid| grid.entries()), chebyshev::to_unit(t, piece.start, piece.end));
        let value = |mode: &[f64]| {
            let own = mode[unknown * entries * piece.modes..][..entries * piece.modes].chunks_exact(piece.modes);
            let values: Vec<f64> = own.map(|series| chebyshev::evaluate(series, time)).collect();
            piece.grid.as_ref().map_or(values[0], |grid| grid.sample(&values, [0, 0], &[x], &[y])[0])
        };
        Some(piece.coefficients.chunks_exact(piece.coefficients.len() / self.modes()).map(value).collect())
    }

    /// The least and the greatest value of such a series, on a lattice over all ranges.
    pub fn band(&self, series: &[f64]) -> [f64; 2] {
        let nodes = chebyshev::lobatto_nodes([65, 17, 9][self.ranges.len() - 1]);
        // Each round evaluates the last parameter, and puts its nodes first.
        let values = self.ranges.iter().rev().fold(series.to_vec(), |rest, range| {
            nodes
                .iter()
                .flat_map(|&x| rest.chunks_exact(range.modes).map(move |line| chebyshev::evaluate(line, x)))
                .collect()
        });
        values.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], &value| [low.min(value), high.max(value)])
    }
}
