//! The size that each unknown's error is relative to.
//!
//! That is its largest magnitude, unless it is zero but for rounding, as `y'` is for a constant `y`. Such noise has no
//! digits to get right, so it is measured against the terms that it is the rounding of.

use super::curve::Curve;
use super::rule::Rule;
use super::system::Linear;
use crate::inside::linalg::largest;

/// An unknown that is this much smaller than its terms is noise.
const NOISE: f64 = 1e-12;
/// Terms count up to this multiple of the largest unknown, so that one that is out of all bounds excuses nothing.
const MOST_EXCESS: f64 = 1e6;

/// Each is positive, or NaN.
pub fn sizes(curve: &Curve, rule: &Rule, linear: &Linear) -> Vec<f64> {
    let n = curve.unknowns;
    let own = curve.largest(rule);
    let values = curve.at_nodes(&rule.values);
    let mut terms = vec![0.0; n];
    // How much each unknown can change another over the span.
    let mut gains = vec![0.0; n * n];
    for (k, gain) in gains.iter_mut().enumerate() {
        let entry = linear.entry(k / n, k % n);
        *gain = linear.integral(entry);
        if *gain > 0.0 {
            let term: Vec<f64> = entry.iter().zip(&values[k % n * entry.len()..]).map(|(a, b)| a * b).collect();
            terms[k / n] += linear.integral(&term);
        }
    }
    let in_conditions = sizes_that_matter_to_conditions(linear, &own);
    let mut sizes = own.clone();
    // Noise passes from one unknown to the next, so this goes on until no more is found.
    for _ in 0..n {
        let before = sizes.clone();
        for k in (0..n).filter(|&k| before[k] == own[k]) {
            let inherited: f64 = (0..n).filter(|&j| before[j] != own[j]).map(|j| gains[k * n + j] * before[j]).sum();
            let readers = (0..n).filter(|&row| row != k && gains[row * n + k] > 0.0);
            let felt = readers.map(|row| before[row] / gains[row * n + k]).fold(in_conditions[k], f64::max);
            // A weak coupling alone does not make an unknown noise.
            let reference = (terms[k] + inherited).min(MOST_EXCESS * largest(&own)).max(felt.min(largest(&own)));
            if own[k] < NOISE * reference {
                sizes[k] = reference;
            }
        }
        if sizes == before {
            break;
        }
    }
    sizes.into_iter().map(|size| if size == 0.0 { 1.0 } else { size }).collect()
}

/// For each unknown, the size at which it would be as large as all the terms of a condition.
fn sizes_that_matter_to_conditions(linear: &Linear, own: &[f64]) -> Vec<f64> {
    let mut sizes = vec![0.0_f64; own.len()];
    for row in linear.conditions.chunks_exact(linear.places.len() * own.len()) {
        let total = size_of_condition(row, own);
        for (k, entry) in row.iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
            sizes[k % own.len()] = sizes[k % own.len()].max(total / entry.abs());
        }
    }
    sizes
}

/// The sum of its terms' magnitudes, if the unknowns have these sizes.
pub fn size_of_condition(row: &[f64], sizes: &[f64]) -> f64 {
    row.iter().zip(sizes.iter().cycle()).map(|(entry, size)| entry.abs() * size).sum()
}
