//! The classical Runge-Kutta method, with the longest steps that are stable.

use super::lattice::Lattice;
use super::plan::{Plan, SLACK};
use crate::inside::classic::explicit::{Chain, Explicit};
use crate::inside::classic::march::{OVERFLOW, step_end};
use crate::inside::linalg::largest;
use crate::inside::result::Halt;

/// The radius of the half disc in the region of stability. On the real axis it reaches 2.785.
const STABLE: f64 = 2.6;
/// Steps between two looks at the stability limit.
const STEADY_STEPS: usize = 16;
/// A value beyond this has blown up.
const LARGEST_VALUE: f64 = 1e100;

pub(super) struct StableRk4 {
    explicit: Explicit,
    /// As long as the plan allows. Where stability sets no limit, this keeps the error in time below that in space.
    longest: f64,
    is_fixed: bool,
    h: f64,
    first: Vec<f64>,
    next: Vec<f64>,
}

impl StableRk4 {
    pub fn new(plan: Plan, span: f64, size: usize) -> Self {
        let fixed = plan.stepping.count();
        let longest = span / fixed.unwrap_or(plan.cells) as f64;
        Self {
            explicit: Explicit::new(Chain::RK4, size),
            longest,
            is_fixed: fixed.is_some(),
            h: longest,
            first: vec![0.0; size],
            next: vec![0.0; size],
        }
    }

    /// Moves `state` on from `t`, at most to `end`, and gives the time reached.
    pub fn step(&mut self, lattice: &mut Lattice, t: f64, end: f64, state: &mut Vec<f64>) -> Result<f64, Halt> {
        if !self.is_fixed && lattice.counts.intervals.is_multiple_of(STEADY_STEPS) {
            lattice.rates(t, state, true);
            self.h = (STABLE / lattice.spectral_radius()).min(self.longest.abs()).copysign(self.longest);
        }
        let reached = step_end(t, self.h, end, SLACK);
        self.first.copy_from_slice(lattice.rates(t, state, false));
        let rates = |t: f64, stage: &mut [f64], slope: &mut [f64]| {
            lattice.meet_conditions(t, stage);
            slope.copy_from_slice(lattice.rates(t, stage, false));
        };
        self.explicit.step(rates, [t, reached - t], state, &self.first, &mut self.next);
        lattice.meet_conditions(reached, &mut self.next);
        if reached == t || !(0.0..LARGEST_VALUE).contains(&largest(&self.next)) {
            return Err(Halt::because(OVERFLOW));
        }
        std::mem::swap(state, &mut self.next);
        Ok(reached)
    }
}
