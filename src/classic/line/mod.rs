//! The classical way with a 1D PDE, for comparison: second-order differences on an even grid, marched by
//! Crank-Nicolson, backward Euler or RK4. They run the same compiled expressions as GWRM.
//!
//! ```text
//! calibration ─ cells and step control for a wanted error
//!   walk ─ theta | stable ─ every step ─> record ─ a piecewise series, like any other solution
//!     lattice ─ stencils, rates, conditions and their Jacobian
//! ```

mod calibration;
mod lattice;
mod matrix;
mod plan;
mod record;
mod stable;
mod stencil;
mod theta;
mod walk;

pub use calibration::{Calibration, distance};
pub use plan::{FEWEST_CELLS, MOST_CELLS, Plan, check};
pub use walk::{run_through, solve};
