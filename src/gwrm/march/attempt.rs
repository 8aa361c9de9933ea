//! One try at the next interval: it is solved, judged, and then kept whole, cut short or given up.

use super::coarser::Coarser;
use super::front::Front;
use crate::inside::chebyshev;
use crate::inside::gwrm::interval::{Guess, Iteration};
use crate::inside::gwrm::limits::{LARGEST_VALUE, LONGEST_BRIEF_RUN, brief_length, fair_length};
use crate::inside::gwrm::systems::Review;
use crate::inside::gwrm::watch::{Crossing, Solving, Verdict};
use crate::inside::linalg::{larger, largest};
use crate::inside::result::{Halt, Piece};

/// An interval that misses by less than this factor is a good guess for a shorter one. Empirical.
const USEFUL_REJECTION: f64 = 1e6;
/// Rounding is suspected after this many setbacks in a row, and after each of this many in all.
const SETBACKS_IN_A_ROW: usize = 3;
const SETBACKS_PER_SUSPICION: usize = 16;
/// It can also keep intervals short without failing any, so it is looked for this often.
const INTERVALS_PER_SUSPICION: usize = 128;
/// In the paper's mode, the Jacobian at every node is tried after this many setbacks.
const SETBACKS_BEFORE_DAMPING: usize = 2;
/// After a cut, the next interval is this many times the part that was kept, unless that was next to nothing.
const GROWTH_AFTER_CUT: f64 = 4.0;
const LEAST_TELLING_SHARE: f64 = 1e-7;
/// A system that asks for a shorter interval gets this share of it.
const SHORTER: f64 = 0.5;
/// Beside a barrier of unknown width, the iteration leaves this share of the allowed error, or else rounding.
const DELICATE_SHARE: f64 = 1e-10;

/// An interval that has passed every test.
pub struct Passed {
    pub piece: Piece,
    pub iteration: Iteration,
    pub crossing: Option<Crossing>,
}

impl Front<'_> {
    pub fn attempt(&mut self, end: f64) -> Result<(), Halt> {
        let h = end - self.t;
        let is_brief = h.abs() <= brief_length(self.t, self.horizon);
        self.interval.is_brief = is_brief && !self.is_delicate;
        if is_brief && self.shorten_horizon()? {
            return Ok(());
        }
        let Some(Passed { piece, iteration, crossing }) = self.try_length(h, end)? else { return Ok(()) };
        match crossing {
            Some(crossing) => self.cut(piece, crossing)?,
            None => {
                self.keep(piece);
                self.advance(iteration);
            }
        }
        self.brief_run = if is_brief && self.settings.paper.is_none() { self.brief_run + 1 } else { 0 };
        let is_lost = largest(&self.state) > LARGEST_VALUE || self.brief_run > LONGEST_BRIEF_RUN;
        if is_lost { Err(self.diagnose()) } else { Ok(()) }
    }

    /// Solves and judges an interval, and tells the control. `None` if it must be tried again.
    #[inline]
    pub fn try_length(&mut self, h: f64, end: f64) -> Result<Option<Passed>, Halt> {
        let Some(solving) = self.solve(h) else {
            self.control.diverged(&mut self.interval, self.system);
            self.note_setback();
            return Ok(None);
        };
        let mut error = self.error();
        if error <= 1.0 {
            let of_guards = self.watch.switches.expand(&self.interval);
            error = if self.interval.is_brief { error } else { larger(error, of_guards) };
        }
        if error > 1.0 || error.is_nan() {
            self.reject(error);
            return Ok(None);
        }

        let piece = self.piece(end, solving.iterations);
        let switch = self.watch.switches.first_crossing(&self.interval, &piece)?;
        let own_break = self.system.first_break(&self.interval, &piece, switch.as_ref().map(|switch| switch.t));
        let crossing = own_break.map(|t| Crossing::of_none(t, &piece)).or(switch);
        let until = crossing.as_ref().map_or(1.0, |crossing| crossing.x);
        let verdict = self.watch.inspect((&self.interval, &piece), solving, until, self.system);
        if let Verdict::Shorten(share) | Verdict::Approach(share) = verdict {
            if matches!(verdict, Verdict::Approach(_)) {
                if !std::mem::replace(&mut self.is_delicate, true) {
                    // A finer pass must find the barrier for itself, and follows none that has switched.
                    self.pass.switched.push(self.t);
                }
                // At rest against a barrier, Picard's iteration hops about within its tolerance and never seems to fail.
                self.control.turn_stiff(&self.interval, self.system);
            }
            self.shorten(share);
            return Ok(None);
        }
        match self.system.review(&self.interval, &mut self.state)? {
            Review::Unchanged => {
                self.control.accepted(&self.interval, self.system, error, solving.iterations);
                return Ok(Some(Passed { piece, iteration: solving.iteration, crossing }));
            }
            Review::TooLong => self.shorten(SHORTER),
            Review::Regridded => {
                self.pass.counts.rejected += 1;
                self.forget();
            }
        }
        Ok(None)
    }

    /// `None` if no iteration converged.
    fn solve(&mut self, h: f64) -> Option<Solving> {
        let rule = self.control.rule();
        let first = self.control.iteration();
        // A shorter interval is far cheaper than the Jacobian at every node, so it is tried first wherever it can help.
        let is_stubborn = self.settings.paper.is_some() && self.control.setbacks >= SETBACKS_BEFORE_DAMPING;
        let may_damp = is_stubborn || self.is_singular && self.t == self.span[0];
        let second = (may_damp && first != Iteration::Damped).then_some(Iteration::Damped);
        let mut iterations = 0;
        for iteration in [first].into_iter().chain(second) {
            let is_first_try = self.control.setbacks == 0;
            let guess = match (std::mem::take(&mut self.was_too_long), self.coarser.piece()) {
                (true, _) if iteration != Iteration::Damped => Guess::Rejected,
                (_, Some(piece)) if is_first_try => Guess::Coarser(piece),
                _ if iteration == Iteration::Picard && is_first_try => Guess::Taylor,
                _ => Guess::Levelled,
            };
            self.interval.begin(self.system, rule, [self.t, h], &self.state, guess);
            self.interval.iteration_share = if self.is_delicate { DELICATE_SHARE } else { self.control.method().share };
            self.interval.gives_up_early = self.control.method().gives_up_early;
            let convergence = self.interval.solve(self.system, iteration, self.control.method().patience);
            self.budget.note_solve(iteration, convergence.iterations, self.state.len(), rule.count);
            self.pass.counts.iterations += convergence.iterations;
            self.pass.counts.evaluations += convergence.iterations * rule.count;
            iterations += convergence.iterations;
            if convergence.converged {
                let is_guided = self.coarser.piece().is_some();
                return Some(Solving { iteration, iterations, is_guided, is_delicate: self.is_delicate });
            }
        }
        None
    }

    /// The solved interval's error, over the allowed one.
    fn error(&self) -> f64 {
        let Some(paper) = self.settings.paper else {
            return self.interval.error(self.system.mass(), self.system.floors());
        };
        let entries = self.system.grid().map_or(1, |grid| grid.entries());
        self.interval.criterion(entries, self.settings.judged) / paper.epsilon
    }

    fn piece(&self, end: f64, iterations: usize) -> Piece {
        let modes = self.interval.rule.count + usize::from(self.settings.paper.is_none());
        let coefficients = self.interval.series(modes);
        Piece { start: self.t, end, modes, coefficients, iterations: iterations as u32, grid: self.system.grid() }
    }

    fn reject(&mut self, error: f64) {
        self.system.note_rejected(&self.interval);
        self.control.rejected(&self.interval, error);
        self.was_too_long = error < USEFUL_REJECTION;
        self.note_setback();
    }

    #[cold]
    fn shorten(&mut self, share: f64) {
        // A mild share, again and again, would be lost in the rounding of a length of a few ticks.
        let share = if self.control.setbacks < SETBACKS_IN_A_ROW { share } else { share.min(SHORTER) };
        self.control.h = share * self.interval.h;
        self.control.setbacks += 1;
        self.was_too_long = true;
        self.note_setback();
    }

    fn note_setback(&mut self) {
        self.pass.counts.rejected += 1;
        let is_due = self.pass.counts.rejected.is_multiple_of(SETBACKS_PER_SUSPICION);
        if is_due || self.control.setbacks >= SETBACKS_IN_A_ROW {
            self.system.suspect_rounding();
        }
    }

    /// Moves the state to the interval's end.
    #[inline]
    pub fn advance(&mut self, iteration: Iteration) {
        if self.settings.paper.is_some() {
            self.interval.dropped.fill(0.0);
        } else if iteration == Iteration::Newton {
            self.interval.filter_dropped(self.system);
        }
        self.carry.resize(self.state.len(), 0.0);
        self.interval.hand_over(&mut self.state, &mut self.carry);
        self.system.project(self.t, &self.interval.weights, &mut self.state);
        self.watch.growth.seed(&mut self.state, self.pass.nodes);
        self.watch.switches.leave_surfaces();
        if self.system.accept(&self.interval, &mut self.state) == Review::Regridded {
            self.forget();
        }
        if self.pass.solution.pieces.len().is_multiple_of(INTERVALS_PER_SUSPICION) {
            self.system.suspect_rounding();
        }
    }

    /// Keeps the part of an interval before a switch changes.
    #[cold]
    fn cut(&mut self, mut piece: Piece, crossing: Crossing) -> Result<(), Halt> {
        let h = self.interval.h;
        let kept = crossing.t - self.t;
        if kept != 0.0 {
            self.state = piece.values(crossing.t).collect();
            let transform = &self.interval.rule.stored;
            let restricted =
                |series| chebyshev::restrict(transform, series, -1.0, crossing.x).into_iter().take(piece.modes);
            piece.coefficients = piece.series().flat_map(restricted).collect();
            piece.end = crossing.t;
            self.keep(piece);
            self.system.project(self.t, &self.interval.weights, &mut self.state);
            self.system.accept(&self.interval, &mut self.state);
        }
        // The next crossing is likely as near as this one, and would be lost in the rounding of a long interval.
        let near = if kept / h > LEAST_TELLING_SHARE { h * (GROWTH_AFTER_CUT * kept / h).min(1.0) } else { h };
        self.cross(crossing, near)
    }

    /// Changes the switches where the state now is, and goes on with the length `h`.
    pub fn cross(&mut self, crossing: Crossing, h: f64) -> Result<(), Halt> {
        self.control.h = h.abs().max(fair_length(self.t, self.horizon)).copysign(h);
        self.control.forget();
        self.forget();
        self.is_delicate = false;
        self.coarser = Coarser::default();
        self.pass.switched.push(self.t);
        self.watch.cross(crossing, self.interval.h, &mut self.state)?;
        self.restart()
    }
}
