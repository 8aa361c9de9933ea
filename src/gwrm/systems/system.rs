//! What a pass needs of a problem, beyond solving one interval. An ODE is such a system, and so is a PDE once it is
//! expanded in space.

use crate::inside::gwrm::interval::{Interval, Rule, Solvable};
use crate::inside::gwrm::watch::Switches;
use crate::inside::result::{Grid, Halt, Pass, Piece};
use std::sync::Arc;

/// What a system makes of an interval.
#[derive(PartialEq, Eq)]
pub enum Review {
    Unchanged,
    /// The system has changed the state's form.
    Regridded,
    /// Its nodes in time miss something.
    TooLong,
}

pub trait System: Solvable {
    fn initial_state(&mut self) -> Result<Vec<f64>, Halt>;

    /// Takes over the switches' modes at time `t`. The state may change its form.
    fn hold(&mut self, switches: &Switches, t: f64, state: &mut Vec<f64>);

    /// Refuses a problem that has no solution to follow. The state may change its form.
    fn check_start(&mut self, _t: f64, _state: &mut Vec<f64>) -> Result<(), Halt> {
        Ok(())
    }

    /// The first interval's length, where the system knows it.
    fn first_length(&self) -> Option<f64> {
        None
    }

    /// `h`, or as much of it as the system can tell beforehand to be safe.
    fn limit(&mut self, _t: f64, h: f64, _rule: &Rule) -> f64 {
        h
    }

    /// Judges an interval that is accurate in time. After a change of grid, it is solved again.
    fn review(&mut self, _interval: &Interval, _state: &mut Vec<f64>) -> Result<Review, Halt> {
        Ok(Review::Unchanged)
    }

    /// The first time in an interval, before any `switch`, at which the system's own equations are not smooth.
    fn first_break(&mut self, _interval: &Interval, _piece: &Piece, _switch: Option<f64>) -> Option<f64> {
        None
    }

    /// Whether the rates depend on more than the time and the state.
    fn reads_the_past(&self) -> bool {
        false
    }

    /// Tells of one more piece of the solution.
    fn note_kept(&mut self, _piece: &Piece) {}

    /// Mends the unknowns that follow from others, after an interval in which the errors `weights` were allowed.
    fn project(&mut self, _t: f64, _weights: &[f64], _state: &mut [f64]) {}

    /// Lets those unknowns jump, after a switch, an event or a break. False if none does by more than its weight.
    fn restart(&mut self, _t: f64, _weights: &[f64], _state: &mut [f64]) -> Result<bool, Halt> {
        Ok(false)
    }

    /// Tells that an interval was kept, up to where it has `state`.
    fn accept(&mut self, interval: &Interval, state: &mut Vec<f64>) -> Review;

    fn grid(&self) -> Option<Arc<Grid>> {
        None
    }

    /// Why no interval can be solved from here. `earlier` is a time and state shortly before.
    fn diagnose(&mut self, t: f64, state: &[f64], earlier: Option<(f64, &[f64])>) -> Halt;

    /// Multiplications so far, roughly.
    fn work(&self) -> u64;

    /// Adds to a pass what the system knows of it.
    fn finish(&mut self, pass: &mut Pass);
}
