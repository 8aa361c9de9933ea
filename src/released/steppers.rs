//! The names of `gwrm::steppers`.

pub use crate::inside::steppers::{BandedLu, Jacobian, Scheme, Stepping, solve};
