//! Answers that are read from a solution's series, and the exercises that are checked against them.

mod calm;
pub mod curve;
mod exercise;
pub mod query;

pub use exercise::Verdict;
