//! The sparse Jacobian of an ODE's rates, at one point at a time.

use super::terms::slopes;
use crate::inside::model::Model;
use crate::inside::program::Program;

/// The derivatives of an ODE's rates by its unknowns.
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
        let mut graph = model.graph.clone();
        let (pattern, entries) = slopes(&mut graph, &model.rates())?;
        Some(Self {
            program: Program::new(&graph, &model.inputs(), &entries, &model.parameter_values()),
            point: vec![0.0; model.unknowns.len() + 1],
            pattern: pattern.iter().map(|slope| (slope.of, slope.by)).collect(),
            values: vec![0.0; entries.len()],
        })
    }

    /// Fills `values`.
    pub fn evaluate(&mut self, t: f64, state: &[f64]) {
        self.point[0] = t;
        self.point[1..].copy_from_slice(state);
        self.program.run(&self.point, &mut self.values, 1);
    }

    /// Instructions for each evaluation.
    pub fn cost(&self) -> usize {
        self.program.cost()
    }
}
