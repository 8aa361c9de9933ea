//! The global error: passes at ever tighter settings, each compared with the one before.

mod comparison;
mod ladder;
mod rounds;
mod tally;

pub use comparison::Comparison;
pub(crate) use ladder::{Climbed, Ladder};
pub(crate) use rounds::checking_once;
pub use rounds::{Solve, Verified, measure, verify};
