//! Time-adaptive GWRM.
//!
//! ```text
//! verify ─ passes at tighter settings, compared ─> a solution with its global error
//!   solver ─ one pass
//!     march ─ interval after interval, with lengths from its control
//!       watch ─ the hazards that shorten or cut an interval
//!       systems ─ each kind of problem, as equations
//!         interval ─ a guess, then an iteration on the nodes of one rule
//! waves ─ in place of all that, a rectangle with periodic or insulated sides
//! ```

mod interval;
mod limits;
mod march;
mod parameters;
mod schedule;
mod settings;
mod solver;
mod systems;
#[cfg(test)]
mod tests;
mod verify;
mod watch;
pub(crate) mod waves;

pub use interval::HIGHEST_ORDER;
pub use parameters::{Node, ParameterSweep, Part, SweepListener};
pub use settings::{Paper, Settings};
pub use solver::{Solver, solve};
pub(crate) use systems::{Roughness, Stance, rate_of};
pub use verify::{Comparison, Solve, Verified, measure, verify};
pub(crate) use verify::{Ladder, checking_once};
