//! What is left to do where no interval can be solved.

use super::coarser::Coarser;
use super::front::Front;
use crate::inside::gwrm::limits::{LONGEST_BRIEF_RUN, fair_length};
use crate::inside::result::{Halt, Piece};

/// A step across a switch is at least this share of the span.
const LEAST_STEP: f64 = 1e-14;
/// The interval after it is this many times as long.
const GROWTH_AFTER_STEP: f64 = 1e3;
/// A diagnosis compares the state with that this share of the solved time before.
const LOOK_BACK: f64 = 1e-2;
/// The horizon is at most this many times the fastest time at the start.
const FASTEST_TIMES_PER_HORIZON: f64 = 1e18;
/// Beyond this many of them, the square of `h λ` overflows.
const MOST_HORIZONS: f64 = 1e150 / FASTEST_TIMES_PER_HORIZON;

impl Front<'_> {
    #[cold]
    pub fn escape(&mut self) -> Result<(), Halt> {
        self.coarser = Coarser::default();
        self.was_too_long = false;
        let has_escaped = self.shorten_horizon()? || self.pass_spike()? || self.step_across()?;
        if has_escaped && self.brief_run <= LONGEST_BRIEF_RUN { Ok(()) } else { Err(self.diagnose()) }
    }

    /// What is next to no length follows from the span, unless that is absurdly long beside the model's own times. This
    /// is asked once, if the very first interval comes to such a length. True if that has changed.
    #[cold]
    pub fn shorten_horizon(&mut self) -> Result<bool, Halt> {
        if self.t != self.span[0] || std::mem::replace(&mut self.knows_horizon, true) {
            return Ok(false);
        }
        let is_known = self.system.mass().is_empty() && self.system.linearize(self.t, &self.state);
        let horizon = if is_known { FASTEST_TIMES_PER_HORIZON / self.system.stiffness() } else { f64::INFINITY };
        if self.horizon / horizon > MOST_HORIZONS && horizon > 0.0 {
            return Err(Halt::because("the span is over 1e150 times the fastest time in the model. Shorten the span"));
        }
        let is_shorter = horizon < self.horizon && horizon > 0.0;
        if is_shorter {
            self.horizon = horizon;
            self.control.h = (horizon / FASTEST_TIMES_PER_HORIZON).copysign(self.length());
            self.control.setbacks = 0;
            self.was_too_long = false;
        }
        Ok(is_shorter)
    }

    /// If a held branch merely ends at its switch, as in `log(max(y, 1e-30))`, one step of Euler's method gets across.
    fn step_across(&mut self) -> Result<bool, Halt> {
        let step = fair_length(self.t, self.horizon).max(LEAST_STEP * self.horizon).copysign(self.length());
        let end = self.time_after(step);
        let rates = self.interval.rates_at(self.system, self.t, &self.state);
        let is_ode = self.system.mass().is_empty();
        let changes = rates.iter().map(|rate| if is_ode && rate.is_finite() { step * rate } else { 0.0 });
        let mut across: Vec<f64> = self.state.iter().zip(changes).map(|(value, change)| value + change).collect();
        if !self.watch.switches.step_across(end, &mut across)? {
            return Ok(false);
        }
        let before = std::mem::replace(&mut self.state, across);
        self.keep_line(&before, end);
        self.control.h = GROWTH_AFTER_STEP * step;
        self.forget();
        self.restart().map(|()| true)
    }

    /// No later than where the pass ends.
    pub fn time_after(&self, step: f64) -> f64 {
        if (self.end() - self.t).abs() <= step.abs() { self.end() } else { self.t + step }
    }

    /// Keeps the straight line from `before` to the present state.
    pub fn keep_line(&mut self, before: &[f64], end: f64) {
        let coefficients = before.iter().zip(&self.state).flat_map(|(a, b)| [0.5 * (a + b), 0.5 * (b - a)]).collect();
        self.keep(Piece { start: self.t, end, modes: 2, coefficients, iterations: 0, grid: self.system.grid() });
    }

    pub fn diagnose(&mut self) -> Halt {
        let before = self.t - LOOK_BACK * (self.t - self.span[0]);
        let earlier = self.pass.solution.at(before);
        self.system.diagnose(self.t, &self.state, earlier.as_deref().map(|state| (before, state)))
    }
}
