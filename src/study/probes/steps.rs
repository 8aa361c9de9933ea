//! A stepper's points and the segments between them, beside the true curve.

use super::reference::Reference;
use super::{Chart, GREY, Scale, Style, Subject, curve, value};
use crate::inside::classic::{Stepping, ode};
use crate::inside::result::{Pass, Solution};
use crate::inside::study::number::typeset;
use crate::inside::study::{Method, Options, View};

/// In the order of a course.
const STEPPERS: [Method; 7] = [
    Method::Euler,
    Method::Heun,
    Method::Rk4,
    Method::BackwardEuler,
    Method::Trapezoid,
    Method::GaussLegendre,
    Method::Lobatto,
];
const DEFAULT_STEPS: usize = 10;
/// More points than this would merge into a line.
pub const MOST_STEPS: usize = 100;
/// Points that stray further than this many times the curve's range leave the picture, so as not to flatten it.
const FURTHEST: f64 = 2.0;
const PADDING: f64 = 0.06;
const DIGITS: usize = 6;

/// The steppers that the view offers, by their names in prose.
pub fn labels() -> Vec<&'static str> {
    STEPPERS.iter().map(|method| method.label()).collect()
}

/// The view's stepper, or else the study's, or else Euler's.
pub fn method(view: &View, options: &Options) -> Method {
    let named =
        |method: &Method| view.text("method").is_some_and(|text| [method.name(), method.label()].contains(&text));
    let own = STEPPERS.contains(&options.method).then_some(options.method);
    STEPPERS.into_iter().find(named).or(own).unwrap_or(Method::Euler)
}

/// The view's number of steps, or else the study's.
pub fn count(view: &View, options: &Options) -> usize {
    let chosen = view.amount("steps").map(|steps| steps as usize).or(options.steps);
    chosen.unwrap_or(DEFAULT_STEPS).clamp(1, MOST_STEPS)
}

pub fn beside_truth(subject: &Subject) -> Option<Chart> {
    let Subject { model, view, options, .. } = subject;
    let method = method(view, options);
    let label = method.label();
    let formula = method.formula()?;
    let count = count(view, options);
    let (unknown, name) = subject.unknown();
    let step = |count| ode::solve(model, formula, Stepping::Fixed(count), options.budget, &mut |_, _| {});
    let pass = match step(count) {
        Ok(pass) => pass,
        Err(refusal) => return Some(Chart::notice(&refusal)),
    };
    let reference = Reference::of(subject);
    let exact = |t: f64| value(&reference.outcome.solution, unknown, t);
    let truth = curve(&reference.times, &exact);
    let [start, end] = model.span();
    let points = corners([start, model.initial_state()[unknown]], &pass.solution, unknown);

    let values = Scale { range: window(&truth, &points), ..Scale::new(name, false) };
    let times = Scale { range: Some(padded(start, end, 0.3 * PADDING)), ..Scale::new(&model.variable, false) };
    let mut chart = Chart::new(vec![times, values]);
    chart.row(&["n", &model.variable, label, "True", "Error"]);
    for (n, &[t, y]) in points.iter().enumerate() {
        // The start is given, so its error is none at all.
        let wanted = if n == 0 { Some(y) } else { exact(t) };
        let [wanted, error] = [(wanted, DIGITS), (wanted.map(|wanted| y - wanted), 3)]
            .map(|(number, digits)| number.map_or("–".into(), |number| typeset(number, digits)));
        chart.row(&[&n.to_string(), &typeset(t, DIGITS), &typeset(y, DIGITS), &wanted, &error]);
    }
    chart.add(label, 1, 0, Style::Beads, points);
    chart.add("true solution", GREY, 0, Style::Line, truth);

    let plural = if count == 1 { "" } else { "s" };
    chart.notes.push(format!("{count} step{plural} of h = {}.", typeset((end - start) / count as f64, 4)));
    let error = |pass: &Pass| Some((value(&pass.solution, unknown, end)? - exact(end)?).abs());
    if let Some(halt) = &pass.halt {
        chart.notes.push(format!("{label} stops: {}.", halt.cause));
    } else if let Some(miss) = error(&pass) {
        let doubled = step(2 * count).ok().as_ref().and_then(error);
        let twice = doubled.map_or(String::new(), |miss| format!(", and with twice the steps {}", typeset(miss, 3)));
        chart.notes.push(format!("The error at {} is {}{twice}.", subject.at(end), typeset(miss, 3)));
    }
    Some(chart)
}

/// The start, and the end of each step.
fn corners(start: [f64; 2], solution: &Solution, unknown: usize) -> Vec<[f64; 2]> {
    let ends = solution.pieces.iter().filter_map(|piece| Some([piece.end, piece.values(piece.end).nth(unknown)?]));
    [start].into_iter().chain(ends).collect()
}

/// The values to show: all of the true curve, and the points that are near it.
fn window(truth: &[[f64; 2]], points: &[[f64; 2]]) -> Option<[f64; 2]> {
    let range = |points: &[[f64; 2]]| {
        points.iter().fold([f64::MAX, f64::MIN], |[low, high], &[_, y]| [low.min(y), high.max(y)])
    };
    let [low, high] = range(truth);
    let [lowest, highest] = range(points);
    let reach = FURTHEST * (high - low);
    (high > low).then(|| padded(lowest.clamp(low - reach, low), highest.clamp(high, high + reach), PADDING))
}

fn padded(from: f64, to: f64, share: f64) -> [f64; 2] {
    [from - share * (to - from), to + share * (to - from)]
}
