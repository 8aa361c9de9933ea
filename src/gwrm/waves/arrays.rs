//! Sums of long arrays, whose lengths are multiples of [`CHUNK`].

use crate::inside::linalg::{largest, pair, set_pair};
use wide::f64x2;

/// Numbers whose sums stay in registers.
const CHUNK: usize = 16;
/// A sum of squares is safe from underflow above this.
const LEAST_SUM_OF_SQUARES: f64 = 1e-280;

#[inline(always)]
fn weighted_sum<'a>(terms: impl Iterator<Item = (f64, &'a [f64; CHUNK])>, out: &mut [f64; CHUNK]) {
    let mut sums = [f64x2::ZERO; CHUNK / 2];
    for (weight, chunk) in terms {
        let weight = f64x2::splat(weight);
        (0..CHUNK / 2).for_each(|k| sums[k] += weight * pair(chunk, k));
    }
    (0..CHUNK / 2).for_each(|k| set_pair(out, k, sums[k]));
}

/// `out = Σ weight · array`.
pub fn combine(terms: &[(f64, &[f64])], out: &mut [f64]) {
    for (index, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
        weighted_sum(terms.iter().map(|(weight, array)| (*weight, &array.as_chunks().0[index])), out);
    }
}

/// Replaces each array by the combination of all that its row of `matrix` gives.
pub fn recombine(matrix: &[Vec<f64>], arrays: &mut [Vec<f64>]) {
    let mut old = vec![[0.0; CHUNK]; arrays.len()];
    for index in 0..arrays[0].len() / CHUNK {
        old.iter_mut().zip(&*arrays).for_each(|(old, array)| *old = array.as_chunks().0[index]);
        for (row, array) in matrix.iter().zip(&mut *arrays) {
            weighted_sum(row.iter().copied().zip(&old), &mut array.as_chunks_mut().0[index]);
        }
    }
}

/// The root of the sum of squares. NaN if a number is not finite.
pub fn norm(array: &[f64]) -> f64 {
    let squares = |scale: f64| {
        let mut sums = [f64x2::ZERO; CHUNK / 2];
        for chunk in array.as_chunks::<CHUNK>().0 {
            for (k, sum) in sums.iter_mut().enumerate() {
                let scaled = pair(chunk, k) * scale;
                *sum += scaled * scaled;
            }
        }
        sums.iter().flat_map(|sum| sum.to_array()).sum::<f64>()
    };
    match squares(1.0) {
        sum if (LEAST_SUM_OF_SQUARES..f64::INFINITY).contains(&sum) => sum.sqrt(),
        _ => {
            let size = largest(array) + f64::MIN_POSITIVE;
            size * squares(1.0 / size).sqrt()
        }
    }
}

/// The least and the greatest number, of which none is NaN.
pub fn range(array: &[f64]) -> [f64; 2] {
    let mut low = f64x2::splat(f64::INFINITY);
    let mut high = -low;
    for &two in array.as_chunks::<2>().0 {
        low = low.fast_min(two.into());
        high = high.fast_max(two.into());
    }
    let ([a, b], [c, d]) = (low.to_array(), high.to_array());
    [a.min(b), c.max(d)]
}
