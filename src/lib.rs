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

// With a path, the module's children stand beside it in `src/`.
#[path = "inside.rs"]
mod inside;
mod released;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use inside::command::main as command;
pub use inside::result::{Grid, Piece, Solution};
pub use released::*;
