//! Where a series changes sign. Between two neighbouring roots of its derivative a polynomial is monotonic, so
//! working down from the highest derivative brackets every root, however close two of them are.

use super::{derivative, evaluate};

/// The points inside [-1, 1] where the series changes sign, ascending.
pub fn roots(coefficients: &[f64]) -> Vec<f64> {
    let mut chain = vec![coefficients.to_vec()];
    // A series whose first term outweighs all the others has no root.
    while let Some([first, rest @ ..]) = chain.last().map(Vec::as_slice)
        && first.abs() < rest.iter().map(|a| a.abs()).sum::<f64>()
    {
        let mut slopes = derivative(&chain[chain.len() - 1]);
        slopes.pop();
        // Scaled, since derivatives of a long series would overflow.
        let size = slopes.iter().fold(f64::MIN_POSITIVE, |size, a| size.max(a.abs()));
        chain.push(slopes.into_iter().map(|a| a / size).collect());
    }
    chain.iter().rev().skip(1).fold(Vec::new(), |turns, series| {
        let points = [-1.0].into_iter().chain(turns).chain([1.0]).map(|x| (x, evaluate(series, x)));
        let points: Vec<(f64, f64)> = points.filter(|point| point.1 != 0.0).collect();
        let brackets = points.windows(2).filter(|pair| (pair[0].1 < 0.0) != (pair[1].1 < 0.0));
        brackets.map(|pair| bracketed_root(series, pair[0], pair[1])).collect()
    })
}

/// The smallest and the largest value on [-1, 1].
pub fn range(coefficients: &[f64]) -> [f64; 2] {
    let values = roots(&derivative(coefficients)).into_iter().chain([-1.0, 1.0]).map(|x| evaluate(coefficients, x));
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

/// The Illinois form of false position, with a bisection every fourth step so that it cannot crawl.
fn bracketed_root(series: &[f64], mut kept: (f64, f64), mut latest: (f64, f64)) -> f64 {
    for step in 1..=240 {
        let secant = latest.0 - latest.1 * (latest.0 - kept.0) / (latest.1 - kept.1);
        if (secant - latest.0).abs() <= 0.5 * f64::EPSILON && step > 1 {
            break;
        }
        let is_inside = (secant - kept.0) * (secant - latest.0) < 0.0;
        let x = if is_inside && step % 4 != 0 { secant } else { 0.5 * (kept.0 + latest.0) };
        let value = evaluate(series, x);
        kept = if (value < 0.0) == (latest.1 < 0.0) { (kept.0, 0.5 * kept.1) } else { latest };
        latest = (x, value);
    }
    latest.0
}
