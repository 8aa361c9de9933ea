//! An interval solved with the Jacobian at every node. This is for where a frozen one fails: at a singular start such
//! as `y'/t`, and on the long intervals of the paper's mode.

use super::interval::Interval;
use super::system::System;
use crate::inside::linalg::{largest, multiply};
use crate::inside::sir::{self, Convergence, Variant};

/// Most unknowns times nodes, since the matrix is dense.
pub const MOST_EQUATIONS: usize = 500;
/// Damping takes many factorizations, so beyond this size a shorter interval is cheaper.
const MOST_DAMPED_EQUATIONS: usize = 100;

pub fn solve(interval: &mut Interval, system: &mut dyn System) -> Convergence {
    let (rows, count, lanes) = (interval.start.len(), interval.rule.count, interval.rule.lanes);
    let size = rows * count;
    if size > MOST_EQUATIONS || !interval.linearize(system) || system.jacobian().is_none() {
        return Convergence::default();
    }
    let guess: Vec<f64> = (0..size).map(|k| interval.increments[k / count * lanes + k % count]).collect();
    let mut iterations = 0;
    for (variant, most) in [(Variant::Newton, 12), (Variant::SubIterations, 60)] {
        // One Newton step shows each unknown's size, in units of which SIR's thresholds make sense.
        let mut equations = |z: &[f64], r: &mut [f64], j: Option<&mut [f64]>| residual(interval, system, z, r, j);
        let first = sir::solve(&mut equations, &guess, Variant::Newton, 0.0, 1).x;
        let sizes: Vec<f64> = first.chunks(count).zip(&interval.start).map(|(z, u)| largest(z) + u.abs()).collect();
        let fallback = largest(&sizes).max(1e-280);
        let unit = |k: usize| if sizes[k / count] > 0.0 { sizes[k / count] } else { fallback };
        let mut scaled = |x: &[f64], r: &mut [f64], mut jacobian: Option<&mut [f64]>| {
            let z: Vec<f64> = x.iter().enumerate().map(|(k, x)| x * unit(k)).collect();
            residual(interval, system, &z, r, jacobian.as_deref_mut());
            r.iter_mut().enumerate().for_each(|(k, r)| *r /= unit(k));
            jacobian.into_iter().flatten().enumerate().for_each(|(k, entry)| *entry *= unit(k % size) / unit(k / size));
        };
        let from = if variant == Variant::Newton { &first } else { &guess };
        let start: Vec<f64> = from.iter().enumerate().map(|(k, z)| z / unit(k)).collect();
        // The step that passes this test is taken too, and squares the error.
        let root = sir::solve(&mut scaled, &start, variant, 1e-9, most);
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

/// `z - h S f(u0 + z)` and its Jacobian. Leaves `z` in the interval.
fn residual(
    interval: &mut Interval,
    system: &mut dyn System,
    z: &[f64],
    residual: &mut [f64],
    jacobian: Option<&mut [f64]>,
) {
    let (rule, h, size) = (interval.rule, interval.h, z.len());
    let (count, lanes) = (rule.count, rule.lanes);
    interval
        .increments
        .iter_mut()
        .enumerate()
        .for_each(|(k, to)| *to = z[k / lanes * count + (k % lanes).min(count - 1)]);
    interval.update_values::<0>();
    system.rates(&interval.values, &mut interval.rates);
    let mut integrals = vec![0.0; interval.rates.len()];
    multiply(&interval.rates, lanes, &rule.integrate, lanes, &mut integrals);
    residual.iter_mut().enumerate().for_each(|(k, r)| *r = z[k] - h * integrals[k / count * lanes + k % count]);
    let Some(jacobian) = jacobian else { return };
    jacobian.iter_mut().enumerate().for_each(|(k, entry)| *entry = f64::from(k / size == k % size));
    for j in 0..count {
        system.linearize(interval.times[j], &interval.rows().map(|row| row[j]).collect::<Vec<f64>>());
        for (row, column, slope) in system.jacobian().unwrap_or_default() {
            for i in 0..count {
                jacobian[(row * count + i) * size + column * count + j] -= h * rule.integrate[j * lanes + i] * slope;
            }
        }
    }
}
