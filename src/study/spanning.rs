//! The outcome of a boundary-value problem or an eigenproblem.

use std::sync::Arc;

use super::legs::Course;
use super::number::typeset;
use super::{Options, Outcome, Solved, Stats, Status, clock};
use crate::inside::global::{self, Finished, Request};
use crate::inside::model::{Conditions, Place, Problem};
use crate::inside::result::{Counts, Spectrum};

/// Of a number in a message.
const MOST_DIGITS: f64 = 12.0;
/// Eigenvalues that a message lists.
const MOST_LISTED: usize = 6;

pub fn run(problem: &Problem, course: &Course, options: &Options) -> Outcome {
    let conditions = problem.conditions.as_ref().expect("the caller has seen them");
    if let Err(message) = options.check().and_then(|()| check(problem, course, options)) {
        return Outcome::invalid(message);
    }
    let started = clock::now();
    let model = &problem.model;
    let [start, end] = model.span();
    let request = Request { tol: options.tol, budget: options.budget, mode: options.mode };
    let (result, counts, passes) = global::solve(model, conditions, request);
    let mut outcome = match result {
        Ok(finished) => Outcome { t_reached: end, ..outcome_of(finished, problem, conditions, options) },
        Err(halt) => Outcome {
            status: Status::Stopped,
            message: halt.cause,
            t_reached: start,
            out_of_budget: halt.out_of_budget,
            ..Outcome::default()
        },
    };
    if model.parameters.iter().any(|parameter| parameter.spectral) {
        let message = "In a boundary-value problem, `spectral` parameters are solved for one value only.";
        outcome.notes.push(problem.note(Place::Span, message));
    }
    let Counts { rejected, iterations, evaluations, .. } = counts;
    let intervals = outcome.solution.pieces.len();
    outcome.stats = Stats { intervals, rejected, iterations, evaluations, passes, seconds: clock::now() - started };
    outcome
}

fn check(problem: &Problem, course: &Course, options: &Options) -> Result<(), String> {
    let is_own_span =
        course.behind.is_none() && course.ahead.as_ref().is_some_and(|leg| leg.span() == problem.model.span());
    if !is_own_span {
        Err("A boundary-value problem is solved over its own span only. Change that in the text.".into())
    } else if options.is_steered_locally() || options.slices.is_some() {
        let others =
            "The other methods, the paper's orders, `epsilon`, `overlap`, `slices` and `transform` march from a start";
        Err(format!("A boundary-value problem needs the default method. {others}."))
    } else {
        Ok(())
    }
}

fn outcome_of(finished: Finished, problem: &Problem, conditions: &Conditions, options: &Options) -> Outcome {
    let Finished { solution, estimate, doubt, notes, spectrum } = finished;
    let model = &problem.model;
    let [start, _] = model.span();
    let constants = model.unknowns.iter().zip(solution.at(start).unwrap_or_default());
    let constants = constants.skip(model.unknowns.len() - conditions.constants);
    let found: Vec<(String, f64)> = constants.map(|(unknown, value)| (unknown.name.clone(), value)).collect();
    // An eigenvalue holds even where its function does not.
    let digits = digits(if spectrum.is_some() { options.tol } else { options.tol.max(estimate) });
    let summary = match &spectrum {
        Some(spectrum) => list_eigenvalues(&found[0].0, spectrum, digits),
        None => list_constants(&found, digits),
    };
    Outcome {
        status: if doubt.is_some() { Status::Inaccurate } else { Status::Ok },
        message: doubt.as_ref().map_or(summary.clone(), |doubt| format!("{} {summary}", doubt.cause).trim_end().into()),
        notes: notes.into_iter().map(|note| problem.note(Place::Span, note)).collect(),
        error_estimate: estimate,
        // An error anywhere may spoil everywhere.
        trusted_until: doubt.as_ref().map(|_| start),
        out_of_budget: doubt.is_some_and(|doubt| doubt.out_of_budget),
        solution,
        found,
        spectrum: spectrum.map(Arc::new),
        ..Outcome::default()
    }
}

/// Those that a relative error leaves.
pub fn digits(error: f64) -> usize {
    (-libm::log10(error)).round().clamp(2.0, MOST_DIGITS) as usize
}

fn list_constants(found: &[(String, f64)], digits: usize) -> String {
    let values: Vec<String> =
        found.iter().map(|(name, value)| format!("{name} = {}", typeset(*value, digits))).collect();
    if values.is_empty() { String::new() } else { format!("Found {}.", values.join(", ")) }
}

fn list_eigenvalues(name: &str, spectrum: &Spectrum, digits: usize) -> String {
    let first = (spectrum.chosen + 1).saturating_sub(MOST_LISTED);
    let values: Vec<String> =
        (first..spectrum.levels.len()).take(MOST_LISTED).map(|k| spell_level(spectrum, k, digits)).collect();
    format!(
        "{name} = {}{}. Mode {} is shown.",
        if first > 0 { "…, " } else { "" },
        values.join(", "),
        spectrum.chosen + 1
    )
}

/// An eigenvalue, without the parts that are only rounding beside the others.
pub fn spell_level(spectrum: &Spectrum, index: usize, digits: usize) -> String {
    const ROUNDING: f64 = 1e-11;
    let largest =
        spectrum.levels.iter().flat_map(|level| level.value).fold(0.0, |largest, part| part.abs().max(largest));
    let [re, im] = spectrum.levels[index].value.map(|part| if part.abs() < ROUNDING * largest { 0.0 } else { part });
    match (re, im) {
        (_, 0.0) => typeset(re, digits),
        (0.0, _) => format!("{}i", typeset(im, digits)),
        _ => format!("{} {} {}i", typeset(re, digits), if im < 0.0 { '−' } else { '+' }, typeset(im.abs(), digits)),
    }
}

impl Solved {
    /// Whether conditions at several places, or an eigenvalue, stand in the place of a start.
    pub fn is_spanning(&self) -> bool {
        self.problem().conditions.is_some()
    }

    pub fn spectrum(&self) -> Option<&Spectrum> {
        self.outcome()?.spectrum.as_deref()
    }
}
