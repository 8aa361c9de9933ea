//! A spike that is shorter than the clock's rounding, as in an ignition after a long wait.
//!
//! The clock is stopped, and the intervals count their own time until they are long enough for it again. Nothing of
//! them is stored but the jump that they make together.

use super::attempt::Passed;
use super::front::Front;
use crate::inside::chebyshev;
use crate::inside::gwrm::limits::{LARGEST_VALUE, shortest_length};
use crate::inside::linalg::largest;
use crate::inside::result::Halt;

/// The spike is over once an interval is this many times the shortest that the clock can hold.
const RECOVERED: f64 = 8.0;
/// Tries of an interval, within one spike.
const MOST_TRIES: usize = 3000;
/// The clock may be stopped if that changes no rate by more than this share.
const MOST_CHANGE: f64 = 1e-9;

impl Front<'_> {
    /// False, with the state as it was, if there is no way through.
    #[cold]
    pub fn pass_spike(&mut self) -> Result<bool, Halt> {
        let recovered = RECOVERED * shortest_length(self.t, self.horizon);
        if !self.may_stop_clock(recovered.copysign(self.length())) {
            return Ok(false);
        }
        let before = self.state.clone();
        let mut elapsed = 0.0;
        self.interval.is_brief = false;
        for _ in 0..MOST_TRIES {
            let h = self.control.h;
            if h.abs() >= recovered {
                self.jump_from(&before, elapsed);
                return Ok(true);
            } else if h.abs() < shortest_length(0.0, self.horizon) || largest(&self.state) > LARGEST_VALUE {
                break;
            }
            let Some(Passed { piece, iteration, crossing }) = self.try_length(h, self.t)? else { continue };
            let Some(mut crossing) = crossing else {
                self.advance(iteration);
                elapsed += h;
                continue;
            };
            self.state = piece.series().map(|series| chebyshev::evaluate(series, crossing.x)).collect();
            self.jump_from(&before, elapsed + 0.5 * (crossing.x + 1.0) * h);
            crossing.t = self.t;
            return self.cross(crossing, h).map(|()| true);
        }
        self.state = before;
        self.forget();
        Ok(false)
    }

    fn may_stop_clock(&mut self, step: f64) -> bool {
        if self.settings.paper.is_some()
            || !self.system.mass().is_empty()
            || self.system.reads_the_past()
            || self.t == 0.0
        {
            return false;
        }
        let [now, later] = [self.t, self.t + step].map(|t| self.interval.rates_at(self.system, t, &self.state));
        now.iter().zip(later).all(|(now, later)| (now - later).abs() <= MOST_CHANGE * now.abs())
    }

    fn jump_from(&mut self, before: &[f64], elapsed: f64) {
        let end = self.time_after(elapsed);
        if end != self.t {
            self.keep_line(before, end);
        }
        self.brief_run += 1;
    }
}
