//! The classical time-stepping methods, for comparison and for a first course. They run the same compiled model as
//! GWRM and return the same kind of solution.
//!
//! ```text
//! march ─ step after step, within a budget
//!   ode ─ equal steps or step doubling, cut by events        line ─ a 1D PDE on an even grid
//!     explicit ─ Runge-Kutta stages, for both                terms ─ expressions with their slopes
//! ```

pub(crate) mod events;
mod explicit;
mod jacobian;
pub(crate) mod line;
pub(crate) mod march;
pub(crate) mod ode;
mod scheme;
pub(crate) mod terms;

pub use jacobian::Jacobian;
pub use scheme::{Scheme, Stepping};
