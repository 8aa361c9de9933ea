//! The classical time-stepping methods, for comparison. They run the same compiled model as GWRM and return the same
//! kind of solution: one short series for each step.
//!
//! ```text
//! march ─ fixed steps, or step doubling; cut by events
//!   explicit | implicit ─ one step
//!     rates ─ the compiled model        banded ─ the Newton matrix
//! ```
//!
//! A jump in the right-hand side is stepped over. The adaptive form closes in on it until its error is small enough.

mod banded;
mod events;
mod explicit;
mod implicit;
mod jacobian;
mod march;
mod rates;

pub use banded::BandedLu;
pub use jacobian::Jacobian;

use crate::inside::model::Model;
use crate::inside::result::{Listener, Pass};
use rates::Rates;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Rk4,
    Trapezoid,
    BackwardEuler,
    /// With two stages.
    GaussLegendre,
    /// Lobatto IIIC with three stages.
    Lobatto,
}

impl Scheme {
    /// The global error falls as this power of the step.
    pub fn order(self) -> i32 {
        match self {
            Self::BackwardEuler => 1,
            Self::Trapezoid => 2,
            Self::Rk4 | Self::GaussLegendre | Self::Lobatto => 4,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Stepping {
    /// This many equal steps.
    Fixed(usize),
    /// Each step's error is kept under this share of the unknown's size.
    Adaptive(f64),
}

/// A point of the solution.
#[derive(Clone, Default)]
struct Node {
    t: f64,
    state: Vec<f64>,
    rates: Vec<f64>,
    /// How far the step that ends here lies above its chord half way, going by its stages alone.
    bulge: Vec<f64>,
    /// From 0 to 1, how far the rates can be trusted as the curve's slopes. Stiffness magnifies their error.
    trust: f64,
    /// Whether the step was seen to lie outside the region of stability.
    is_unstable: bool,
    iterations: u32,
}

trait Stepper {
    /// Called before steps from a new point, or of a new length.
    fn prepare(&mut self, _rates: &mut Rates, _from: &Node) {}

    /// Fills `to`, whose time is set, but for its rates. `weights` are the errors allowed. False if it failed.
    fn step(&mut self, rates: &mut Rates, from: &Node, to: &mut Node, weights: &[f64]) -> bool;
}

/// One pass over an ODE's span. `budget` is in units of GWRM's default. An error says why the model is refused.
pub fn solve(
    model: &Model,
    scheme: Scheme,
    stepping: Stepping,
    budget: f64,
    listener: &mut Listener,
) -> Result<Pass, String> {
    if !model.space.is_empty() {
        return Err("This method takes ordinary differential equations only. Use `gwrm` for a PDE.".into());
    }
    let mut stepper: Box<dyn Stepper> = match implicit::Tableau::of(scheme) {
        Some(tableau) => Box::new(implicit::Implicit::new(model, tableau, matches!(stepping, Stepping::Fixed(_)))?),
        None => Box::new(explicit::Rk4::new(model.unknowns.len())),
    };
    Ok(march::march(model, stepper.as_mut(), scheme, stepping, budget, listener))
}
