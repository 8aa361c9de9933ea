//! From which starts a root solver finds a root of two equations, and how fast. The equations are a model's two
//! rates set to zero, read as `x = φ(x)` with `φ(x) = x + rates`.

use super::phase::Plane;
use crate::inside::model::Model;
use crate::inside::sir::{self, Variant};

pub const MOST_ITERATIONS: usize = 100;
const TOLERANCE: f64 = 1e-9;

/// For each of `count` by `count` starts in `window`, row by row with the ends included: the iterations taken, if it
/// converged. Empty unless the model is an ODE with two unknowns.
pub fn map(model: &Model, variant: Variant, window: [[f64; 2]; 2], count: usize) -> Vec<Option<usize>> {
    let (Some(mut plane), t) = (Plane::new(model), model.span()[0]) else { return Vec::new() };
    let mut equations = |x: &[f64], residual: &mut [f64], jacobian: Option<&mut [f64]>| {
        let (rates, slopes) = plane.at(t, [x[0], x[1]]);
        residual.copy_from_slice(&rates.map(|rate| -rate));
        jacobian.into_iter().for_each(|jacobian| jacobian.copy_from_slice(&slopes.map(|slope| -slope)));
    };
    let iterations = |k: usize| {
        let root = sir::solve(&mut equations, &start(window, count, k), variant, TOLERANCE, MOST_ITERATIONS);
        root.converged.then_some(root.iterations)
    };
    (0..count * count).map(iterations).collect()
}

/// Where the `k`-th entry of a map starts.
pub fn start(window: [[f64; 2]; 2], count: usize, k: usize) -> [f64; 2] {
    let along = |[low, high]: [f64; 2], i: usize| low + (high - low) * i as f64 / (count - 1).max(1) as f64;
    [along(window[0], k % count), along(window[1], k / count)]
}

/// The share of a map's starts that converged, and the median of their iterations.
pub fn summary(map: &[Option<usize>]) -> (f64, Option<usize>) {
    let within = |most: usize| map.iter().flatten().filter(|&&count| count <= most).count();
    let converged = within(MOST_ITERATIONS);
    (converged as f64 / map.len() as f64, (1..=MOST_ITERATIONS).find(|&most| 2 * within(most) > converged))
}
