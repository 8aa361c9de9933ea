//! The products and structured factorizations that the solvers spend their time in.

mod banded;
mod complex;
mod condensed;
mod echelon;
mod product;
mod singular;
mod sparse;
mod spectrum;
mod stability;
mod triangular;
mod vector;

pub(crate) use banded::Band;
pub use banded::BandedLu;
pub use complex::ComplexPair;
pub use condensed::Condensed;
pub(crate) use echelon::{Echelon, SparseRow};
pub use product::{Largest, MOST_PAIRS, larger, largest, multiply, multiply_sized, pair, set_pair, smaller};
pub(crate) use singular::singular_values;
pub use sparse::ShiftedLu;
pub(crate) use spectrum::hessenberg_eigenvalues;
pub(crate) use stability::{LARGEST_ROUTH, growing_eigenvalues, to_hessenberg};
pub use triangular::{Triangular, eigenvalues};
pub(crate) use vector::{add_multiple, dot, scatter, scramble};
