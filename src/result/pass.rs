//! One solve from start to end: what it may spend, and what it gives.

use super::{Halt, Solution};
use serde::{Deserialize, Serialize};

/// Multiplications, roughly, that one pass may take by default: a few seconds.
pub const WORK_BUDGET: f64 = 6e9;
/// Coefficients that one pass may keep by default: 48 MB. A larger budget raises this up to fourfold.
pub const MEMORY_BUDGET: f64 = 6e6;

/// Why a pass is inaccurate, if it knows of no other cause.
pub const DEFAULT_CAVEAT: &str = "this model magnifies even rounding errors that much";

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Firing {
    pub t: f64,
    /// Its place among the model's events.
    pub event: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    pub intervals: usize,
    pub rejected: usize,
    pub iterations: usize,
    /// Of the right-hand side, each at one time.
    pub evaluations: usize,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pass {
    pub solution: Solution,
    pub counts: Counts,
    /// In each interval, or one fewer. A pass that checks this one takes another number.
    pub nodes: usize,
    /// Whether it followed a coarser pass's intervals to the end.
    pub was_guided: bool,
    pub events: Vec<Firing>,
    /// Whether an error in one event's time may shift all later ones.
    pub may_drift: bool,
    /// Where a switch changed, or a barrier or a fast growth was first met.
    pub switched: Vec<f64>,
    pub halt: Option<Halt>,
    /// For each unknown, the largest error that was excused as rounding. May be empty.
    pub noise: Vec<f64>,
    /// The length of the layer, after the start and after each switch, in which a rough PDE is promised nothing.
    pub layer: f64,
    /// For finite differences: those of the grid.
    pub cells: Option<usize>,
    /// Why the accuracy asked for was not kept, where the pass knows.
    pub caveat: Option<String>,
}

impl Pass {
    /// Whether `t` is within `layer` after the start or after a switch.
    pub fn is_in_layer(&self, layer: f64, start: f64, t: f64) -> bool {
        layer != 0.0 && [start].iter().chain(&self.switched).any(|origin| (0.0..1.0).contains(&((t - origin) / layer)))
    }
}

/// Hears how far a pass has come, from 0 to 1, and what it has so far.
pub type Listener<'a> = dyn FnMut(f64, &Solution) + 'a;
