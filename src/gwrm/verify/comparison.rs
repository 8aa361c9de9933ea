//! The global error of a pass, from its difference to a finer one.

use super::tally::{PLACES, Tally, Twins, tally_at};
use crate::inside::chebyshev;
use crate::inside::gwrm::limits::{CLEAR_OF_FLOOR, FOLLOWED_FROM, UNDERFLOW};
use crate::inside::linalg::{larger, largest, smaller};
use crate::inside::result::{Pass, Piece};

/// A few places seldom meet the error's crest.
const CREST: f64 = 1.3;
/// The error, relative to its own size, that leaves a small value three digits.
const OWN_DIGITS: f64 = 3e-4;
/// A value is small below this share of its unknown's size.
const SMALL: f64 = 0.1;
/// Just before a singularity no two passes agree. This share of the way to it is compared.
const BEFORE_SINGULARITY: f64 = 0.99;
/// A spike that fires an event turns a tiny shift in time into a large miss. So values are not compared over this
/// share of the way from one event to the next, and the event's time is.
const BEFORE_EVENT: f64 = 1e-3;
/// A time is that of a switch within this share of itself and of the span.
const AT_SWITCH: f64 = 1e-11;
/// The times of this many events in one interval are compared.
const MOST_EVENTS: usize = 16;
/// A size is real if the passes agree on it within this share.
const AGREED: f64 = 0.1;
/// What a pass excused as rounding may have been magnified this much.
const NOISE_GROWTH: f64 = 10.0;
/// An unknown may be nothing but rounding below the first multiple of its noise, and surely is below the second.
const MAY_BE_NOISE: f64 = 30.0;
const IS_NOISE: f64 = 0.01;

pub struct Comparison {
    /// For each interval: its start, and the largest error in it, relative to each unknown's largest size.
    pub errors: Vec<(f64, f64)>,
    /// The worst error of a small value relative to its own size, over what keeps three digits.
    pub own_excess: f64,
}

impl Comparison {
    pub fn new(coarse: &Pass, fine: &Pass, unknowns: usize) -> Self {
        let Some(span) = coarse.solution.span() else { return Self { errors: Vec::new(), own_excess: 0.0 } };
        let pair = Pair::new(coarse, fine, span, unknowns);
        let pieces = coarse.solution.pieces.iter().take_while(|piece| pair.progress(piece.start) < pair.last);
        let pieces: Vec<&Piece> = pieces.collect();
        let mut tallies = vec![Tally::EMPTY; pieces.len() * unknowns];
        let mut twins = Twins::new(coarse, fine, unknowns);
        let mut errors = Vec::with_capacity(pieces.len());
        for (piece, row) in pieces.iter().zip(tallies.chunks_mut(unknowns)) {
            let is_twin = pair.progress(piece.end) <= pair.last && twins.tally(piece, &pair.noise, row);
            errors.push((piece.start, if is_twin { 0.0 } else { pair.tally(piece, row) }));
        }
        let scales = pair.scales(&tallies);
        for ((_, error), row) in errors.iter_mut().zip(tallies.chunks(unknowns)) {
            *error = row.iter().zip(&scales).map(|(tally, scale)| scale.error(tally.miss)).fold(*error, larger);
        }
        Self { errors, own_excess: own_error(&tallies, &scales) / OWN_DIGITS }
    }

    pub fn estimate(&self) -> f64 {
        self.errors.iter().map(|entry| entry.1).fold(0.0, f64::max)
    }

    /// The start of the first interval whose error is over `tol`.
    pub fn trusted_until(&self, tol: f64) -> Option<f64> {
        self.errors.iter().find(|entry| entry.1 > tol).map(|entry| entry.0)
    }
}

/// One unknown's size.
#[derive(Clone, Copy)]
struct Scale {
    /// Its largest, where the passes agree. Spurious growth must not excuse the errors before it.
    agreed: f64,
    largest: f64,
}

impl Scale {
    fn error(&self, miss: f64) -> f64 {
        if miss == 0.0 { 0.0 } else { smaller(CREST * miss / self.agreed, larger(CREST * miss / self.largest, 1.0)) }
    }
}

struct Pair<'a> {
    coarse: &'a Pass,
    fine: &'a Pass,
    span: [f64; 2],
    /// The progress up to which they are compared.
    last: f64,
    /// For each unknown, the miss that rounding explains.
    noise: Vec<f64>,
}

impl<'a> Pair<'a> {
    fn new(coarse: &'a Pass, fine: &'a Pass, span: [f64; 2], unknowns: usize) -> Self {
        let is_singular = coarse.halt.as_ref().is_some_and(|halt| !halt.out_of_budget);
        let excused = |i: usize| [coarse, fine].iter().filter_map(|pass| pass.noise.get(i)).sum::<f64>();
        let noise = (0..unknowns).map(|i| excused(i) * NOISE_GROWTH + CLEAR_OF_FLOOR * UNDERFLOW).collect();
        Self { coarse, fine, span, last: if is_singular { BEFORE_SINGULARITY } else { 1.0 }, noise }
    }

    fn progress(&self, t: f64) -> f64 {
        (t - self.span[0]) / (self.span[1] - self.span[0])
    }

    /// The number of a pass's events up to `t`.
    fn fired(&self, pass: &Pass, t: f64) -> usize {
        pass.events.partition_point(|event| self.progress(event.t) <= self.progress(t))
    }

    /// An algebraic unknown or a lag may jump at a switch, which the finer pass has at a slightly different time.
    fn is_at_switch(&self, piece: &Piece, t: f64) -> bool {
        let switched = &self.coarse.switched;
        let after = switched.partition_point(|&time| self.progress(time) < self.progress(t));
        let reach = AT_SWITCH * t.abs().min((self.span[1] - self.span[0]).abs());
        let nearest = switched.iter().skip(after.saturating_sub(1)).take(2);
        piece.grid.is_none() && nearest.into_iter().any(|time| (time - t).abs() <= reach)
    }

    /// Tallies an interval of the coarser pass, and gives the error in its timing.
    fn tally(&self, piece: &Piece, tallies: &mut [Tally]) -> f64 {
        let Self { coarse, fine, .. } = *self;
        let before = self.fired(coarse, piece.start);
        let previous = before.checked_sub(1).map_or(self.span[0], |k| coarse.events[k].t);
        for t in PLACES.map(|x| chebyshev::from_unit(x, piece.start, piece.end)) {
            // Between its two times an event makes the passes differ by a whole jump.
            let is_clear = self.fired(coarse, t) == before && self.fired(fine, t) == before;
            let is_due =
                coarse.events.get(before).is_some_and(|next| (next.t - t) / (next.t - previous) < BEFORE_EVENT);
            let is_promised = self.progress(t) <= self.last
                && !self.is_at_switch(piece, t)
                && !coarse.is_in_layer(coarse.layer, self.span[0], t);
            if let Some(other) = fine.solution.piece_at(t).filter(|_| is_clear && !is_due && is_promised) {
                tally_at(piece, other, t, &self.noise, tallies);
            }
        }
        let reached = fine.solution.span().map_or(0.0, |[_, end]| self.progress(end));
        let unchecked = self.progress(piece.end).min(self.last) - reached;
        let first = before.min(self.fired(fine, piece.start));
        let events = first..self.fired(coarse, piece.end).max(self.fired(fine, piece.end));
        events.take(MOST_EVENTS).map(|k| self.shift(k)).fold(unchecked.max(self.drift(before)), f64::max)
    }

    /// How far apart the two passes have event `k`, as a share of the span.
    fn shift(&self, k: usize) -> f64 {
        match (self.coarse.events.get(k), self.fine.events.get(k)) {
            (Some(a), Some(b)) => (self.progress(a.t) - self.progress(b.t)).abs(),
            (Some(only), None) | (None, Some(only)) => (self.last - self.progress(only.t)).max(0.0),
            (None, None) => 0.0,
        }
    }

    /// Both passes round each event's time alike. Where the clock is far from zero, that adds up.
    fn drift(&self, fired: usize) -> f64 {
        let [start, end] = self.span;
        if !self.coarse.may_drift || start * end <= 0.0 {
            return 0.0;
        }
        let tick = 0.5 * f64::EPSILON * start.abs().min(end.abs());
        fired as f64 * self.coarse.events.len() as f64 * tick / (end - start).abs()
    }

    fn scales(&self, tallies: &[Tally]) -> Vec<Scale> {
        let unknowns = self.noise.len();
        let first = &self.coarse.solution.pieces[0];
        let mut initial = first.values(first.start).filter(|_| first.grid.is_none()).map(f64::abs);
        let scale = |i: usize| {
            let own = || tallies.iter().skip(i).step_by(unknowns);
            let start = initial.next().unwrap_or(0.0);
            let largest = own().map(Tally::size).fold(start, larger);
            let agreed = own().filter(|tally| tally.miss <= AGREED * tally.size()).map(Tally::size).fold(start, larger);
            // An unknown that is nothing but rounding has no size for an error to be relative to. The noise is only a
            // bound, so one on which the passes agree is real. At a singularity it is that of the last moments alone.
            let disagree = || own().any(|tally| tally.miss >= IS_NOISE * largest);
            let is_noise =
                largest <= MAY_BE_NOISE * self.noise[i] && (largest <= IS_NOISE * self.noise[i] || disagree());
            match is_noise && self.last == 1.0 {
                true => Scale { agreed: f64::INFINITY, largest: f64::INFINITY },
                false => Scale { agreed: if agreed > 0.0 { agreed } else { largest }, largest },
            }
        };
        (0..unknowns).map(scale).collect()
    }
}

/// The worst error of a small value, relative to its own size.
fn own_error(tallies: &[Tally], scales: &[Scale]) -> f64 {
    /// Smaller errors than this share of what is allowed need no closer look.
    const NEGLIGIBLE: f64 = 0.01;
    let unknowns = scales.len();
    let sizes: Vec<f64> = scales.iter().map(|scale| scale.largest).filter(|size| size.is_finite()).collect();
    let faintest = CLEAR_OF_FLOOR * FOLLOWED_FROM * largest(&sizes);
    // A value is small, and not crossing zero, if it keeps its sign through the intervals on either side too.
    let is_small = |k: usize| {
        let near = [k - unknowns, k, k + unknowns].into_iter().filter_map(|k| tallies.get(k));
        let low = near.clone().map(|tally| tally.low).fold(f64::INFINITY, smaller);
        let high = near.map(|tally| tally.high).fold(f64::NEG_INFINITY, larger);
        let size = high.max(-low);
        low * high.signum() > 0.0 && size < SMALL * scales[k % unknowns].largest && size > faintest
    };
    let counts = |&k: &usize| tallies[k].own_error >= NEGLIGIBLE * OWN_DIGITS && is_small(k);
    (unknowns..tallies.len()).filter(counts).map(|k| tallies[k].own_error).fold(0.0, larger)
}
