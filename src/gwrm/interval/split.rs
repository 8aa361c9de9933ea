//! With a frozen Jacobian, `S = T Λ T⁻¹` splits the Newton matrix `I - h S ⊗ J` into one system `I - h λ J` for each
//! eigenvalue, of which conjugate pairs need only one.

use crate::inside::chebyshev;
use crate::inside::linalg::{ComplexPair, hessenberg_eigenvalues};
use crate::inside::sorting::SharedSort;
use nalgebra::{Complex, DMatrix, DVector};

/// With more nodes `T` is too ill-conditioned even for a Newton correction.
pub const MOST_SPLIT_NODES: usize = 24;
/// Two eigenvalues share a SIMD register, as their real parts and then their imaginary parts.
const SLOTS_PER_PAIR: usize = 4;
/// The eigenvalues are so ill-conditioned that the QR iteration leaves only half of the digits of some.
const POLISHING_STEPS: usize = 2;
/// With two nodes, 1/4 is a double eigenvalue with one eigenvector. This pair belongs to a matrix within 1e-9 of `S`.
const OF_TWO_NODES: Complex<f64> = Complex::new(0.25, 1e-5);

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
    /// From a rule's `V⁻¹`.
    pub fn new(analyse: &[f64], lanes: usize) -> Self {
        let count = analyse.len() / lanes;
        let pairs = eigenpairs(count);
        let values: Vec<Complex<f64>> = pairs.iter().map(|pair| pair.0).collect();
        let (basis, slots) = real_basis(count, &pairs);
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

/// `S` as it acts on Chebyshev coefficients, where it is tridiagonal but for its first row.
fn on_coefficients(count: usize) -> DMatrix<f64> {
    let column = |k: usize| chebyshev::integral(&Vec::from_iter((0..count).map(|j| 0.5 * f64::from(j == k))));
    DMatrix::from_iterator(count, count, (0..count).flat_map(|k| column(k).into_iter().take(count)))
}

/// One of each conjugate pair, by rising real part.
fn eigenpairs(count: usize) -> Vec<(Complex<f64>, Vec<Complex<f64>>)> {
    if count == 2 {
        return vec![eigenpair(count, OF_TWO_NODES, 0)];
    }
    let mut values = hessenberg_eigenvalues(on_coefficients(count)).expect("the QR iteration converges on S");
    values.retain(|value| value.im >= 0.0);
    values.order_by(|a, b| a.re.total_cmp(&b.re));
    values.into_iter().map(|value| eigenpair(count, value, POLISHING_STEPS)).collect()
}

/// An eigenvalue made exact in some `steps`, with the coefficients of its eigenvector.
///
/// The rows from the last to the second give `c a_k-1 = 4k λ a_k + a_k+1`, with `c = 2` for `a_0` and else 1. The first row
/// is then met only at an eigenvalue, which Newton's method finds (Hyman's method).
fn eigenpair(count: usize, mut value: Complex<f64>, steps: usize) -> (Complex<f64>, Vec<Complex<f64>>) {
    let mut series = vec![Complex::ZERO; count + 1];
    let mut slopes = series.clone();
    series[count - 1] = Complex::ONE;
    for step in 0..=steps {
        for k in (1..count).rev() {
            let share = if k == 1 { 0.5 } else { 1.0 };
            let four_k = 4.0 * k as f64;
            slopes[k - 1] = (four_k * (value * slopes[k] + series[k]) + slopes[k + 1]) * share;
            series[k - 1] = (four_k * value * series[k] + series[k + 1]) * share;
        }
        // The integral is zero at -1: `λ p(-1)` and its coefficient of order `count` cancel there.
        let at_start = |series: &[Complex<f64>]| series.iter().rev().fold(Complex::ZERO, |rest, a| a - rest);
        let dropped = if count.is_multiple_of(2) { 0.25 } else { -0.25 } / count as f64;
        if step < steps {
            value -= (value * at_start(&series) + dropped) / (at_start(&series) + value * at_start(&slopes));
        }
    }
    (value, series)
}

/// The real and imaginary parts of the eigenvectors at the nodes, in which `u = Σ (a Re v - b Im v)`, and the slot of each.
fn real_basis(count: usize, pairs: &[(Complex<f64>, Vec<Complex<f64>>)]) -> (Vec<DVector<f64>>, Vec<usize>) {
    let nodes = chebyshev::nodes(count);
    let mut basis = Vec::new();
    let mut slots = Vec::new();
    for (k, (value, series)) in pairs.iter().enumerate() {
        let size = series.iter().map(|a| a.l1_norm()).fold(0.0, f64::max);
        for part in 0..if value.im > 0.0 { 2 } else { 1 } {
            let series: Vec<f64> = series.iter().map(|a| [a.re, -a.im][part] / size).collect();
            basis.push(DVector::from_iterator(count, nodes.iter().map(|&x| chebyshev::evaluate(&series, x))));
            slots.push(k / 2 * SLOTS_PER_PAIR + k % 2 + 2 * part);
        }
    }
    (basis, slots)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inside::gwrm::interval::Rule;

    #[test]
    fn each_pair_is_an_eigenpair_of_the_rule() {
        for count in 2..=MOST_SPLIT_NODES {
            let Rule { lanes, integrate, .. } = Rule::with_nodes(count);
            let nodes = chebyshev::nodes(count);
            let pairs = eigenpairs(count);
            assert_eq!(pairs.iter().map(|pair| 1 + usize::from(pair.0.im > 0.0)).sum::<usize>(), count);
            assert!(pairs.windows(2).all(|two| (two[0].0 - two[1].0).l1_norm() > 1e-4));
            for (value, series) in pairs {
                let parts = [0, 1].map(|part| Vec::from_iter(series.iter().map(|a| [a.re, a.im][part])));
                let at = |x: f64| Complex::new(chebyshev::evaluate(&parts[0], x), chebyshev::evaluate(&parts[1], x));
                for (i, &x) in nodes.iter().enumerate() {
                    let image: Complex<f64> = (0..count).map(|j| at(nodes[j]) * integrate[j * lanes + i]).sum();
                    let within = if count == 2 { 1e-9 } else { 1e-14 };
                    assert!((image - value * at(x)).l1_norm() < within * at(1.0).l1_norm(), "{count} nodes");
                }
            }
        }
    }
}
