//! Eliminates the first columns of a matrix by Householder reflections.
//!
//! Gaussian elimination is unstable on the chain of a boundary-value problem (Wright, SIAM J. Sci. Comput. 14, 1993).
//! Rows are pivoted too, so that equations that have nothing to do with each other are never mixed.

use crate::inside::linalg::{add_multiple, dot};

pub struct Reduction {
    columns: usize,
    /// By rows: the triangle and what stands beside it, and below those what remains of the other columns.
    matrix: Vec<f64>,
    /// For each eliminated column, the row that was swapped in, and the reflection's `v`, with `|v|² = 2`.
    swaps: Vec<usize>,
    reflections: Vec<f64>,
    /// Whether a pivot was zero. It is then taken as a rounding error, so that solving stays finite.
    pub is_singular: bool,
}

impl Reduction {
    /// The largest entries of the rows should be about 1.
    pub fn new(mut matrix: Vec<f64>, columns: usize, eliminated: usize) -> Self {
        let rows = matrix.len() / columns;
        let mut swaps = Vec::with_capacity(eliminated);
        let mut reflections = Vec::with_capacity(eliminated * (2 * rows + 1 - eliminated) / 2);
        let mut is_singular = false;
        let mut sums = vec![0.0; columns];
        for k in 0..eliminated {
            let magnitude = |row: usize| matrix[row * columns + k].abs();
            let pivot = (k..rows).fold(k, |best, row| if magnitude(row) > magnitude(best) { row } else { best });
            swaps.push(pivot);
            if pivot != k {
                let (above, below) = matrix.split_at_mut(pivot * columns);
                above[k * columns..][..columns].swap_with_slice(&mut below[..columns]);
            }
            if matrix[k * columns + k] == 0.0 {
                matrix[k * columns + k] = f64::EPSILON;
                is_singular = true;
            }
            let first = reflections.len();
            let lead = matrix[k * columns + k];
            reflections.extend((k..rows).map(|row| matrix[row * columns + k] / lead));
            let v = &mut reflections[first..];
            let length = dot(v, v).sqrt();
            v[0] += length;
            let factor = 1.0 / (length * v[0]).sqrt();
            v.iter_mut().for_each(|entry| *entry *= factor);

            let active = &mut matrix[k * columns..];
            let sums = &mut sums[k + 1..];
            sums.fill(0.0);
            for (row, &weight) in active.chunks_exact(columns).zip(&*v).filter(|pair| *pair.1 != 0.0) {
                add_multiple(sums, weight, &row[k + 1..]);
            }
            for (row, &weight) in active.chunks_exact_mut(columns).zip(&*v).filter(|pair| *pair.1 != 0.0) {
                add_multiple(&mut row[k + 1..], -weight, sums);
            }
            active[k] = -length * lead;
        }
        Self { columns, matrix, swaps, reflections, is_singular }
    }

    /// The equations that are left for the other columns, one row after another.
    pub fn remainder(&self) -> Vec<f64> {
        let eliminated = self.swaps.len();
        let mut rest = Vec::new();
        self.matrix.chunks_exact(self.columns).skip(eliminated).for_each(|row| rest.extend(&row[eliminated..]));
        rest
    }

    /// Their magnitudes.
    pub fn pivots(&self) -> impl Iterator<Item = f64> {
        (0..self.swaps.len()).map(|k| self.matrix[k * self.columns + k].abs())
    }

    /// Does to a right side what was done to the rows. Its last entries then belong to the remainder.
    pub fn reflect(&self, right: &mut [f64]) {
        let mut rest = &self.reflections[..];
        for (k, &pivot) in self.swaps.iter().enumerate() {
            right.swap(k, pivot);
            let (v, later) = rest.split_at(right.len() - k);
            let share = dot(v, &right[k..]);
            add_multiple(&mut right[k..], -share, v);
            rest = later;
        }
    }

    /// Fills in the eliminated unknowns, from a reflected right side and the other `unknowns`.
    pub fn substitute(&self, right: &[f64], unknowns: &mut [f64]) {
        for k in (0..self.swaps.len()).rev() {
            let row = &self.matrix[k * self.columns..][..self.columns];
            unknowns[k] = (right[k] - dot(&row[k + 1..], &unknowns[k + 1..])) / row[k];
        }
    }
}

/// Divides each row by its largest entry, and gives the factors.
pub fn equilibrate(matrix: &mut [f64], columns: usize) -> Vec<f64> {
    let scale = |row: &mut [f64]| {
        let largest = crate::inside::linalg::largest(row);
        let factor = if largest > 0.0 { 1.0 / largest } else { 1.0 };
        row.iter_mut().for_each(|entry| *entry *= factor);
        factor
    };
    matrix.chunks_exact_mut(columns).map(scale).collect()
}
