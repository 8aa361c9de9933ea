//! SIR at work on equation (9) of one interval, beside Newton's method from the same guess.

use super::diagnostics::solution;
use super::reference::Reference;
use super::{Chart, GREY, Scale, Style, Subject, curve, value};
use crate::inside::linalg::largest;
use crate::inside::result::Piece;
use crate::inside::sgwrm::{Equations, Interval};
use crate::inside::sir::{Iterate, Variant};
use crate::inside::study::number::{even_steps, typeset};

/// How long the interval is taken, and that as a multiple of its own length.
pub const LENGTHS: [&str; 5] = ["as solved", "twice", "4 times", "8 times", "to the end"];
const FACTORS: [f64; 5] = [1.0, 2.0, 4.0, 8.0, f64::INFINITY];
const MOST_ITERATIONS: usize = 100;
/// Each of those factors and inverts a dense matrix of this size.
const MOST_COEFFICIENTS: usize = 200;
/// The first few iterates are drawn, since the later ones lie on the last or far outside.
const DRAWN_ITERATES: usize = 8;
/// Of a solver that does not converge, whose iterates swing wildly.
const DRAWN_STRAYS: usize = 4;
/// Beside a solver that converges, one that does not is drawn for this many times its iterations.
const LONGER: usize = 3;
const SAMPLES: usize = 120;
/// Of the true curve's range, above and below it.
const HEADROOM: f64 = 0.8;
/// A root that is this far from the solution, relative to its size, does not draw it.
const SPURIOUS: f64 = 0.5;
const RESIDUALS: [f64; 2] = [1e-16, 1e16];

/// One solver's way from the guess.
struct Trail {
    label: &'static str,
    iterates: Vec<Piece>,
    /// At each iterate: the largest residual, and the largest entry of R.
    residuals: Vec<f64>,
    dampings: Vec<f64>,
    root: Option<Piece>,
}

pub fn on_one_interval(subject: &Subject) -> Option<Chart> {
    let Subject { model, view, options, .. } = subject;
    let pieces = solution(subject)?.pieces;
    let index = (view.amount("interval").unwrap_or(1.0) as usize).clamp(1, pieces.len()) - 1;
    let start = pieces[index].start;
    let stretched = start + FACTORS[view.choice("length", &LENGTHS)] * (pieces[index].end - start);
    let last = model.span()[1];
    let ends = [start, if (stretched - start).abs() < (last - start).abs() { stretched } else { last }];
    let b = if index == 0 { model.initial_state() } else { pieces[index].values(start).collect() };

    let setup = options.setup();
    if b.len() * (setup.order + 1) > MOST_COEFFICIENTS {
        return Some(Chart::notice(&format!(
            "This view takes at most {MOST_COEFFICIENTS} coefficients in an interval."
        )));
    }
    let mut equations = match Equations::new(model, setup) {
        Ok(equations) => equations,
        Err(refusal) => return Some(Chart::notice(&refusal)),
    };
    let sizes: Vec<f64> = pieces[index].series().map(largest).collect();
    let interval = Interval { ends, b: &b, sizes: &sizes };
    let sir = if view.is_on("sub_iterations") { Variant::SubIterations } else { Variant::Plain };
    let trails = [(sir, "SIR"), (Variant::Newton, "Newton")].map(|solver| Trail::new(&mut equations, interval, solver));

    let reference = Reference::of(subject);
    let times = even_steps(ends, SAMPLES);
    let (unknown, name) = subject.unknown();
    let truth = curve(&times, &|t| value(&reference.outcome.solution, unknown, t));
    let mut chart =
        if view.is_on("iterates") { iterates(subject, &trails, &times, &truth) } else { residuals(&trails) };
    chart.notes.push(format!("{} to {}, K = {}.", subject.at(start), typeset(ends[1], 3), setup.order));
    chart.notes.extend(trails.iter().map(|trail| trail.verdict(unknown, name, &truth)));
    Some(chart)
}

impl Trail {
    fn new(equations: &mut Equations, interval: Interval, (variant, label): (Variant, &'static str)) -> Self {
        let guess = equations.constant(interval.b);
        let mut points = Vec::new();
        let mut residuals = Vec::new();
        let mut dampings = Vec::new();
        let root = equations.solve(interval, &guess, (variant, MOST_ITERATIONS), 1, &mut |iterate: Iterate| {
            points.push(iterate.x.to_vec());
            residuals.push(largest(iterate.residual).clamp(RESIDUALS[0], RESIDUALS[1]));
            dampings.push(largest(iterate.damping));
        });
        let iterates = points.iter().map(|a| equations.piece(interval.ends, a)).collect();
        let root = root.converged.then(|| equations.piece(interval.ends, &root.x));
        Self { label, iterates, residuals, dampings, root }
    }

    fn verdict(&self, unknown: usize, name: &str, truth: &[[f64; 2]]) -> String {
        let Self { label, root, iterates, .. } = self;
        let Some(root) = root else { return format!("{label} does not converge.") };
        let size = truth.iter().fold(f64::MIN_POSITIVE, |size, [_, y]| size.max(y.abs()));
        let misses = truth.iter().filter_map(|&[t, y]| Some((root.values(t).nth(unknown)? - y).abs()));
        let error = misses.fold(0.0, f64::max) / size;
        let count = iterates.len();
        if error > SPURIOUS {
            format!("{label} takes {count} iterations, to a root far from the solution.")
        } else {
            format!("{label} takes {count} iterations, with an error of {} in {name}.", typeset(error, 2))
        }
    }
}

fn residuals(trails: &[Trail]) -> Chart {
    let damping = Scale { range: Some([-0.05, 1.05]), ..Scale::new("damping R, largest entry", false) };
    let mut chart = Chart::new(vec![Scale::new("iteration", false), Scale::new("residual of Eq. 9", true), damping]);
    let longest = trails.iter().filter(|trail| trail.root.is_some()).map(|trail| trail.iterates.len()).max();
    let drawn = longest.map_or(MOST_ITERATIONS, |longest| LONGER * longest);
    for (colour, trail) in trails.iter().enumerate() {
        for (pane, values) in [&trail.residuals, &trail.dampings].into_iter().enumerate() {
            let points = values.iter().take(drawn).enumerate().map(|(count, &value)| [count as f64, value]);
            chart.add(trail.label, colour, pane, Style::Beads, points.collect());
        }
    }
    chart
}

fn iterates(subject: &Subject, trails: &[Trail], times: &[f64], truth: &[[f64; 2]]) -> Chart {
    let (unknown, name) = subject.unknown();
    let [low, high] = truth.iter().fold([f64::MAX, f64::MIN], |[low, high], &[_, y]| [low.min(y), high.max(y)]);
    let range = (high > low).then_some([low - HEADROOM * (high - low), high + HEADROOM * (high - low)]);
    let axis = Scale { range: Some([times[0], times[SAMPLES]]), ..Scale::new(&subject.model.variable, false) };
    let mut chart = Chart::new(vec![axis]);
    let drawn = |piece: &Piece| curve(times, &|t| piece.values(t).nth(unknown));
    for (pane, trail) in trails.iter().enumerate() {
        chart.scales.push(Scale { range, ..Scale::new(&format!("{name}, by {}", trail.label), false) });
        chart.add("true", GREY, pane, Style::Dashed, truth.to_vec());
        if let Some(root) = &trail.root {
            chart.add("root", 0, pane, Style::Line, drawn(root));
        }
        let (every, count) = match trail.root {
            Some(_) => ((trail.iterates.len() / (2 * DRAWN_ITERATES)).max(1), DRAWN_ITERATES),
            None => (1, DRAWN_STRAYS),
        };
        for (rank, iterate) in trail.iterates.iter().step_by(every).take(count).enumerate() {
            let label = [(0, "guess"), (DRAWN_ITERATES / 2, "iterates")].into_iter().find(|entry| entry.0 == rank);
            let colour = Chart::shade(rank as f64 / (DRAWN_ITERATES - 1) as f64);
            chart.add(label.map_or("", |entry| entry.1), colour, pane, Style::Line, drawn(iterate));
        }
    }
    chart
}
