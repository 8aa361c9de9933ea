//! Singular values, by Jacobi's rotations of pairs of columns until all are orthogonal.
//!
//! nalgebra's own take `hypot` from the platform, so their last bits differ between machines.

use nalgebra::{DMatrix, DVector};

/// It converges quadratically, and seldom takes ten.
const MOST_SWEEPS: usize = 60;

/// `Σ` and `V` of `A = U Σ Vᵀ`, in no order. `A` must have no fewer rows than columns.
pub fn singular_values(matrix: DMatrix<f64>) -> (DVector<f64>, DMatrix<f64>) {
    let count = matrix.ncols();
    let mut columns = matrix.qr().unpack_r();
    let mut turns = DMatrix::identity(count, count);
    for _ in 0..MOST_SWEEPS {
        let mut has_turned = false;
        for (j, k) in (0..count).flat_map(|k| (0..k).map(move |j| (j, k))) {
            let [first, second] = [j, k].map(|index| columns.column(index).norm());
            let overlap = columns.column(j).dot(&columns.column(k));
            if overlap.abs() > f64::EPSILON * first * second {
                let cotangent = (second - first) * (second + first) / (2.0 * overlap);
                let tangent = 1_f64.copysign(cotangent) / (cotangent.abs() + libm::hypot(1.0, cotangent));
                rotate(&mut columns, j, k, tangent);
                rotate(&mut turns, j, k, tangent);
                has_turned = true;
            }
        }
        if !has_turned {
            break;
        }
    }
    (DVector::from_fn(count, |k, _| columns.column(k).norm()), turns)
}

fn rotate(matrix: &mut DMatrix<f64>, j: usize, k: usize, tangent: f64) {
    let cosine = 1.0 / libm::hypot(1.0, tangent);
    for mut row in matrix.row_iter_mut() {
        (row[j], row[k]) = (cosine * (row[j] - tangent * row[k]), cosine * (row[k] + tangent * row[j]));
    }
}
