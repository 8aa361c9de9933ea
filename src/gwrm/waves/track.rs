//! One solution on its present interval.
//!
//! The values at the nodes obey `U = u₀ + h S F(U)`. A sweep corrects one node after another, with the triangle `Q` in
//! the place of `S` for the changes, and a symbol `P` in the place of the Jacobian:
//! `(1 - h Q_jj P) ΔU_j = u₀ - U_j + h Σ S_jm F_m + h Σ_{m<j} Q_jm ΔF_m`, where F is as it was before the sweep.

use super::arrays::{combine, norm, recombine};
use super::grid;
use super::plan::Plan;
use super::rates::Rates;
use super::rule::Rule;
use super::symbol::Term;

/// One sweep tells nothing of how fast they converge.
const FEWEST_SWEEPS: usize = 2;
/// A sweep is taken to leave between these shares of the error.
const CONTRACTIONS: [f64; 2] = [0.15, 0.9];
/// The first sweeps may make it worse, but no later one.
const SWEEPS_OF_GRACE: usize = 3;
/// Operations for each entry, besides those for each node.
const WORK_PER_CORRECTION: usize = 20;
const WORK_PER_NODE: usize = 3;

/// What the sweeps are asked.
pub struct Goal<'a> {
    pub symbol: &'a [Term],
    /// What a field may miss by, as the norm of its modes, given its index and its own norm.
    pub allowed: &'a dyn Fn(usize, f64) -> f64,
    pub most_sweeps: usize,
}

pub struct Track<'a> {
    plan: &'a Plan<'a>,
    pub rule: Rule,
    pub rates: Rates<'a>,
    pub modes: [usize; 2],
    /// All fields' modes at the start and at each node.
    pub values: Vec<Vec<f64>>,
    /// Those of their rates.
    pub slopes: Vec<Vec<f64>>,
    pub evaluations: usize,
}

impl<'a> Track<'a> {
    pub fn new(plan: &'a Plan<'a>, nodes: usize, modes: [usize; 2], t: f64, state: Vec<f64>) -> Self {
        let mut rates = Rates::new(plan, modes);
        let mut slope = state.clone();
        rates.evaluate(t, &state, &mut slope);
        let values = vec![state; nodes + 1];
        Self { plan, rule: Rule::new(nodes), rates, modes, values, slopes: vec![slope; nodes + 1], evaluations: 1 }
    }

    pub fn entries(&self) -> usize {
        self.modes[0] * self.modes[1]
    }

    pub fn end(&self) -> &[f64] {
        &self.values[self.rule.nodes()]
    }

    pub fn regrid(&mut self, modes: [usize; 2]) {
        for array in self.values.iter_mut().chain(&mut self.slopes) {
            *array = grid::resized(array, self.modes, modes);
        }
        let work = self.rates.work;
        self.rates = Rates::new(self.plan, modes);
        self.rates.work = work;
        self.modes = modes;
    }

    /// Guesses that nothing changes.
    pub fn rest(&mut self) {
        for arrays in [&mut self.values, &mut self.slopes] {
            let (start, nodes) = arrays.split_at_mut(1);
            nodes.iter_mut().for_each(|node| node.copy_from_slice(&start[0]));
        }
    }

    /// Guesses from what it has, by a matrix on the start and the nodes.
    pub fn guess(&mut self, matrix: &[Vec<f64>]) {
        recombine(matrix, &mut self.values);
        recombine(matrix, &mut self.slopes);
    }

    /// Makes the end the start.
    pub fn advance(&mut self) {
        self.values.rotate_right(1);
        self.slopes.rotate_right(1);
    }

    /// Guesses that it changes as another track has on the same interval.
    pub fn follow(&mut self, lead: &Track) {
        self.rest();
        let mut change = vec![0.0; lead.values[0].len()];
        for node in 1..=self.rule.nodes() {
            let mut weights = lead.rule.at(self.rule.fractions[node]);
            weights[0] -= 1.0;
            for (from, to) in [(&lead.values, &mut self.values), (&lead.slopes, &mut self.slopes)] {
                combine(&weighted(&weights, from), &mut change);
                grid::add(1.0, &change, lead.modes, &mut to[node], self.modes);
            }
        }
    }

    /// One field's modes, combined over the start and the nodes.
    pub fn mix(&self, weights: &[f64], field: usize, out: &mut [f64]) {
        let entries = self.entries();
        let rows = self.values.iter().map(|values| &values[field * entries..][..entries]);
        combine(&weights.iter().copied().zip(rows).collect::<Vec<_>>(), out);
    }

    /// Solves from `t` over the length `h`. It gives the number of sweeps, or `None` if they do not converge.
    pub fn solve(&mut self, t: f64, h: f64, goal: &Goal, scratch: &mut Vec<Vec<f64>>) -> Option<usize> {
        scratch.resize(scratch.len().max(self.rule.nodes()), Vec::new());
        scratch.iter_mut().for_each(|array| array.resize(self.values[0].len(), 0.0));
        let mut last = f64::INFINITY;
        for sweeps in 1..=goal.most_sweeps {
            let changes = self.sweep(t, h, goal.symbol, scratch);
            let sizes = self.end().chunks_exact(self.entries()).map(norm);
            let excesses =
                changes.iter().zip(sizes).enumerate().map(|(f, (change, size))| change / (goal.allowed)(f, size));
            let excess = crate::inside::linalg::largest(&excesses.collect::<Vec<f64>>());
            let contraction = (excess / last.max(f64::MIN_POSITIVE)).clamp(CONTRACTIONS[0], CONTRACTIONS[1]);
            if sweeps >= FEWEST_SWEEPS && excess * contraction <= 1.0 - contraction {
                return Some(sweeps);
            } else if excess.is_nan() || sweeps > SWEEPS_OF_GRACE && excess > last {
                return None;
            }
            last = excess;
        }
        None
    }

    /// Gives each field's largest change.
    fn sweep(&mut self, t: f64, h: f64, symbol: &[Term], scratch: &mut [Vec<f64>]) -> Vec<f64> {
        let nodes = self.rule.nodes();
        let entries = self.entries();
        let mut changes = vec![0.0; self.plan.fields()];
        for j in 0..nodes {
            // `scratch` has the old rates of the nodes before this one.
            let (old, rest) = scratch.split_at_mut(j);
            let step = &mut rest[0];
            let (integrals, triangle) = (&self.rule.integrals[j], &self.rule.triangle[j]);
            let mut terms = vec![(1.0, &self.values[0][..]), (-1.0, &self.values[j + 1][..])];
            terms.extend(
                (0..nodes).map(|m| (h * if m < j { triangle[m] } else { integrals[m] }, &self.slopes[m + 1][..])),
            );
            terms.extend((0..j).map(|m| (h * (integrals[m] - triangle[m]), &old[m][..])));
            combine(&terms, step);
            self.rates.symbol.solve(symbol, h * triangle[j], step);

            self.values[j + 1].iter_mut().zip(&*step).for_each(|(value, step)| *value += step);
            for (change, step) in changes.iter_mut().zip(step.chunks_exact(entries)) {
                *change = crate::inside::linalg::largest(&[*change, norm(step)]);
            }
            self.rates.evaluate(t + h * self.rule.fractions[j + 1], &self.values[j + 1], step);
            std::mem::swap(step, &mut self.slopes[j + 1]);
        }
        self.evaluations += nodes;
        self.rates.work += (nodes * (WORK_PER_CORRECTION + WORK_PER_NODE * nodes) * self.values[0].len()) as f64;
        changes
    }
}

fn weighted<'a>(weights: &[f64], arrays: &'a [Vec<f64>]) -> Vec<(f64, &'a [f64])> {
    weights.iter().copied().zip(arrays.iter().map(Vec::as_slice)).collect()
}
