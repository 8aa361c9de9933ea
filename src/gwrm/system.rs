//! What GWRM needs of `mass · u' = f(t, u)`. An ODE is such a system, and so is a PDE once it is expanded in space.
//!
//! Values at the nodes of an interval are held in rows: one for each unknown, with one lane for each node.

use super::interval::Interval;
use super::sweep::Sweep;
use super::switches::Switches;
use crate::inside::linalg::ComplexPair;
use crate::inside::result::Grid;
use crate::inside::result::Halt;
use std::sync::Arc;

/// What a system makes of an interval that is accurate in time.
pub enum Review {
    Accept,
    /// The system changed the state's form. Solve the interval again.
    Redo,
}

pub trait System {
    /// The state at the start, with the switches settled there.
    fn start(&mut self) -> Result<Vec<f64>, Halt>;

    /// The first interval's length, where the system knows it.
    fn first_length(&self) -> Option<f64> {
        None
    }

    /// For each row 1, or 0 where the row is a constraint `f = 0`. Empty if there is none.
    fn mass(&self) -> &[f64] {
        &[]
    }

    /// Rows that follow the unknowns' in the values given to [`Self::rates`], for terms that depend on time alone
    /// and for what a sweep computes.
    fn known_rows(&self) -> usize {
        0
    }

    /// Fixes the nodes' times, and fills the known rows.
    fn set_times(&mut self, times: &[f64], known: &mut [f64]);

    /// Makes up for the rounding of those times, in the known rows.
    fn mend_times(&mut self, _interval: &mut Interval) {}

    fn rates(&mut self, values: &[f64], rates: &mut [f64]);

    /// The rates in stages, for one sweep of fixed-point iteration. A system that is always stiff has none.
    fn sweep(&mut self) -> Option<&mut Sweep> {
        None
    }

    /// Freezes the Jacobian `J` at one point. False if there is none to be had.
    fn linearize(&mut self, t: f64, state: &[f64]) -> bool;

    /// A bound on the frozen Jacobian's eigenvalues.
    fn stiffness(&mut self) -> f64 {
        f64::INFINITY
    }

    /// The frozen Jacobian as `(row, column, value)`, where it is small enough to be used in full.
    fn jacobian(&self) -> Option<Vec<(usize, usize, f64)>> {
        None
    }

    /// Prepares to solve with `mass - s J` for each shift `s`.
    fn factor(&mut self, shifts: &[ComplexPair]);

    /// Solves in place, for rows that hold what [`ComplexPair::load`] reads for each pair of shifts.
    fn solve(&mut self, rows: &mut [f64]);

    /// The error that each row may have in this interval. False while these may still change by much.
    fn weigh(&mut self, interval: &Interval, weights: &mut [f64]) -> bool;

    /// Tells that an interval converged, but is not accurate enough.
    fn reject(&mut self, _interval: &Interval) {}

    /// Tells that intervals keep failing or are many, which may be from asking for more than rounding allows.
    fn struggle(&mut self) {}

    fn review(&mut self, _interval: &Interval, _state: &mut Vec<f64>) -> Result<Review, Halt> {
        Ok(Review::Accept)
    }

    /// Tells that an interval was kept. True if the system then changed the state's form.
    fn accept(&mut self, interval: &Interval, state: &mut Vec<f64>) -> bool;

    fn switches(&mut self) -> &mut Switches;

    /// Takes over the switches' new modes at time `t`. The state may change its form.
    fn rebind(&mut self, t: f64, state: &mut Vec<f64>) -> Result<(), Halt>;

    fn grid(&self) -> Option<Arc<Grid>> {
        None
    }

    /// Why no interval can be solved from here. `earlier` is a time and state shortly before.
    fn diagnose(&mut self, t: f64, state: &[f64], earlier: Option<(f64, &[f64])>) -> Halt;

    /// Multiplications so far, roughly.
    fn work(&self) -> u64;
}
