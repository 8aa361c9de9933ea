//! Marches at tighter tolerances, until one is within `tol` or the next would cost too much.

use super::march::tuning::{ROUNDING, SATURATED, digits};
use super::march::{March, Request};
use super::plan::Plan;
use crate::inside::gwrm::verify::Verified;
use crate::inside::model::Model;
use crate::inside::result::{Pass, Solution};

/// Operations that the first round may take by default: about half a minute.
const WORK_BUDGET: f64 = 1e11;
/// All rounds together may take this share of it, if the first took less.
const SHARE_FOR_LATER_ROUNDS: f64 = 0.25;
/// Nearer to rounding than this, the check cannot tell.
const LEAST_TOL: f64 = 1e-12;
/// The lead is never less accurate than this, since the finer track must be clearly better.
const LOOSEST: f64 = 1e-2;
/// A later round aims at this share of `tol`. After an error that has saturated, it is the second times as tight.
const AIM: f64 = 0.3;
const AFTER_SATURATION: f64 = 1e-3;
/// Work grows as this power of the digits, counted from the second number before the first. Empirical.
const WORK_POWER: f64 = 3.0;
const FREE_DIGITS: f64 = 2.0;
/// What the check would have made of work that was done without it.
const WITH_CHECK: f64 = 2.5;

/// Solves to a global error of `tol`. The listener also hears the number of the round, from 1. `None` if the model
/// does not suit sines and cosines.
pub fn solve(
    model: &Model,
    tol: f64,
    budget: f64,
    listener: &mut dyn FnMut(usize, f64, &Solution),
) -> Option<Verified> {
    let plan = Plan::of(model).filter(|_| tol >= LEAST_TOL)?;
    let mut request = Request { tol, tolerance: tol.min(LOOSEST), work: WORK_BUDGET * budget, budget };
    let mut left = SHARE_FOR_LATER_ROUNDS * request.work;
    let mut best: Option<Verified> = None;
    for round in 1.. {
        let Some(mut march) = March::new(&plan, request) else { break };
        let Ok(halt) = march.run(&mut |fraction, solution| listener(round, fraction, solution)) else { break };
        if halt.is_some() && best.is_some() {
            break;
        }
        let comparison = march.ledger.comparison();
        let estimate = comparison.estimate();
        let factor = if estimate > SATURATED { AFTER_SATURATION } else { AIM * tol / estimate };
        let tolerance = (factor * request.tolerance).max(ROUNDING);
        let growth = (digits(tolerance) + FREE_DIGITS) / (digits(request.tolerance) + FREE_DIGITS);
        let cost =
            (march.checked_work + WITH_CHECK * (march.work - march.checked_work)) * libm::pow(growth, WORK_POWER);
        left -= march.work;

        let is_last = halt.is_some() || march.caveat.is_some() || request.tolerance <= ROUNDING;
        let by_budget = (!is_last).then(|| "a more accurate solve would take a larger `budget`".into());
        let caveat = march.caveat.or(by_budget);
        let pass = Pass { solution: march.store.solution, counts: march.counts, halt, caveat, ..Pass::default() };
        let verified = Verified { pass, estimate, trusted_until: comparison.trusted_until(tol) };
        let horizon = |verified: &Verified| verified.trusted_until.unwrap_or(f64::INFINITY);
        if best.as_ref().is_none_or(|best| horizon(&verified) >= horizon(best)) {
            best = Some(verified);
        }
        if estimate <= tol || is_last || cost > left {
            break;
        }
        request = Request { tolerance, work: WITH_CHECK * left, ..request };
    }
    best
}
