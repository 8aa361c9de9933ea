//! What a hazard's watcher is asked, and what it may do.

use crate::inside::gwrm::interval::{Interval, Iteration, Jacobian};
use crate::inside::program::Graph;
use crate::inside::result::Piece;

/// An interval that is solved, and accurate as far as its nodes can tell.
pub struct Trial<'a> {
    pub interval: &'a Interval,
    pub piece: &'a Piece,
    pub iteration: Iteration,
    pub iterations: usize,
    /// Whether it lies within an interval of a coarser pass, which has been watched already.
    pub is_guided: bool,
    /// Whether a barrier has been met since the last switch.
    pub is_delicate: bool,
    /// Where a switch will cut it, by its own coordinate. 1 if none does.
    pub until: f64,
    pub jacobian: &'a mut dyn Jacobian,
    pub graph: &'a mut Graph,
    pub parameters: &'a [f64],
    pub modes: &'a [f64],
    /// Multiplications, roughly, that the watchers have spent on it.
    pub work: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Keep,
    /// To this share of its length.
    Shorten(f64),
    /// As that, where a small error could carry the solution across a barrier. From here on small values keep their
    /// digits however brief the intervals, and no argument may be in haste.
    Approach(f64),
}

pub trait Watcher {
    /// Takes over the switches' modes.
    fn bind(&mut self, _parameters: &[f64], _modes: &[f64]) {}

    fn inspect(&mut self, trial: &mut Trial) -> Verdict;
}
