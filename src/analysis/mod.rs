//! What can be read from a model and its solution, beyond the values.

pub mod basins;
pub mod exponents;
pub mod one_interval;
pub mod phase;
pub mod resolution;
pub mod shape;
