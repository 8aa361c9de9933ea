//! The eigenvalues to the right of zero. That there is none can mostly be told for a tenth of what finding them costs.

use super::spectrum::hessenberg_eigenvalues;
use nalgebra::{Complex, DMatrix};

/// Beyond this size the characteristic polynomial says too little.
pub const LARGEST_ROUTH: usize = 24;

/// A full QR iteration takes about this many multiplications, over the cube of the size.
const WORK_OF_EIGENVALUES: usize = 8;

/// Of a sparse matrix, given as `(row, column, value)` with each place once, less the identity. Also gives the work.
/// Where the iteration fails, the block's largest entry stands in for one.
pub fn growing_eigenvalues(size: usize, entries: &[(usize, usize, f64)]) -> (Vec<Complex<f64>>, usize) {
    let mut growing = Vec::new();
    let mut work = 0;
    for matrix in blocks(size, entries) {
        let cube = matrix.nrows().pow(3);
        if has_stable_discs(&matrix) {
            continue;
        }
        work += cube;
        if has_stable_sizes(&matrix) {
            continue;
        }
        let largest = matrix.amax();
        let hessenberg = to_hessenberg(matrix);
        if hessenberg.nrows() <= LARGEST_ROUTH && passes_routh(&hessenberg) {
            continue;
        }
        work += WORK_OF_EIGENVALUES * cube;
        let values = hessenberg_eigenvalues(hessenberg).unwrap_or_else(|| vec![largest.into()]);
        growing.extend(values.into_iter().filter(|value| value.re > 0.0));
    }
    (growing, work)
}

/// The diagonal blocks of the block triangular form, which hold all eigenvalues: the sets of unknowns that all drive
/// each other. Who drives whom at all is found by Warshall's method, on bits.
fn blocks(size: usize, entries: &[(usize, usize, f64)]) -> Vec<DMatrix<f64>> {
    const BITS: usize = u64::BITS as usize;
    let words = size.div_ceil(BITS);
    let mut reach = vec![0_u64; size * words];
    let reaches = |reach: &[u64], from: usize, to: usize| reach[from * words + to / BITS] >> (to % BITS) & 1 == 1;
    entries.iter().for_each(|&(from, to, _)| reach[from * words + to / BITS] |= 1 << (to % BITS));
    for (through, from) in (0..size).flat_map(|through| (0..size).map(move |from| (through, from))) {
        if reaches(&reach, from, through) {
            (0..words).for_each(|word| reach[from * words + word] |= reach[through * words + word]);
        }
    }
    // Each unknown's block, by its first member, and its place in that.
    let mut sizes = vec![0; size];
    let mut place = |own: usize| {
        let first = (0..own).find(|&other| reaches(&reach, own, other) && reaches(&reach, other, own)).unwrap_or(own);
        sizes[first] += 1;
        (first, sizes[first] - 1)
    };
    let places: Vec<(usize, usize)> = (0..size).map(&mut place).collect();
    let mut matrices: Vec<DMatrix<f64>> = sizes.into_iter().map(|size| -DMatrix::identity(size, size)).collect();
    for &(row, column, value) in entries.iter().filter(|entry| places[entry.0].0 == places[entry.1].0) {
        matrices[places[row].0][(places[row].1, places[column].1)] += value;
    }
    matrices.retain(|matrix| !matrix.is_empty());
    matrices
}

/// Whether it is stable even with the sizes of its off-diagonal entries in their place. So it is if elimination on
/// that meets only negative pivots. Unlike the discs, this does not depend on the unknowns' units.
fn has_stable_sizes(matrix: &DMatrix<f64>) -> bool {
    let size = matrix.nrows();
    let mut sizes = matrix.map_with_location(|i, j, entry| if i == j { entry } else { entry.abs() });
    (0..size).all(|k| {
        let (done, rest) = sizes.as_mut_slice().split_at_mut((k + 1) * size);
        let (pivot, below) = (done[k * size + k], &done[k * size + k + 1..]);
        for column in rest.chunks_exact_mut(size).filter(|column| column[k] != 0.0) {
            let factor = column[k] / pivot;
            column[k + 1..].iter_mut().zip(below).for_each(|(entry, source)| *entry -= factor * source);
        }
        pivot < 0.0
    })
}

/// By Gershgorin's discs, for the rows or for the columns.
fn has_stable_discs(matrix: &DMatrix<f64>) -> bool {
    let reach = |k: usize, sum: f64| matrix[(k, k)] + (sum - matrix[(k, k)].abs());
    let size = matrix.nrows();
    (0..size).all(|k| reach(k, matrix.row(k).lp_norm(1)) < 0.0)
        || (0..size).all(|k| reach(k, matrix.column(k).lp_norm(1)) < 0.0)
}

/// By Routh's test on the characteristic polynomial. Rounding can make it fail a stable matrix.
fn passes_routh(hessenberg: &DMatrix<f64>) -> bool {
    let mut row = characteristic_polynomial(hessenberg);
    row.reverse();
    // The table's two latest rows are interleaved, from the highest power down.
    for first in 1..row.len() {
        if row[first] <= 0.0 || !row[first].is_finite() {
            return false;
        }
        let ratio = row[first - 1] / row[first];
        for k in (first + 1..row.len() - 1).step_by(2) {
            row[k] -= ratio * row[k + 1];
        }
    }
    true
}

/// A similar matrix with zeros below its first subdiagonal, by elimination with pivots.
pub(crate) fn to_hessenberg(mut a: DMatrix<f64>) -> DMatrix<f64> {
    let size = a.nrows();
    for k in 1..size.saturating_sub(1) {
        let pivot = (k..size).max_by(|&i, &j| a[(i, k - 1)].abs().total_cmp(&a[(j, k - 1)].abs())).unwrap_or(k);
        a.swap_rows(k, pivot);
        a.swap_columns(k, pivot);
        for i in k + 1..size {
            if a[(i, k - 1)] != 0.0 {
                let factor = a[(i, k - 1)] / a[(k, k - 1)];
                (k - 1..size).for_each(|j| a[(i, j)] -= factor * a[(k, j)]);
                (0..size).for_each(|j| a[(j, k)] += factor * a[(j, i)]);
                a[(i, k - 1)] = 0.0;
            }
        }
    }
    a
}

/// `det(x - H)`, from the constant up. Each leading minor is expanded along its last column.
fn characteristic_polynomial(h: &DMatrix<f64>) -> Vec<f64> {
    let size = h.nrows();
    let width = size + 1;
    let mut minors = vec![0.0; width * width];
    minors[0] = 1.0;
    for k in 0..size {
        let (earlier, next) = minors.split_at_mut((k + 1) * width);
        next[1..k + 2].copy_from_slice(&earlier[k * width..][..k + 1]);
        let mut below = 1.0;
        for i in (0..=k).rev() {
            let factor = h[(i, k)] * below;
            next.iter_mut().zip(&earlier[i * width..][..=i]).for_each(|(sum, a)| *sum -= factor * a);
            below *= if i > 0 { h[(i, i - 1)] } else { 0.0 };
        }
    }
    minors.split_off(size * width)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inside::linalg::eigenvalues;

    #[test]
    fn the_quick_tests_agree_with_the_eigenvalues() {
        for (size, seed) in (1..9).flat_map(|size| (0..20).map(move |seed| (size, seed))) {
            let matrix =
                DMatrix::from_fn(size, size, |i, j| libm::sin(((seed + 7 * i + 3) * (j + 2 * seed + 5)) as f64));
            let rightmost = eigenvalues(matrix.clone()).iter().map(|value| value.re).fold(f64::MIN, f64::max);
            for margin in [-0.01, 0.01] {
                let shifted = &matrix - DMatrix::identity(size, size) * (rightmost + margin);
                assert!(margin > 0.0 || !has_stable_discs(&shifted));
                assert!(margin > 0.0 || !has_stable_sizes(&shifted));
                assert_eq!(passes_routh(&to_hessenberg(shifted.clone())), margin > 0.0, "size {size}, seed {seed}");
                let entry = |k: usize| (k % size, k / size, shifted[k] + f64::from(k % size == k / size));
                let entries: Vec<_> = (0..size * size).map(entry).collect();
                assert_eq!(growing_eigenvalues(size, &entries).0.is_empty(), margin > 0.0);
            }
        }
    }
}
