//! Small dense matrices.

use nalgebra::{Complex, DMatrix};

use crate::inside::linalg::{Band, hessenberg_eigenvalues, to_hessenberg};

const BALANCING_SWEEPS: usize = 4;

pub fn factored(size: usize, entry: impl Fn(usize, usize) -> f64) -> Band<f64> {
    let mut matrix = zero(size);
    for row in 0..size {
        (0..size).for_each(|column| matrix.add(row, column, entry(row, column)));
    }
    matrix.factor();
    matrix
}

pub fn zero(size: usize) -> Band<f64> {
    let mut matrix = Band::default();
    matrix.reset(size, size - 1, size - 1);
    matrix
}

/// The eigenvalues, and the size of the entries that their rounding errors go by.
pub fn eigenvalues(mut matrix: DMatrix<f64>) -> Option<(Vec<Complex<f64>>, f64)> {
    let size = matrix.nrows();
    // Osborne's balancing, which takes out the units of the unknowns.
    for k in (0..size).cycle().take(BALANCING_SWEEPS * size) {
        let others = || (0..size).filter(|&other| other != k);
        let across: f64 = others().map(|other| matrix[(k, other)].abs()).sum();
        let down: f64 = others().map(|other| matrix[(other, k)].abs()).sum();
        let factor = (across / down).sqrt();
        for other in others() {
            // With its row or its column empty, a diagonal entry is an eigenvalue, and the rest do not depend on them.
            let [shrink, grow] = if factor.is_normal() { [1.0 / factor, factor] } else { [0.0; 2] };
            matrix[(k, other)] *= shrink;
            matrix[(other, k)] *= grow;
        }
    }
    let largest = matrix.amax();
    Some((hessenberg_eigenvalues(to_hessenberg(matrix))?, largest))
}

/// A number in (0, 1) that looks random, and depends on its two indices alone. SplitMix64's mixing.
pub fn scattered(first: usize, second: usize) -> f64 {
    let mut bits = (((first as u64) << 32) + second as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((bits >> 32) as f64 + 0.5) / (1u64 << 32) as f64
}

/// `a + factor · b`.
pub fn moved(a: &[f64], factor: f64, b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + factor * b).collect()
}

pub fn scaled(factor: f64, a: &[f64]) -> Vec<f64> {
    a.iter().map(|a| factor * a).collect()
}
