//! Elimination on formulas, for equations `a · w + rest = 0` in the rates `w`.
//!
//! Each row gets a direction `d`, and later rows are reduced by it until they are orthogonal to that. A unit vector
//! makes this Gauss's method. But a pivot is fixed for the whole solve, and `sin θ` would pass through zero. So a row
//! with no entry that keeps its sign takes `d = a`, as in Gram and Schmidt's method. Its divisor `a · a` then vanishes
//! only where the equations themselves are singular.

use super::samples::Samples;
use crate::inside::model::MOST_OPERATIONS;
use crate::inside::model::check::equations::too_large;
use crate::inside::model::remark::Checked;
use crate::inside::program::{Graph, Id};
use std::collections::{BTreeMap, BTreeSet};

/// A pivot is at least this share of its row's largest entry.
const LEAST_PIVOT: f64 = 1e-6;

pub struct Row {
    /// By dependent.
    pub terms: BTreeMap<usize, Id>,
    pub rest: Id,
    pub equation: usize,
}

struct Step {
    row: Row,
    direction: Vec<(usize, Id)>,
    /// `a · d`.
    divisor: Id,
}

pub struct Elimination {
    steps: Vec<Step>,
    /// For each rate, the steps whose directions hold it.
    holders: Vec<Vec<usize>>,
    samples: Samples,
    work: usize,
}

impl Elimination {
    pub fn new(rates: usize, samples: Samples) -> Self {
        Self { steps: Vec::new(), holders: vec![Vec::new(); rates], samples, work: 0 }
    }

    /// Whether an expression is zero wherever it is looked at.
    pub fn vanishes(&mut self, graph: &Graph, id: Id) -> bool {
        self.samples.cancels(graph, id, &[id])
    }

    /// Gives a rate that the row determines, with its divisor; or else the constraint that is left of it.
    pub fn add(&mut self, graph: &mut Graph, mut row: Row) -> Checked<Result<(usize, Id), Id>> {
        row.terms.retain(|_, &mut id| !self.vanishes(graph, id));
        self.reduce(graph, &mut row)?;
        let direction = match self.pivot(graph, &row) {
            Some(of) => vec![(of, graph.constant(1.0))],
            None => row.terms.iter().map(|(&of, &id)| (of, id)).collect(),
        };
        let Some(&(first, _)) = direction.last() else { return Ok(Err(row.rest)) };
        let divisor = along(graph, &row, &direction);
        direction.iter().for_each(|entry| self.holders[entry.0].push(self.steps.len()));
        self.steps.push(Step { row, direction, divisor });
        Ok(Ok((first, divisor)))
    }

    fn reduce(&mut self, graph: &mut Graph, row: &mut Row) -> Checked<()> {
        let zero = graph.constant(0.0);
        let mut pending: BTreeSet<usize> = row.terms.keys().flat_map(|&of| &self.holders[of]).copied().collect();
        while let Some(earlier) = pending.pop_first() {
            let step = &self.steps[earlier];
            let overlap = along(graph, row, &step.direction);
            if overlap == zero {
                continue;
            }
            let factor = graph.div(overlap, step.divisor);
            let taken = graph.mul(factor, step.row.rest);
            row.rest = graph.sub(row.rest, taken);
            for (&of, &entry) in &step.row.terms {
                let before = row.terms.remove(&of).unwrap_or(zero);
                if matches!(step.direction[..], [(pivot, _)] if pivot == of) {
                    continue;
                }
                let taken = graph.mul(factor, entry);
                let after = graph.sub(before, taken);
                if after != zero && !self.samples.cancels(graph, after, &[before, taken]) {
                    row.terms.insert(of, after);
                    pending.extend(self.holders[of].iter().filter(|&&later| later > earlier));
                }
            }
            self.work += step.row.terms.len() + step.direction.len();
            if graph.size().max(self.work) > MOST_OPERATIONS {
                return Err(too_large());
            }
        }
        Ok(())
    }

    /// A constant entry if there is one, and else the largest that keeps its sign.
    fn pivot(&mut self, graph: &Graph, row: &Row) -> Option<usize> {
        if row.terms.len() == 1 {
            return row.terms.keys().copied().next();
        }
        let looks: Vec<_> = row.terms.iter().map(|(&of, &id)| (of, self.samples.look(graph, id))).collect();
        let largest = looks.iter().map(|entry| entry.1.size).fold(0.0, f64::max);
        let safe = looks.iter().filter(|(_, look)| look.keeps_sign && look.size >= LEAST_PIVOT * largest);
        safe.max_by_key(|(_, look)| (look.is_constant, look.size.to_bits())).map(|entry| entry.0)
    }

    /// The rates, as `Σ c d` over the steps, by back substitution.
    pub fn solve(self, graph: &mut Graph) -> Checked<Vec<Id>> {
        let mut rates = vec![graph.constant(0.0); self.holders.len()];
        for Step { row, direction, divisor } in self.steps.iter().rev() {
            let mut miss = row.rest;
            for (&of, &entry) in &row.terms {
                let term = graph.mul(entry, rates[of]);
                miss = graph.add(miss, term);
            }
            let amount = graph.div(miss, *divisor);
            for &(of, entry) in direction {
                let part = graph.mul(amount, entry);
                rates[of] = graph.sub(rates[of], part);
            }
        }
        if graph.size() > MOST_OPERATIONS { Err(too_large()) } else { Ok(rates) }
    }
}

/// `a · d`.
fn along(graph: &mut Graph, row: &Row, direction: &[(usize, Id)]) -> Id {
    let mut sum = graph.constant(0.0);
    for (of, part) in direction {
        if let Some(&entry) = row.terms.get(of) {
            let product = graph.mul(entry, *part);
            sum = graph.add(sum, product);
        }
    }
    sum
}
