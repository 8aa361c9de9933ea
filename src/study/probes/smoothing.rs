//! TI, LTA and TA beside the standard solve.

use super::reference::{Reference, time};
use super::{Chart, GREY, Scale, Style, Subject, curve, sample_times, value};
use crate::inside::analysis::one_interval;
use crate::inside::analysis::shape::Shape;
use crate::inside::gwrm::{self, Paper, Settings};
use crate::inside::model::Model;
use crate::inside::result::{Halt, Pass};
use crate::inside::sgwrm::{self, Setup};
use crate::inside::smoothing::{self, Smoothing, has_constant_coefficients};
use crate::inside::study::number::typeset;
use crate::inside::study::{Method, Options};
use crate::inside::techniques::stretch::restricted;

/// The forms that are compared, a part each.
pub const FORMS: [(Method, &str); 5] = [
    (Method::Gwrm, "Standard"),
    (Method::GwrmTi, "TI"),
    (Method::GwrmTa, "TA"),
    (Method::GwrmTaTi, "TA with TI"),
    (Method::GwrmTa, "TA, short"),
];
const SHORT_FORM: usize = 4;
pub const DEFAULT_ORDER: f64 = 8.0;
/// The orders that are offered for one interval.
pub const ORDERS: [&str; 9] = ["3", "4", "6", "8", "10", "12", "16", "20", "24"];

fn form(subject: &Subject, part: usize) -> Option<(Smoothing, &'static str)> {
    let &(method, label) = FORMS.get(part)?;
    let mut smoothing =
        Options { method, ..subject.options.clone() }.smoothing(subject.model.span()).unwrap_or_default();
    smoothing.average.iter_mut().for_each(|average| average.shortcut = part == SHORT_FORM);
    Some((smoothing, label))
}

/// A pass of `sgwrm`, which is halted at once if the model is refused.
fn standard_form(model: &Model, setup: Setup, budget: f64) -> Pass {
    let refused =
        |refusal: String| Pass { halt: Some(Halt::because(refusal.trim_end_matches('.'))), ..Pass::default() };
    sgwrm::solve(model, setup, budget, &mut |_, _| {}).unwrap_or_else(refused)
}

pub fn beside_standard(subject: &Subject) -> Option<Chart> {
    let (Subject { model, options, part, .. }, (unknown, name)) = (subject, subject.unknown());
    let mut chart =
        Chart::new(vec![subject.time_scale(), Scale::new(name, false), Scale::new("TI's integral v", false)]);
    if *part == SHORT_FORM && !has_constant_coefficients(model) {
        return Some(chart);
    }
    let ((smoothing, label), mut solved) = (form(subject, *part)?, Err(String::new()));
    let mut solver = |model: &Model, settings: Settings| match settings.paper.filter(|_| options.is_standard_form()) {
        Some(Paper { order, .. }) => {
            standard_form(model, Setup { order, judged: settings.judged, ..options.setup() }, settings.budget)
        }
        None => gwrm::solve(model, settings, &mut |_, _| {}),
    };
    let seconds = time(&mut || solved = smoothing::solve(model, smoothing, options.settings(), &mut solver));
    let solved = match solved {
        Ok(solved) => solved,
        Err(refusal) => return Some(Chart::notice(&refusal)),
    };
    let smooth = if *part == 0 { &solved.pass.solution } else { &solved.smooth };
    let (reference, times) = (Reference::of(subject), sample_times(smooth));
    let points = curve(&times, &|t| value(smooth, unknown, t));
    match (*part, smoothing.average) {
        (0, _) => chart.add("solution", 0, 0, Style::Line, points),
        (1, _) => {
            let averages = curve(&times, &|t| Some(solved.long_time_average(t)?[unknown]));
            chart.add("LTA", 2, 0, Style::Line, averages);
            chart.add(&format!("TI, A = {}", typeset(solved.shifts[unknown], 3)), 3, 1, Style::Line, points);
        }
        (2, Some(average)) => {
            let label = format!("TA, Δ = {}, n = {}", typeset(average.half_width, 3), average.derivative);
            chart.add(&label, 1, 0, Style::Line, points);
        }
        _ => {}
    }
    chart.notes.extend(solved.pass.halt.as_ref().map(|halt| format!("{label} stops early: {}.", halt.cause)));
    let error = if *part == SHORT_FORM { "–".into() } else { typeset(reference.error(&solved.pass.solution), 2) };
    let steepness = typeset(Shape::of(smooth, unknown, 1e-12).steepness, 3);
    let [intervals, modes] = [smooth.pieces.len(), solved.modes].map(|count| count.to_string());
    chart.row(&["Form", "S", "Intervals", "Modes", "ms", "Error"]);
    chart.row(&[label, &steepness, &intervals, &modes, &typeset(1e3 * seconds, 2), &error]);
    if subject.view.is_on("table") {
        chart.notes.push(format!(
            "S is the steepness of {name}, its integral or its running average. The error is that of the solution \
             recovered from them. LTA is read off TI at no cost."
        ));
    }
    Some(chart)
}

/// The standard form, or TA, with one series for all of the span, beside what it should be.
pub fn in_one_interval(subject: &Subject) -> Option<Chart> {
    let (Subject { model, view, options, .. }, (unknown, name)) = (subject, subject.unknown());
    let order = view.amount("order").unwrap_or(DEFAULT_ORDER).clamp(1.0, 60.0) as usize;
    let (averaging, is_average) = (form(subject, 2)?.0, subject.part == 1);
    let smoothing = if is_average { averaging } else { Smoothing::default() };
    // The average covers 2Δ less than the span, so beside it the standard form does too.
    let [start, end] = model.span();
    let margin =
        averaging.average.filter(|_| view.is_on("average") && !is_average).map_or(0.0, |ta| 2.0 * ta.half_width);
    let margin = margin.min(0.5 * (end - start).abs()).copysign(end - start);
    let settings = Settings { budget: options.budget, ..Settings::new(1e-8) };
    let solve = |solver: &mut smoothing::Solver| {
        let solved = smoothing::solve(model, smoothing, settings, solver)?;
        Ok::<_, String>((if is_average { solved.smooth } else { solved.pass.solution }, solved.pass.halt))
    };
    let exact = solve(&mut |model, settings| gwrm::solve(model, settings, &mut |_, _| {}));
    let single = solve(&mut |model, _| {
        let [start, end] = model.span();
        if !options.is_standard_form() {
            return one_interval::solve(model, order, end - margin);
        }
        let model = restricted(model, [start, end - margin], &model.initial_state());
        standard_form(&model, Setup { order, steps: Some(1), ..options.setup() }, options.budget)
    });
    let ((exact, _), (single, halt)) = match (exact, single) {
        (Ok(exact), Ok(single)) => (exact, single),
        (Err(refusal), _) | (_, Err(refusal)) => return Some(Chart::notice(&refusal)),
    };
    let (times, label) = (sample_times(&exact), if is_average { "TA" } else { "GWRM" });
    let mut chart = Chart::new(vec![subject.time_scale(), Scale::new(name, false)]);
    chart.scales.extend(view.is_on("average").then(|| Scale::new(&format!("running average of {name}"), false)));
    let truth = curve(&times, &|t| value(&exact, unknown, t));
    let size = truth.iter().fold(1e-300, |size: f64, point| size.max(point[1].abs()));
    let miss = truth.iter().filter_map(|&[t, y]| Some((value(&single, unknown, t)? - y).abs())).fold(0.0, f64::max);
    chart.add(label, subject.part, subject.part, Style::Line, curve(&times, &|t| value(&single, unknown, t)));
    chart.add("exact", GREY, subject.part, Style::Dashed, truth);
    let verdict = halt.map_or(format!("error {}", typeset(miss / size, 2)), |halt| halt.cause);
    chart.notes.push(format!("{label}, K = {order}: {verdict}."));
    Some(chart)
}
