//! From a model's text and options to an outcome.

use super::{Observer, Options, Outcome, Progress, clock, method, slices, sweep};
use crate::inside::gwrm::{self, Settings};
use crate::inside::model::{self, Diagnostic, Model};
use crate::inside::result::Pass;
use crate::inside::result::Solution;

/// Solves a model. The numbers depend on the text and the options alone.
pub fn run(text: &str, options: &Options, observer: &mut dyn Observer) -> Outcome {
    run_parsed(clock::now(), model::parse_with(text, &options.set), options, observer)
}

/// The rest of [`run`], for a text whose reading began at `started`.
pub(super) fn run_parsed(
    started: f64,
    parsed: Result<Model, Vec<Diagnostic>>,
    options: &Options,
    observer: &mut dyn Observer,
) -> Outcome {
    let mut outcome = parsed.map_or_else(Outcome::mistaken, |model| run_model(&model, options, observer));
    outcome.stats.seconds = clock::now() - started;
    outcome
}

/// As [`run`], for a model that is already read. Its parameters are taken as they are, whatever `options.set` holds.
pub fn run_model(model: &Model, options: &Options, observer: &mut dyn Observer) -> Outcome {
    if let Err(message) = options.check() {
        return Outcome::invalid(message);
    }
    if options.slices.is_some() {
        return slices::run(model, options, observer);
    }
    if is_swept(model, options)
        && let Some(outcome) = sweep::run(model, options, observer)
    {
        return outcome;
    }
    let (started, unknowns) = (clock::now(), model.unknowns.len());
    let is_local = options.is_steered_locally();
    let mut report = |fraction, solution: &Solution| observer.progress(&Progress { fraction, pass: 1, solution });
    let first = match is_local.then(|| method::pass(model, options, &mut report)).transpose() {
        Ok(first) => first,
        Err(refusal) => return Outcome::invalid(refusal),
    };
    let (mut solver, mut passes) = (gwrm::Solver::new(model), usize::from(is_local));
    let mut solve = |settings: Settings, guide: Option<&Pass>| {
        passes += 1;
        solver.solve(settings, guide, &mut |fraction, solution| {
            observer.progress(&Progress { fraction, pass: passes, solution })
        })
    };
    let verified = match first {
        None => gwrm::verify(&mut solve, options.settings(), options.tol, unknowns),
        Some(pass) => gwrm::measure(&mut solve, pass, options.budget, unknowns),
    };
    let mut outcome = Outcome::new(model, verified);
    (outcome.stats.passes, outcome.stats.seconds) = (passes, clock::now() - started);
    outcome
}

/// Whether the model has spectral parameters and a global tolerance to choose their orders from.
pub(super) fn is_swept(model: &Model, options: &Options) -> bool {
    options.slices.is_none()
        && !options.is_steered_locally()
        && model.parameters.iter().any(|parameter| parameter.spectral)
}
