//! The part for fitting, which shows only while the model has data: what to vary, the button, and what came of it.

use super::sliders::SliderRows;
use crate::inside::study::fit::{Estimate, Fitted, Task, data};
use crate::inside::study::number::typeset;
use crate::inside::study::{Status, Study};
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::document::Document;
use crate::inside::web::state::reading::Reading;
use crate::inside::web::workers::Fitter;

const VALUE_DIGITS: usize = 6;
const ERROR_DIGITS: usize = 2;
const SUM_DIGITS: usize = 4;

/// Takes the state of a tick box.
pub fn tick(document: &mut Document, input: &El) {
    let label = input.value();
    document.edit("vary", |study| {
        study.vary.retain(|ticked| *ticked != label);
        study.vary.extend(input.is_checked().then_some(label));
    });
}

/// Starts a fit of what is ticked, or stops the one that runs.
pub fn press(fitter: &mut Fitter, study: &Study) {
    if fitter.steps().is_some() {
        return fitter.stop();
    }
    // The study may still name numbers that the text has lost.
    let ticked = dom::id("fit-choices").all("input:checked").iter().map(El::value).collect();
    fitter.start(Task { vary: ticked, ..Task::of(study) });
}

pub fn show(study: &Study, reading: &Reading, sliders: &SliderRows, fitter: &Fitter) {
    let section = dom::id("fitting");
    // A mistake on the way to the next model leaves the part where it is.
    if reading.problem.is_some() || reading.is_blank() {
        section.show(reading.problem.as_ref().is_some_and(data::exist));
    }
    if section.hidden() {
        return;
    }
    let is_ticked = |label: &String| study.vary.contains(label);
    let offered = sliders.list().iter().filter(|slider| slider.is_of_the_equations()).map(|slider| &slider.label);
    let labels: Vec<&String> = offered.filter(|label| is_ticked(label) || sliders.has_row(label)).collect();
    for (choice, label) in dom::id("fit-choices").repeat("toggle", labels.len()).iter().zip(&labels) {
        choice.find("input").set_value(label).set_checked(is_ticked(label)).set("aria-label", &format!("Vary {label}"));
        choice.find("span").text(label);
    }
    let has_ticks = labels.iter().any(|label| is_ticked(label));
    let is_idle = fitter.steps().is_none();
    let can_start = has_ticks && reading.problem.is_some();
    dom::id("fit-button").text(if is_idle { "Fit" } else { "Stop" }).flag("disabled", is_idle && !can_start);

    let result = fitter.result(study);
    let message = match (fitter.steps(), result) {
        (Some(_), _) => "Fitting…".into(),
        (_, Some(fitted)) => sentences(fitted),
        _ if labels.is_empty() => "Give a number of the model a name, such as `k = 1`, to fit it.".into(),
        _ if has_ticks => String::new(),
        _ => "Tick the numbers to vary.".into(),
    };
    let is_doubted = result.is_some_and(|fitted| fitted.outcome.status != Status::Ok);
    dom::id("fit-message").message(&message).class("doubted", is_doubted);
    show_estimates(result.map_or(&[], |fitted| &fitted.estimates));
}

fn sentences(fitted: &Fitted) -> String {
    let sum = typeset(fitted.sum_of_squares, SUM_DIGITS);
    let verdict = match fitted.outcome.status {
        Status::Ok => format!("The sum of squares has a minimum of {sum} here."),
        _ => fitted.outcome.message.clone(),
    };
    [verdict].iter().chain(&fitted.cautions).map(String::as_str).collect::<Vec<_>>().join(" ")
}

fn show_estimates(estimates: &[Estimate]) {
    let rows = dom::id("fit-result").show(!estimates.is_empty()).find("tbody").repeat("estimate", estimates.len());
    for (row, Estimate { label, value, standard_error }) in rows.iter().zip(estimates) {
        let error = standard_error.is_finite().then(|| format!("± {}", typeset(*standard_error, ERROR_DIGITS)));
        let texts = [label.clone(), typeset(*value, VALUE_DIGITS), error.unwrap_or("unknown".into())];
        row.all("th, td").iter().zip(texts).for_each(|(cell, text)| _ = cell.text(&text));
    }
}
