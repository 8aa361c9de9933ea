//! Joints at the kinks and jumps that the solution itself causes, as in `abs(y)`.
//!
//! One that lies between an interval's end and its first node would leave no trace in the series.

use super::curve::Curve;
use super::rule::{Rule, spread};
use super::seeds::insert;
use super::system::run;
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::program::{Id, Node, Program, Unary, Var};

/// A guard that is within this share of the tolerance from its level has not crossed it.
const ON_THE_LEVEL: f64 = 1e-3;
const ROUNDING: f64 = 1e-14;
const BISECTIONS: usize = 52;

pub struct Kinks {
    guards: Program,
    switches: Vec<Unary>,
}

impl Kinks {
    pub fn new(model: &Model) -> Self {
        let graph = &model.graph;
        let has_state = graph.dependence(Var::is_state);
        let as_switch = |id| match graph.node(id) {
            Node::Unary(op, guard) if op.is_switch() && has_state[guard.index()] => Some((op, guard)),
            _ => None,
        };
        let (switches, guards): (Vec<Unary>, Vec<Id>) =
            graph.reachable(&model.rates()).into_iter().filter_map(as_switch).unzip();
        Self { guards: Program::new(graph, &model.inputs(), &guards, &model.parameter_values()), switches }
    }

    /// The curve's mesh with a joint at each change of a switch. `None` if it has them all.
    pub fn refined(&mut self, curve: &Curve, rule: &Rule, tol: f64) -> Option<Vec<f64>> {
        self.switches.first()?;
        let mut points = spread(&[&[-1.0], &rule.nodes[..]].concat(), &curve.mesh);
        points.push(curve.mesh[curve.intervals()]);
        let mut mesh = curve.mesh.clone();
        for (number, values) in self.along(curve, &points).chunks_exact(points.len()).enumerate() {
            let switch = self.switches[number];
            let noise = (ON_THE_LEVEL * tol).max(ROUNDING) * largest(values);
            let is_clear = |value: &f64| switch.apply(value - noise) == switch.apply(value + noise);
            for (ends, pair) in points.windows(2).zip(values.windows(2)) {
                let level = switch.apply(pair[0]);
                if pair.iter().all(is_clear) && level != switch.apply(pair[1]) {
                    let [mut before, mut after] = [ends[0], ends[1]];
                    for _ in 0..BISECTIONS {
                        let middle = before + 0.5 * (after - before);
                        let is_same = switch.apply(self.along(curve, &[middle])[number]) == level;
                        *(if is_same { &mut before } else { &mut after }) = middle;
                    }
                    insert(&mut mesh, &[after]);
                }
            }
        }
        (mesh.len() > curve.mesh.len()).then_some(mesh)
    }

    fn along(&mut self, curve: &Curve, points: &[f64]) -> Vec<f64> {
        run(&mut self.guards, &[points, &curve.sample(points)].concat(), points.len())
    }
}
