//! Whether all eigenvalues lie to the left of zero, told for a tenth of what finding them costs.

use nalgebra::DMatrix;

/// Beyond this size the characteristic polynomial says too little.
pub const LARGEST_ROUTH: usize = 24;

/// By Gershgorin's discs, for the rows or for the columns.
pub fn has_stable_discs(matrix: &DMatrix<f64>) -> bool {
    let reach = |k: usize, sum: f64| matrix[(k, k)] + (sum - matrix[(k, k)].abs());
    let size = matrix.nrows();
    (0..size).all(|k| reach(k, matrix.row(k).lp_norm(1)) < 0.0)
        || (0..size).all(|k| reach(k, matrix.column(k).lp_norm(1)) < 0.0)
}

/// By Routh's test on the characteristic polynomial. Rounding can make it fail a stable matrix.
pub fn passes_routh(matrix: DMatrix<f64>) -> bool {
    let mut row = characteristic_polynomial(&to_hessenberg(matrix));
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
fn to_hessenberg(mut a: DMatrix<f64>) -> DMatrix<f64> {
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
    fn rouths_test_agrees_with_the_eigenvalues() {
        for (size, seed) in (1..9).flat_map(|size| (0..20).map(move |seed| (size, seed))) {
            let matrix =
                DMatrix::from_fn(size, size, |i, j| libm::sin(((seed + 7 * i + 3) * (j + 2 * seed + 5)) as f64));
            let rightmost = eigenvalues(matrix.clone()).iter().map(|value| value.re).fold(f64::MIN, f64::max);
            for margin in [-0.01, 0.01] {
                let shifted = &matrix - DMatrix::identity(size, size) * (rightmost + margin);
                assert!(margin > 0.0 || !has_stable_discs(&shifted));
                assert_eq!(passes_routh(shifted), margin > 0.0, "size {size}, seed {seed}");
            }
        }
    }
}
