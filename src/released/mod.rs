//! The public paths of release 0.1, all of which are promised for good.
//!
//! A name that the inside still uses is re-exported. So its type can gain no field or variant, and its methods are
//! public too. Where the inside has outgrown a type, a thin copy stands here.

pub mod analysis;
pub mod chebyshev;
pub mod differences;
pub mod family;
pub mod gwrm;
pub mod linalg;
pub mod model;
mod phase;
pub mod plot;
pub mod program;
pub mod sir;
pub mod smoothing;
pub mod steppers;
pub mod study;

#[cfg(all(target_arch = "wasm32", feature = "web"))]
pub mod web {
    pub use crate::inside::web::{start, start_solvers};
}

/// Why a released function refuses `what`.
pub(crate) fn outgrown(what: &str) -> String {
    format!("{what} is newer than this part of the library. Use `gwrm::Study`.")
}
