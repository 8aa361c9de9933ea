//! TA. With `P = U'` and `V⁽ⁿ⁾` the two-point average, `u(t ± Δ) = V⁽ⁿ⁾ ± Δ P`. Writing `F±` for the rates there,
//!
//! ```text
//! U' = P        P' = (F₊ - F₋) / 2Δ        V⁽ⁿ⁺¹⁾ = (F₊ + F₋) / 2
//! ```
//!
//! These start at `t0 + Δ`, from an ordinary solve over the first `2Δ`.

use super::{Average, coefficient, combine, with_unknowns};
use crate::inside::chebyshev;
use crate::inside::gwrm::{self, Settings};
use crate::inside::model::{Model, readable};
use crate::inside::program::{Graph, Id, Node, Var};
use crate::inside::result::Pass;
use crate::inside::result::Solution;

pub struct Averaged {
    /// Its unknowns are each `U`, `V`, `V'`, …, `V⁽ⁿ⁾` and `P`; in the short form each `U` and the forcings' averages.
    pub model: Model,
    pub functions: usize,
    /// The ordinary solve over the first `2Δ`.
    pub opening: Pass,
    /// Evaluations of the original rates in one of the new ones.
    pub cost: usize,
    /// Δ, negative on a backward span.
    delta: f64,
    average: Average,
}

type Unknowns = Vec<(String, Id, f64)>;

/// The outer error is a refusal. The inner one is the opening solve, where that did not get through.
pub fn rewrite(model: &Model, average: Average, settings: Settings) -> Result<Result<Averaged, Box<Pass>>, String> {
    let [start, end] = model.span();
    let (delta, length) = (average.half_width.copysign(end - start), (end - start).abs());
    if !(average.half_width >= 1e-9 * length && average.half_width < 0.5 * length) {
        let [low, high] = [1e-9 * length, 0.5 * length].map(readable);
        return Err(format!("The average's half-width must be at least {low} and under half of the span, {high}."));
    } else if !model.events.is_empty() {
        return Err("The running average cannot be solved for in a model with events.".into());
    } else if average.shortcut && !has_constant_coefficients(model) {
        return Err("The short form of the average needs linear equations with constant coefficients.".into());
    }
    let ordinary =
        Settings { until: Some(start + 2.0 * delta), budget: settings.budget, ..Settings::new(settings.tolerance) };
    let opening = gwrm::solve(model, ordinary, &mut |_, _| {});
    let Some(later) = opening.solution.at(start + 2.0 * delta) else { return Ok(Err(Box::new(opening))) };
    let mut graph = model.graph.clone();
    let means = means(&opening.solution, later.len());
    let unknowns = match average.shortcut {
        true => short_form(model, &mut graph, delta, &means, ordinary),
        false => general_form(model, &mut graph, delta, average.derivative, &means, &later),
    };
    let ends = [start + delta, end - delta].map(|t| graph.constant(t));
    let (functions, cost) = if average.shortcut { (unknowns.len(), 1) } else { (2 * later.len(), 2) };
    let model = Model { ends, ..with_unknowns(model, graph, unknowns) };
    Ok(Ok(Averaged { model, functions, opening, cost, delta, average }))
}

/// The average of each unknown over all that was solved.
fn means(solution: &Solution, count: usize) -> Vec<f64> {
    let ([start, end], mut sums) = (solution.span().unwrap_or_default(), vec![0.0; count]);
    for piece in &solution.pieces {
        let share = (piece.end - piece.start) / (end - start);
        sums.iter_mut().zip(piece.series()).for_each(|(sum, series)| *sum += share * chebyshev::mean(series));
    }
    sums
}

/// Time, replaced by itself plus `offset`.
fn later_time(graph: &mut Graph, offset: f64) -> (Var, Id) {
    let (time, offset) = (graph.var(Var::Time), graph.constant(offset));
    (Var::Time, graph.add(time, offset))
}

fn general_form(model: &Model, graph: &mut Graph, delta: f64, n: usize, means: &[f64], later: &[f64]) -> Unknowns {
    let (count, earlier) = (means.len(), model.initial_state());
    let [two_point, slope] = [n + 1, n + 2].map(|group| group * count);
    let [ahead, behind] = [delta, -delta].map(|offset| {
        let mut values = vec![later_time(graph, offset)];
        for i in 0..count {
            let (middle, slope) = (graph.var(Var::state(two_point + i)), graph.var(Var::state(slope + i)));
            let change = graph.scale(offset, slope);
            values.push((Var::state(i), graph.add(middle, change)));
        }
        graph.assign(&model.rates(), &values)
    });
    let unknown = |k: usize| {
        let i = k % count;
        let (rate, initial) = if k < count {
            (graph.var(Var::state(slope + i)), means[i])
        } else if k < two_point {
            (graph.var(Var::state(k + count)), 0.0)
        } else if k < slope {
            let sum = graph.add(ahead[i], behind[i]);
            (graph.scale(0.5, sum), 0.5 * (later[i] + earlier[i]))
        } else {
            let difference = graph.sub(ahead[i], behind[i]);
            (graph.scale(0.5 / delta, difference), 0.5 / delta * (later[i] - earlier[i]))
        };
        (model.unknowns[i].name.clone(), rate, initial)
    };
    (0..slope + count).map(unknown).collect()
}

/// Whether the model is `u' = M u + f(t)` with a constant `M`.
pub fn has_constant_coefficients(model: &Model) -> bool {
    let (mut graph, rates) = (model.graph.clone(), model.rates());
    let Some(gradients) = graph.gradients(&rates, Var::is_state) else { return false };
    let (varies, has_state) = (graph.dependence(|var| !var.is_uniform()), graph.dependence(Var::is_state));
    // A switch has no derivative to show that it is not linear.
    let switches = |id: &Id| matches!(graph.node(*id), Node::Unary(op, _) if op.is_switch() && has_state[id.index()]);
    !gradients.iter().flatten().any(|entry| varies[entry.1.index()]) && !graph.reachable(&rates).iter().any(switches)
}

/// `U' = M U + g`, where `g` is the running average of `f`. One that varies is an unknown too:
/// `g' = (f(t + Δ) - f(t - Δ)) / 2Δ`.
fn short_form(model: &Model, graph: &mut Graph, delta: f64, means: &[f64], ordinary: Settings) -> Unknowns {
    let (count, zero) = (means.len(), graph.constant(0.0));
    let at_rest: Vec<(Var, Id)> = (0..count).map(|i| (Var::state(i), zero)).collect();
    let (forcings, varies) = (graph.assign(&model.rates(), &at_rest), graph.dependence(|var| var == Var::Time));
    let name = |i: usize| model.unknowns[i].name.clone();
    let quadrature = with_unknowns(model, graph.clone(), (0..count).map(|i| (name(i), forcings[i], 0.0)).collect());
    let integrals = gwrm::solve(&quadrature, ordinary, &mut |_, _| {}).solution;
    let integrals = ordinary.until.and_then(|t| integrals.at(t)).unwrap_or(vec![f64::NAN; count]);
    let (mut averages, mut forced) = (Unknowns::new(), Unknowns::new());
    for (i, gradient) in graph.gradients(&model.rates(), Var::is_state).unwrap_or_default().into_iter().enumerate() {
        let mut rate = forcings[i];
        if varies[rate.index()] {
            let [ahead, behind] = [delta, -delta].map(|offset| {
                let time = later_time(graph, offset);
                graph.assign(&[rate], &[time])[0]
            });
            let difference = graph.sub(ahead, behind);
            rate = graph.var(Var::state(count + forced.len()));
            forced.push((name(i), graph.scale(0.5 / delta, difference), 0.5 / delta * integrals[i]));
        }
        for (var, entry) in gradient {
            let unknown = graph.var(var);
            let term = graph.mul(entry, unknown);
            rate = graph.add(rate, term);
        }
        averages.push((name(i), rate, means[i]));
    }
    [averages, forced].concat()
}

impl Averaged {
    /// `u` itself: the opening, and then `V⁽ⁿ⁾ + Δ P` a time Δ later.
    pub fn recover(self, solved: &Solution, original: &Model) -> Solution {
        let (count, mut solution) = (original.unknowns.len(), self.opening.solution);
        if self.average.shortcut {
            return solution;
        }
        let (two_point, last) = ((self.average.derivative + 1) * count, self.model.span()[1]);
        let ahead = combine(solved, count, &|piece, i, k| {
            coefficient(piece, two_point + i, k) + self.delta * coefficient(piece, two_point + count + i, k)
        });
        for mut piece in ahead.pieces {
            piece.start = solution.span().map_or(piece.start, |span| span[1]);
            piece.end = if piece.end == last { original.span()[1] } else { piece.end + self.delta };
            solution.pieces.push(piece);
        }
        solution
    }
}
