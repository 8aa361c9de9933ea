//! Differential equations, typed as a textbook prints them, solved by the time-spectral method GWRM with an estimate
//! of the global error.
//!
//! ```
//! use gwrm::study::{self, Options, Status};
//!
//! let text = "y'' = -y; y(0) = 0; y'(0) = 1; t = 0..10";
//! let outcome = study::run(text, &Options { tol: 1e-9, ..Options::default() }, &mut ());
//! assert_eq!(outcome.status, Status::Ok);
//!
//! let y = outcome.solution.at(2.5).unwrap()[0];
//! assert!((y - 2.5_f64.sin()).abs() < 1e-9);
//! ```

pub mod analysis;
pub mod chebyshev;
pub mod differences;
pub mod family;
pub mod gwrm;
pub mod linalg;
pub mod model;
mod order;
pub mod plot;
pub mod program;
pub mod sir;
pub mod smoothing;
mod solution;
pub mod steppers;
pub mod study;
#[cfg(all(target_arch = "wasm32", feature = "web"))]
pub mod web;

pub use solution::{Grid, Piece, Solution};
