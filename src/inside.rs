//! All of the product. Nothing here is public unless the front door or `released` names it.
//!
//! This module exists so that `model`, `study` and the rest can grow while the released paths of the same names do not.

pub mod analysis;
pub mod branches;
pub mod chebyshev;
pub mod classic;
#[cfg(feature = "cli")]
pub mod command;
pub mod global;
pub mod gwrm;
#[cfg_attr(all(target_arch = "wasm32", feature = "web"), allow(dead_code, reason = "`bin/importer` converts"))]
pub mod import;
pub mod linalg;
pub mod model;
pub mod plot;
pub mod program;
pub mod result;
pub mod sgwrm;
pub mod sir;
pub mod smoothing;
pub mod sorting;
pub mod study;
pub mod techniques;
#[cfg(any(test, all(target_arch = "wasm32", feature = "web")))]
pub mod web;
