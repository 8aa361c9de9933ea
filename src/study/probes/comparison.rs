//! GWRM beside the classical steppers. Each gets one pass, steered locally, and the time leaves out any checking.

use super::reference::{Reference, time};
use super::{Chart, Scale, Style, Subject, crests, curve, value};
use crate::inside::result::Pass;
use crate::inside::study::number::typeset;
use crate::inside::study::{Method, Options, View, method};

/// GWRM and the five steppers.
pub const METHODS: usize = 6;
/// Each pass gets this share of the budget, so that one that stalls does not hold up the rest.
const BUDGET: f64 = 0.25;
const TOLERANCES: [f64; 7] = [1e-3, 1e-5, 1e-7, 1e-9, 1e-11, 1e-13, 1e-15];
const STEPS: [usize; 7] = [100, 300, 1000, 3000, 10_000, 30_000, 60_000];

/// The places in [`Method::ALL`] of those that a view has not turned off.
pub fn chosen(view: &View) -> Vec<usize> {
    (0..METHODS).filter(|&index| view.flag(Method::ALL[index].1) != Some(false)).collect()
}

/// Every method at the loosest setting, then every one at the next.
pub fn precision_parts(view: &View) -> usize {
    chosen(view).len() * TOLERANCES.len()
}

fn timed_pass(subject: &Subject, options: Options) -> (Result<Pass, String>, f64) {
    let (options, mut pass) = (Options { budget: BUDGET * options.budget, ..options }, Err(String::new()));
    let seconds = time(&mut || pass = method::pass(&subject.model, &options, &mut |_, _| {}));
    (pass, seconds)
}

/// Where a pass ended, if that is before the reference does.
fn shortfall(subject: &Subject, pass: &Pass, reference: &Reference) -> Option<f64> {
    let start = subject.model.span()[0];
    let reached = pass.solution.span().map_or(start, |span| span[1]);
    (pass.halt.is_some() && (reached - start) / (reference.outcome.t_reached - start) < 0.99).then_some(reached)
}

fn doubt(chart: &mut Chart, reference: &Reference) {
    if reference.floor() > 1e-9 {
        chart.notes.push(format!("Errors under {} cannot be measured here.", typeset(reference.floor(), 1)));
    }
}

/// One method, with the study's own options.
pub fn methods(subject: &Subject) -> Option<Chart> {
    let index = *chosen(subject.view).get(subject.part)?;
    let reference = Reference::of(subject);
    // GWRM is shown in the form that the study uses.
    let method = if index == 0 && subject.options.is_standard_form() { Method::Sgwrm } else { Method::ALL[index].0 };
    let label = method.label();
    let (unknown, name) = subject.unknown();
    let (pass, seconds) = timed_pass(subject, Options { method, ..subject.options.clone() });
    let pass = match pass {
        Ok(pass) => pass,
        Err(refusal) => return Some(Chart::notice(&refusal)),
    };
    // A method that explodes should leave the picture, and not flatten it.
    let truth = curve(&reference.times, &|t| value(&reference.outcome.solution, unknown, t));
    let [low, high] = truth.iter().fold([f64::MAX, f64::MIN], |[low, high], [_, y]| [low.min(*y), high.max(*y)]);
    let values =
        Scale { range: Some([low - 0.1 * (high - low), high + 0.1 * (high - low)]), ..Scale::new(name, false) };
    let mut chart = Chart::new(vec![subject.time_scale(), values, Scale::new("error, of the worst unknown", true)]);
    chart.add(label, index, 0, Style::Line, curve(&reference.times, &|t| value(&pass.solution, unknown, t)));
    let errors = curve(&reference.times, &|t| Some(reference.error_at(&pass.solution, t)?.clamp(1e-16, 1e3)));
    chart.add(label, index, 1, Style::Line, crests(&errors));
    let stop = shortfall(subject, &pass, &reference);
    if let (Some(t), Some(halt)) = (stop, &pass.halt) {
        let cause = if halt.out_of_budget { "its budget is used up" } else { &halt.cause };
        chart.notes.push(format!("{label} stops at {}: {cause}.", subject.at(t)));
    }
    doubt(&mut chart, &reference);
    let [steps, evaluations] = [pass.solution.pieces.len(), pass.counts.evaluations].map(|count| count.to_string());
    let error = if stop.is_some() { "stops".into() } else { typeset(reference.error(&pass.solution), 2) };
    chart.row(&["Method", "Steps", "Evals", "ms", "Error"]);
    chart.row(&[label, &steps, &evaluations, &typeset(1e3 * seconds, 2), &error]);
    Some(chart)
}

/// One point of the work-precision diagram.
pub fn precision(subject: &Subject) -> Option<Chart> {
    let (methods, reference) = (chosen(subject.view), Reference::of(subject));
    let (index, level) = (*methods.get(subject.part.checked_rem(methods.len())?)?, subject.part / methods.len());
    let (method, _, label) = Method::ALL[index];
    let steps = STEPS.get(level).copied().filter(|_| subject.view.is_on("fixed"));
    let options =
        Options { method, tol: *TOLERANCES.get(level)?, steps, budget: subject.options.budget, ..Options::default() };
    let scales = [("true error", true), ("time, ms", true), ("evaluations", true)];
    let mut chart = Chart::new(scales.map(|(title, log)| Scale::new(title, log)).into());
    doubt(&mut chart, &reference);
    match timed_pass(subject, options) {
        (Err(refusal), _) => chart.notes.push(refusal),
        (Ok(pass), seconds) => match (shortfall(subject, &pass, &reference), reference.error(&pass.solution)) {
            (Some(t), _) if level == 0 && steps.is_none() => {
                chart.notes.push(format!("{label} stops at {}.", subject.at(t)))
            }
            (None, error) if (2.0 * reference.floor()..1.0).contains(&error) => {
                chart.add(label, index, 0, Style::Beads, vec![[error, 1e3 * seconds]]);
                chart.add(label, index, 1, Style::Beads, vec![[error, pass.counts.evaluations as f64]]);
            }
            _ => {}
        },
    }
    Some(chart)
}
