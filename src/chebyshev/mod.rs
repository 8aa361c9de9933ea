//! Chebyshev series on [-1, 1]: `Σ a_k T_k(x)`, with `a_0` at full weight. Nothing here knows of equations.

mod calculus;
mod roots;
mod transform;

pub use calculus::{derivative, integral, mean};
pub use roots::{range, roots};
pub use transform::{Transform, lobatto_coefficients, lobatto_nodes, nodes, restrict};

/// The series at `x`, by Clenshaw's recurrence `b_k = a_k + 2x b_{k+1} - b_{k+2}`.
#[inline]
pub fn evaluate(coefficients: &[f64], x: f64) -> f64 {
    let Some((first, rest)) = coefficients.split_first() else { return 0.0 };
    let (next, after) = rest.iter().rev().fold((0.0, 0.0), |(next, after), a| (a - after + 2.0 * x * next, next));
    first - after + x * next
}

/// `T_0(x)`, `T_1(x)`, … into `values`.
#[inline]
pub fn basis(x: f64, values: &mut [f64]) {
    let (mut current, mut previous) = (1.0, x);
    for value in values {
        *value = current;
        (current, previous) = (2.0 * x * current - previous, current);
    }
}

/// Where `x` lies in `[start, end]`, mapped to [-1, 1].
#[inline]
pub fn to_unit(x: f64, start: f64, end: f64) -> f64 {
    if start == end { 1.0 } else { ((x - start) - (end - x)) / (end - start) }
}

/// The inverse of [`to_unit`].
#[inline]
pub fn from_unit(x: f64, start: f64, end: f64) -> f64 {
    if x == 1.0 { end } else { start + 0.5 * (x + 1.0) * (end - start) }
}
