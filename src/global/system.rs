//! The equations `u' = f(x, u)` and their conditions, evaluated and linearized along a curve.

use super::budget::{Budget, Spent};
use super::curve::Curve;
use super::rule::Rule;
use crate::inside::chebyshev;
use crate::inside::model::{Conditions, Model};
use crate::inside::program::{Graph, Id, Program, Var};

/// Multiplications for one unknown at one node, to evaluate it and to solve for it.
const COST_OF_A_NODE: usize = 200;

/// Expressions with their derivatives by some of the unknowns.
pub struct Functions {
    values: Program,
    slopes: Program,
    /// The place of each output of `slopes` in the matrix, which is stored by rows.
    entries: Vec<usize>,
    columns: usize,
}

impl Functions {
    /// The inputs are `leading` and then `states`. `Err` if the derivatives are too many to hold.
    pub fn new(graph: &mut Graph, roots: &[Id], leading: &[Var], states: &[Var], model: &Model) -> Result<Self, Spent> {
        let inputs: Vec<Id> = leading.iter().chain(states).map(|&var| graph.var(var)).collect();
        let mut entries = Vec::new();
        let mut outputs = Vec::new();
        for (row, gradient) in graph.gradients(roots, Var::is_state).ok_or(Spent)?.into_iter().enumerate() {
            for (var, slope) in gradient {
                let Ok(column) = states.binary_search(&var) else { continue };
                entries.push(row * states.len() + column);
                outputs.push(slope);
            }
        }
        let program = |outputs| Program::new(graph, &inputs, outputs, &model.parameter_values());
        Ok(Self { values: program(roots), slopes: program(&outputs), entries, columns: states.len() })
    }

    /// Of the first `unknowns` at each place of the conditions.
    pub fn at_places(
        graph: &mut Graph,
        roots: &[Id],
        unknowns: usize,
        posed: (&Model, &Conditions),
    ) -> Result<Self, Spent> {
        let (model, conditions) = posed;
        let state = |k: usize| Var::state(k / unknowns * model.unknowns.len() + k % unknowns);
        let states: Vec<Var> = (0..conditions.places.len() * unknowns).map(state).collect();
        Self::new(graph, roots, &[], &states, model)
    }

    pub fn values(&mut self, inputs: &[f64], points: usize) -> Vec<f64> {
        run(&mut self.values, inputs, points)
    }

    /// For each entry of the matrix, its values at the points.
    pub fn slopes(&mut self, inputs: &[f64], points: usize) -> Vec<f64> {
        let mut matrix = vec![0.0; self.values.outputs() * self.columns * points];
        for (entry, row) in self.entries.iter().zip(run(&mut self.slopes, inputs, points).chunks_exact(points)) {
            matrix[entry * points..][..points].copy_from_slice(row);
        }
        matrix
    }
}

pub fn run(program: &mut Program, inputs: &[f64], points: usize) -> Vec<f64> {
    let mut outputs = vec![0.0; program.outputs() * points];
    if !outputs.is_empty() {
        program.run(inputs, &mut outputs, points);
        program.mend(inputs, &mut outputs, points);
    }
    outputs
}

/// The right side of a linear problem.
#[derive(Clone)]
pub struct Load {
    /// By unknown and node.
    pub rates: Vec<f64>,
    /// By interval and unknown: how far the next interval must start above this one's end.
    pub jumps: Vec<f64>,
    pub conditions: Vec<f64>,
}

impl Load {
    pub fn zero(intervals: usize, unknowns: usize, rule: &Rule) -> Self {
        let entries = intervals * unknowns;
        Self { rates: vec![0.0; entries * rule.count()], jumps: vec![0.0; entries], conditions: vec![0.0; unknowns] }
    }

    pub fn is_finite(&self) -> bool {
        are_finite(&self.rates) && are_finite(&self.conditions)
    }
}

/// The left side of a linear problem.
#[derive(Clone)]
pub struct Linear {
    pub mesh: Vec<f64>,
    pub places: Vec<f64>,
    pub unknowns: usize,
    /// By row, column and node.
    pub jacobian: Vec<f64>,
    /// By row, place and unknown.
    pub conditions: Vec<f64>,
}

impl Linear {
    /// Of all intervals.
    pub fn nodes(&self) -> usize {
        self.jacobian.len() / (self.unknowns * self.unknowns)
    }

    /// At each node.
    pub fn entry(&self, row: usize, column: usize) -> &[f64] {
        &self.jacobian[(row * self.unknowns + column) * self.nodes()..][..self.nodes()]
    }

    /// Roughly, the integral of the magnitude of what has these values at the nodes.
    pub fn integral(&self, values: &[f64]) -> f64 {
        let count = values.len() / (self.mesh.len() - 1);
        let of_interval = |(values, ends): (&[f64], &[f64])| {
            (ends[1] - ends[0]) * values.iter().map(|value| value.abs()).sum::<f64>()
        };
        values.chunks_exact(count).zip(self.mesh.windows(2)).map(of_interval).sum::<f64>() / count as f64
    }

    pub fn is_finite(&self) -> bool {
        are_finite(&self.jacobian) && are_finite(&self.conditions)
    }
}

pub fn are_finite(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}

pub struct System {
    pub places: Vec<f64>,
    /// For each unknown, whether its rate is an equation of the text, and not just the next derivative or zero.
    pub is_driven: Vec<bool>,
    /// Multiplies the driven rates. Near 0 the solution is a polynomial, and at 1 the problem is the given one.
    pub strength: f64,
    rates: Functions,
    conditions: Functions,
}

impl System {
    /// With one unknown for each of the `rates`, which are the model's first.
    pub fn new(graph: &mut Graph, rates: &[Id], residuals: &[Id], posed: (&Model, &Conditions)) -> Result<Self, Spent> {
        let (model, conditions) = posed;
        let states: Vec<Var> = (0..rates.len()).map(Var::state).collect();
        let is_driven = |k: usize| {
            let is_last = model.unknowns.get(k + 1).is_none_or(|next| next.derivative == 0);
            is_last && k < model.unknowns.len() - conditions.constants
        };
        Ok(Self {
            places: conditions.places.clone(),
            is_driven: (0..rates.len()).map(is_driven).collect(),
            strength: 1.0,
            rates: Functions::new(graph, rates, &[Var::Time], &states, model)?,
            conditions: Functions::at_places(graph, residuals, rates.len(), posed)?,
        })
    }

    /// What `curve` lacks to be a solution.
    pub fn load(&mut self, curve: &Curve, rule: &Rule, budget: &mut Budget) -> Result<Load, Spent> {
        let points = curve.intervals() * rule.count();
        budget.counts.evaluations += points;
        budget.spend(points as f64 * (self.rates.values.cost() + COST_OF_A_NODE * curve.unknowns) as f64)?;
        let mut rates = self.rates.values(&inputs(curve, rule), points);
        self.weaken(&mut rates);
        for (k, (rate, slope)) in rates.iter_mut().zip(curve.at_nodes(&rule.slopes)).enumerate() {
            *rate -= slope * 2.0 / curve.width(k % points / rule.count());
        }
        let mut jumps = vec![0.0; curve.intervals() * curve.unknowns];
        for (k, jump) in jumps.iter_mut().enumerate().take((curve.intervals() - 1) * curve.unknowns) {
            let [own, next] = [0, 1].map(|ahead| curve.series(k / curve.unknowns + ahead, k % curve.unknowns));
            *jump = chebyshev::evaluate(own, 1.0) - chebyshev::evaluate(next, -1.0);
        }
        let residuals = self.conditions.values(&at_places(curve, &self.places), 1);
        Ok(Load { rates, jumps, conditions: residuals.into_iter().map(|residual| -residual).collect() })
    }

    pub fn linearize(&mut self, curve: &Curve, rule: &Rule, budget: &mut Budget) -> Result<Linear, Spent> {
        let points = curve.intervals() * rule.count();
        budget.reserve(points as f64 * (curve.unknowns * curve.unknowns) as f64)?;
        budget.spend(points as f64 * self.rates.slopes.cost() as f64)?;
        let mut jacobian = self.rates.slopes(&inputs(curve, rule), points);
        self.weaken(&mut jacobian);
        let conditions = self.conditions.slopes(&at_places(curve, &self.places), 1);
        Ok(Linear {
            mesh: curve.mesh.clone(),
            places: self.places.clone(),
            unknowns: curve.unknowns,
            jacobian,
            conditions,
        })
    }

    fn weaken(&self, rows: &mut [f64]) {
        let length = rows.len() / self.is_driven.len();
        for (row, _) in rows.chunks_exact_mut(length).zip(&self.is_driven).filter(|pair| *pair.1) {
            row.iter_mut().for_each(|entry| *entry *= self.strength);
        }
    }
}

/// The nodes, and a row of values there for each unknown.
pub fn inputs(curve: &Curve, rule: &Rule) -> Vec<f64> {
    [rule.points(&curve.mesh), curve.at_nodes(&rule.values)].concat()
}

/// By place and unknown.
pub fn at_places(curve: &Curve, places: &[f64]) -> Vec<f64> {
    places.iter().flat_map(|&place| curve.sample(&[place])).collect()
}
