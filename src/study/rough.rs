//! The outcome of a PDE whose solution is not smooth.

use super::number::round_up;
use super::{Options, Outcome, Status};
use crate::inside::gwrm::{self, Ladder, Roughness, Settings, Solver, Stance, Verified};
use crate::inside::model::{Model, readable};
use crate::inside::result::{Listener, Solution};

/// An error above this is no tolerance worth naming.
const LOOSEST_TOLERANCE: f64 = 0.1;

/// Hears of each pass by its number, from 1.
pub(super) type Report<'a> = dyn FnMut(usize, f64, &Solution) + 'a;

/// For a solver that has reported roughness. `ordinary` is what its passes so far came to.
pub(super) fn run(
    model: &Model,
    solver: &mut Solver,
    (roughness, ordinary): (Roughness, Verified),
    options: &Options,
    report: &mut Report,
) -> (Outcome, usize) {
    let is_whole = ordinary.pass.halt.is_none() && roughness.fades();
    if roughness.fades() && (!is_whole || ordinary.trusted_until.is_none()) {
        return (outcome(model, roughness, ordinary), 0);
    }
    let judged: Vec<bool> = gwrm::rate_of(model).iter().map(Option::is_none).collect();
    let ladder = Ladder { is_plane: model.space.len() > 1, judged, budget: options.budget };
    let mut passes = 0;
    let mut solve = |solver: &mut Solver, settings: Settings| {
        passes += 1;
        let listener: &mut Listener = &mut |fraction, solution| report(passes, fraction, solution);
        solver.solve(settings, None, listener)
    };
    let mut climb = |settings, modes| {
        solver.take_stance(Stance::Climb { roughness, modes });
        let pass = solve(solver, settings);
        solver.climbed(pass)
    };
    let summit = ladder.climb(&mut climb, options.tol);
    let outcome = match summit.filter(|summit| !is_whole || summit.verified.estimate < ordinary.estimate) {
        Some(mut summit) => {
            summit.verified.pass.caveat = Some(roughness.cause().into());
            summit.doubt.iter().for_each(|doubt| summit.verified.doubt(doubt, model.span()[0]));
            let mut outcome = outcome(model, roughness, summit.verified);
            name_rates(model, &ladder.judged, &mut outcome);
            name_tolerance(&mut outcome, summit.converges);
            outcome
        }
        None if is_whole => outcome(model, roughness, ordinary),
        None => {
            solver.take_stance(Stance::Persist);
            let mut solve = |settings, _: Option<&_>| solve(solver, settings);
            let mut verified = gwrm::verify(&mut solve, options.settings(), options.tol, model.unknowns.len());
            solver.add_doubt(&mut verified);
            Outcome::new(model, verified)
        }
    };
    (outcome, passes)
}

fn outcome(model: &Model, roughness: Roughness, verified: Verified) -> Outcome {
    let mut outcome = Outcome::new(model, verified);
    if let (Status::Ok, Roughness::NarrowStart, Some(layer)) = (outcome.status, roughness, outcome.initial_layer) {
        let layer = readable(layer);
        outcome.message =
            format!("The start is too narrow for the grid, so the tolerance holds after an initial layer of {layer}.");
    }
    outcome
}

fn name_rates(model: &Model, judged: &[bool], outcome: &mut Outcome) {
    let rates = model.unknowns.iter().zip(judged).filter(|entry| !entry.1);
    let names: Vec<String> = rates.map(|entry| format!("`{}`", entry.0.name)).collect();
    if outcome.status == Status::Ok && !names.is_empty() {
        let names = names.join(" or ");
        let sentence = format!("The solution is not smooth, so the tolerance does not hold for the rate {names}.");
        outcome.message = format!("{} {sentence}", outcome.message).trim_start().into();
    }
}

fn name_tolerance(outcome: &mut Outcome, converges: bool) {
    if outcome.status != Status::Inaccurate {
        return;
    }
    let tolerance = round_up(outcome.error_estimate);
    if converges && tolerance <= LOOSEST_TOLERANCE {
        outcome.attainable_tol = Some(tolerance);
        outcome.message += &format!(" A tolerance of {} can be had.", readable(tolerance));
    } else if !converges {
        outcome.message += " The finest grids that can be afforded do not lower the error.";
    }
}
