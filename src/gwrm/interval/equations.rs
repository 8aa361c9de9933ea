//! What an interval needs of `mass · u' = f(t, u)`.
//!
//! Values at the nodes are held in rows: one for each unknown, with one lane for each node.

use super::picard::Stages;
use super::rows::Interval;
use crate::inside::linalg::ComplexPair;

/// The right side `f`, and the mass.
pub trait Equations {
    /// For each row 1, or 0 where the row is a constraint `f = 0`. Empty if there is none.
    fn mass(&self) -> &[f64] {
        &[]
    }

    /// Rows that follow the unknowns' in the values given to [`Self::rates`], for terms that depend on time alone
    /// and for what Picard's stages compute.
    fn known_rows(&self) -> usize {
        0
    }

    /// Fixes the nodes' times, and fills the known rows.
    fn set_times(&mut self, times: &[f64], known: &mut [f64]);

    /// Makes up for the rounding of those times, in the known rows.
    fn mend_times(&mut self, _interval: &mut Interval) {}

    /// Tells of the interval whose rates will be asked for.
    fn note_begun(&mut self, _interval: &Interval) {}

    fn rates(&mut self, values: &[f64], rates: &mut [f64]);

    /// The rates in stages, for one step of Picard's iteration. Equations that are always stiff have none.
    fn stages(&mut self) -> Option<&mut Stages> {
        None
    }
}

/// The Jacobian `J` of `f`, frozen at one point.
pub trait Jacobian {
    /// Freezes it. False if there is none to be had.
    fn linearize(&mut self, t: f64, state: &[f64]) -> bool;

    /// A bound on its eigenvalues.
    fn stiffness(&mut self) -> f64 {
        f64::INFINITY
    }

    /// As `(row, column, value)`, where it is small enough to be used in full.
    fn entries(&self) -> Option<Vec<(usize, usize, f64)>> {
        None
    }

    /// Prepares to solve with `mass - s J` for each shift `s`.
    fn factor(&mut self, shifts: &[ComplexPair]);

    /// Solves in place, for rows that hold what [`ComplexPair::load`] reads for each pair of shifts.
    fn solve(&mut self, rows: &mut [f64]);
}

/// The errors that are allowed.
pub trait Weights {
    /// The error that each row may have in this interval. False while these may still change by much.
    fn weigh(&mut self, interval: &Interval, weights: &mut [f64]) -> bool;

    /// What rounding leaves of each row's error, as of the last weights. Empty where that is no limit.
    fn floors(&self) -> &[f64] {
        &[]
    }

    /// Tells that an interval converged, but is not accurate enough.
    fn note_rejected(&mut self, interval: &Interval);

    /// Tells that intervals keep failing or are many, which may be from asking for more than rounding allows.
    fn suspect_rounding(&mut self) {}
}

/// All that it takes to solve an interval.
pub trait Solvable: Equations + Jacobian + Weights {}

impl<T: Equations + Jacobian + Weights> Solvable for T {}
