//! The products and structured factorizations that the solvers spend their time in.

mod complex;
mod product;
mod sparse;

pub use complex::ComplexPair;
pub use product::{largest, multiply};
pub use sparse::ShiftedLu;
