//! The matrices of one order, made once.
//!
//! On `M = K + 1` Gauss-Chebyshev nodes, the weighted residual equations are `U = u0 + h S f(U)` with `S = V Q V⁻¹`:
//! `V⁻¹` takes values to coefficients, `Q` integrates the series, and `V` evaluates it at the nodes again. With a
//! frozen Jacobian, `S = T Λ T⁻¹` splits the Newton matrix `I - h S ⊗ J` into one system `I - h λ J` for each
//! eigenvalue, of which conjugate pairs need only one.

use super::guess::TRENDS;
use crate::inside::chebyshev::{self, Transform};
use crate::inside::linalg::ComplexPair;
use nalgebra::{Complex, DMatrix, DVector};
use std::sync::OnceLock;

/// The highest order K of the paper's mode.
pub const HIGHEST_ORDER: usize = 80;
/// With more nodes `T` is too ill-conditioned even for a Newton correction.
pub const MOST_SPLIT_NODES: usize = 24;

/// A matrix here has a row for each input and multiplies rows of values from the right.
pub struct Rule {
    pub count: usize,
    /// `count`, rounded up to fill SIMD registers. An extra lane repeats the last node.
    pub lanes: usize,
    /// The nodes on [0, 1].
    pub fractions: Vec<f64>,
    /// `S`.
    pub integrate: Vec<f64>,
    /// `V⁻¹`.
    pub analyse: Vec<f64>,
    /// The nodes lie in mirror pairs, which halves both products. From a pair's sum and from its difference: what each
    /// adds to `S f` at the first half of the nodes, and what the sum adds to the whole integral, twice.
    pub folded_integrate: Vec<f64>,
    /// For each pair, the weights of its sum in the even coefficients and of its difference in the odd ones.
    pub folded_analyse: Vec<f64>,
    /// For each power from the first, its factor in the Taylor series of each `T_k` at 1.
    pub taylor: Vec<f64>,
    /// The transform on one node more, which is exact for a stored series.
    pub stored: Transform,
    split: OnceLock<Split>,
}

pub struct Split {
    pub eigenvalues: Vec<ComplexPair>,
    /// Numbers for each unknown in the split form: four for each pair of eigenvalues.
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

impl Default for &'static Rule {
    fn default() -> Self {
        Rule::with_nodes(2)
    }
}

impl Rule {
    pub fn with_nodes(count: usize) -> &'static Self {
        static RULES: [OnceLock<Rule>; HIGHEST_ORDER + 2] = [const { OnceLock::new() }; HIGHEST_ORDER + 2];
        RULES[count].get_or_init(|| Self::new(count))
    }

    fn new(count: usize) -> Self {
        let (transform, lanes) = (Transform::new(count), count.next_multiple_of(2));
        let nodes: Vec<f64> = (0..lanes).map(|j| transform.nodes[j.min(count - 1)]).collect();
        let (mut integrate, mut analyse) = (Vec::<f64>::new(), Vec::<f64>::new());
        for j in 0..count {
            let cardinal: Vec<f64> = (0..count).map(|k| transform.weight(k, j)).collect();
            let integral = chebyshev::integral(&cardinal);
            integrate.extend(nodes.iter().map(|&x| 0.5 * chebyshev::evaluate(&integral, x)));
            analyse.extend((0..lanes).map(|k| cardinal.get(k).unwrap_or(&0.0)));
        }
        let fractions = nodes.iter().map(|x| 0.5 * (x + 1.0)).collect();
        let (mut folded_integrate, mut folded_analyse) = (Vec::new(), Vec::new());
        for (j, mirror) in (0..lanes / 2).map(|j| (j, count - 1 - j)) {
            let (own, other) = (&integrate[j * lanes..], &integrate[mirror * lanes..]);
            for sign in [1.0, -1.0] {
                folded_integrate.extend((0..lanes / 2).map(|k| 0.5 * (own[k] + sign * other[k])));
            }
            folded_integrate.extend([own[0] + other[count - 1]; 2]);
            folded_analyse.extend(analyse[j * lanes..][..lanes].iter().map(|a| if j == mirror { 0.5 * a } else { *a }));
        }
        // The p-th derivative of T_k at 1 is the product of (k² - j²) / (2j + 1) over j < p.
        let term = |power: usize, k: usize| {
            (0..power).map(|j| ((k * k) as f64 - (j * j) as f64) / ((2 * j + 1) * (j + 1)) as f64).product::<f64>()
        };
        let taylor = (1..=TRENDS).flat_map(|power| (0..lanes).map(move |k| term(power, k))).collect();
        Self {
            count,
            lanes,
            fractions,
            integrate,
            analyse,
            folded_integrate,
            folded_analyse,
            taylor,
            stored: Transform::new(count + 1),
            split: OnceLock::new(),
        }
    }

    #[inline]
    pub fn split(&self) -> &Split {
        self.split.get_or_init(|| self.diagonalize())
    }

    fn diagonalize(&self) -> Split {
        let (count, lanes) = (self.count, self.lanes);
        let s = DMatrix::from_fn(count, count, |i, j| self.integrate[j * lanes + i]);
        let mut values: Vec<Complex<f64>> =
            s.complex_eigenvalues().iter().copied().filter(|value| value.im >= 0.0).collect();
        values.sort_by(|a, b| a.re.total_cmp(&b.re));
        // The real and imaginary parts of the eigenvectors are a real basis, in which u = Σ (a Re v - b Im v).
        let (mut basis, mut slots) = (Vec::new(), Vec::new());
        for (k, value) in values.iter().enumerate() {
            let vector = eigenvector(&s, *value);
            for part in 0..1 + usize::from(value.im > 0.0) {
                basis.push(vector.rows(part * count, count) * [1.0, -1.0][part]);
                slots.push(k / 2 * 4 + k % 2 + 2 * part);
            }
        }
        let inverse = DMatrix::from_columns(&basis).lu().try_inverse().expect("the eigenvalues of S are distinct");
        let width = 4 * values.len().div_ceil(2);
        let (mut forward, mut backward) = (vec![0.0; count * width], vec![0.0; width * lanes]);
        for (column, &slot) in slots.iter().enumerate() {
            (0..count).for_each(|j| forward[j * width + slot] = inverse[(column, j)]);
            (0..lanes).for_each(|j| backward[slot * lanes + j] = basis[column][j.min(count - 1)]);
        }
        let at_start: Vec<f64> =
            self.analyse.chunks(lanes).map(|cardinal| chebyshev::evaluate(cardinal, -1.0)).collect();
        let pair = |two: &[Complex<f64>]| {
            ComplexPair::load([two[0].re, two[two.len() - 1].re, two[0].im, two[two.len() - 1].im])
        };
        Split {
            eigenvalues: values.chunks(2).map(pair).collect(),
            width,
            constant: (0..width).map(|slot| forward[slot..].iter().step_by(width).sum()).collect(),
            to_start: backward.chunks(lanes).map(|row| row.iter().zip(&at_start).map(|(a, b)| a * b).sum()).collect(),
            forward,
            backward,
        }
    }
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
    let vector = [0.0, 1e-15, 1e-13].iter().find_map(|&nudge| shifted(nudge).lu().solve(&seed)).unwrap_or(seed);
    &vector / vector.amax()
}
