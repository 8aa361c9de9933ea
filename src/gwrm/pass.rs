//! One solve from start to end: what it is asked, and what it gives.

use crate::Solution;
use serde::{Deserialize, Serialize};

/// How one pass chooses its intervals.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Each interval's error, relative to the unknown's largest size so far.
    pub tolerance: f64,
    /// Each interval's error, relative to the unknown's own size there.
    pub own_tolerance: f64,
    /// For a PDE, nodes and modes beyond those that the tolerance calls for. Two passes that check each other differ in this.
    pub extra_nodes: usize,
    pub paper: Option<Paper>,
    /// In units of the default budget.
    pub budget: f64,
    /// Where to stop, if short of the span's end.
    pub until: Option<f64>,
    /// Criterion (28) judges this many unknowns, from the first. Smoothing leaves out the derivatives that follow.
    pub judged: usize,
}

/// The paper's mode: fixed orders, and intervals by criterion (28).
#[derive(Clone, Copy, Debug)]
pub struct Paper {
    /// K.
    pub order: usize,
    pub epsilon: f64,
    /// L.
    pub space_order: usize,
    pub subdomains: usize,
}

/// Multiplications, roughly, that one pass may take by default: a few seconds.
pub const WORK_BUDGET: f64 = 6e9;
/// Coefficients that one pass may keep by default: 48 MB. A larger budget raises this up to fourfold.
pub const MEMORY_BUDGET: f64 = 6e6;

/// Three digits of a small value survive thousands of intervals with this error each. Empirical. With a loose
/// `tol` there are fewer, and each may have up to the second.
const OWN_TOLERANCES: [f64; 2] = [2e-5, 1e-4];

impl Settings {
    /// The first pass towards a global error of `tol`.
    pub fn new(tol: f64) -> Self {
        Self {
            tolerance: 0.3 * tol,
            own_tolerance: (0.1 * tol).clamp(OWN_TOLERANCES[0], OWN_TOLERANCES[1]),
            extra_nodes: 0,
            paper: None,
            budget: 1.0,
            until: None,
            judged: usize::MAX,
        }
    }

    pub fn paper(paper: Paper) -> Self {
        // The tolerances only tell the iteration when to stop.
        let tolerance = (1e-3 * paper.epsilon).max(1e-15);
        Self { tolerance, own_tolerance: tolerance, paper: Some(paper), ..Self::new(0.0) }
    }
}

/// Why a pass is inaccurate, if it knows of no other cause.
pub const DEFAULT_CAVEAT: &str = "this model magnifies even rounding errors that much";

/// Why a pass ended early.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Halt {
    /// In the model's terms, without the time.
    pub cause: String,
    pub out_of_budget: bool,
}

impl Halt {
    pub fn because(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), out_of_budget: false }
    }

    pub fn budget(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), out_of_budget: true }
    }
}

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
    /// Where a switch changed.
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
