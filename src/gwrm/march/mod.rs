//! One pass of time-adaptive GWRM: interval after interval, for any system.

mod attempt;
mod budget;
mod coarser;
mod control;
mod front;
mod spike;
mod standstill;
pub mod tuning;

use super::limits::{brief_length, shortest_length};
use super::settings::Settings;
use super::systems::System;
use super::watch::Watch;
use crate::inside::linalg::{largest, smaller};
use crate::inside::result::{Halt, Listener, Pass};
use coarser::Coarser;
use front::Front;
use tuning::Tuning;

/// Work between two reports of progress: about a millisecond.
const WORK_PER_REPORT: u64 = 2_000_000;
/// The first interval is at most one of this many equal parts of the span.
const FIRST_PARTS: f64 = 8.0;
/// A checking pass that follows no other begins with one of these shares of that, each in turn. On the same first
/// interval, it would lose a seed that is below its iteration's accuracy in the same way.
const FIRST_SHARES_OF_CHECKS: [f64; 2] = [0.8, 0.6];
/// An interval is stretched by up to this factor, to reach the end.
const MOST_STRETCH: f64 = 1.02;

/// `coarser` is the pass that this one checks.
pub fn march(
    system: &mut dyn System,
    watch: &mut Watch,
    tuning: Tuning,
    settings: Settings,
    coarser: Option<&Pass>,
    listener: &mut Listener,
) -> Pass {
    let mut front = Front::new(system, watch, tuning, settings, coarser);
    let halt = front.start(coarser.is_some()).and_then(|()| front.run(listener)).err();
    front.finish(halt)
}

impl Front<'_> {
    fn start(&mut self, is_check: bool) -> Result<(), Halt> {
        self.state = self.system.initial_state()?;
        self.watch.start(&self.state, self.settings);
        self.hold_switches();
        self.system.check_start(self.t, &mut self.state)?;
        let h = self.system.first_length().unwrap_or_else(|| self.first_length());
        self.control.h = h.copysign(self.length());
        if is_check && self.coarser.piece().is_none() {
            self.control.h *= FIRST_SHARES_OF_CHECKS[usize::from(self.pass.nodes.is_multiple_of(8))];
        }
        if self.is_singular {
            // Such a start is judged by the sizes in longer trials, which a coarser pass's first interval would skip.
            self.coarser = Coarser::default();
        }
        Ok(())
    }

    /// The time in which the state would change by its own size.
    fn first_length(&mut self) -> f64 {
        let most = self.length().abs() / FIRST_PARTS;
        let size = largest(&self.state);
        let speed = largest(&self.interval.rates_at(self.system, self.t, &self.state));
        self.is_singular = !speed.is_finite();
        let natural = if size > 0.0 && speed > 0.0 { size / speed } else { most };
        natural.max(brief_length(self.t, self.length())).min(most)
    }

    fn run(&mut self, listener: &mut Listener) -> Result<(), Halt> {
        let end = self.end();
        let mut next_report = WORK_PER_REPORT;
        while self.t != end && !self.watch.switches.events.has_stopped {
            let work = self.budget.work + self.system.work();
            self.budget.check(work, self.pass.solution.pieces.len())?;
            if work >= next_report {
                next_report = work + WORK_PER_REPORT;
                listener((self.t - self.span[0]) / self.length(), &self.pass.solution);
            }
            let stop = self.next_stop(end);
            self.step_towards(stop)?;
        }
        Ok(())
    }

    fn step_towards(&mut self, stop: f64) -> Result<(), Halt> {
        let remaining = stop - self.t;
        let wanted = self.watch.growth.limit(self.control.h, self.pass.nodes);
        if wanted != self.control.h && self.pass.switched.is_empty() {
            // Intervals that growth keeps short have errors far below any iteration's accuracy. A finer pass that started
            // from them would keep those as they are, and grow the same seed. It follows none that has switched.
            self.pass.switched.push(self.t);
        }
        if wanted.abs() < smaller(shortest_length(self.t, self.horizon), remaining.abs()) {
            self.control.h = wanted;
            return self.escape();
        }
        // No sliver is left before the stop. Once a first half has passed, the second is tried whole, or a control that
        // keeps shrinking would halve the rest for ever.
        let is_second_half = std::mem::take(&mut self.has_halved) && self.control.setbacks == 0;
        let h = match remaining / wanted {
            ..=MOST_STRETCH => remaining,
            ..2.0 if is_second_half => remaining,
            ..2.0 => {
                self.has_halved = true;
                0.5 * remaining
            }
            _ => wanted,
        };
        let h = self.system.limit(self.t, h, self.control.rule());
        self.budget.work += self.watch.take_work();
        self.attempt(if h == remaining { stop } else { self.t + h })
    }

    /// The time that no interval may pass: `end`, or that of the coarser pass's interval, which is first tried whole.
    #[inline]
    fn next_stop(&mut self, end: f64) -> f64 {
        let piece = self.coarser.advance(self.t, &self.state);
        let Some(piece) = piece.filter(|piece| (piece.end - self.t).abs() <= (end - self.t).abs()) else {
            self.coarser = Coarser::default();
            return end;
        };
        if piece.start == self.t && self.control.setbacks == 0 {
            self.control.h = piece.end - self.t;
            if self.coarser.was_stiff(piece) {
                self.control.expect_stiffness();
            }
        }
        piece.end
    }
}
