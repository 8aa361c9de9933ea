//! Where in an interval the first switch changes, and which others change with it.

use super::guard::Limit;
use super::state::{Bounce, Switches};
use crate::inside::chebyshev;
use crate::inside::gwrm::interval::Interval;
use crate::inside::linalg::larger;
use crate::inside::result::{Halt, Piece};

/// Newton's steps on the guard itself, and the longest that is believed, as a share of the interval.
const REFINEMENTS: usize = 2;
const LONGEST_REFINEMENT: f64 = 1e-3;
/// Guards reach their levels at one instant if they do so within this many times their rounding, or the clock's.
const TIED_ROUNDINGS: f64 = 4.0;
const TIED_TICKS: f64 = 64.0;

pub struct Crossing {
    pub t: f64,
    /// By the interval's own coordinate.
    pub x: f64,
    /// Each guard that passes a limit there, the first one first.
    pub(super) changes: Vec<(usize, Limit)>,
}

impl Crossing {
    /// A cut at which no switch changes.
    pub fn of_none(t: f64, piece: &Piece) -> Self {
        Self { t, x: chebyshev::to_unit(t, piece.start, piece.end), changes: Vec::new() }
    }
}

impl Switches {
    /// Expands the guards on an interval. Tells how far those that come near a limit are from being resolved: at most
    /// 1 if they are.
    #[inline]
    pub fn expand(&mut self, interval: &Interval) -> f64 {
        if self.switches.is_empty() {
            return 0.0;
        }
        self.fit_guards(interval);
        let excesses =
            self.expansions.iter().enumerate().map(|(k, guard)| guard.excess(self.limits(k), self.tolerance));
        excesses.fold(0.0, larger)
    }

    #[inline(never)]
    fn fit_guards(&mut self, interval: &Interval) {
        let unknowns = self.read(interval.rows().zip(&interval.start));
        let regime = &mut self.regimes[self.present];
        let lanes = interval.rule.lanes;
        // The interval's start is one more point.
        let points = lanes + 1;
        let [inputs, outputs] = &mut self.scratch;
        inputs.clear();
        for (row, start) in unknowns.chain([(&interval.times[..], &interval.t)]) {
            inputs.extend(row.iter().chain([start]));
        }
        outputs.resize(regime.program.outputs() * points, 0.0);
        regime.program.run(inputs, outputs, points);
        self.expansions.resize(regime.guards.len(), Default::default());
        let (guards, sizes) = outputs.split_at_mut(regime.guards.len() * points);
        for ((guard, values), sizes) in
            self.expansions.iter_mut().zip(guards.chunks_mut(points)).zip(sizes.chunks(points))
        {
            guard.fit(interval.rule, values, &sizes[..lanes]);
        }
    }

    /// In the interval that was expanded last.
    #[inline]
    pub fn first_crossing(&mut self, interval: &Interval, piece: &Piece) -> Result<Option<Crossing>, Halt> {
        if self.switches.is_empty() {
            return Ok(None);
        }
        let crossing = self.search(interval, piece);
        let until = crossing.as_ref().map_or(1.0, |crossing| crossing.x);
        match (0..self.switches.len()).find_map(|k| self.missed_bounce(k, until)) {
            Some(spelling) => Err(Halt::because(format!(
                "the bounces of the event `{spelling}` have become too small to tell apart, and pile up here"
            ))),
            None => Ok(crossing),
        }
    }

    /// The event, if it turned the guard round, and the guard is deep inside at `x` without having been seen outside.
    /// The event is then due again, and to go on without it would take a ball through the floor.
    fn missed_bounce(&self, k: usize, x: f64) -> Option<&str> {
        let Bounce { event, guard, inwards } = self.switches[k].past.bounce.as_ref()?;
        let trigger = &self.events.triggers[*event];
        let depth = inwards * (chebyshev::evaluate(&self.expansions[k].series, x) - guard);
        (trigger.is_spent() && depth > 2.0 * self.expansions[k].doubt()).then_some(&trigger.spelling)
    }

    #[inline(never)]
    fn search(&mut self, interval: &Interval, piece: &Piece) -> Option<Crossing> {
        let mut first: Option<(f64, usize, Limit)> = None;
        for k in 0..self.expansions.len() {
            let is_on_surface = self.switches.get(k).is_some_and(|switch| switch.past.is_on_surface);
            for limit in self.limits(k) {
                let found = self.expansions[k].first_violation(limit, is_on_surface, &mut self.scratch[0]);
                if let Some(x) = found.filter(|&x| first.is_none_or(|first| x < first.0)) {
                    first = Some((x, k, limit));
                }
            }
        }
        let (mut x, k, limit) = first?;
        let mut t = chebyshev::from_unit(x, piece.start, piece.end);
        if x > -1.0 && piece.start != piece.end {
            t = self.refine(t, k, limit.level, 2.0 * self.expansions[k].slope(x) / interval.h, piece);
            x = chebyshev::to_unit(t, piece.start, piece.end);
        }
        let mut crossing = Crossing { t, x, changes: vec![(k, limit)] };
        self.add_ties(&mut crossing, interval.h, piece);
        Some(crossing)
    }

    /// Newton's method on the guard itself removes the error of its series.
    fn refine(&mut self, mut t: f64, k: usize, level: f64, slope: f64, piece: &Piece) -> f64 {
        for _ in 0..REFINEMENTS {
            let x = chebyshev::to_unit(t, piece.start, piece.end);
            let state: Vec<f64> = self.read(piece.series()).map(|series| chebyshev::evaluate(series, x)).collect();
            let step = (self.outputs_at(t, &state)[k] - level) / slope;
            if (step / (piece.end - piece.start)).abs() < LONGEST_REFINEMENT {
                t -= step;
            }
        }
        t.clamp(piece.start.min(piece.end), piece.start.max(piece.end))
    }

    /// Adds the switches whose guards pass a limit at the same instant, up to rounding. Taken one by one, the first
    /// could change the fate of the second, and the order would be that of the text or of chance.
    fn add_ties(&mut self, crossing: &mut Crossing, h: f64, piece: &Piece) {
        let (first, _) = crossing.changes[0];
        if self.switches.len() < 2 {
            return;
        }
        let unknowns = self.read(piece.series());
        let state: Vec<f64> = unknowns.map(|series| chebyshev::evaluate(series, crossing.x)).collect();
        let guards = self.outputs_at(crossing.t, &state);
        // The first one's own time is as uncertain as its rounding makes it.
        let by_first =
            TIED_ROUNDINGS * self.expansions[first].rounding / self.expansions[first].slope(crossing.x).abs();
        let by_clock = TIED_TICKS * f64::EPSILON * (2.0 * crossing.t / h).abs();
        let window = (by_first + by_clock).min(LONGEST_REFINEMENT);
        for k in (0..self.switches.len()).filter(|&k| k != first) {
            let guard = &self.expansions[k];
            let is_tied = |limit: &Limit| {
                let approach = -limit.side * guard.slope(crossing.x);
                let reach = TIED_ROUNDINGS * guard.rounding + approach * window;
                approach > guard.rounding && (guards[k] - limit.level).abs() <= reach
            };
            crossing.changes.extend(self.limits(k).find(is_tied).map(|limit| (k, limit)));
        }
    }
}
