//! What the paper reads from a solution: its exponents, its shape, and the inside of its intervals.

use super::{Chart, GREY, SAMPLES, Scale, Style, Subject, sample_times};
use crate::inside::analysis::exponents::{Exponents, Regime};
use crate::inside::analysis::shape::{self, Shape};
use crate::inside::gwrm::{self, Settings};
use crate::inside::result::{Piece, Solution};
use crate::inside::study::number::typeset;
use crate::inside::study::{Options, method};

/// Rows of a table, or series of a chart, for one unknown each.
const MOST_SHOWN: usize = 14;
/// The window τ of the finite-time exponents, by default, is this share of the span.
pub const WINDOW: f64 = 0.1;

/// The solution that the page shows. A locally steered one is the same without its check.
pub(super) fn solution(subject: &Subject) -> Option<Solution> {
    let Subject { model, options, .. } = subject;
    let solution = match options.is_steered_locally() {
        true => method::pass(model, options, &mut |_, _| {}).ok()?.solution,
        false => crate::inside::study::run_model(model, options, &mut ()).solution,
    };
    Some(solution).filter(|solution| !solution.pieces.is_empty())
}

pub fn exponents(subject: &Subject) -> Option<Chart> {
    let Subject { model, view, options, .. } = subject;
    // Stiffness is judged against GWRM's intervals, whichever method the study uses.
    let settings =
        Settings { budget: options.budget, ..Settings::new(options.tol.min(Options::default().tol) / 100.0) };
    let (solution, log) = (gwrm::solve(model, settings, &mut |_, _| {}).solution, view.is_on("log_y"));
    let (mut exponents, [start, end]) = (Exponents::new(model)?, solution.span()?);
    let window = view.amount("window").filter(|share| (1e-6..=1.0).contains(share)).unwrap_or(WINDOW) * (end - start);
    let growth = model.events.is_empty().then(|| exponents.growth(&solution)).flatten();
    let count = model.unknowns.len();
    let (mut local, mut finite) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    let (mut bands, mut last) = ([Vec::<[f64; 2]>::new(), Vec::new(), Vec::new()], None);
    for t in sample_times(&solution).into_iter().step_by(1 + count / 8) {
        let (piece, state) = (solution.piece_at(t)?, solution.at(t)?);
        let Some(values) = exponents.local(t, &state) else { continue };
        // On a log axis, an exponent that is zero but for rounding would be drawn as noise.
        let noise = 1e-13 * crate::inside::linalg::largest(values.as_flattened());
        let shown = |rate: f64| {
            [
                t,
                if !log {
                    rate
                } else if rate.abs() > noise {
                    rate.abs()
                } else {
                    f64::NAN
                },
            ]
        };
        local.iter_mut().zip(&values).for_each(|(curve, value)| curve.push(shown(value[0])));
        // On a logarithmic time axis one length of window cannot suit all times, so it grows with the time.
        let length = if view.is_on("log_x") { window * (t - start) / (end - start) } else { window };
        let rates = growth.as_ref().and_then(|growth| growth.exponents(t, t + length));
        finite.iter_mut().zip(rates.unwrap_or_default()).for_each(|(curve, rate)| curve.push(shown(rate)));
        let regime = Regime::of(&values, piece.end - piece.start);
        let (from, before) = last.replace((t, Some(regime))).unwrap_or((t, None));
        match bands[regime as usize].last_mut() {
            Some(band) if before == Some(regime) => band[1] = t,
            _ => bands[regime as usize].push([from, t]),
        }
    }
    let span =
        if view.is_on("log_x") { format!("{}·t", typeset(window / (end - start), 2)) } else { typeset(window, 3) };
    let [local_title, finite_title] =
        if log { ["local: |Re γ|", "finite-time: |γ|"] } else { ["local: Re γ", "finite-time: γ"] };
    let mut chart = Chart::new(vec![subject.time_scale(), Scale::new(local_title, log)]);
    chart.scales.extend(growth.is_some().then(|| Scale::new(&format!("{finite_title} over τ = {span}"), log)));
    for ((label, colour), bands) in [("stable", 2), ("stiff", 3), ("chaotic", 1)].into_iter().zip(bands) {
        chart.add(label, colour, 0, Style::Bands, bands);
    }
    for (pane, curves) in [local, finite].into_iter().enumerate() {
        for (rank, curve) in curves.into_iter().enumerate() {
            chart.add(["largest", "others"][rank.min(1)], [0, GREY][rank.min(1)], pane, Style::Line, curve);
        }
    }
    let t = view.amount("at").unwrap_or(start).clamp(start.min(end), start.max(end));
    let state = if t == start { model.initial_state() } else { solution.at(t)? };
    let listed = exponents.local(t, &state).map_or("undefined".into(), |values| list(&values));
    chart.notes.push(format!("At {}: γ = {listed}.", subject.at(t)));
    chart.notes.push("Local: true of one moment only. Tap for another.".into());
    chart.add("", GREY, 0, Style::Rules, vec![[t, f64::NAN]]);
    Some(chart)
}

fn list(exponents: &[[f64; 2]]) -> String {
    let noise = 1e-13 * crate::inside::linalg::largest(exponents.as_flattened());
    let spell = |&[real, imaginary]: &[f64; 2]| {
        let real = typeset(if real.abs() > noise { real } else { 0.0 }, 5);
        if imaginary > 0.0 { format!("{real} ± {}i", typeset(imaginary, 5)) } else { real }
    };
    let mut all: Vec<String> = exponents.iter().filter(|value| value[1] >= 0.0).map(spell).collect();
    if all.len() > 5 {
        all.splice(3..all.len() - 1, ["…".into()]);
    }
    all.join(", ")
}

pub fn modes(subject: &Subject) -> Option<Chart> {
    let (solution, unknowns, mut chart) = (solution(subject)?, &subject.model.unknowns, Chart::default());
    let (intervals, used) = (solution.pieces.len(), solution.pieces.iter().map(|piece| piece.modes).sum::<usize>());
    let accuracy = subject.options.paper().map_or(subject.options.tol, |paper| paper.epsilon);
    chart.row(&["Of", "S", "Extrema", "Eq. 19", "Eq. 20", "Used"]);
    for (index, unknown) in unknowns.iter().enumerate().take(MOST_SHOWN) {
        let Shape { steepness, extrema } = Shape::of(&solution, index, accuracy);
        let [coarse, fine] =
            shape::estimated_modes(extrema, intervals, unknowns.len()).map(|modes| typeset(modes.round(), 9));
        chart.row(&[&unknown.name, &typeset(steepness, 3), &extrema.to_string(), &coarse, &fine, &used.to_string()]);
    }
    chart.notes.push(format!(
        "S is the steepness. The last three columns count modes, in all {intervals} intervals. \
         Eq. 19 estimates them for an accuracy of 0.01 and Eq. 20 for 0.001, \
         each with the system's order, {}, added for every interval.",
        unknowns.len()
    ));
    Some(chart)
}

pub fn intervals(subject: &Subject) -> Option<Chart> {
    let solution = solution(subject)?;
    let scales = [("length", true), ("SIR iterations", false), ("left side of criterion (28)", true)];
    let mut chart = Chart::new(scales.map(|(title, log)| Scale::new(title, log)).into());
    chart.scales.insert(0, subject.time_scale());
    let measures: [fn(&Piece) -> f64; 3] =
        [|piece| (piece.end - piece.start).abs(), |piece| piece.iterations.into(), shape::criterion];
    let pieces = solution.pieces.iter().step_by(solution.pieces.len().div_ceil(SAMPLES));
    for (pane, measure) in measures.into_iter().enumerate() {
        let stairs = pieces.clone().flat_map(|piece| [piece.start, piece.end].map(|t| [t, measure(piece)]));
        chart.add("", pane, pane, Style::Line, stairs.collect());
    }
    if let Some(paper) = subject.options.paper() {
        let ends = [solution.pieces[0].end, solution.span()?[1]];
        chart.add("", GREY, 2, Style::Dashed, ends.map(|t| [t, paper.epsilon]).into());
        chart.notes.push(format!("{} intervals. The dashed line is ε.", solution.pieces.len()));
    }
    Some(chart)
}

pub fn coefficients(subject: &Subject) -> Option<Chart> {
    let solution = solution(subject)?;
    let index = (subject.view.amount("interval").unwrap_or(1.0) as usize).clamp(1, solution.pieces.len());
    let piece = &solution.pieces[index - 1];
    let mut chart = Chart::new(vec![Scale::new("mode k", false), Scale::new("|aₖ| / (|a₀| + |a₁|)", true)]);
    for (colour, (series, unknown)) in piece.series().zip(&subject.model.unknowns).enumerate().take(MOST_SHOWN) {
        let points = shape::decay(series).into_iter().enumerate().map(|(k, size)| [k as f64, size.max(1e-18)]);
        chart.add(&unknown.name, colour, 0, Style::Beads, points.collect());
    }
    if let Some(paper) = subject.options.paper() {
        chart.add("ε", GREY, 0, Style::Dashed, [0, piece.modes - 1].map(|k| [k as f64, paper.epsilon]).into());
    }
    chart.notes.push(format!(
        "Interval {index} of {}, {} to {}: {} iterations. The last two modes sum to {}.",
        solution.pieces.len(),
        subject.at(piece.start),
        typeset(piece.end, 3),
        piece.iterations,
        typeset(shape::criterion(piece), 2)
    ));
    Some(chart)
}
