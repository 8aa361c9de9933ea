//! From a model's text and options to an outcome.

use super::legs::{self, Course};
use super::{Observer, Options, Outcome, Progress, clock, method, rough, slices, spanning, sweep};
use crate::inside::gwrm::{self, Settings, Stance, Verified};
use crate::inside::model::{self, Model, Place, Problem, Refusal, Supplement};
use crate::inside::result::{Pass, Solution};

/// Solves a model. The numbers depend on the text and the options alone.
pub fn run(text: &str, options: &Options, observer: &mut dyn Observer) -> Outcome {
    run_read(clock::now(), model::read_problem(text, &options.set), options, observer)
}

/// The rest of [`run`], for a text whose reading began at `started`.
pub(super) fn run_read(
    started: f64,
    read: Result<Problem, Refusal>,
    options: &Options,
    observer: &mut dyn Observer,
) -> Outcome {
    let mut outcome = read.map_or_else(Outcome::refused, |problem| run_problem(&problem, options, observer));
    outcome.stats.seconds = clock::now() - started;
    outcome
}

/// As [`run`], for a text that is already read. Its parameters are taken as they are, whatever `options.set` holds.
pub fn run_problem(problem: &Problem, options: &Options, observer: &mut dyn Observer) -> Outcome {
    run_course(problem, &Course::of(problem), options, observer)
}

/// As [`run_problem`], from another start or over another span.
pub fn run_course(problem: &Problem, course: &Course, options: &Options, observer: &mut dyn Observer) -> Outcome {
    if problem.conditions.is_some() {
        return with_notes(spanning::run(problem, course, options), problem);
    }
    run_legs(problem, course, options, observer, run_leg)
}

/// An initial-value problem, with each leg of its course solved by `run_leg`.
pub(super) fn run_legs(
    problem: &Problem,
    course: &Course,
    options: &Options,
    observer: &mut dyn Observer,
    run_leg: fn(&Model, Option<&Supplement>, &Options, &mut dyn Observer) -> Outcome,
) -> Outcome {
    let supplement = problem.supplement.as_ref();
    let mut outcome = match (&course.behind, &course.ahead) {
        (None, Some(ahead)) => run_leg(ahead, supplement, options, observer),
        (behind, ahead) => {
            let leg_ahead =
                ahead.as_ref().map(|leg| run_leg(&legs::without_ranges(leg), supplement, options, observer));
            let leg_behind = behind.as_ref().map(|leg| run_leg(&legs::going_back(leg), supplement, options, &mut ()));
            let mut outcome = legs::joined(&problem.model, course.start, leg_behind, leg_ahead);
            if is_swept(&problem.model, options) {
                let message = "With a start inside the span, `spectral` parameters are solved for one value only.";
                outcome.notes.push(problem.note(Place::Span, message));
            }
            outcome
        }
    };
    if problem.is_steady() {
        outcome.forget_time();
    }
    with_notes(outcome, problem)
}

fn with_notes(mut outcome: Outcome, problem: &Problem) -> Outcome {
    outcome.notes.splice(..0, problem.notes.iter().cloned());
    outcome
}

/// One leg: a first-order system, from its initial values to the end of its span.
pub fn run_model(model: &Model, options: &Options, observer: &mut dyn Observer) -> Outcome {
    run_leg(model, None, options, observer)
}

fn run_leg(model: &Model, supplement: Option<&Supplement>, options: &Options, observer: &mut dyn Observer) -> Outcome {
    if let Err(message) = options.check().and_then(|()| check_supplement(model, supplement, options)) {
        return Outcome::invalid(message);
    }
    if options.slices.is_some() {
        return slices::run(model, options, observer);
    }
    if is_swept(model, options)
        && let Some(outcome) = sweep::run(model, supplement, options, observer)
    {
        return outcome;
    }
    let started = clock::now();
    let is_local = options.is_steered_locally();
    let mut report = |fraction, solution: &Solution| observer.progress(&Progress { fraction, pass: 1, solution });
    let first = match is_local.then(|| method::pass(model, options, &mut report)).transpose() {
        Ok(first) => first,
        Err(refusal) => return Outcome::invalid(refusal),
    };
    let mut passes = usize::from(is_local);
    if !is_local
        && supplement.is_none()
        && let Some(outcome) = run_in_waves(model, options, &mut passes, observer)
    {
        return outcome;
    }
    let mut solver = gwrm::Solver::supplemented(model, supplement);
    solver.take_stance(if is_local { Stance::Persist } else { Stance::Report });
    let verified = run_passes(model, &mut solver, first, &mut passes, options, observer);
    let (mut outcome, rungs) = match solver.roughness().filter(|_| !is_local) {
        None => (Outcome::new(model, verified), 0),
        Some(roughness) => {
            rough::run(model, &mut solver, (roughness, verified), options, &mut |rung, fraction, solution| {
                observer.progress(&Progress { fraction, pass: passes + rung, solution })
            })
        }
    };
    outcome.stats.passes = passes + rungs;
    outcome.stats.seconds = clock::now() - started;
    outcome
}

/// What [`run_leg`] does for an ODE and the default method. It leads the linker to no other solver.
pub(super) fn run_ode_leg(
    model: &Model,
    supplement: Option<&Supplement>,
    options: &Options,
    observer: &mut dyn Observer,
) -> Outcome {
    if let Err(message) = options.check().and_then(|()| check_supplement(model, supplement, options)) {
        return Outcome::invalid(message);
    }
    let mut passes = 0;
    let verified =
        run_passes(model, &mut gwrm::Solver::of_ode(model, supplement), None, &mut passes, options, observer);
    let mut outcome = Outcome::new(model, verified);
    outcome.stats.passes = passes;
    outcome
}

/// Meets the tolerance, or measures the error of another method's `first` pass. `passes` counts those that are begun.
fn run_passes(
    model: &Model,
    solver: &mut gwrm::Solver,
    first: Option<Pass>,
    passes: &mut usize,
    options: &Options,
    observer: &mut dyn Observer,
) -> Verified {
    let unknowns = model.unknowns.len();
    let is_local = first.is_some();
    let mut solve = |settings: Settings, guide: Option<&Pass>| {
        *passes += 1;
        solver.solve(settings, guide, &mut |fraction, solution| {
            observer.progress(&Progress { fraction, pass: *passes, solution })
        })
    };
    let mut verified = match first {
        None => gwrm::verify(&mut solve, options.settings(), options.tol, unknowns),
        Some(pass) => gwrm::measure(&mut solve, pass, options.budget, unknowns),
    };
    if !is_local {
        solver.add_doubt(&mut verified);
    }
    verified
}

/// `None` unless sines and cosines suit the model. `passes` counts those that were begun.
fn run_in_waves(model: &Model, options: &Options, passes: &mut usize, observer: &mut dyn Observer) -> Option<Outcome> {
    let started = clock::now();
    let verified = gwrm::waves::solve(model, options.tol, options.budget, &mut |pass, fraction, solution| {
        *passes = pass;
        observer.progress(&Progress { fraction, pass, solution });
    })?;
    let mut outcome = Outcome::new(model, verified);
    outcome.stats.passes = *passes;
    outcome.stats.seconds = clock::now() - started;
    Some(outcome)
}

/// Only the default method knows of constraints and delays.
fn check_supplement(model: &Model, supplement: Option<&Supplement>, options: &Options) -> Result<(), String> {
    let Some(supplement) = supplement else { return Ok(()) };
    let [start, end] = model.span();
    if options.is_steered_locally() || options.slices.is_some() {
        let noun = supplement.noun();
        Err(format!(
            "A model with {noun} is solved only by the default method, with `tol`. Reset the solver's options."
        ))
    } else if supplement.lags() > 0 && end < start {
        Err("A delay equation is solved only forwards, from a start at the beginning of its span.".into())
    } else {
        Ok(())
    }
}

/// Whether the model has spectral parameters and a global tolerance to choose their orders from.
pub(super) fn is_swept(model: &Model, options: &Options) -> bool {
    options.slices.is_none()
        && !options.is_steered_locally()
        && model.parameters.iter().any(|parameter| parameter.spectral)
}
