//! An ODE by a one-step formula: one short series for each step.
//!
//! ```text
//! walk ─ equal steps, or step doubling; cut by events
//!   formula ─ one step, explicit or implicit
//!     point ─ the solution at one time, and the compiled rates
//! ```
//!
//! A jump in the right-hand side is stepped over. The adaptive form closes in on it until its error is small enough.

mod formula;
mod implicit;
mod point;
mod walk;

pub(crate) use formula::Formula;

use super::Stepping;
use super::march::{Cost, march};
use crate::inside::model::Model;
use crate::inside::result::{Listener, Pass};

/// One pass over an ODE's span. `budget` is in units of GWRM's default. An error says why the model is refused.
pub(crate) fn solve(
    model: &Model,
    formula: Formula,
    stepping: Stepping,
    budget: f64,
    listener: &mut Listener,
) -> Result<Pass, String> {
    if !model.space.is_empty() {
        return Err("This method takes ordinary differential equations only. Use `gwrm` for a PDE.".into());
    }
    let mut walk = walk::Walk::new(model, formula, stepping)?;
    let halt = march(&mut walk, model.span(), Cost::allowed(budget), listener);
    Ok(Pass { halt, ..walk.finish() })
}
