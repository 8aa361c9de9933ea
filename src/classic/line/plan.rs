//! What a solve by finite differences is asked for.

use crate::inside::classic::{Scheme, Stepping};
use crate::inside::model::Model;

/// The widest formula must fit between the walls.
pub const FEWEST_CELLS: usize = 8;
/// The finest grid.
pub const MOST_CELLS: usize = 200_000;
/// The last step may be this share longer.
pub(super) const SLACK: f64 = 0.01;

/// A scheme with its grid and steps.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// One that [`check`] accepts.
    pub scheme: Scheme,
    /// Of equal width.
    pub cells: usize,
    /// RK4 takes no notice of a tolerance, since stability keeps its steps far shorter than accuracy would.
    pub stepping: Stepping,
}

/// Why the scheme cannot take the PDE, if it cannot.
pub fn check(model: &Model, scheme: Scheme) -> Result<(), String> {
    if model.space.len() != 1 {
        Err("Finite differences take one space dimension only. Use `gwrm` for this model.".into())
    } else if matches!(scheme, Scheme::GaussLegendre | Scheme::Lobatto) {
        Err("For a PDE, the steppers are `trapezoid` (Crank-Nicolson), `backward-euler` and `rk4`.".into())
    } else {
        Ok(())
    }
}
