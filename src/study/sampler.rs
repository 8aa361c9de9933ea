//! The values of a model's unknowns and named expressions, anywhere in a solution.

use super::sliding::Sliding;
use crate::inside::chebyshev;
use crate::inside::model::Model;
use crate::inside::program::{Evaluator, Id, Var};
use crate::inside::result::waves::{self, Packed};
use crate::inside::result::{Grid, Piece, Solution};

#[derive(Clone, Debug)]
pub struct Sampler {
    names: Vec<String>,
    /// The coordinates, unknowns and derivatives that `program` reads.
    inputs: Vec<Var>,
    program: Evaluator,
    /// For a PDE: those of `inputs` that each name depends on.
    reads: Vec<Vec<Var>>,
    unknowns: usize,
    sliding: Option<Sliding>,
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
            program: Evaluator::new(&model.graph, &nodes, &outputs, &model.parameter_values()),
            inputs,
            reads: outputs.iter().filter(|_| !model.space.is_empty()).map(|&id| model.graph.vars(&[id])).collect(),
            unknowns: model.unknowns.len(),
            sliding: Sliding::new(model),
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
        let mut columns = self.evaluate(&inputs, times.len());
        if let Some(sliding) = &self.sliding {
            sliding.mend(solution, times, &mut columns[self.unknowns..]);
        }
        columns
    }

    /// For a PDE: for each name, its value at time `t`, at each `y` for each `x`. With one space dimension, `ys` is
    /// `[0.0]`. NaN where that time was not solved.
    pub fn fields(&self, solution: &Solution, t: f64, xs: &[f64], ys: &[f64]) -> Vec<Vec<f64>> {
        let points = xs.len() * ys.len();
        match Self::rows(solution, &self.inputs, t, xs, ys) {
            Some(rows) => self.evaluate(&rows.concat(), points),
            None => vec![vec![f64::NAN; points]; self.names.len()],
        }
    }

    /// One of [`Sampler::fields`]. Only the fields and derivatives that it reads are sampled.
    pub fn field(&self, solution: &Solution, column: usize, t: f64, xs: &[f64], ys: &[f64]) -> Vec<f64> {
        let (points, reads) = (xs.len() * ys.len(), &self.reads[column]);
        let Some(mut rows) = Self::rows(solution, reads, t, xs, ys) else { return vec![f64::NAN; points] };
        if column < self.unknowns {
            return rows.swap_remove(0);
        }
        let mut inputs = vec![0.0; self.inputs.len() * points];
        for (var, row) in reads.iter().zip(rows) {
            if let Some(index) = self.inputs.iter().position(|input| input == var) {
                inputs[index * points..][..points].copy_from_slice(&row);
            }
        }
        self.evaluate(&inputs, points).swap_remove(column)
    }

    /// The values of each of `vars` at the points.
    fn rows(solution: &Solution, vars: &[Var], t: f64, xs: &[f64], ys: &[f64]) -> Option<Vec<Vec<f64>>> {
        let (points, piece) = (xs.len() * ys.len(), solution.piece_at(t)?);
        let (grid, tau) = (piece.grid.as_ref()?, chebyshev::to_unit(t, piece.start, piece.end));
        let mut basis = vec![0.0; piece.modes];
        chebyshev::basis(tau, &mut basis);
        let packed = Packed::of(piece);
        let row = |var: &Var| match (*var, &packed) {
            (Var::State(field, orders), Some(packed)) => {
                waves::sample(packed.bases, &packed.at(field as usize, t), orders, xs, ys)
            }
            (Var::State(field, orders), None) => {
                let series = piece.series().skip(field as usize * grid.entries()).take(grid.entries());
                let entries: Vec<f64> =
                    series.map(|series| series.iter().zip(&basis).map(|(a, b)| a * b).sum()).collect();
                grid.sample(&entries, orders, xs, ys)
            }
            (Var::Space(0), _) => (0..points).map(|k| xs[k / ys.len()]).collect(),
            (Var::Space(_), _) => (0..points).map(|k| ys[k % ys.len()]).collect(),
            _ => vec![t; points],
        };
        Some(vars.iter().map(row).collect())
    }

    /// A PDE's solution at one place, as [`Sampler::columns`] takes it: a series in time for every input but time.
    pub fn at_place(&self, solution: &Solution, place: [f64; 2]) -> Solution {
        let collapse = |piece: &Piece| {
            let grid = piece.grid.as_deref()?;
            let (subdomain, block) = (grid.subdomain_at(place[0]), grid.modes[0] * grid.modes[1]);
            let local = Grid { breaks: grid.breaks[subdomain..][..2].to_vec(), ..*grid };
            let mut coefficients = Vec::new();
            let packed = Packed::of(piece);
            for (var, degree) in self.inputs.iter().flat_map(|var| (0..piece.modes).map(move |degree| (var, degree))) {
                match *var {
                    Var::State(field, orders) if packed.is_some() => {
                        let whole = packed.iter().filter(|_| degree == 0);
                        coefficients.extend(whole.flat_map(|packed| packed.at_place(field as usize, orders, place)));
                    }
                    Var::State(field, orders) => {
                        let series = piece.series().skip(field as usize * grid.entries() + subdomain * block);
                        let entries: Vec<f64> = series.take(block).map(|series| series[degree]).collect();
                        coefficients.extend(local.sample(&entries, orders, &place[..1], &place[1..]));
                    }
                    Var::Space(axis) => coefficients.push(if degree == 0 { place[usize::from(axis)] } else { 0.0 }),
                    _ => {}
                }
            }
            Some(Piece { coefficients, grid: None, ..*piece })
        };
        Solution { pieces: solution.pieces.iter().filter_map(collapse).collect() }
    }

    fn evaluate(&self, inputs: &[f64], points: usize) -> Vec<Vec<f64>> {
        let mut outputs = vec![0.0; self.names.len() * points];
        self.program.run(inputs, &mut outputs, points);
        (0..self.names.len()).map(|k| outputs[k * points..][..points].to_vec()).collect()
    }
}
