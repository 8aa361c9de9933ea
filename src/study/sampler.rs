//! The values of a model's unknowns and named expressions, anywhere in a solution.

use crate::Solution;
use crate::model::Model;
use crate::program::{Id, Program, Var};

#[derive(Clone, Debug)]
pub struct Sampler {
    names: Vec<String>,
    /// The coordinates, unknowns and derivatives that `program` reads.
    inputs: Vec<Var>,
    program: Program,
}

impl Sampler {
    pub fn new(model: &Model) -> Self {
        let named = model.expressions.iter();
        let outputs: Vec<Id> =
            model.inputs().into_iter().skip(1).chain(named.clone().map(|named| named.value)).collect();
        let inputs: Vec<Var> = model.graph.vars(&outputs).into_iter().filter(|var| !var.is_uniform()).collect();
        let nodes: Vec<Id> = inputs.iter().filter_map(|&var| model.graph.find(var)).collect();
        Self {
            names: model
                .unknowns
                .iter()
                .map(|unknown| &unknown.name)
                .chain(named.map(|named| &named.name))
                .cloned()
                .collect(),
            program: Program::new(&model.graph, &nodes, &outputs, &model.parameter_values()),
            inputs,
        }
    }

    /// The unknowns, then the named expressions.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// For an ODE: for each name, its value at each time. NaN where that time was not solved.
    pub fn columns(&self, solution: &Solution, times: &[f64]) -> Vec<Vec<f64>> {
        let mut inputs = vec![f64::NAN; self.inputs.len() * times.len()];
        for (k, &t) in times.iter().enumerate() {
            let Some(piece) = solution.piece_at(t) else { continue };
            // The inputs are sorted: time, if it is read at all, and then every unknown.
            let time = (self.inputs.first() == Some(&Var::Time)).then_some(t);
            let targets = inputs[k..].iter_mut().step_by(times.len());
            targets.zip(time.into_iter().chain(piece.values(t))).for_each(|(target, value)| *target = value);
        }
        self.evaluate(&inputs, times.len())
    }

    /// For a PDE: for each name, its value at time `t`, at each `y` for each `x`. With one space dimension, `ys` is
    /// `[0.0]`. NaN where that time was not solved.
    pub fn fields(&self, solution: &Solution, t: f64, xs: &[f64], ys: &[f64]) -> Vec<Vec<f64>> {
        let points = xs.len() * ys.len();
        let Some((piece, grid)) = solution.piece_at(t).and_then(|piece| Some((piece, piece.grid.as_ref()?))) else {
            return vec![vec![f64::NAN; points]; self.names.len()];
        };
        let entries: Vec<f64> = piece.values(t).collect();
        let row = |var: &Var| match *var {
            Var::State(i, orders) => grid.sample(&entries[i as usize * grid.entries()..], orders, xs, ys),
            Var::Space(0) => (0..points).map(|k| xs[k / ys.len()]).collect(),
            Var::Space(_) => (0..points).map(|k| ys[k % ys.len()]).collect(),
            _ => vec![t; points],
        };
        self.evaluate(&self.inputs.iter().flat_map(row).collect::<Vec<f64>>(), points)
    }

    fn evaluate(&self, inputs: &[f64], points: usize) -> Vec<Vec<f64>> {
        let mut outputs = vec![0.0; self.names.len() * points];
        self.program.clone().run(inputs, &mut outputs, points);
        (0..self.names.len()).map(|k| outputs[k * points..][..points].to_vec()).collect()
    }
}
