//! The combinations of the varied numbers that the data can see, from the singular values of the slopes.

use nalgebra::{DMatrix, DVector};

use crate::inside::linalg::singular_values;

/// A combination is unseen if it moves the curves by less than this share of what the strongest does. The slopes
/// themselves are not much more accurate.
pub const UNSEEN: f64 = 1e-7;

/// `J D = U Σ Vᵀ`, for a diagonal scaling `D`, without the singular values that are negligible.
pub struct Directions {
    /// The diagonal of `Σ`.
    pub strengths: DVector<f64>,
    /// `D V`: a column for each strength, and a row for each varied number.
    pub seen: DMatrix<f64>,
    /// The other columns of `V`.
    pub unseen: Vec<DVector<f64>>,
}

impl Directions {
    /// Only the numbers in `chosen` move, each in units of its entry in `scales`.
    pub fn new(slopes: &DMatrix<f64>, chosen: &[usize], scales: &[f64]) -> Self {
        let scaled = DMatrix::from_fn(slopes.nrows(), chosen.len(), |i, k| slopes[(i, chosen[k])] * scales[chosen[k]]);
        let (values, turns) = singular_values(scaled);
        let least = UNSEEN * values.iter().copied().fold(0.0, f64::max);
        let (kept, dropped): (Vec<usize>, Vec<usize>) = (0..values.len()).partition(|&k| values[k] > least);
        let entry = |j: usize, k: usize| chosen.iter().position(|&own| own == j).map_or(0.0, |place| turns[(place, k)]);
        Self {
            strengths: DVector::from_iterator(kept.len(), kept.iter().map(|&k| values[k])),
            seen: DMatrix::from_fn(scales.len(), kept.len(), |j, k| scales[j] * entry(j, kept[k])),
            unseen: dropped.iter().map(|&k| DVector::from_fn(scales.len(), |j, _| entry(j, k))).collect(),
        }
    }

    /// With every column of the slopes scaled to length one, so that the numbers' units do not matter.
    pub fn balanced(slopes: &DMatrix<f64>, chosen: &[usize]) -> Self {
        let inverse = |norm: f64| if norm > 0.0 { 1.0 / norm } else { 0.0 };
        let scales: Vec<f64> = slopes.column_iter().map(|column| inverse(column.norm())).collect();
        Self::new(slopes, chosen, &scales)
    }

    /// `W = D V Σ⁻¹`. Each column moves the curves by one, and `W Wᵀ = (JᵀJ)⁻¹`.
    pub fn unit_moves(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.seen.nrows(), self.seen.ncols(), |j, k| self.seen[(j, k)] / self.strengths[k])
    }
}
