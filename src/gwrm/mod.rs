//! Time-adaptive GWRM.
//!
//! ```text
//! verify ─ passes at tighter settings, compared ─> a solution with its global error
//!   march ─ interval after interval, steered by control or a guide, cut by switches and pulses
//!     interval ─ a guess, then SIR's iteration on the nodes of one rule
//!       system ─ ode, or pde
//! ```

mod bounce;
mod bumps;
mod comparison;
mod control;
mod diagnosis;
mod full;
mod guess;
mod guide;
mod interval;
mod iteration;
mod march;
mod ode;
mod parameters;

mod pde;
mod pulses;
mod rhythm;
mod rule;
mod scales;
mod settings;
mod sweep;
mod switches;
mod system;
#[cfg(test)]
mod tests;
mod verify;

use crate::inside::result::{Listener, Pass};
pub use comparison::Comparison;
pub use parameters::{Node, ParameterSweep, Part, SweepListener};
pub use rule::HIGHEST_ORDER;
pub use settings::{Paper, Settings};
pub use verify::{Solve, Verified, measure, verify};

use crate::inside::model::Model;

/// An ODE's errors tend to pile up where a PDE's are damped. A digit more costs a fifth more, and often saves a pass.
/// At the higher orders of a tight tolerance it costs less, and that pass more. Empirical.
fn ode_margin(tolerance: f64) -> f64 {
    0.03 * (tolerance / 3e-7).sqrt().sqrt().sqrt().clamp(0.1, 1.0)
}

/// A model compiled for GWRM. Its passes share that work, and nothing that affects their numbers.
pub struct Solver<'a> {
    model: &'a Model,
    course: march::Course,
    /// A PDE's system depends on the settings, and is made for each pass.
    ode: Option<ode::Ode<'a>>,
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, course: march::Course::new(model), ode: model.space.is_empty().then(|| ode::Ode::new(model)) }
    }

    /// One pass over the model's span, with no check of its global error. `guide` is a coarser pass to start from.
    pub fn solve(&mut self, settings: Settings, guide: Option<&Pass>, listener: &mut Listener) -> Pass {
        let Some(ode) = &mut self.ode else { return pde::solve(self.model, &mut self.course, settings, listener) };
        let margin = if settings.paper.is_some() { 1.0 } else { ode_margin(settings.tolerance) };
        let settings = Settings { tolerance: margin * settings.tolerance, ..settings };
        ode.reset(settings);
        let pass = march::march(&mut self.course, ode, settings, guide, listener);
        Pass { noise: std::mem::take(&mut ode.scales.noise), ..pass }
    }
}

/// A single pass of a new [`Solver`].
pub fn solve(model: &Model, settings: Settings, listener: &mut Listener) -> Pass {
    Solver::new(model).solve(settings, None, listener)
}
