//! Hearing how far a solve has come.

use crate::inside::result::Solution;

pub struct Progress<'a> {
    /// Of the present pass, from 0 to 1.
    pub fraction: f64,
    /// From 1. The later passes check and refine the first.
    pub pass: usize,
    /// What the present pass has so far.
    pub solution: &'a Solution,
}

/// Hears of a solve's progress, about once for each millisecond of work. `()` does not listen.
pub trait Observer {
    fn progress(&mut self, progress: &Progress);
}

impl Observer for () {
    fn progress(&mut self, _: &Progress) {}
}
