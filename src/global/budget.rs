//! The work that a solve may take, and what it has taken.

use crate::inside::result::{Counts, Halt, MEMORY_BUDGET, WORK_BUDGET};

/// The search and its check each get the work of one pass.
const PASSES: f64 = 2.0;
/// Factors hold several times as many numbers as a solution does.
const MEMORY_FACTOR: f64 = 3.0;
const MOST_MEMORY_GROWTH: f64 = 4.0;
/// The check has twice the intervals and more nodes, so a mesh may take only this share of what is left.
const SHARE_OF_A_MESH: f64 = 0.1;
/// What an interval costs beside its elimination, in multiplications.
const OVERHEAD: f64 = 4e4;

pub struct Budget {
    pub counts: Counts,
    pub passes: usize,
    /// Whether a mesh was left coarser than it should be.
    pub has_limited: bool,
    work: f64,
    memory: f64,
}

/// The budget is used up.
pub struct Spent;

impl From<Spent> for Halt {
    fn from(_: Spent) -> Self {
        Self::budget("The budget ran out before a solution was found and checked.")
    }
}

impl Budget {
    pub fn new(factor: f64) -> Self {
        Self {
            counts: Counts::default(),
            passes: 0,
            has_limited: false,
            work: PASSES * WORK_BUDGET * factor,
            memory: MEMORY_FACTOR * MEMORY_BUDGET * factor.clamp(1.0, MOST_MEMORY_GROWTH),
        }
    }

    pub fn spend(&mut self, work: f64) -> Result<(), Spent> {
        self.work -= work;
        if self.work < 0.0 { Err(Spent) } else { Ok(()) }
    }

    /// Sets aside all but a share of the work, until [`Self::release`] is given what this returns.
    pub fn withhold(&mut self, share_left: f64) -> f64 {
        let withheld = (1.0 - share_left) * self.work;
        self.work -= withheld;
        withheld
    }

    pub fn release(&mut self, withheld: f64) {
        self.work += withheld;
    }

    /// Whether there is room for so many numbers.
    pub fn reserve(&self, numbers: f64) -> Result<(), Spent> {
        if numbers > self.memory { Err(Spent) } else { Ok(()) }
    }

    /// Pays for factoring `intervals` blocks of `rows` rows each.
    pub fn spend_on_blocks(&mut self, intervals: usize, rows: usize) -> Result<(), Spent> {
        let (work, memory) = cost(intervals, rows);
        self.counts.iterations += 1;
        self.reserve(memory)?;
        self.spend(work)
    }

    /// Whether such a mesh could be solved on and checked.
    pub fn allows(&mut self, intervals: usize, rows: usize) -> bool {
        let (work, memory) = cost(intervals, rows);
        let fits = work <= SHARE_OF_A_MESH * self.work && memory <= 2.0 * SHARE_OF_A_MESH * self.memory;
        self.has_limited |= !fits;
        fits
    }
}

fn cost(intervals: usize, rows: usize) -> (f64, f64) {
    let entries = intervals as f64 * rows as f64 * rows as f64;
    (entries * rows as f64 + intervals as f64 * OVERHEAD, entries)
}
