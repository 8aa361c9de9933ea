//! An interval solved with the Jacobian at every node. This is for where a frozen one fails: at a singular start such
//! as `y'/t`, and on the long intervals of the paper's mode.

use super::equations::Solvable;
use super::rows::Interval;
use super::rule::Rule;
use crate::inside::gwrm::limits::UNDERFLOW;
use crate::inside::linalg::{largest, multiply};
use crate::inside::sir::{self, Convergence, Variant};

/// Most unknowns times nodes, since the matrix is dense.
pub const MOST_EQUATIONS: usize = 500;
/// Damping takes many factorizations, so beyond this size a shorter interval is cheaper.
const MOST_DAMPED_EQUATIONS: usize = 100;
/// What is tried, in this order, each with its most iterations.
const ATTEMPTS: [(Variant, usize); 2] = [(Variant::Newton, 12), (Variant::SubIterations, 60)];
/// A step of this relative size is the last. It is taken too, and squares the error.
const LAST_STEP: f64 = 1e-9;

pub fn solve(interval: &mut Interval, system: &mut dyn Solvable) -> Convergence {
    let Rule { count, lanes, .. } = *interval.rule;
    let size = interval.start.len() * count;
    if size > MOST_EQUATIONS || !interval.linearize(system) || system.entries().is_none() {
        return Convergence::default();
    }
    let guess: Vec<f64> = (0..size).map(|k| interval.increments[k / count * lanes + k % count]).collect();
    let mut iterations = 0;
    for (variant, most) in ATTEMPTS {
        // One Newton step shows each unknown's size, in units of which SIR's thresholds make sense.
        let mut equations = |z: &[f64], r: &mut [f64], j: Option<&mut [f64]>| residual(interval, system, z, r, j);
        let first = sir::solve(&mut equations, &guess, Variant::Newton, 0.0, 1).x;
        let units = units(&first, &interval.start);
        let mut scaled = |x: &[f64], r: &mut [f64], mut jacobian: Option<&mut [f64]>| {
            let z: Vec<f64> = x.iter().zip(&units).map(|(x, unit)| x * unit).collect();
            residual(interval, system, &z, r, jacobian.as_deref_mut());
            r.iter_mut().zip(&units).for_each(|(r, unit)| *r /= unit);
            for (k, entry) in jacobian.into_iter().flatten().enumerate() {
                *entry *= units[k % size] / units[k / size];
            }
        };
        let from = if variant == Variant::Newton { &first } else { &guess };
        let start: Vec<f64> = from.iter().zip(&units).map(|(z, unit)| z / unit).collect();
        let root = sir::solve(&mut scaled, &start, variant, LAST_STEP, most);
        iterations += root.iterations + 1;
        if root.converged {
            scaled(&root.x, &mut vec![0.0; size], None);
            return Convergence { converged: true, iterations };
        } else if size > MOST_DAMPED_EQUATIONS {
            break;
        }
    }
    Convergence { converged: false, iterations }
}

/// For each increment the size of its unknown, or the largest unknown's where that is zero.
fn units(increments: &[f64], start: &[f64]) -> Vec<f64> {
    let count = increments.len() / start.len();
    let sizes: Vec<f64> = increments.chunks(count).zip(start).map(|(z, u)| largest(z) + u.abs()).collect();
    let fallback = largest(&sizes).max(UNDERFLOW);
    sizes.iter().flat_map(|&size| std::iter::repeat_n(if size > 0.0 { size } else { fallback }, count)).collect()
}

/// `z - h S f(u0 + z)` and its Jacobian. Leaves `z` in the interval.
fn residual(
    interval: &mut Interval,
    system: &mut dyn Solvable,
    z: &[f64],
    residual: &mut [f64],
    jacobian: Option<&mut [f64]>,
) {
    let Rule { count, lanes, ref integrate, .. } = *interval.rule;
    for (k, increment) in interval.increments.iter_mut().enumerate() {
        *increment = z[k / lanes * count + (k % lanes).min(count - 1)];
    }
    interval.update_values::<0>();
    system.rates(&interval.values, &mut interval.rates);
    let mut integrals = vec![0.0; interval.rates.len()];
    multiply(&interval.rates, lanes, integrate, lanes, &mut integrals);
    for (k, residual) in residual.iter_mut().enumerate() {
        *residual = z[k] - interval.h * integrals[k / count * lanes + k % count];
    }
    if let Some(jacobian) = jacobian {
        fill_jacobian(interval, system, jacobian);
    }
}

/// `I - h S ⊗ J`, with each node's own `J`.
fn fill_jacobian(interval: &Interval, system: &mut dyn Solvable, jacobian: &mut [f64]) {
    let Rule { count, lanes, ref integrate, .. } = *interval.rule;
    let size = interval.start.len() * count;
    jacobian.iter_mut().enumerate().for_each(|(k, entry)| *entry = f64::from(k / size == k % size));
    for j in 0..count {
        let state: Vec<f64> = interval.rows().map(|row| row[j]).collect();
        system.linearize(interval.times[j], &state);
        for (row, column, slope) in system.entries().unwrap_or_default() {
            for i in 0..count {
                let entry = (row * count + i) * size + column * count + j;
                jacobian[entry] -= interval.h * integrate[j * lanes + i] * slope;
            }
        }
    }
}
