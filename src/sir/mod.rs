//! SIR, the semi-implicit root solver (Scheffel and Lindvall, arXiv:1704.04074).
//!
//! To solve `x = φ(x)`, iterate `x ← A (x - φ(x)) + φ(x)` with `A = I + (R - I) J⁻¹`, where `J` is the Jacobian of
//! `x - φ(x)` and `R` is diagonal. `R = 0` is Newton's method, and `A = 0` is fixed-point iteration.
//!
//! ```
//! use gwrm::sir::{self, Variant};
//! // x = cos x
//! let mut equations = |x: &[f64], residual: &mut [f64], jacobian: Option<&mut [f64]>| {
//!     residual[0] = x[0] - x[0].cos();
//!     jacobian.into_iter().for_each(|j| j[0] = 1.0 + x[0].sin());
//! };
//! let root = sir::solve(&mut equations, &[5.0], Variant::SubIterations, 1e-12, 100);
//! assert!(root.converged && (root.x[0] - 0.739_085_133_215).abs() < 1e-11);
//! ```

mod damped;
mod undamped;

pub use damped::{Equations, Root, Variant, solve};
pub(crate) use damped::{Iterate, solve_watched};
pub use undamped::{Convergence, Patience, iterate};
