//! One pass of time-adaptive GWRM: interval after interval, for any system.

use super::control::{Control, shortest_lengths};
use super::guess::Guess;
use super::guide::Guide;
use super::interval::{Interval, Scheme};
use super::pulses::Pulses;
use super::settings::Settings;
use super::switches::Crossing;
use super::system::{Review, System};
use crate::inside::chebyshev;
use crate::inside::linalg::{larger, largest, smaller};
use crate::inside::model::Model;
use crate::inside::result::Piece;
use crate::inside::result::{Halt, Listener, MEMORY_BUDGET, Pass, WORK_BUDGET};

/// Work between two reports of progress: about a millisecond.
const WORK_PER_REPORT: u64 = 2_000_000;
/// A value beyond this has blown up, and squaring the next one would overflow.
pub const LARGEST_VALUE: f64 = 1e290;
/// An interval that misses by less than this factor is a good guess for a shorter one. Empirical.
const USEFUL_REJECTION: f64 = 1e6;

/// Rounding errors can keep intervals short without failing any, so they are looked for this often.
const INTERVALS_PER_DOUBT: usize = 128;
/// This many intervals in a row of next to no length are a solution that hops to and fro across a singularity.
const LONGEST_CRAWL: usize = 1500;

/// What every pass over one model has in common.
pub struct Course {
    span: [f64; 2],
    is_field: bool,
    pulses: Pulses,
}

impl Course {
    pub fn new(model: &Model) -> Self {
        Self { span: model.span(), is_field: !model.space.is_empty(), pulses: Pulses::new(model) }
    }
}

pub fn march(
    course: &mut Course,
    system: &mut dyn System,
    settings: Settings,
    guide: Option<&Pass>,
    listener: &mut Listener,
) -> Pass {
    let span = course.span;
    course.pulses.work = 0;
    let control = Control::new(settings, span[1] - span[0], course.is_field, guide.map(|pass| pass.nodes));
    let mut march = March {
        guide: Guide::new(guide.filter(|pass| pass.nodes < control.nodes())),
        pass: Pass { nodes: control.nodes(), ..Pass::default() },
        was_too_long: false,
        pulses: &mut course.pulses,
        interval: Interval::default(),
        t: span[0],
        control,
        state: Vec::new(),
        carry: Vec::new(),
        is_singular: false,
        work: 0,
        kept: 0,
        crawl: 0,
        system,
        settings,
        span,
    };
    march.pass.halt = march.run(listener).err();
    march.pass.was_guided = march.guide.piece().is_some();
    march.pass.counts.intervals = march.pass.solution.pieces.len();
    march.pass.events = std::mem::take(&mut march.system.switches().firings);
    march.pass.may_drift = march.system.switches().reads_state();
    march.pass
}

struct March<'a> {
    system: &'a mut dyn System,
    settings: Settings,
    span: [f64; 2],
    control: Control,
    pulses: &'a mut Pulses,
    guide: Guide<'a>,
    interval: Interval,
    /// Whether the interval holds a solution from here that was not accurate enough.
    was_too_long: bool,
    pass: Pass,
    t: f64,
    state: Vec<f64>,
    carry: Vec<f64>,
    /// Whether the right-hand side is undefined at the start itself.
    is_singular: bool,
    work: u64,
    /// Coefficients in the solution.
    kept: usize,
    /// The last intervals that had next to no length.
    crawl: usize,
}

impl March<'_> {
    fn run(&mut self, listener: &mut Listener) -> Result<(), Halt> {
        let (end, length) = (self.settings.until.unwrap_or(self.span[1]), self.span[1] - self.span[0]);
        self.state = self.system.start()?;
        self.control.h = self.system.first_length().unwrap_or_else(|| self.first_length()).copysign(length);
        if self.is_singular {
            // Such a start is judged by the sizes in longer trials, which a guide's first interval would skip.
            self.guide = Guide::new(None);
        }
        let mut next_report = WORK_PER_REPORT;
        while self.t != end && !self.system.switches().has_stopped {
            let work = self.work + self.system.work();
            self.check_budgets(work)?;
            if work >= next_report {
                next_report = work + WORK_PER_REPORT;
                listener((self.t - self.span[0]) / length, &self.pass.solution);
            }
            let end = self.next_stop(end);
            let (remaining, wanted) = (end - self.t, self.control.h);
            if wanted.abs() < smaller(shortest_lengths(self.t, length)[0], remaining.abs()) {
                self.escape()?;
                continue;
            }
            // No sliver is left before the end.
            let h = match remaining / wanted {
                ..=1.02 => remaining,
                ..2.0 => 0.5 * remaining,
                _ => wanted,
            };
            let h = self.pulses.clear_length(self.t, h, self.control.rule());
            self.work += std::mem::take(&mut self.pulses.work) + self.system.switches().cost();
            self.attempt(if h == remaining { end } else { self.t + h })?;
        }
        Ok(())
    }

    /// The time that no interval may pass: `end`, or that of the guide's interval, which is first tried whole.
    #[inline]
    fn next_stop(&mut self, end: f64) -> f64 {
        let is_before_end = |piece: &&Piece| (piece.end - self.t).abs() <= (end - self.t).abs();
        let Some(piece) = self.guide.advance(self.t, &self.state).filter(is_before_end) else {
            self.guide = Guide::new(None);
            return end;
        };
        if piece.start == self.t && self.control.setbacks == 0 {
            self.control.h = piece.end - self.t;
        }
        piece.end
    }

    /// The time in which the state would change by its own size.
    fn first_length(&mut self) -> f64 {
        let (rule, most) = (super::rule::Rule::with_nodes(2), (self.span[1] - self.span[0]).abs() / 8.0);
        self.interval.begin(self.system, rule, [self.t, 0.0], &self.state, Guess::Levelled);
        self.system.rates(&self.interval.values, &mut self.interval.rates);
        let (size, speed) = (largest(&self.state), largest(&self.interval.rates));
        self.is_singular = !speed.is_finite();
        let natural = if size > 0.0 && speed > 0.0 { size / speed } else { most };
        natural.max(shortest_lengths(self.t, 8.0 * most)[1]).min(most)
    }

    #[inline]
    fn check_budgets(&self, work: u64) -> Result<(), Halt> {
        let intervals = self.pass.solution.pieces.len();
        if work as f64 > WORK_BUDGET * self.settings.budget {
            Err(Halt::budget(format!("the budget for work is used up, after {intervals} intervals")))
        } else if self.kept as f64 > MEMORY_BUDGET * smaller(self.settings.budget, 4.0) {
            let cause = format!("the budget for memory is used up, after {intervals} intervals");
            Err(Halt { cause, out_of_budget: self.settings.budget < 4.0 })
        } else {
            Ok(())
        }
    }

    fn attempt(&mut self, end: f64) -> Result<(), Halt> {
        let (scheme, iterations) = self.solve(end - self.t);
        let Some(scheme) = scheme else {
            self.control.diverged(&mut self.interval, self.system);
            self.note_setback();
            return Ok(());
        };
        let error = match self.settings.paper {
            Some(paper) => {
                self.interval.criterion(self.system.grid().map_or(1, |grid| grid.entries()), self.settings.judged)
                    / paper.epsilon
            }
            None => self.interval.error(self.system.mass()),
        };
        let is_layer = self.interval.h.abs() <= shortest_lengths(self.t, self.span[1] - self.span[0])[1];
        let guard_error = if error <= 1.0 { self.system.switches().expand(&self.interval) } else { 0.0 };
        let error = if is_layer { error } else { larger(error, guard_error) };
        if error > 1.0 || error.is_nan() {
            self.system.reject(&self.interval);
            self.control.rejected(&self.interval, error);
            self.was_too_long = error < USEFUL_REJECTION;
            self.note_setback();
            return Ok(());
        }
        let modes = self.interval.rule.count + usize::from(self.settings.paper.is_none());
        let coefficients = self.interval.series(modes);
        let piece =
            Piece { start: self.t, end, modes, coefficients, iterations: iterations as u32, grid: self.system.grid() };
        let crossing = self.system.switches().first_crossing(&self.interval, &piece)?;
        match self.system.review(&self.interval, &mut self.state)? {
            Review::Redo => {
                self.pass.counts.rejected += 1;
                self.forget();
                return Ok(());
            }
            Review::Accept => self.control.accepted(&self.interval, self.system, error, iterations),
        }
        match crossing {
            Some(crossing) => self.cut(piece, crossing)?,
            None => self.advance(piece, scheme),
        }
        self.crawl = if is_layer && self.settings.paper.is_none() { self.crawl + 1 } else { 0 };
        if largest(&self.state) > LARGEST_VALUE || self.crawl > LONGEST_CRAWL { Err(self.diagnose()) } else { Ok(()) }
    }

    /// The scheme that converged, if one did, and the iterations taken.
    fn solve(&mut self, h: f64) -> (Option<Scheme>, usize) {
        let (rule, first) = (self.control.rule(), self.control.scheme());
        // A shorter interval is far cheaper than the full Jacobian, so it is tried first wherever it can help.
        let is_stubborn = self.settings.paper.is_some() && self.control.setbacks >= 2;
        let may_escalate = is_stubborn || self.is_singular && self.t == self.span[0];
        let mut iterations = 0;
        for scheme in [first].into_iter().chain((may_escalate && first != Scheme::Full).then_some(Scheme::Full)) {
            let guess = match (std::mem::take(&mut self.was_too_long), self.guide.piece()) {
                (true, _) if scheme != Scheme::Full => Guess::Rejected,
                (_, Some(piece)) if self.control.setbacks == 0 => Guess::Guided(piece),
                _ if scheme == Scheme::FixedPoint && self.control.setbacks == 0 => Guess::Taylor,
                _ => Guess::Levelled,
            };
            self.interval.begin(self.system, rule, [self.t, h], &self.state, guess);
            self.interval.iteration_share = self.control.iteration_share();
            let convergence = self.interval.solve(self.system, scheme, self.control.patience());
            let equations = self.state.len() * rule.count;
            let each = match scheme {
                Scheme::FixedPoint => equations * rule.count,
                Scheme::Frozen => 3 * equations * rule.count,
                Scheme::Full => equations.min(super::full::MOST_EQUATIONS).pow(3),
            };
            self.work += 2000 + convergence.iterations as u64 * (each as u64 + 100);
            self.pass.counts.iterations += convergence.iterations;
            self.pass.counts.evaluations += convergence.iterations * rule.count;
            iterations += convergence.iterations;
            if convergence.converged {
                return (Some(scheme), iterations);
            }
        }
        (None, iterations)
    }

    fn note_setback(&mut self) {
        self.pass.counts.rejected += 1;
        if self.control.setbacks >= 3 || self.pass.counts.rejected.is_multiple_of(16) {
            self.system.struggle();
        }
    }

    #[inline]
    fn keep(&mut self, piece: Piece) {
        self.t = piece.end;
        self.kept += piece.coefficients.len() + 10;
        self.pass.solution.pieces.push(piece);
    }

    fn forget(&mut self) {
        self.interval.forget_trends();
        self.carry.clear();
    }

    fn advance(&mut self, piece: Piece, scheme: Scheme) {
        if self.settings.paper.is_some() {
            self.interval.dropped.fill(0.0);
        } else if scheme == Scheme::Frozen {
            self.interval.filter_dropped(self.system);
        }
        self.carry.resize(self.state.len(), 0.0);
        self.interval.hand_over(&mut self.state, &mut self.carry);
        self.keep(piece);
        self.system.switches().leave_surfaces();
        if self.system.accept(&self.interval, &mut self.state) {
            self.forget();
        }
        if self.pass.solution.pieces.len().is_multiple_of(INTERVALS_PER_DOUBT) {
            self.system.struggle();
        }
    }

    /// Keeps the part of an interval before a switch changes.
    #[cold]
    fn cut(&mut self, mut piece: Piece, crossing: Crossing) -> Result<(), Halt> {
        let (h, advance) = (self.interval.h, crossing.t - self.t);
        if advance != 0.0 {
            self.state = piece.values(crossing.t).collect();
            let (x, transform) = (chebyshev::to_unit(crossing.t, piece.start, piece.end), &self.interval.rule.stored);
            let restricted = |series| chebyshev::restrict(transform, series, -1.0, x).into_iter().take(piece.modes);
            piece.coefficients = piece.series().flat_map(restricted).collect();
            piece.end = crossing.t;
            self.keep(piece);
            self.system.accept(&self.interval, &mut self.state);
        }
        // The next crossing is likely as near as this one, and would be lost in the rounding of a long interval.
        let near = if advance / h > 1e-7 { h * (4.0 * advance / h).min(1.0) } else { h };
        // However hard the old equations were to follow, the new ones get a fair try.
        let least = 1e3 * shortest_lengths(self.t, self.span[1] - self.span[0])[0];
        self.control.h = near.abs().max(least).copysign(h);
        self.control.forget();
        self.forget();
        self.guide = Guide::new(None);
        self.pass.switched.push(self.t);
        self.system.switches().cross(crossing, h, &mut self.state)?;
        self.system.rebind(self.t, &mut self.state)
    }

    /// No interval can be solved. If a held branch merely ends at its switch, as in `sqrt(max(y, 0))`, step across.
    #[cold]
    fn escape(&mut self) -> Result<(), Halt> {
        let length = self.span[1] - self.span[0];
        (self.guide, self.was_too_long) = (Guide::new(None), false);
        let step = (1e3 * shortest_lengths(self.t, length)[0]).max(1e-14 * length.abs()).copysign(length);
        let (start, remaining) = (self.t, self.settings.until.unwrap_or(self.span[1]) - self.t);
        let end = if remaining / step <= 1.0 { start + remaining } else { start + step };
        self.interval.begin(self.system, super::rule::Rule::with_nodes(2), [start, 0.0], &self.state, Guess::Levelled);
        self.system.rates(&self.interval.values, &mut self.interval.rates);
        let is_ode = self.system.mass().is_empty();
        let changes = self
            .interval
            .rates
            .iter()
            .step_by(2)
            .map(|rate| if is_ode && rate.is_finite() { step * rate } else { 0.0 });
        let mut across: Vec<f64> = self.state.iter().zip(changes).map(|(value, change)| value + change).collect();
        if !self.system.switches().step_across(end, &mut across)? {
            return Err(self.diagnose());
        }
        let coefficients = self.state.iter().zip(&across).flat_map(|(a, b)| [0.5 * (a + b), 0.5 * (b - a)]).collect();
        self.keep(Piece { start, end, modes: 2, coefficients, iterations: 0, grid: self.system.grid() });
        (self.state, self.control.h) = (across, 1e3 * step);
        self.forget();
        self.system.rebind(self.t, &mut self.state)
    }

    fn diagnose(&mut self) -> Halt {
        let before = self.t - 1e-2 * (self.t - self.span[0]);
        let earlier = self.pass.solution.at(before);
        self.system.diagnose(self.t, &self.state, earlier.as_deref().map(|state| (before, state)))
    }
}
