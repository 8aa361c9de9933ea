//! Time-adaptive GWRM.
//!
//! ```text
//! verify ─ passes at tighter settings, compared ─> a solution with its global error
//!   march ─ interval after interval, steered by control, cut by switches and pulses
//!     interval ─ SIR on the nodes of one rule
//!       system ─ ode, or pde
//! ```

mod comparison;
mod control;
mod diagnosis;
mod full;
mod interval;
mod march;
mod ode;
mod pass;
mod pde;
mod pulses;
mod rule;
mod scales;
mod switches;
mod system;
mod verify;

pub use comparison::Comparison;
pub use pass::{Counts, Firing, Halt, Listener, MEMORY_BUDGET, Paper, Pass, Settings, WORK_BUDGET};
pub use rule::HIGHEST_ORDER;
pub use verify::{Verified, measure, verify};

use crate::model::Model;

/// One pass over a model's span, with no check of its global error.
pub fn solve(model: &Model, settings: Settings, listener: &mut Listener) -> Pass {
    if !model.space.is_empty() {
        return pde::solve(model, settings, listener);
    }
    let mut system = ode::Ode::new(model, settings);
    let pass = march::march(model, &mut system, settings, listener);
    Pass { noise: system.scales.noise, ..pass }
}
