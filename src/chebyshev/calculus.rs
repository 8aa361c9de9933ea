//! Derivatives and integrals of a series, from `2 T_k = T'_{k+1}/(k+1) - T'_{k-1}/(k-1)`.

/// The derivative, with as many coefficients as the series.
pub fn derivative(coefficients: &[f64]) -> Vec<f64> {
    let mut slopes = vec![0.0; coefficients.len()];
    for k in (1..coefficients.len()).rev() {
        slopes[k - 1] = slopes.get(k + 1).unwrap_or(&0.0) + 2.0 * k as f64 * coefficients[k];
    }
    slopes.iter_mut().take(1).for_each(|first| *first *= 0.5);
    slopes
}

/// The integral from -1, with one coefficient more.
pub fn integral(coefficients: &[f64]) -> Vec<f64> {
    let at = |k: usize| coefficients.get(k).map_or(0.0, |&a| if k == 0 { 2.0 * a } else { a });
    let mut sums = vec![0.0; coefficients.len() + 1];
    for k in (1..sums.len()).rev() {
        sums[k] = (at(k - 1) - at(k + 1)) / (2.0 * k as f64);
        sums[0] += if k % 2 == 1 { sums[k] } else { -sums[k] };
    }
    sums
}

/// The average over [-1, 1].
pub fn mean(coefficients: &[f64]) -> f64 {
    coefficients.iter().enumerate().step_by(2).map(|(k, a)| a / (1.0 - (k * k) as f64)).sum()
}
