//! What every method gives: a series, and how the pass that made it went.

mod diagram;
mod family;
mod halt;
mod pass;
mod solution;
mod spectrum;
pub(crate) mod waves;

pub(crate) use diagram::{Bifurcation, Branch, Diagram, End, Sample, Special, Stability, Swing};
pub use family::{Family, Range};
pub(crate) use halt::Doubt;
pub use halt::Halt;
pub use pass::{Counts, DEFAULT_CAVEAT, Firing, Listener, MEMORY_BUDGET, Pass, WORK_BUDGET};
pub use solution::{Grid, Piece, Solution};
pub use spectrum::{Level, Spectrum};
