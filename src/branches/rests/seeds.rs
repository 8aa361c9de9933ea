//! Equilibria to start from, by damped Newton steps from the trials' states and from scattered ones.

use std::f64::consts::{PI, TAU};

use super::equations::{Rests, eigenvalues};
use crate::inside::branches::curve::{Curve, length};
use crate::inside::branches::dense::{self, moved, scattered};
use crate::inside::branches::field::Field;
use crate::inside::branches::ledger::Ledger;
use crate::inside::branches::trials::Trial;

/// Scattered starts for each trial. Large systems have fewer.
const STARTS: usize = 72;
const MOST_ENTRIES: usize = 1000;
/// Small systems have a few more starts at this many even values, for the sake of small isolated branches.
const BETWEEN: usize = 48;
const BETWEEN_OFFSET: f64 = 0.4387;
/// Starts lie within these multiples of each unknown's size, in turn.
const SPREADS: [f64; 6] = [1.0, 3.0, 0.3, 10.0, 0.02, 100.0];
/// States along each trial's solution that serve as starts.
const ALONG: usize = 6;
/// The share of the budget for all of this search.
const MOST_WORK: f64 = 0.3;
const MOST_STEPS: usize = 60;
const LEAST_DAMPING: f64 = 1e-3;
/// Lengths: the step that ends the search, and the distance within which two roots are one.
const SETTLED: f64 = 1e-9;
const SAME: f64 = 1e-6;
/// Beyond this multiple of its size, an unknown is without bound.
pub const FARTHEST: f64 = 1e6;
/// An eigenvalue below this share of the Jacobian's size is zero.
const SINGULAR: f64 = 1e-13;
/// Angles are taken from this far above -π, so that π itself is not split in two.
const ANGLE_OFFSET: f64 = 0.01;

const NOT_ISOLATED: &str = "Equilibria that are not isolated, such as a whole line of them, are left out.";

/// Each is a state and the parameter's value.
pub fn seeds(field: &Field, trials: &[Trial], ledger: &mut Ledger) -> Vec<Vec<f64>> {
    let count = STARTS.min(MOST_ENTRIES / field.size());
    let scattered = |round: usize, count: usize| (0..count).map(move |k| scattered_start(field, round * STARTS + k));
    let mut seeds = Vec::new();
    // The first trial may be at the parameter's own value, where a bifurcation may be what makes a root singular.
    for (round, trial) in trials.iter().enumerate() {
        let states: Vec<Vec<f64>> = trial.states().collect();
        let along = states.iter().rev().step_by(states.len() / ALONG + 1).cloned();
        let given = along.chain([trial.start.clone(), vec![0.0; field.size()]]);
        for root in roots(field, given.chain(scattered(round, count)), trial.at) {
            match is_isolated(field, &root) {
                Some(true) => seeds.push(root),
                Some(false) if round > 0 => ledger.note(NOT_ISOLATED),
                _ => {}
            }
        }
    }
    let between = (0..BETWEEN).filter(|_| count == STARTS).flat_map(|round| {
        let at = field.value_at((round as f64 + BETWEEN_OFFSET) / BETWEEN as f64);
        roots(field, scattered(trials.len() + round, 2 * SPREADS.len()), at)
    });
    // The last ones are followed first.
    between.filter(|root| is_isolated(field, root) == Some(true)).chain(seeds).collect()
}

/// The different ones that the starts lead to.
fn roots(field: &Field, starts: impl Iterator<Item = Vec<f64>>, at: f64) -> Vec<Vec<f64>> {
    let mut roots: Vec<Vec<f64>> = Vec::new();
    for found in starts.take_while(|_| field.spent() < MOST_WORK).filter_map(|start| root(field, start, at)) {
        let metric = Rests(field).metric(&found);
        if roots.iter().all(|known| length(&metric, &moved(known, -1.0, &found)) >= SAME) {
            roots.push(found);
        }
    }
    roots
}

/// Every other round of spreads is positive, as many unknowns must be.
fn scattered_start(field: &Field, index: usize) -> Vec<f64> {
    let spread = SPREADS[index % SPREADS.len()];
    let is_positive = (index / SPREADS.len()).is_multiple_of(2);
    let share = |k: usize| if is_positive { scattered(index, k) } else { 2.0 * scattered(index, k) - 1.0 };
    field.sizes.iter().enumerate().map(|(k, size)| spread * size * share(k)).collect()
}

/// The state with the parameter's value. A step is damped until the next one, by the same factors, is shorter.
pub fn root(field: &Field, mut x: Vec<f64>, at: f64) -> Option<Vec<f64>> {
    let rests = Rests(field);
    let size = field.size();
    x.push(at);
    for _ in 0..MOST_STEPS {
        let rates = rests.residual(&x, &[]);
        if rates.iter().all(|&rate| rate == 0.0) {
            return Some(within_a_turn(field, x));
        }
        let jacobian = field.jacobians(&x[..size], at);
        let factors = dense::factored(size, |row, column| jacobian[row * (size + 1) + column]);
        field.spend(factors.factor_work() as usize);
        let solved = |mut rates: Vec<f64>| {
            factors.solve(&mut rates);
            rates.push(0.0);
            rates
        };
        let metric = rests.metric(&x);
        let step = solved(rates);
        let full = length(&metric, &step);
        if full < SETTLED {
            return Some(within_a_turn(field, moved(&x, -1.0, &step)));
        }
        let dampings = std::iter::successors(Some(1.0), |damping| Some(damping / 2.0));
        let mut tried = dampings.take_while(|&damping| damping > LEAST_DAMPING).map(|share| moved(&x, -share, &step));
        x = tried.find(|next| length(&metric, &solved(rests.residual(next, &[]))) < full)?;
        if is_unbounded(field, &x) {
            return None;
        }
    }
    None
}

fn within_a_turn(field: &Field, mut x: Vec<f64>) -> Vec<f64> {
    for (value, _) in x.iter_mut().zip(&field.is_angle).filter(|pair| *pair.1) {
        *value -= TAU * ((*value + PI - ANGLE_OFFSET) / TAU).floor();
    }
    x
}

/// Whether an angle has left the turn that seeds are taken from.
pub fn has_gone_round(field: &Field, x: &[f64]) -> bool {
    x.iter().zip(&field.is_angle).any(|(value, &is_angle)| is_angle && (value - ANGLE_OFFSET).abs() > PI)
}

pub fn is_unbounded(field: &Field, state: &[f64]) -> bool {
    state.iter().zip(&field.sizes).any(|(value, size)| value.abs() > FARTHEST * size.max(1.0))
}

/// `None` where the rates have no Jacobian.
pub fn is_isolated(field: &Field, x: &[f64]) -> Option<bool> {
    let (values, largest) = eigenvalues(field, &field.jacobians(&x[..field.size()], x[field.size()]))?;
    Some(values.iter().all(|value| value.re.abs() + value.im.abs() > SINGULAR * largest))
}
