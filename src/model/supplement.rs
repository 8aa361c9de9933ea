//! What a first-order system needs beside itself, where the text has constraints, delays or a PDE's couplings.
//!
//! All expressions are in the model's graph.

use super::couplings::Couplings;
use crate::inside::program::Id;

#[derive(Clone, Debug)]
pub enum Supplement {
    Constraints(Constraints),
    Delays(Delays),
    Fields(Couplings),
}

/// The model's rates come of differentiating the constraints, so they keep them only as well as they are solved, and
/// know nothing of jumps.
#[derive(Clone, Debug, Default)]
pub struct Constraints {
    /// The constraints, with those of their derivatives that hold no rate.
    pub invariants: Vec<Invariant>,
    /// The combinations of the unknowns whose derivatives stand in the equations, as `(unknown, coefficient)`. They
    /// cannot jump.
    pub continuous: Vec<Vec<(usize, Id)>>,
    pub divisors: Vec<Divisor>,
    /// For each unknown, whether the equations hold no derivative of it.
    pub is_algebraic: Vec<bool>,
    /// For each unknown, whether its start may be changed to meet the constraints.
    pub is_guessed: Vec<bool>,
    /// As they are written.
    pub equations: Vec<String>,
}

/// An expression that is zero along the solution.
#[derive(Clone, Debug)]
pub struct Invariant {
    pub residual: Id,
    /// The equation that it comes of, and how often that was differentiated for it.
    pub equation: usize,
    pub derivatives: usize,
}

/// Where this vanishes, an equation no longer determines an unknown.
#[derive(Clone, Debug)]
pub struct Divisor {
    pub value: Id,
    pub equation: usize,
    pub unknown: usize,
}

/// Each value from an earlier time is one of the model's last unknowns. Its rate there is not a number, since only the
/// solution so far can tell how it changes.
#[derive(Clone, Debug, Default)]
pub struct Delays {
    pub moments: Vec<Moment>,
    pub lags: Vec<Lag>,
    /// 1 unless a moment itself reads an earlier value, and so on.
    pub depth: usize,
}

/// An earlier time that the equations read.
#[derive(Clone, Debug)]
pub struct Moment {
    pub time: Id,
    /// 0 where it lies ahead.
    pub is_past: Id,
}

/// An unknown at a moment.
#[derive(Clone, Debug)]
pub struct Lag {
    pub source: usize,
    pub moment: usize,
    /// The history while the moment is before the start, and from then on the lag's own unknown.
    pub value: Id,
}

impl Supplement {
    /// What the text has, for messages.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Constraints(_) => "constraints",
            Self::Delays(_) => "delays",
            Self::Fields(_) => "more than evolving fields and their usual conditions",
        }
    }

    /// How many of the model's last unknowns are earlier values of the others.
    pub fn lags(&self) -> usize {
        if let Self::Delays(delays) = self { delays.lags.len() } else { 0 }
    }

    pub fn couplings(&self) -> Option<&Couplings> {
        if let Self::Fields(couplings) = self { Some(couplings) } else { None }
    }

    /// The expressions whose switches matter, even where no rate holds them.
    pub fn roots(&self) -> Vec<Id> {
        match self {
            Self::Constraints(constraints) => constraints.invariants.iter().map(|entry| entry.residual).collect(),
            Self::Delays(Delays { moments, lags, .. }) => {
                moments.iter().map(|moment| moment.is_past).chain(lags.iter().map(|lag| lag.value)).collect()
            }
            Self::Fields(couplings) => couplings.jump_terms(),
        }
    }

    /// Every expression.
    pub(super) fn ids_mut(&mut self) -> Vec<&mut Id> {
        match self {
            Self::Constraints(Constraints { invariants, continuous, divisors, .. }) => {
                let residuals = invariants.iter_mut().map(|invariant| &mut invariant.residual);
                let coefficients = continuous.iter_mut().flatten().map(|entry| &mut entry.1);
                residuals.chain(coefficients).chain(divisors.iter_mut().map(|divisor| &mut divisor.value)).collect()
            }
            Self::Delays(Delays { moments, lags, .. }) => {
                let moments = moments.iter_mut().flat_map(|moment| [&mut moment.time, &mut moment.is_past]);
                moments.chain(lags.iter_mut().map(|lag| &mut lag.value)).collect()
            }
            Self::Fields(couplings) => couplings.ids_mut(),
        }
    }
}
