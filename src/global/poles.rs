//! The denominators that hold an unknown. A step across one's zero lands on another branch of the equations, as a
//! negative concentration does in `c/(K + c)`.

use super::curve::Curve;
use super::rule::Rule;
use super::system::{inputs, run};
use crate::inside::model::Model;
use crate::inside::program::{Binary, Id, Node, Program, Var};

pub struct Poles(Program);

impl Poles {
    pub fn new(model: &Model) -> Self {
        let graph = &model.graph;
        let has_state = graph.dependence(Var::is_state);
        let denominator = |id| match graph.node(id) {
            Node::Binary(Binary::Div, _, below) if has_state[below.index()] => Some(below),
            _ => None,
        };
        let denominators: Vec<Id> = graph.reachable(&model.rates()).into_iter().filter_map(denominator).collect();
        Self(Program::new(graph, &model.inputs(), &denominators, &model.parameter_values()))
    }

    /// Whether a denominator that has one sign all along the first curve loses it somewhere on the second.
    pub fn lie_between(&mut self, curves: [&Curve; 2], rule: &Rule) -> bool {
        if self.0.outputs() == 0 {
            return false;
        }
        let points = curves[0].intervals() * rule.count();
        let [before, after] = curves.map(|curve| run(&mut self.0, &inputs(curve, rule), points));
        let has_sign = |values: &[f64], sign: f64| values.iter().all(|value| value * sign > 0.0);
        let mut rows = before.chunks_exact(points).zip(after.chunks_exact(points));
        rows.any(|(before, after)| has_sign(before, before[0].signum()) && !has_sign(after, before[0].signum()))
    }
}
