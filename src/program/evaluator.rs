//! Evaluation of results. A program computes both sides of every choice, which for a long table is all of its rows.

use super::{Graph, Id, Node, Program, Var};
use std::sync::Arc;

/// Following branches, a node takes about as long as this many do in a program.
const SLOWDOWN: usize = 30;
/// The most nodes that one output may visit. It bounds the depth of the recursion too.
const MOST_VISITS: usize = 1000;

#[derive(Clone, Debug)]
pub enum Evaluator {
    Whole(Box<Program>),
    /// Only the branch that each point takes.
    Branching(Arc<Branches>),
}

#[derive(Debug)]
pub struct Branches {
    nodes: Vec<Node>,
    /// For each node that is an input, its row.
    rows: Vec<Option<u32>>,
    outputs: Vec<Id>,
    parameters: Vec<f64>,
}

impl Evaluator {
    pub fn new(graph: &Graph, inputs: &[Id], outputs: &[Id], parameters: &[f64]) -> Self {
        if !is_mostly_untaken(graph, outputs) {
            return Self::Whole(Box::new(Program::new(graph, inputs, outputs, parameters)));
        }
        let mut rows = vec![None; graph.size()];
        (0..).zip(inputs).for_each(|(row, input)| rows[input.index()] = Some(row));
        let nodes = graph.nodes_from(0).map(|(_, node)| node).collect();
        Self::Branching(Arc::new(Branches { nodes, rows, outputs: outputs.into(), parameters: parameters.into() }))
    }

    /// As [`Program::run`], and then [`Program::mend`].
    pub fn run(&self, inputs: &[f64], outputs: &mut [f64], points: usize) {
        match self {
            Self::Whole(program) => {
                let mut program = program.clone();
                program.run(inputs, outputs, points);
                program.mend(inputs, outputs, points);
            }
            Self::Branching(branches) => branches.run(inputs, outputs, points),
        }
    }

    /// As [`Program::interpret`].
    pub fn interpret(&mut self, inputs: &[f64], outputs: &mut [f64], points: usize) {
        match self {
            Self::Whole(program) => program.interpret(inputs, outputs, points),
            Self::Branching(branches) => branches.run(inputs, outputs, points),
        }
    }
}

fn is_mostly_untaken(graph: &Graph, outputs: &[Id]) -> bool {
    let nodes = graph.reachable(outputs);
    let mut visits = vec![0; graph.size()];
    for &id in &nodes {
        let below = match graph.node(id) {
            Node::Select(condition, a, b) => visits[condition.index()] + visits[a.index()].max(visits[b.index()]),
            node => node.operands().map(|a| visits[a.index()]).sum(),
        };
        visits[id.index()] = MOST_VISITS.min(below + 1);
    }
    let visits = || outputs.iter().map(|id| visits[id.index()]);
    visits().all(|count| count < MOST_VISITS) && SLOWDOWN * visits().sum::<usize>() < nodes.len()
}

impl Branches {
    fn run(&self, inputs: &[f64], outputs: &mut [f64], points: usize) {
        for (place, value) in outputs.iter_mut().enumerate() {
            *value = self.value(self.outputs[place / points], &|row| inputs[row * points + place % points]);
        }
    }

    fn value(&self, id: Id, input: &dyn Fn(usize) -> f64) -> f64 {
        match (self.rows[id.index()], self.nodes[id.index()]) {
            (Some(row), _) => input(row as usize),
            (_, Node::Select(condition, a, b)) => match self.value(condition, input) {
                undefined if undefined.is_nan() => undefined,
                truth => self.value(if truth == 0.0 { b } else { a }, input),
            },
            (_, node) => node.value(
                |operand| self.value(operand, input),
                |var| if let Var::Parameter(i) = var { self.parameters[i as usize] } else { f64::NAN },
            ),
        }
    }
}
