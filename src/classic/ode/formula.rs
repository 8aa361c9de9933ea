//! The one-step formulas, and a step by any of them.

use super::implicit::{Implicit, Tableau};
use super::point::{Point, Rates};
use crate::inside::classic::Scheme;
use crate::inside::classic::explicit::{Chain, Explicit};
use crate::inside::model::Model;

/// Well past RK4's limit of stability, 2.79. Step doubling is blind near `h λ = -5.5`, where two steps grow just as
/// one of twice the length does.
const UNSTABLE: f64 = 4.0;

#[derive(Clone, Copy)]
pub(crate) struct Formula {
    /// The global error falls as this power of the step.
    pub order: i32,
    stages: Stages,
}

#[derive(Clone, Copy)]
enum Stages {
    Explicit(Chain),
    Implicit(Tableau),
}

impl Formula {
    pub const EULER: Self = Self { order: 1, stages: Stages::Explicit(Chain::EULER) };
    pub const HEUN: Self = Self { order: 2, stages: Stages::Explicit(Chain::HEUN) };

    /// Whether it needs a parabola between the ends of a step, and has no stage there to give one.
    pub(super) fn lacks_inner_stage(self) -> bool {
        matches!(self.stages, Stages::Implicit(tableau) if self.order > 1 && tableau.stages() == 1)
    }
}

impl From<Scheme> for Formula {
    fn from(scheme: Scheme) -> Self {
        let stages = match scheme {
            Scheme::Rk4 => Stages::Explicit(Chain::RK4),
            Scheme::Trapezoid => Stages::Implicit(Tableau::TRAPEZOID),
            Scheme::BackwardEuler => Stages::Implicit(Tableau::BACKWARD_EULER),
            Scheme::GaussLegendre => Stages::Implicit(Tableau::GAUSS_LEGENDRE),
            Scheme::Lobatto => Stages::Implicit(Tableau::LOBATTO),
        };
        Self { order: scheme.order(), stages }
    }
}

/// A formula with the room that it works in.
pub(super) enum Step {
    Explicit(Explicit),
    Implicit(Box<Implicit>),
}

impl Step {
    /// With `is_fixed`, a step that fails cannot be shortened.
    pub fn new(model: &Model, formula: Formula, is_fixed: bool) -> Result<Self, String> {
        match formula.stages {
            Stages::Explicit(chain) => Ok(Self::Explicit(Explicit::new(chain, model.unknowns.len()))),
            Stages::Implicit(tableau) => match Implicit::new(model, tableau, is_fixed) {
                Some(implicit) => Ok(Self::Implicit(Box::new(implicit))),
                None => Err("This model has too many coupled unknowns for an implicit stepper.".into()),
            },
        }
    }

    /// Called before steps from a new point, or of a new length.
    pub fn prepare(&mut self, rates: &mut Rates, from: &Point) {
        if let Self::Implicit(implicit) = self {
            implicit.linearize(rates, from.t, &from.state);
        }
    }

    /// Fills `to`, whose time is set, but for its rates. `weights` are the errors allowed. False if it failed.
    pub fn take(&mut self, rates: &mut Rates, from: &Point, to: &mut Point, weights: &[f64]) -> bool {
        match self {
            Self::Implicit(implicit) => implicit.step(rates, from, to, weights),
            Self::Explicit(explicit) => {
                let slope = |t: f64, state: &mut [f64], slope: &mut [f64]| rates.at(t, state, slope);
                explicit.step(slope, [from.t, to.t - from.t], &from.state, &from.rates, &mut to.state);
                to.is_unstable = explicit.eigenvalue(&from.rates, weights).is_some_and(|z| z < -UNSTABLE);
                to.trust = 1.0;
                true
            }
        }
    }
}
