//! Expressions in the unknowns and their derivatives in x, with their slopes by each of those.

use crate::inside::program::{Graph, Id, Program, Var};

/// Which derivative a slope is.
#[derive(Clone, Copy)]
pub(crate) struct Slope {
    /// The expression's place among the roots.
    pub of: usize,
    /// The unknown that it is by.
    pub by: usize,
    /// Derivatives in x that this unknown carries.
    pub order: usize,
}

/// The slopes of `roots` that are not identically zero. `None` if they are too many to hold.
pub(super) fn slopes(graph: &mut Graph, roots: &[Id]) -> Option<(Vec<Slope>, Vec<Id>)> {
    let mut pattern = Vec::new();
    let mut values = Vec::new();
    for (of, gradient) in graph.gradients(roots, Var::is_state)?.into_iter().enumerate() {
        for (var, value) in gradient {
            if let Var::State(by, [order, _]) = var {
                pattern.push(Slope { of, by: by as usize, order: order.into() });
                values.push(value);
            }
        }
    }
    Some((pattern, values))
}

/// Compiled expressions, with their values at the last points.
pub(crate) struct Terms {
    pub pattern: Vec<Slope>,
    vars: Vec<Var>,
    /// The first gives the expressions, and the second their slopes after them.
    programs: [Program; 2],
    points: usize,
    inputs: Vec<f64>,
    outputs: Vec<f64>,
}

impl Terms {
    /// `None` if the slopes are too many to hold.
    pub fn new(graph: &mut Graph, roots: &[Id], parameters: &[f64]) -> Option<Self> {
        let (pattern, slopes) = slopes(graph, roots)?;
        let mut vars = graph.vars(roots);
        vars.retain(|var| !var.is_uniform());
        let inputs: Vec<Id> = vars.iter().map(|&var| graph.var(var)).collect();
        let with_slopes = [roots, &slopes].concat();
        let programs = [roots, &with_slopes].map(|outputs| Program::new(graph, &inputs, outputs, parameters));
        Some(Self { pattern, vars, programs, points: 0, inputs: Vec::new(), outputs: Vec::new() })
    }

    /// `fill` writes a variable's values at all the points.
    pub fn evaluate(&mut self, points: usize, with_slopes: bool, mut fill: impl FnMut(Var, &mut [f64])) {
        self.points = points;
        self.inputs.resize(self.vars.len() * points, 0.0);
        self.outputs.resize(self.programs[1].outputs() * points, 0.0);
        for (&var, row) in self.vars.iter().zip(self.inputs.chunks_exact_mut(points)) {
            fill(var, row);
        }
        let program = &mut self.programs[usize::from(with_slopes)];
        let length = program.outputs() * points;
        program.run(&self.inputs, &mut self.outputs[..length], points);
    }

    /// One expression after another, each at all the points.
    pub fn values(&self) -> &[f64] {
        &self.outputs[..self.programs[0].outputs() * self.points]
    }

    /// Each slope with its values, after an evaluation with slopes.
    pub fn slopes(&self) -> impl Iterator<Item = (Slope, &[f64])> {
        let rows = self.outputs.chunks_exact(self.points.max(1)).skip(self.programs[0].outputs());
        self.pattern.iter().copied().zip(rows)
    }

    /// Instructions for each point.
    pub fn cost(&self, with_slopes: bool) -> usize {
        self.programs[usize::from(with_slopes)].cost()
    }
}
