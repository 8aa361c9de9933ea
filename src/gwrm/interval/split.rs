//! With a frozen Jacobian, `S = T Λ T⁻¹` splits the Newton matrix `I - h S ⊗ J` into one system `I - h λ J` for each
//! eigenvalue, of which conjugate pairs need only one.

use crate::inside::chebyshev;
use crate::inside::linalg::ComplexPair;
use crate::inside::sorting::SharedSort;
use nalgebra::{Complex, DMatrix, DVector};

/// With more nodes `T` is too ill-conditioned even for a Newton correction.
pub const MOST_SPLIT_NODES: usize = 24;
/// Two eigenvalues share a SIMD register, as their real parts and then their imaginary parts.
const SLOTS_PER_PAIR: usize = 4;
/// Relative changes of an eigenvalue that are tried, until `S - λ` is not exactly singular.
const NUDGES: [f64; 3] = [0.0, 1e-15, 1e-13];

pub struct Split {
    pub eigenvalues: Vec<ComplexPair>,
    /// Numbers for each unknown in the split form.
    pub width: usize,
    /// `T⁻¹`.
    pub forward: Vec<f64>,
    /// `T`.
    pub backward: Vec<f64>,
    /// The split form of a constant 1.
    pub constant: Vec<f64>,
    /// From the split form to the series' value at the interval's start.
    pub to_start: Vec<f64>,
}

impl Split {
    /// From a rule's `S` and `V⁻¹`.
    pub fn new(integrate: &[f64], analyse: &[f64], lanes: usize) -> Self {
        let count = integrate.len() / lanes;
        let s = DMatrix::from_fn(count, count, |i, j| integrate[j * lanes + i]);
        let mut values: Vec<Complex<f64>> =
            s.complex_eigenvalues().iter().copied().filter(|value| value.im >= 0.0).collect();
        values.order_by(|a, b| a.re.total_cmp(&b.re));

        let (basis, slots) = real_basis(&s, &values);
        let inverse = DMatrix::from_columns(&basis).lu().try_inverse().expect("the eigenvalues of S are distinct");
        let width = SLOTS_PER_PAIR * values.len().div_ceil(2);
        let mut forward = vec![0.0; count * width];
        let mut backward = vec![0.0; width * lanes];
        for (column, &slot) in slots.iter().enumerate() {
            (0..count).for_each(|j| forward[j * width + slot] = inverse[(column, j)]);
            (0..lanes).for_each(|j| backward[slot * lanes + j] = basis[column][j.min(count - 1)]);
        }

        let at_start: Vec<f64> = analyse.chunks(lanes).map(|cardinal| chebyshev::evaluate(cardinal, -1.0)).collect();
        let pair = |two: &[Complex<f64>]| {
            let last = two[two.len() - 1];
            ComplexPair::load([two[0].re, last.re, two[0].im, last.im])
        };
        Self {
            eigenvalues: values.chunks(2).map(pair).collect(),
            width,
            constant: (0..width).map(|slot| forward[slot..].iter().step_by(width).sum()).collect(),
            to_start: backward.chunks(lanes).map(|row| row.iter().zip(&at_start).map(|(a, b)| a * b).sum()).collect(),
            forward,
            backward,
        }
    }
}

/// The real and imaginary parts of the eigenvectors, in which `u = Σ (a Re v - b Im v)`, and the slot of each.
fn real_basis(s: &DMatrix<f64>, values: &[Complex<f64>]) -> (Vec<DVector<f64>>, Vec<usize>) {
    let count = s.nrows();
    let mut basis = Vec::new();
    let mut slots = Vec::new();
    for (k, value) in values.iter().enumerate() {
        let vector = eigenvector(s, *value);
        let parts = if value.im > 0.0 { 2 } else { 1 };
        for (part, sign) in [1.0, -1.0].into_iter().enumerate().take(parts) {
            basis.push(vector.rows(part * count, count) * sign);
            slots.push(k / 2 * SLOTS_PER_PAIR + k % 2 + 2 * part);
        }
    }
    (basis, slots)
}

/// The real part above the imaginary part, by one step of inverse iteration in real arithmetic. One step gives the
/// smallest residual where the eigenvalue is as ill-conditioned as these are.
fn eigenvector(s: &DMatrix<f64>, value: Complex<f64>) -> DVector<f64> {
    let n = s.nrows();
    let shifted = |nudge: f64| {
        DMatrix::from_fn(2 * n, 2 * n, |i, j| match (i / n, j / n, i % n == j % n) {
            (0, 0, is_diagonal) | (1, 1, is_diagonal) => {
                s[(i % n, j % n)] - f64::from(is_diagonal) * value.re * (1.0 + nudge)
            }
            (0, 1, true) => value.im,
            (1, 0, true) => -value.im,
            _ => 0.0,
        })
    };
    let seed = DVector::from_fn(2 * n, |i, _| f64::from(i == 0));
    let vector = NUDGES.iter().find_map(|&nudge| shifted(nudge).lu().solve(&seed)).unwrap_or(seed);
    &vector / vector.amax()
}
