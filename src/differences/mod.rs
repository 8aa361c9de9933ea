//! The classical way with a 1D PDE, for comparison: second-order differences on an even grid, marched by
//! Crank-Nicolson, backward Euler or RK4. They run the same compiled expressions as GWRM.
//!
//! ```text
//! plan ─ cells and step control for a wanted error
//!   implicit | explicit ─ every step ─> record ─ a piecewise series, like any other solution
//!     lattice ─ stencils, rates, conditions and their Jacobian
//! ```

mod explicit;
mod implicit;
mod lattice;
mod plan;
mod record;
mod stencil;

pub use plan::{Calibration, FEWEST_CELLS, MOST_CELLS, Plan, distance};

use crate::inside::model::{Model, readable};
use crate::inside::result::Solution;
use crate::inside::result::{Counts, Halt, Listener, MEMORY_BUDGET, Pass, WORK_BUDGET};
use crate::inside::steppers::Scheme;
use lattice::Lattice;
use record::Record;

const WORK_PER_REPORT: f64 = 2e6;

/// One way from a state to the next.
trait Stepper {
    /// Moves `state` on from `t`, at most to `end`, and gives the time reached.
    fn step(&mut self, lattice: &mut Lattice, t: f64, end: f64, state: &mut Vec<f64>) -> Result<f64, Halt>;
}

/// Why the scheme cannot take the PDE, if it cannot.
pub fn check(model: &Model, scheme: Scheme) -> Result<(), String> {
    if model.space.len() != 1 {
        Err("Finite differences take one space dimension only. Use `gwrm` for this model.".into())
    } else if matches!(scheme, Scheme::GaussLegendre | Scheme::Lobatto) {
        Err("For a PDE, the methods are `gwrm`, `trapezoid` (Crank-Nicolson), `backward-euler` and `rk4`.".into())
    } else {
        Ok(())
    }
}

/// One pass, whose solution follows the nodes' values to a share `detail` of each field's size.
pub fn solve(model: &Model, plan: Plan, detail: f64, budget: f64, listener: &mut Listener) -> Pass {
    let ([start, end], mut record, mut next_report) = (model.span(), Record::new(model, plan.cells, detail), 0.0);
    let pass = march(model, plan, budget, &mut |t, state, work| {
        record.note(t, state);
        if work >= next_report {
            next_report = work + WORK_PER_REPORT;
            listener((t - start) / (end - start), &record.solution);
        }
        record.kept as f64 <= MEMORY_BUDGET * budget.clamp(1.0, 4.0)
    });
    Pass { solution: record.finish(), ..pass }
}

/// The same steps with nothing kept, which is what the scheme itself costs.
pub fn run_through(model: &Model, plan: Plan, budget: f64) -> Pass {
    march(model, plan, budget, &mut |_, _, _| true)
}

/// `watch` gets the time, the state and the work so far after each step, and says whether it has room for more.
fn march(model: &Model, plan: Plan, budget: f64, watch: &mut dyn FnMut(f64, &[f64], f64) -> bool) -> Pass {
    let ([start, end], mut counts) = (model.span(), Counts::default());
    let mut run = || {
        let (mut lattice, mut t) = (Lattice::new(model, plan.cells)?, start);
        let mut state = lattice.initial_state(model)?;
        let mut stepper: Box<dyn Stepper> = match plan.scheme {
            Scheme::Rk4 => Box::new(explicit::Rk4::new(plan, end - start)),
            _ => Box::new(implicit::Theta::new(&mut lattice, plan, [start, end], &state)?),
        };
        watch(t, &state, 0.0);
        while t != end {
            let before = t;
            t = stepper.step(&mut lattice, t, end, &mut state)?;
            counts = Counts { intervals: counts.intervals + 1, ..lattice.counts };
            if (!watch(t, &state, lattice.work) || lattice.work > WORK_BUDGET * budget) && t != end {
                let (steps, length, cells) = (counts.intervals, readable((t - before).abs()), plan.cells);
                return Err(Halt::budget(format!(
                    "the budget is used up after {steps} steps on {cells} cells, the last of length {length}"
                )));
            }
        }
        Ok(())
    };
    let halt = run().err();
    Pass { solution: Solution::default(), counts, halt, cells: Some(plan.cells), ..Pass::default() }
}

/// Where a step of about `length` from `t` ends, leaving no sliver before `end`.
fn step_end(t: f64, length: f64, end: f64) -> f64 {
    if (end - t) / length <= 1.01 { end } else { t + length }
}
