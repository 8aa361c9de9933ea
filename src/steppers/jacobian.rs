//! The sparse Jacobian of an ODE's rates, at one point at a time.

use crate::inside::model::Model;
use crate::inside::program::{Program, Var};

pub struct Jacobian {
    program: Program,
    /// Time, then the unknowns.
    point: Vec<f64>,
    /// The row and column of each entry that is not identically zero.
    pub pattern: Vec<(usize, usize)>,
    /// The entries at the last point.
    pub values: Vec<f64>,
}

impl Jacobian {
    /// `None` if the derivatives are too many to hold.
    pub fn new(model: &Model) -> Option<Self> {
        let (mut graph, mut pattern, mut entries) = (model.graph.clone(), Vec::new(), Vec::new());
        for (row, gradient) in graph.gradients(&model.rates(), Var::is_state)?.into_iter().enumerate() {
            for (var, entry) in gradient {
                if let Var::State(column, _) = var {
                    pattern.push((row, column as usize));
                    entries.push(entry);
                }
            }
        }
        let program = Program::new(&graph, &model.inputs(), &entries, &model.parameter_values());
        Some(Self { program, point: vec![0.0; model.unknowns.len() + 1], pattern, values: vec![0.0; entries.len()] })
    }

    pub fn evaluate(&mut self, t: f64, state: &[f64]) {
        self.point[0] = t;
        self.point[1..].copy_from_slice(state);
        self.program.run(&self.point, &mut self.values, 1);
    }

    pub fn cost(&self) -> usize {
        self.program.cost()
    }
}
