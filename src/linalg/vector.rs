//! Plain operations on vectors, with their sums in a fixed order.

/// Knuth's linear congruential generator. Only the high bits of its states look random.
const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
const INCREMENT: u64 = 1_442_695_040_888_963_407;

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

/// `target += factor · source`.
pub fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// The generator's state after `state`.
pub fn scramble(state: u64) -> u64 {
    state.wrapping_mul(MULTIPLIER).wrapping_add(INCREMENT)
}

/// Numbers in -1..1 that follow no pattern, and are the same on every run. Each `seed` gives others.
pub fn scatter(seed: u64) -> impl Iterator<Item = f64> {
    let first = scramble(seed.wrapping_mul(INCREMENT));
    std::iter::successors(Some(first), |&state| Some(scramble(state)))
        .map(|state| state as i64 as f64 / i64::MAX as f64)
}
