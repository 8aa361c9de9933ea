//! What can be read from a model and its solution, beyond the values.

pub mod basins;
pub mod cycles;
pub mod equilibria;
pub mod exponents;
pub mod flow;
pub mod nullclines;
pub mod one_interval;
pub mod phase;
pub mod portrait;
pub mod resolution;
pub mod shape;
pub mod slopes;
