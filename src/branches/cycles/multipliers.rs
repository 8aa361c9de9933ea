//! Floquet's multipliers, without the one that is 1 along the cycle.
//!
//! They are the eigenvalues of the product of the intervals' transfer matrices. That product is never formed, since a
//! multiplier of 1e20 would leave no digit of one near 1:
//!
//! 1. Each matrix is restricted to the directions across the flow.
//! 2. An orthogonal frame is carried round the cycle a few times, which makes each matrix triangular.
//! 3. The frame comes back to itself, except within groups of multipliers of like size. Each group has its own product.

use std::ops::Range;

use nalgebra::{Complex, DMatrix};

use crate::inside::branches::curve::{Mode, Motion, Spectrum};
use crate::inside::branches::dense;
use crate::inside::linalg::{add_multiple, dot};

const ROUNDS: usize = 4;
/// Columns of the frame that mix by less than this belong to different groups.
const APART: f64 = 1e-13;
/// The error of the discretization in the logarithm of a multiplier.
const NOISE: f64 = 1e-7;
/// A multiplier whose imaginary part is below this share of it is real.
const REAL: f64 = 1e-6;

/// By Liouville's formula, the one multiplier's logarithm is the integral of the divergence.
pub fn of_plane(divergence: f64) -> Option<Spectrum> {
    let mode = Mode { growth: divergence, motion: Motion::Straight, frequency: 0.0 };
    divergence.is_finite().then(|| Spectrum::new(vec![mode], NOISE, None))
}

/// `flows` are the rates at each interval's left end.
pub fn of_transfers(transfers: &[DMatrix<f64>], flows: &[Vec<f64>]) -> Option<Spectrum> {
    let normals: Vec<DMatrix<f64>> = flows.iter().map(|flow| across(flow)).collect();
    let restricted = |k: usize| normals[(k + 1) % normals.len()].transpose() * (&transfers[k] * &normals[k]);
    let maps: Vec<DMatrix<f64>> = (0..transfers.len()).map(restricted).collect();
    let size = maps[0].nrows();

    let mut frame = DMatrix::from_fn(size, size, dense::scattered);
    orthogonalize(&mut frame);
    let mut first = frame.clone();
    let mut triangles = Vec::new();
    for _ in 0..ROUNDS {
        first = frame.clone();
        triangles.clear();
        for map in &maps {
            frame = map * &frame;
            triangles.push(orthogonalize(&mut frame));
        }
    }
    let closing = first.transpose() * frame;

    let mut modes = Vec::new();
    let mut start = 0;
    for end in 1..=size {
        if (end..size).all(|row| (start..end).all(|column| closing[(row, column)].abs() < APART)) {
            modes.extend(of_group(&triangles, &closing, start..end)?);
            start = end;
        }
    }
    modes.iter().all(|mode| mode.growth.is_finite()).then(|| Spectrum::new(modes, NOISE, None))
}

fn of_group(triangles: &[DMatrix<f64>], closing: &DMatrix<f64>, group: Range<usize>) -> Option<Vec<Mode>> {
    let size = group.len();
    let block = |matrix: &DMatrix<f64>| DMatrix::from_fn(size, size, |i, j| matrix[(group.start + i, group.start + j)]);
    let mut product = DMatrix::identity(size, size);
    let mut logarithm = 0.0;
    for factor in triangles.iter().chain([closing]) {
        product = block(factor) * product;
        let largest = product.amax();
        logarithm += libm::log(largest);
        product /= largest;
    }
    let mode = |value: &Complex<f64>| {
        let modulus = libm::hypot(value.re, value.im);
        let motion = match value.im.abs() > REAL * modulus {
            true => Motion::Turning,
            false if value.re < 0.0 => Motion::Flipping,
            false => Motion::Straight,
        };
        let growth = logarithm + libm::log(modulus.max(f64::MIN_POSITIVE));
        Mode { growth, motion, frequency: libm::atan2(value.im.abs(), value.re) }
    };
    Some(dense::eigenvalues(product)?.0.iter().map(mode).collect())
}

/// Orthonormal columns at right angles to `flow`: the others of Householder's reflection that takes it to the first axis.
fn across(flow: &[f64]) -> DMatrix<f64> {
    let mut v = flow.to_vec();
    v[0] += dot(flow, flow).sqrt().copysign(flow[0]);
    let gain = 2.0 / dot(&v, &v);
    DMatrix::from_fn(v.len(), v.len() - 1, |row, column| f64::from(row == column + 1) - gain * v[row] * v[column + 1])
}

/// Gram-Schmidt, twice over. The matrix becomes `Q`, and `R` is returned.
fn orthogonalize(matrix: &mut DMatrix<f64>) -> DMatrix<f64> {
    let size = matrix.nrows();
    let mut triangle = DMatrix::zeros(size, size);
    for k in 0..size {
        let (done, rest) = matrix.as_mut_slice().split_at_mut(k * size);
        let column = &mut rest[..size];
        for other in (0..k).chain(0..k) {
            let known = &done[other * size..][..size];
            let overlap = dot(known, column);
            add_multiple(column, -overlap, known);
            triangle[(other, k)] += overlap;
        }
        let length = dot(column, column).sqrt();
        column.iter_mut().for_each(|entry| *entry /= length);
        triangle[(k, k)] = length;
    }
    triangle
}
