//! What a finished fit says: its standard errors, its status, and what the data cannot tell.

use nalgebra::DMatrix;

use super::fitted::{Estimate, Fitted, Residual};
use super::polish::Polished;
use super::subject::Subject;
use crate::inside::model::{Place, readable};
use crate::inside::study::number::typeset;
use crate::inside::study::spanning::digits;
use crate::inside::study::{Outcome, Status};

/// A number takes part in a combination if it has this share of it.
const PART: f64 = 1e-3;
/// Two numbers are hardly told apart above the first correlation, or above the second if both are vague.
const CLOSE_CORRELATION: f64 = 0.9995;
const HIGH_CORRELATION: f64 = 0.95;
/// A number is vague if its standard error is over this share of it.
const VAGUE: f64 = 0.5;
const MOST_PAIRS: usize = 3;
/// The text gets this many digits more than `tol` promises, so that rounding adds nothing to the error.
const SPARE_DIGITS: usize = 2;

pub fn of(subject: &Subject, polished: &Polished) -> Fitted {
    let Polished { trial, directions, .. } = polished;
    let moves = directions.unit_moves();
    let inverse = &moves * moves.transpose();
    let freedom = subject.data.len() - directions.strengths.len();
    let variance = if freedom > 0 { trial.cost() / freedom as f64 } else { f64::NAN };
    let groups = tangled_groups(polished);
    let estimate = |j: usize| {
        let is_tangled = groups.iter().any(|group| group.contains(&j));
        let is_determined = polished.is_smooth && polished.effective.contains(&j) && !is_tangled;
        Estimate {
            label: subject.varied[j].label.clone(),
            value: trial.values[j],
            standard_error: if is_determined { (variance * inverse[(j, j)]).sqrt() } else { f64::NAN },
        }
    };
    let estimates: Vec<Estimate> = (0..trial.values.len()).map(estimate).collect();

    let undetermined = undetermined(polished, &estimates, &groups);
    let mut cautions = close_pairs(&estimates, &inverse);
    cautions.extend(on_bounds(subject, &estimates));
    if freedom == 0 {
        cautions.push("There are as many numbers as observations, so none is left to give standard errors.".into());
    }
    cautions.extend(subject.notes.iter().cloned());
    let (status, message) = status(subject, polished, &undetermined);
    let notes = undetermined.iter().chain(&cautions).map(|note| subject.problem.note(place_of(subject, note), note));
    let is_placed = undetermined.is_empty() && polished.is_minimum && polished.is_smooth;
    let outcome = Outcome {
        status,
        message,
        notes: subject.problem.notes.iter().cloned().chain(notes).collect(),
        error_estimate: if is_placed { polished.estimate.min(f64::MAX) } else { 1.0 },
        ..Outcome::default()
    };
    let residuals = subject.data.iter().zip(&trial.fitted).map(|(datum, &fitted)| Residual {
        t: datum.t,
        name: subject.names[datum.column].clone(),
        measured: datum.value,
        fitted,
    });
    Fitted {
        outcome,
        estimates,
        cautions,
        sum_of_squares: trial.cost(),
        residuals: residuals.collect(),
        steps: polished.stage.steps,
        is_exact: polished.slopes.is_exact,
        text: subject.rounded_text(&trial.values, digits(subject.options.tol) + SPARE_DIGITS),
    }
}

/// That of the first varied number that a note names.
fn place_of(subject: &Subject, note: &str) -> Place {
    let named = subject.varied.iter().find(|varied| note.contains(&format!("`{}`", varied.label)));
    named.map_or(Place::Span, |varied| Place::Byte(varied.place))
}

fn status(subject: &Subject, polished: &Polished, undetermined: &[String]) -> (Status, String) {
    let is_settled = polished.estimate <= subject.options.tol;
    if polished.is_sound(subject.options.tol) {
        (Status::Ok, String::new())
    } else if !is_settled && polished.stage.is_spent(subject) {
        let steps = polished.stage.steps;
        let mend = "If a value is running away, give it a range. Else fit again from here.";
        (Status::Stopped, format!("The fit has not settled in {steps} steps. {mend}"))
    } else if polished.is_smooth && !undetermined.is_empty() {
        (Status::Inaccurate, undetermined.join(" "))
    } else if !(polished.is_minimum && polished.is_smooth) {
        (
            Status::Inaccurate,
            "The search ended where the sum of squares has no smooth minimum. Try other values.".into(),
        )
    } else {
        let cause = "the data hardly determine them, or the sum of squares has a kink or a jump here";
        let error = typeset(polished.estimate, 1);
        (Status::Inaccurate, format!("The values may be off by {error} of their size, which is over `tol`: {cause}."))
    }
}

/// The sets of numbers that can change together and leave the curves as they are.
fn tangled_groups(polished: &Polished) -> Vec<Vec<usize>> {
    // The projection on the unseen combinations is the same whichever basis they came in.
    let unseen = &polished.directions.unseen;
    let are_linked =
        |a: usize, b: usize| unseen.iter().map(|along| along[a] * along[b]).sum::<f64>().abs() > PART * PART;
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for j in (0..polished.trial.values.len()).filter(|&j| are_linked(j, j)) {
        let linked = groups.extract_if(.., |group| group.iter().any(|&other| are_linked(j, other)));
        let merged = linked.flatten().chain([j]).collect();
        groups.push(merged);
    }
    groups
}

fn undetermined(polished: &Polished, estimates: &[Estimate], groups: &[Vec<usize>]) -> Vec<String> {
    let tangled = groups.iter().map(|group| {
        let names = list(estimates, group);
        format!("The data cannot tell {names} apart: other values of them fit as well. Hold one fixed.")
    });
    let idle: Vec<usize> = (0..estimates.len()).filter(|j| !polished.effective.contains(j)).collect();
    let idle = (!idle.is_empty()).then(|| {
        let names = list(estimates, &idle);
        format!("The data cannot determine {names}: near these values the curves do not depend on that.")
    });
    tangled.chain(idle).collect()
}

fn close_pairs(estimates: &[Estimate], inverse: &DMatrix<f64>) -> Vec<String> {
    let known: Vec<usize> = (0..estimates.len()).filter(|&j| estimates[j].standard_error.is_finite()).collect();
    let is_vague = |j: usize| estimates[j].standard_error > VAGUE * estimates[j].value.abs();
    let pairs = known.iter().flat_map(|&a| known.iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
    let caution = |[a, b]: [usize; 2]| {
        let correlation = inverse[(a, b)] / (inverse[(a, a)].sqrt() * inverse[(b, b)].sqrt());
        let least = if is_vague(a) && is_vague(b) { HIGH_CORRELATION } else { CLOSE_CORRELATION };
        (correlation.abs() > least).then(|| {
            let names = list(estimates, &[a, b]);
            let shown = 1 + digits(1.0 - correlation.abs());
            format!("The data can hardly tell {names} apart: their correlation is {}.", typeset(correlation, shown))
        })
    };
    pairs.filter_map(caution).take(MOST_PAIRS).collect()
}

fn on_bounds(subject: &Subject, estimates: &[Estimate]) -> Vec<String> {
    let resting = estimates.iter().zip(&subject.varied).filter(|(found, varied)| varied.bounds.contains(&found.value));
    let caution = |Estimate { label, value, .. }: &Estimate| {
        format!("`{label}` rests on its bound, {}. The standard errors take no account of that.", readable(*value))
    };
    resting.map(|(found, _)| caution(found)).collect()
}

/// `a`, `b` and `c`.
fn list(estimates: &[Estimate], chosen: &[usize]) -> String {
    let names: Vec<String> = chosen.iter().map(|&j| format!("`{}`", estimates[j].label)).collect();
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
