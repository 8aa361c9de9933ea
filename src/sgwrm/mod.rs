//! The standard GWRM of J. Scheffel's *Time-Spectral Efficiency*, to the letter, and with its equation numbers.
//!
//! On one interval the ansatz (2) is `u = Σ a_kl T_k(τ) T_l(ξ)`, in each subdomain. An ODE is the case L = 0.
//! Our `a_0` has full weight where the paper halves it, so its `2 δ_k0 b_l` is `δ_k0 b_l` here.
//!
//! ```text
//! intervals ─ one after another, chosen by criterion (28)
//!   equations ─ (9) with its boundary conditions, solved by SIR
//!     sum ─ its terms and their Jacobian
//!     rule ─ enough nodes for exact products        space ─ subdomains, matched or overlapping
//! ```

mod equations;
mod intervals;
mod rule;
mod setup;
mod space;
mod sum;

pub(crate) use equations::{Equations, Interval};
pub(crate) use intervals::solve;
pub(crate) use setup::Setup;
