//! What `slices` and `transform` gain or lose on a model.

use super::reference::Reference;
use super::{Chart, GREY, Scale, Style, Subject, crests, curve};
use crate::inside::analysis::exponents::Exponents;
use crate::inside::gwrm::{self, Solver};
use crate::inside::result::{Pass, Solution};
use crate::inside::study::number::typeset;
use crate::inside::study::{Options, method};
use crate::inside::techniques::slices::{self, Threads};
use crate::inside::techniques::transform::Transformed;

const DEFAULT_SLICES: usize = 8;
/// Of the first pass.
const DRAWN_ROUNDS: usize = 6;
const SMALLEST_ERROR: f64 = 1e-16;
const LARGEST_ERROR: f64 = 1e3;

/// The corrections in each round of Parareal, and its speed from the counted work.
pub fn slices(subject: &Subject) -> Option<Chart> {
    let model = &subject.model;
    let count = subject.options.slices.unwrap_or(DEFAULT_SLICES);
    let Options { tol, budget, .. } = *subject.options;
    let first = Options { tol, budget, ..Options::default() }.settings();
    let sliced = match slices::solve(model, count, (first, tol), &mut Threads::available(), &mut |_, _| {}) {
        Ok(sliced) => sliced?,
        Err(refusal) => return Some(Chart::notice(&refusal)),
    };
    let mut solver = Solver::new(model);
    let mut ordinary = 0;
    let mut counted = |settings, guide: Option<&Pass>| {
        let pass = solver.solve(settings, guide, &mut |_, _| {});
        ordinary += pass.counts.evaluations;
        pass
    };
    gwrm::verify(&mut counted, first, tol, model.unknowns.len());

    let mut chart = Chart::new(vec![subject.time_scale(), Scale::new("correction at each joint", true)]);
    let in_first = sliced.rounds.iter().filter(|round| round.pass == 1).count();
    for (index, round) in sliced.rounds.iter().take(in_first.min(DRAWN_ROUNDS)).enumerate() {
        let moved = round.corrections.iter().copied().filter(|&[_, correction]| correction > 0.0);
        chart.add(&format!("round {}", index + 1), index, 0, Style::Beads, moved.collect());
    }
    chart.add("tolerance", GREY, 0, Style::Dashed, model.span().map(|t| [t, tol]).into());
    let speed = |cores: usize| typeset(ordinary as f64 / sliced.longest_chain(cores) as f64, 2);
    chart.notes.push(format!(
        "{count} slices take {in_first} rounds, and {} more to check. Counted in evaluations, they are {} times as fast \
         as the ordinary solve on one core, and {} times on {count}. The loose solves, which cannot be shared, are {}% \
         of the ordinary solve's work.",
        sliced.rounds.len() - in_first,
        speed(1),
        speed(count),
        typeset((100.0 * sliced.serial as f64 / ordinary as f64).round(), 9),
    ));
    Some(chart)
}

/// The study's method with and without the transformation.
pub fn transform(subject: &Subject) -> Option<Chart> {
    let model = &subject.model;
    let options = Options { transform: false, ..subject.options.clone() };
    let plain = method::pass(model, &options, &mut |_, _| {});
    let (plain, Transformed { pass, stretches }) = match (plain, method::transformed(model, &options, &mut |_, _| {})) {
        (Ok(plain), Ok(transformed)) => (plain, transformed),
        (_, Err(refusal)) | (Err(refusal), _) => return Some(Chart::notice(&refusal)),
    };
    let reference = Reference::of(subject);
    let scales = [Scale::new("largest local exponent", false), Scale::new("error in u", true)];
    let mut chart = Chart::new([subject.time_scale()].into_iter().chain(scales).collect());

    let mut exponents = Exponents::new(model)?;
    let [start, end] = model.span();
    let direction = (end - start).signum();
    let mut of_u = Vec::new();
    let mut of_z = Vec::new();
    for &t in &reference.times {
        let Some(local) = pass.solution.at(t).and_then(|state| exponents.local(t, &state)) else { continue };
        let largest = local.iter().map(|[real, _]| direction * real).fold(f64::MIN, f64::max);
        let stretch = stretches.get(stretches.partition_point(|stretch| direction * (t - stretch.ends[1]) > 0.0));
        of_u.push([t, largest]);
        of_z.extend(stretch.map(|stretch| [t, largest - stretch.mu.abs()]));
    }
    let errors = |solution: &Solution| {
        let error = |t: f64| Some(reference.error_at(solution, t)?.clamp(SMALLEST_ERROR, LARGEST_ERROR));
        crests(&curve(&reference.times, &error))
    };
    let forms = [("as it is", of_u, &plain), ("transformed", of_z, &pass)];
    for (colour, (label, exponents, pass)) in forms.into_iter().enumerate() {
        chart.add(label, colour, 0, Style::Line, exponents);
        chart.add(label, colour, 1, Style::Line, errors(&pass.solution));
        let error = typeset(reference.error(&pass.solution), 2);
        let ending = if pass.halt.is_some() { ", and it stops early" } else { "" };
        let name = options.method.label();
        chart.notes.push(format!("{name}, {label}: error {error} in {} steps{ending}.", pass.counts.intervals));
    }
    chart.add("", GREY, 0, Style::Dashed, [start, end].map(|t| [t, 0.0]).into());
    chart.notes.push(format!("There are {} stretches.", stretches.len()));
    Some(chart)
}
