//! The global error: passes at ever tighter settings, each compared with the one before.

mod comparison;
mod rounds;
mod tally;

pub use comparison::Comparison;
pub use rounds::{Solve, Verified, measure, verify};
