//! The whole family, with a dense Jacobian that is renewed at every iterate.

use crate::inside::linalg::largest;
use nalgebra::{DMatrix, DVector};

/// Writes `x - φ(x)`, and where asked its Jacobian, by rows.
pub type Equations<'a> = dyn FnMut(&[f64], &mut [f64], Option<&mut [f64]>) + 'a;

/// A member of the family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    /// `A = 0`.
    FixedPoint,
    /// `R = 0`.
    Newton,
    /// Newton's method, with each step halved until the residual falls. It can settle in a minimum that is no root.
    LineSearch,
    /// `R` starts at 0.95 and is halved after each iteration.
    Plain,
    /// `R` starts at 0.9999 and shrinks by 0.8, but grows again for components that would overshoot.
    SubIterations,
}

/// Where an iteration ended.
#[derive(Clone, Debug)]
pub struct Root {
    /// The last iterate.
    pub x: Vec<f64>,
    pub converged: bool,
    pub iterations: usize,
}

/// The iteration as it is about to leave a point.
#[derive(Clone, Copy)]
pub(crate) struct Iterate<'a> {
    pub x: &'a [f64],
    /// `x - φ(x)`.
    pub residual: &'a [f64],
    /// The diagonal of `R` in the step from here.
    pub damping: &'a [f64],
}

/// The published thresholds on the entries of `A` and on a reversal of direction.
const LARGEST_ENTRY: f64 = 2.0;
const REVERSAL: f64 = -0.05;
const MOST_SUB_ITERATIONS: usize = 60;
/// A line search accepts a step that gains this share of what its slope promises (Armijo's condition).
const SUFFICIENT_DECREASE: f64 = 1e-4;
const MOST_HALVINGS: usize = 40;

impl Variant {
    /// `R` at first, and its factor after each iteration.
    fn damping(self) -> [f64; 2] {
        match self {
            Self::FixedPoint | Self::Newton | Self::LineSearch => [0.0, 0.0],
            Self::Plain => [0.95, 0.5],
            Self::SubIterations => [0.9999, 0.8],
        }
    }
}

/// Iterates until the undamped step is at most `tolerance` in every component.
pub fn solve(
    equations: &mut Equations,
    start: &[f64],
    variant: Variant,
    tolerance: f64,
    most_iterations: usize,
) -> Root {
    solve_watched(equations, start, variant, tolerance, most_iterations, &mut |_| {})
}

/// As [`solve`], and shows `watch` each point that a step is taken from.
pub(crate) fn solve_watched(
    equations: &mut Equations,
    start: &[f64],
    variant: Variant,
    tolerance: f64,
    most_iterations: usize,
    watch: &mut dyn FnMut(Iterate),
) -> Root {
    let n = start.len();
    let [first_damping, decay] = variant.damping();
    let needs_jacobian = variant != Variant::FixedPoint;
    let mut x = DVector::from_column_slice(start);
    let mut damping = DVector::from_element(n, first_damping);
    let mut residual = DVector::zeros(n);
    let mut jacobian = vec![0.0; n * n];
    let mut last_step = DVector::<f64>::zeros(n);
    let root = |x: DVector<f64>, converged, iterations| Root { x: x.as_slice().to_vec(), converged, iterations };
    for iteration in 1..=most_iterations {
        equations(x.as_slice(), residual.as_mut_slice(), needs_jacobian.then_some(&mut jacobian));
        let lu = needs_jacobian.then(|| DMatrix::from_row_slice(n, n, &jacobian).lu());
        let undamped = lu.as_ref().map_or(Some(residual.clone()), |lu| lu.solve(&residual));
        let Some(undamped) = undamped.filter(|step| largest(step.as_slice()).is_finite()) else {
            return root(x, false, iteration);
        };
        if largest(undamped.as_slice()) <= tolerance {
            damping.fill(0.0);
            watch(Iterate { x: x.as_slice(), residual: residual.as_slice(), damping: damping.as_slice() });
            return root(x - undamped, true, iteration);
        }
        let grows = damped(&undamped, &damping).iter().zip(&last_step).any(|(new, old)| new.abs() > old.abs());
        if variant == Variant::SubIterations
            && grows
            && let Some(inverse) = lu.and_then(|lu| lu.try_inverse())
        {
            sub_iterate(equations, &x, &undamped, &inverse, &mut damping);
        }
        if variant == Variant::LineSearch {
            let Some(share) = search_line(equations, &x, &undamped, residual.norm()) else {
                return root(x, false, iteration);
            };
            damping.fill(1.0 - share);
        }
        watch(Iterate { x: x.as_slice(), residual: residual.as_slice(), damping: damping.as_slice() });
        last_step = damped(&undamped, &damping);
        x -= &last_step;
        damping *= decay;
    }
    root(x, false, most_iterations)
}

/// The first of 1, 1/2, 1/4, … for which that share of the step meets Armijo's condition.
fn search_line(equations: &mut Equations, x: &DVector<f64>, step: &DVector<f64>, norm: f64) -> Option<f64> {
    let mut residual = x.clone();
    std::iter::successors(Some(1.0), |share| Some(0.5 * share)).take(MOST_HALVINGS).find(|&share| {
        equations((x - step * share).as_slice(), residual.as_mut_slice(), None);
        residual.norm() <= (1.0 - SUFFICIENT_DECREASE * share) * norm
    })
}

/// `(I - R) step`.
fn damped(step: &DVector<f64>, damping: &DVector<f64>) -> DVector<f64> {
    step.zip_map(damping, |step, r| (1.0 - r) * step)
}

/// Moves `R` towards 1 for each component whose row of `A` is large, or whose next step would turn back.
fn sub_iterate(
    equations: &mut Equations,
    x: &DVector<f64>,
    undamped: &DVector<f64>,
    inverse: &DMatrix<f64>,
    damping: &mut DVector<f64>,
) {
    let mut residual = x.clone();
    for _ in 0..MOST_SUB_ITERATIONS {
        let step = damped(undamped, damping);
        equations((x - &step).as_slice(), residual.as_mut_slice(), None);
        let next_step = damped(&(inverse * &residual), damping);
        let mut all_pass = true;
        for (i, r) in damping.iter_mut().enumerate() {
            let is_tame =
                (0..x.len()).all(|j| (f64::from(i == j) + (*r - 1.0) * inverse[(i, j)]).abs() < LARGEST_ENTRY);
            if !(is_tame && step[i] * next_step[i] >= REVERSAL) {
                // A quarter of the way to 1.
                *r = (3.0 * *r + 1.0) / 4.0;
                all_pass = false;
            }
        }
        if all_pass {
            return;
        }
    }
}
