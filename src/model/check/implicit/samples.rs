//! Expressions at a few scattered points, which tells those that are zero everywhere and those that keep their sign.

use crate::inside::model::Parameter;
use crate::inside::program::{Binary, Graph, Id, Node, Unary, Var};
use std::array::from_fn;

/// How far each point lies from the start, as a share of each unknown's size. Near ones keep within narrow domains.
const SPREADS: [f64; POINTS] = [1e-4, 0.01, 0.1, 0.5, 1.5, 1.5, 2.0, 2.0, 4.0, 4.0, 4.0, 4.0, 4.0, 4.0, 7.0, 7.0];
const POINTS: usize = 16;
/// A value below this share of the terms that it is summed from is their rounding.
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// The size of a parameter that is zero. A product with it then has terms, where one that has underflowed has none.
const SIZE_OF_ZERO: f64 = 1e-100;
/// A switch takes values between these, so that it neither vanishes nor keeps its sign by chance.
const SWITCH_VALUES: [f64; 2] = [-1.0, 2.0];

/// A value, and the size of its terms, at each point.
type Sampled = [[f64; 2]; POINTS];

pub struct Samples {
    span: [f64; 2],
    start: Vec<f64>,
    parameters: Vec<Parameter>,
    nodes: Vec<Sampled>,
}

pub struct Look {
    /// Near the start.
    pub size: f64,
    pub keeps_sign: bool,
    pub is_constant: bool,
}

impl Samples {
    pub fn new(span: [f64; 2], start: Vec<f64>, parameters: &[Parameter]) -> Self {
        Self { span, start, parameters: parameters.to_vec(), nodes: Vec::new() }
    }

    /// Whether an expression is no more than the rounding of its `terms`, at all points where it is defined.
    pub fn cancels(&mut self, graph: &Graph, id: Id, terms: &[Id]) -> bool {
        self.catch_up(graph);
        let size = |point: usize| terms.iter().map(|term| self.nodes[term.index()][point][1]).sum::<f64>();
        let seen = (0..POINTS).map(|point| (self.nodes[id.index()][point][0], size(point)));
        let mut telling = seen.filter(|(value, size)| value.is_finite() && size.is_finite() && *size > 0.0).peekable();
        telling.peek().is_some() && telling.all(|(value, size)| value.abs() <= ROUNDING * size)
    }

    pub fn look(&mut self, graph: &Graph, id: Id) -> Look {
        self.catch_up(graph);
        let values = || self.nodes[id.index()].iter().map(|entry| entry[0]).filter(|value| value.is_finite());
        let first = values().next().unwrap_or(0.0);
        Look {
            size: first.abs(),
            keeps_sign: first != 0.0 && values().all(|value| value * first.signum() > 0.0),
            is_constant: values().all(|value| value == first),
        }
    }

    fn catch_up(&mut self, graph: &Graph) {
        for (id, node) in graph.nodes_from(self.nodes.len()) {
            let sampled = from_fn(|point| self.sample(id, node, point));
            self.nodes.push(sampled);
        }
    }

    /// The sizes follow first-order running error analysis, in which a function's value counts as exact.
    fn sample(&self, id: Id, node: Node, point: usize) -> [f64; 2] {
        let at = |operand: Id| self.nodes[operand.index()][point];
        let switch = |key: Id| SWITCH_VALUES[0] + (SWITCH_VALUES[1] - SWITCH_VALUES[0]) * scatter(key, point);
        let value = match node {
            Node::Unary(op, _) if op.is_switch() || op == Unary::Step => switch(id),
            Node::Select(c, a, b) => switch(c) * at(a)[0] + (1.0 - switch(c)) * at(b)[0],
            _ => node.value(|operand| at(operand)[0], |var| self.variable(var, scatter(id, point), SPREADS[point])),
        };
        let size = match node {
            Node::Var(Var::Parameter(_)) => value.abs().max(SIZE_OF_ZERO),
            Node::Unary(Unary::Neg, a) => at(a)[1],
            Node::Binary(Binary::Add | Binary::Sub, a, b) | Node::Select(_, a, b) => at(a)[1] + at(b)[1],
            Node::Binary(Binary::Mul, a, b) => at(a)[1] * at(b)[0].abs() + at(a)[0].abs() * at(b)[1],
            Node::Binary(Binary::Div, a, b) => (at(a)[1] + value.abs() * at(b)[1]) / at(b)[0].abs(),
            _ => value.abs(),
        };
        [value, size]
    }

    /// `share` lies between 0 and 1.
    fn variable(&self, var: Var, share: f64, spread: f64) -> f64 {
        let between = |[from, to]: [f64; 2]| from + share * spread.min(1.0) * (to - from);
        let around = |centre: f64| centre + (2.0 * share - 1.0) * spread * centre.abs().max(spread.min(1.0));
        match var {
            Var::Time => between(self.span),
            Var::Parameter(i) => {
                let Parameter { value, range, spectral, .. } = self.parameters[i as usize];
                range.filter(|_| spectral).map_or(value, between)
            }
            Var::State(i, _) => around(self.start.get(i as usize).copied().unwrap_or(0.0)),
            _ => around(0.0),
        }
    }
}

/// A number between 0 and 1 that looks random, by the finalizer of SplitMix64.
fn scatter(id: Id, point: usize) -> f64 {
    const ROUNDS: [(u32, u64); 3] =
        [(63, 0x9E37_79B9_7F4A_7C15), (30, 0xBF58_476D_1CE4_E5B9), (27, 0x94D0_49BB_1331_11EB)];
    let seed = (id.index() * POINTS + point + 1) as u64;
    let mixed = ROUNDS.iter().fold(seed, |bits, &(shift, factor)| (bits ^ (bits >> shift)).wrapping_mul(factor));
    mixed as f64 / u64::MAX as f64
}
