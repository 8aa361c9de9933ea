//! What every method gives: a series, and how the pass that made it went.

mod family;
mod halt;
mod pass;
mod solution;
mod spectrum;

pub use family::{Family, Range};
pub(crate) use halt::Doubt;
pub use halt::Halt;
pub use pass::{Counts, DEFAULT_CAVEAT, Firing, Listener, MEMORY_BUDGET, Pass, WORK_BUDGET};
pub use solution::{Grid, Piece, Solution};
pub use spectrum::{Level, Spectrum};
