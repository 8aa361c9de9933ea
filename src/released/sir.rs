//! The names of `gwrm::sir`.

pub use crate::inside::sir::{Convergence, Equations, Patience, Root, Variant, iterate, solve};
