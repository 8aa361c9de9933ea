//! The products and structured factorizations that the solvers spend their time in.

mod banded;
mod complex;
mod condensed;
mod product;
mod sparse;
mod triangular;

pub use banded::BandedLu;
pub use complex::ComplexPair;
pub use condensed::Condensed;
pub use product::{largest, multiply};
pub use sparse::ShiftedLu;
pub use triangular::{Triangular, eigenvalues};
