//! What can be read from a model and its solution, beyond the values.

pub mod phase;
