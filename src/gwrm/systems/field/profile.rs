//! The initial profile, and the places in x where the model itself calls for a subdomain to end.

use super::space::{Space, chopped};
use crate::inside::gwrm::interval::Rule;
use crate::inside::gwrm::watch::{Axes, Lookout, MOST_AXES, Point};
use crate::inside::model::{Model, readable};
use crate::inside::program::{Id, Node, Program, Var};
use crate::inside::result::Halt;

/// Points at which a guard is searched for changes.
const SCAN: usize = 4096;
const MOST_LANDMARKS: usize = 256;

/// Evaluates expressions of the coordinates at the start of the span, at each `y` for each `x`.
pub fn at_start(model: &Model, roots: &[Id], xs: &[f64], ys: &[f64]) -> Vec<f64> {
    let each_x: Vec<f64> = xs.iter().flat_map(|&x| std::iter::repeat_n(x, ys.len())).collect();
    at_points(model, roots, &each_x, &ys.repeat(xs.len()))
}

/// As [`at_start`], where a point is an `x` and the `y` of the same index.
pub fn at_points(model: &Model, roots: &[Id], xs: &[f64], ys: &[f64]) -> Vec<f64> {
    let mut graph = model.graph.clone();
    let coordinates = [Var::Time, Var::Space(0), Var::Space(1)].map(|var| graph.var(var));
    let inputs = [&vec![model.span()[0]; xs.len()], xs, ys].concat();
    let mut values = vec![0.0; roots.len() * xs.len()];
    Program::new(&graph, &coordinates, roots, &model.parameter_values()).run(&inputs, &mut values, xs.len());
    values
}

/// The switches in `roots` that vary in space.
pub fn switches_in(model: &Model, roots: &[Id]) -> Vec<Id> {
    let (graph, varies) = (&model.graph, model.graph.dependence(|var| matches!(var, Var::Space(_))));
    let is_switch = |id: &Id| matches!(graph.node(*id), Node::Unary(op, _) if op.is_switch()) && varies[id.index()];
    graph.reachable(roots).into_iter().filter(is_switch).take(MOST_LANDMARKS).collect()
}

pub fn initial_values(model: &Model) -> Vec<Id> {
    model.unknowns.iter().map(|unknown| unknown.initial).collect()
}

pub fn has_switch(model: &Model) -> bool {
    !switches_in(model, &initial_values(model)).is_empty()
}

/// The state at the start. With `minds_edges`, a plane's jumps are placed more finely than its nodes lie.
pub fn fit(model: &Model, space: &Space, minds_edges: bool) -> Result<Vec<f64>, Halt> {
    // One domain has no breaks at a profile's jumps, so it takes more nodes to find their share of each mode.
    let nodes = |modes: usize| if minds_edges { 6 * modes + 96 } else { (4 * modes).max(160) };
    let dense = space.is_plane().then(|| Space::new((*space.grid).clone(), nodes));
    let space = dense.as_ref().unwrap_or(space);
    let [xs, ys] = space.axes([None; 2]);
    let mut values = at_start(model, &initial_values(model), &xs, &ys);
    if let Some(k) = values.iter().position(|value| !value.is_finite()) {
        let (name, x) = (&model.unknowns[k / (xs.len() * ys.len())].name, readable(xs[k / ys.len() % xs.len()]));
        return Err(Halt::because(format!(
            "the initial profile of `{name}` is not a finite number at {} = {x}",
            model.space[0].name
        )));
    }
    if minds_edges {
        super::edges::average_cut_cells(model, space, &mut values);
    }
    let block = space.grid.modes[0] * space.grid.modes[1];
    Ok(space.fit(&values).chunks(block).flat_map(|block| chopped(block.to_vec())).collect())
}

/// In one dimension, where the switches in `roots` change, and breaks that keep their narrow features in sight.
/// `is_fixed` tells which variables stay as they are at the start.
pub fn landmarks(model: &Model, roots: &[Id], is_fixed: impl Fn(Var) -> bool) -> Vec<f64> {
    let (graph, [left, right]) = (&model.graph, model.extent(0));
    let (has_x, moves) = (graph.dependence(|var| var == Var::Space(0)), graph.dependence(|var| !is_fixed(var)));
    let is_switch = |id: &Id| {
        matches!(graph.node(*id), Node::Unary(op, _) if op.is_switch()) && has_x[id.index()] && !moves[id.index()]
    };
    let switches: Vec<Id> = graph.reachable(roots).into_iter().filter(is_switch).take(MOST_LANDMARKS).collect();
    let xs: Vec<f64> = (0..=SCAN).map(|k| left + (right - left) * k as f64 / SCAN as f64).collect();
    let modes = at_start(model, &switches, &xs, &[0.0]);
    let changes = modes.chunks(xs.len()).enumerate().flat_map(|(switch, modes)| {
        (0..SCAN).filter(move |&k| modes[k] != modes[k + 1]).map(move |k| (switch, modes[k], k))
    });
    let mut brackets: Vec<_> =
        changes.take(MOST_LANDMARKS).map(|(switch, mode, k)| (switch, mode, [xs[k], xs[k + 1]])).collect();
    for _ in 0..if brackets.is_empty() { 0 } else { 44 } {
        let middles: Vec<f64> = brackets.iter().map(|(.., [a, b])| 0.5 * (a + b)).collect();
        let modes = at_start(model, &switches, &middles, &[0.0]);
        for (k, (switch, mode, ends)) in brackets.iter_mut().enumerate() {
            ends[usize::from(modes[*switch * middles.len() + k] != *mode)] = middles[k];
        }
    }
    let mut breaks: Vec<f64> = brackets.iter().map(|(.., ends)| ends[1]).collect();
    let [start, _] = model.span();
    let scene = |var, point: &Point| match var {
        Var::Space(0) => point[0],
        Var::Parameter(i) => model.parameters[i as usize].value,
        _ => start,
    };
    let axes = |var: Var| (!var.is_state()).then_some(if var == Var::Space(0) { Axes::only(0) } else { Axes::NONE });
    let mut lookout = Lookout::new(graph, roots, axes, |_| true);
    lookout.find_peaks(&scene, [[left; MOST_AXES], [right; MOST_AXES]]);
    let mut pending = vec![(left, right)];
    while let Some((a, b)) = pending.pop().filter(|_| breaks.len() < MOST_LANDMARKS) {
        if b - a > 1e-6 * (right - left) && lookout.is_missed_by(Rule::with_nodes(16), &scene, [a, b]) {
            breaks.push(0.5 * (a + b));
            pending.extend([(a, 0.5 * (a + b)), (0.5 * (a + b), b)]);
        }
    }
    breaks
}
