//! An ODE's exact, sparse Jacobian, frozen at one point.

use crate::inside::linalg::{ComplexPair, ShiftedLu, largest};
use crate::inside::program::{Graph, Id, Program, Var};

/// Steps of the power iteration for each estimate. It goes on from the last one's vector.
const POWER_STEPS: usize = 4;
/// Keeps every entry of that vector from vanishing for good.
const LEAST_ENTRY: f64 = 1e-200;
/// Real multiplications in one of a pair of complex numbers.
const WORK_PER_PAIR: usize = 8;
/// A program that runs at one point costs about as much as at this many.
const WORK_PER_INSTRUCTION: usize = 8;

pub struct SparseJacobian {
    /// From time and the unknowns to the values.
    pub program: Program,
    /// The row and column of each value.
    pattern: Vec<(usize, usize)>,
    values: Vec<f64>,
    point: Vec<f64>,
    lu: ShiftedLu,
    /// Of the shifts that were factored.
    pairs: usize,
    /// The last estimate of the leading eigenvector of `|J|`, and room for the next.
    leading: Vec<f64>,
    image: Vec<f64>,
}

impl SparseJacobian {
    /// `None` if it is too large to hold.
    pub fn new(graph: &mut Graph, inputs: &[Id], rates: &[Id], parameters: &[f64]) -> Option<Self> {
        let mut pattern = Vec::new();
        let mut entries = Vec::new();
        for (row, gradient) in graph.gradients(rates, Var::is_state)?.into_iter().enumerate() {
            for (var, entry) in gradient {
                if let Var::State(column, _) = var {
                    pattern.push((row, column as usize));
                    entries.push(entry);
                }
            }
        }
        Some(Self {
            lu: ShiftedLu::new(rates.len(), &pattern)?,
            program: Program::new(graph, inputs, &entries, parameters),
            pattern,
            values: vec![0.0; entries.len()],
            point: vec![0.0; inputs.len()],
            pairs: 0,
            leading: vec![1.0; rates.len()],
            image: vec![1.0; rates.len()],
        })
    }

    /// Forgets what an earlier pass left.
    pub fn reset(&mut self) {
        self.values.fill(0.0);
        self.leading.fill(1.0);
    }

    /// Gives the work.
    pub fn freeze(&mut self, t: f64, state: &[f64]) -> usize {
        self.point[0] = t;
        self.point[1..].copy_from_slice(state);
        self.program.run(&self.point, &mut self.values, 1);
        self.values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
        WORK_PER_INSTRUCTION * self.program.cost()
    }

    /// The entries at another point. The frozen ones stay as they are.
    pub fn entries_at(&mut self, t: f64, state: &[f64]) -> Vec<(usize, usize, f64)> {
        let frozen = self.values.clone();
        self.freeze(t, state);
        let entries = self.entries().collect();
        self.values = frozen;
        entries
    }

    /// As `(row, column, value)`.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.pattern.iter().zip(&self.values).map(|(&(row, column), &value)| (row, column, value))
    }

    /// The spectral radius of `|J|`, by power iteration. Unlike a norm, it does not depend on the unknowns' units.
    pub fn stiffness(&mut self) -> f64 {
        // An oscillator's iterates alternate, so the growth is taken over two steps.
        let mut growths = [0.0; 2];
        for step in 0..POWER_STEPS {
            self.image.fill(LEAST_ENTRY);
            for (&(row, column), value) in self.pattern.iter().zip(&self.values) {
                self.image[row] += value.abs() * self.leading[column];
            }
            let growth = largest(&self.image);
            self.leading.iter_mut().zip(&self.image).for_each(|(entry, new)| *entry = new / growth);
            growths[step % 2] = growth;
        }
        growths[0].sqrt() * growths[1].sqrt()
    }

    /// Gives the work.
    pub fn factor(&mut self, shifts: &[ComplexPair]) -> u64 {
        self.lu.factor(&self.values, shifts);
        self.pairs = shifts.len();
        let [factoring, _] = self.lu.work();
        (WORK_PER_PAIR * self.pairs) as u64 * factoring as u64
    }

    /// About the size of `(I - s J)⁻¹ changes`, for the shifts that were factored: what is left of them once the stiff
    /// modes have died out.
    pub fn lasting(&self, changes: impl Iterator<Item = f64>) -> Vec<f64> {
        let as_pairs = |change| std::iter::repeat_n(ComplexPair::ONE.scaled(change).store(), self.pairs);
        let mut rows: Vec<[f64; 4]> = changes.flat_map(as_pairs).collect();
        self.lu.solve(rows.as_flattened_mut());
        rows.iter().step_by(self.pairs).map(|pair| largest(pair)).collect()
    }

    /// Gives the work.
    pub fn solve(&self, rows: &mut [f64]) -> usize {
        self.lu.solve(rows);
        let [_, solving] = self.lu.work();
        WORK_PER_PAIR * self.pairs * solving
    }
}
