//! One pass of finite differences.

use super::lattice::Lattice;
use super::plan::Plan;
use super::record::Record;
use super::stable::StableRk4;
use super::theta::Theta;
use crate::inside::classic::Scheme;
use crate::inside::classic::march::{Cost, Standing, Stepper, march};
use crate::inside::model::Model;
use crate::inside::result::{Halt, Listener, Pass, Solution};

/// One pass, whose solution follows the nodes' values to a share `detail` of each field's size.
pub fn solve(model: &Model, plan: Plan, detail: f64, budget: f64, listener: &mut Listener) -> Pass {
    pass(model, plan, Some(Record::new(model, plan.cells, detail)), budget, listener)
}

/// The same steps with nothing kept, which is what the scheme itself costs.
pub fn run_through(model: &Model, plan: Plan, budget: f64) -> Pass {
    pass(model, plan, None, budget, &mut |_, _| {})
}

fn pass(model: &Model, plan: Plan, record: Option<Record>, budget: f64, listener: &mut Listener) -> Pass {
    let blank = Pass { cells: Some(plan.cells), ..Pass::default() };
    let mut walk = match Walk::new(model, plan, record) {
        Ok(walk) => walk,
        Err(halt) => return Pass { halt: Some(halt), ..blank },
    };
    // The record is no part of the scheme's cost, so a small budget does not limit it.
    let allowed = Cost { coefficients: Cost::allowed(budget.max(1.0)).coefficients, ..Cost::allowed(budget) };
    let halt = march(&mut walk, model.span(), allowed, listener);
    let solution = walk.record.map(Record::finish).unwrap_or_default();
    Pass { solution, counts: walk.lattice.counts, halt, ..blank }
}

enum Step {
    Explicit(StableRk4),
    Implicit(Theta),
}

struct Walk {
    cells: usize,
    lattice: Lattice,
    step: Step,
    t: f64,
    end: f64,
    state: Vec<f64>,
    record: Option<Record>,
}

impl Walk {
    fn new(model: &Model, plan: Plan, mut record: Option<Record>) -> Result<Self, Halt> {
        let [start, end] = model.span();
        let mut lattice = Lattice::new(model, plan.cells)?;
        let state = lattice.initial_state(model)?;
        let step = match plan.scheme {
            Scheme::Rk4 => Step::Explicit(StableRk4::new(plan, end - start, state.len())),
            _ => Step::Implicit(Theta::new(&mut lattice, plan, [start, end], &state)?),
        };
        if let Some(record) = &mut record {
            record.note(start, &state);
        }
        Ok(Self { cells: plan.cells, lattice, step, t: start, end, state, record })
    }
}

impl Stepper for Walk {
    fn advance(&mut self) -> Result<(), Halt> {
        self.t = match &mut self.step {
            Step::Explicit(rk4) => rk4.step(&mut self.lattice, self.t, self.end, &mut self.state)?,
            Step::Implicit(theta) => theta.step(&mut self.lattice, self.t, self.end, &mut self.state)?,
        };
        self.lattice.counts.intervals += 1;
        if let Some(record) = &mut self.record {
            record.note(self.t, &self.state);
        }
        Ok(())
    }

    fn standing(&self) -> Standing {
        let coefficients = self.record.as_ref().map_or(0, |record| record.kept) as f64;
        Standing { t: self.t, has_stopped: false, spent: Cost { work: self.lattice.work, coefficients } }
    }

    fn solution(&self) -> &Solution {
        static NOTHING: Solution = Solution { pieces: Vec::new() };
        self.record.as_ref().map_or(&NOTHING, |record| &record.solution)
    }

    fn tally(&self) -> String {
        format!("{} steps on {} cells", self.lattice.counts.intervals, self.cells)
    }
}
