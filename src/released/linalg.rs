//! The names of `gwrm::linalg`.

pub use crate::inside::linalg::{
    BandedLu, ComplexPair, Condensed, Largest, MOST_PAIRS, ShiftedLu, Triangular, eigenvalues, larger, largest,
    multiply, multiply_sized, pair, set_pair, smaller,
};
