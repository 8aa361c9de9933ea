//! What is left to do where no interval can be solved.

use super::coarser::Coarser;
use super::front::Front;
use crate::inside::gwrm::limits::fair_length;
use crate::inside::result::{Halt, Piece};

/// A step across a switch is at least this share of the span.
const LEAST_STEP: f64 = 1e-14;
/// The interval after it is this many times as long.
const GROWTH_AFTER_STEP: f64 = 1e3;
/// A diagnosis compares the state with that this share of the solved time before.
const LOOK_BACK: f64 = 1e-2;

impl Front<'_> {
    /// If a held branch merely ends at its switch, as in `sqrt(max(y, 0))`, one step of Euler's method gets across.
    #[cold]
    pub fn escape(&mut self) -> Result<(), Halt> {
        self.coarser = Coarser::default();
        self.was_too_long = false;
        let length = self.length();
        let step = fair_length(self.t, length).max(LEAST_STEP * length.abs()).copysign(length);
        let start = self.t;
        let remaining = self.end() - start;
        let end = if remaining / step <= 1.0 { start + remaining } else { start + step };

        let rates = self.interval.rates_at(self.system, start, &self.state);
        let is_ode = self.system.mass().is_empty();
        let changes = rates.iter().map(|rate| if is_ode && rate.is_finite() { step * rate } else { 0.0 });
        let mut across: Vec<f64> = self.state.iter().zip(changes).map(|(value, change)| value + change).collect();
        if !self.watch.switches.step_across(end, &mut across)? {
            return Err(self.diagnose());
        }

        let coefficients = self.state.iter().zip(&across).flat_map(|(a, b)| [0.5 * (a + b), 0.5 * (b - a)]).collect();
        self.keep(Piece { start, end, modes: 2, coefficients, iterations: 0, grid: self.system.grid() });
        self.state = across;
        self.control.h = GROWTH_AFTER_STEP * step;
        self.forget();
        self.hold_switches();
        Ok(())
    }

    pub fn diagnose(&mut self) -> Halt {
        let before = self.t - LOOK_BACK * (self.t - self.span[0]);
        let earlier = self.pass.solution.at(before);
        self.system.diagnose(self.t, &self.state, earlier.as_deref().map(|state| (before, state)))
    }
}
