//! The right-hand side, with a count of what it has cost.

use super::Node;
use crate::inside::model::Model;
use crate::inside::program::Program;

pub struct Rates {
    program: Program,
    /// Time, then the unknowns.
    point: Vec<f64>,
    pub evaluations: usize,
    pub iterations: usize,
    /// Multiplications, roughly.
    pub work: u64,
}

impl Rates {
    pub fn new(model: &Model) -> Self {
        let program = Program::new(&model.graph, &model.inputs(), &model.rates(), &model.parameter_values());
        Self { program, point: vec![0.0; model.unknowns.len() + 1], evaluations: 0, iterations: 0, work: 0 }
    }

    /// `inputs` holds a row of `points` values for time and for each unknown.
    pub fn run(&mut self, inputs: &[f64], rates: &mut [f64], points: usize) {
        self.program.run(inputs, rates, points);
        self.evaluations += points;
        self.work += 20 + 8 * self.program.cost() as u64;
    }

    /// Fills in a node's rates.
    pub fn complete(&mut self, node: &mut Node) {
        let mut point = std::mem::take(&mut self.point);
        point[0] = node.t;
        point[1..].copy_from_slice(&node.state);
        self.run(&point, &mut node.rates, 1);
        self.point = point;
    }
}
