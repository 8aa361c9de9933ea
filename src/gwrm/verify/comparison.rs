//! The global error of a pass, from its difference to a finer one.

use crate::inside::chebyshev;
use crate::inside::gwrm::limits::{FOLLOWED_FROM, UNDERFLOW};
use crate::inside::linalg::{larger, multiply_sized, smaller};
use crate::inside::result::Pass;
use crate::inside::result::{Grid, Piece};

/// Where each interval is compared. The error swings like a high `T_k`, so the places follow no pattern.
/// The last does not count for an unknown's own size, since a span often ends at a zero crossing.
const PLACES: [f64; 4] = [-0.71, -0.13, 0.52, 1.0];
/// A few places seldom meet the error's crest.
const CREST: f64 = 1.3;
/// The error, relative to its own size, that leaves a small value three digits.
const OWN_DIGITS: f64 = 3e-4;

pub struct Comparison {
    /// For each interval: its start, and the largest error in it, relative to each unknown's largest size.
    pub errors: Vec<(f64, f64)>,
    /// The worst error of a small value relative to its own size, over what keeps three digits.
    pub own_excess: f64,
}

/// One unknown in one interval.
#[derive(Clone, Copy, Default)]
struct Tally {
    miss: f64,
    low: f64,
    high: f64,
    own_error: f64,
}

impl Tally {
    #[inline]
    fn note(&mut self, got: f64, wanted: f64, noise: f64, has_own_size: bool) {
        let miss = (got - wanted).abs();
        (self.miss, self.low, self.high) =
            (larger(self.miss, miss), smaller(self.low, wanted), larger(self.high, wanted));
        if has_own_size && miss - noise > self.own_error * wanted.abs() {
            self.own_error = (miss - noise) / wanted.abs();
        }
    }
}

/// Compares an ODE's intervals that both passes have, for which one table gives the values at all places.
struct Twins<'a> {
    /// The finer pass's intervals that are still to come.
    pieces: &'a [Piece],
    /// `T_k` at each place.
    table: Vec<f64>,
    values: [Vec<f64>; 2],
}

impl<'a> Twins<'a> {
    fn new(coarse: &Pass, fine: &'a Pass, unknowns: usize) -> Self {
        let is_plain = coarse.events.is_empty() && fine.events.is_empty();
        let mut table = vec![1.0; PLACES.len()];
        table.extend(PLACES);
        let values = [(); 2].map(|()| vec![0.0; unknowns * PLACES.len()]);
        Self { pieces: if is_plain { &fine.solution.pieces } else { &[] }, table, values }
    }

    /// False if the finer pass has no such interval.
    fn tally(&mut self, piece: &Piece, noise: &[f64], tallies: &mut [Tally]) -> bool {
        const WIDTH: usize = PLACES.len();
        let is_before = |other: &&Piece| (piece.start - other.start) * (piece.end - piece.start).signum() > 0.0;
        self.pieces = &self.pieces[self.pieces.iter().take_while(is_before).count()..];
        let is_twin = |other: &&Piece| (other.start, other.end) == (piece.start, piece.end) && other.grid.is_none();
        let Some(twin) = self.pieces.first().filter(is_twin) else { return false };
        for k in self.table.len()..WIDTH * piece.modes.max(twin.modes) {
            self.table.push(2.0 * PLACES[k % WIDTH] * self.table[k - WIDTH] - self.table[k - 2 * WIDTH]);
        }
        for (piece, values) in [piece, twin].into_iter().zip(&mut self.values) {
            multiply_sized::<WIDTH>(&piece.coefficients, piece.modes, &self.table, WIDTH, values);
        }
        let [got, wanted] = self.values.each_ref().map(|values| values.as_chunks::<WIDTH>().0);
        for (i, tally) in tallies.iter_mut().enumerate() {
            (0..WIDTH).for_each(|k| tally.note(got[i][k], wanted[i][k], noise[i], PLACES[k] < 1.0));
        }
        true
    }
}

impl Comparison {
    pub fn new(coarse: &Pass, fine: &Pass, unknowns: usize) -> Self {
        let Some([start, end]) = coarse.solution.span() else { return Self { errors: Vec::new(), own_excess: 0.0 } };
        // Just before a singularity no two passes agree, and nothing is promised.
        let is_singular = coarse.halt.as_ref().is_some_and(|halt| !halt.out_of_budget);
        let last = if is_singular { 0.99 } else { 1.0 };
        let progress = |t: f64| (t - start) / (end - start);
        let pieces: Vec<&Piece> =
            coarse.solution.pieces.iter().take_while(|piece| progress(piece.start) < last).collect();
        let noise = |i: usize| {
            [coarse, fine].iter().filter_map(|pass| pass.noise.get(i)).sum::<f64>() * 10.0 + 1e10 * UNDERFLOW
        };
        let noise: Vec<f64> = (0..unknowns).map(noise).collect();
        let (mut tallies, mut timing) = (Vec::with_capacity(pieces.len() * unknowns), Vec::new());
        let mut twins = Twins::new(coarse, fine, unknowns);
        for piece in &pieces {
            let first = tallies.len();
            tallies.resize(first + unknowns, Tally { low: f64::INFINITY, high: f64::NEG_INFINITY, ..Tally::default() });
            if progress(piece.end) <= last && twins.tally(piece, &noise, &mut tallies[first..]) {
                timing.push(0.0);
                continue;
            }
            let passed = |pass: &Pass, t: f64| pass.events.partition_point(|event| progress(event.t) <= progress(t));
            for t in PLACES.map(|x| chebyshev::from_unit(x, piece.start, piece.end)) {
                let is_clear = passed(coarse, t) == passed(fine, t) && passed(coarse, t) == passed(coarse, piece.start);
                if let Some(other) = fine
                    .solution
                    .piece_at(t)
                    .filter(|_| is_clear && progress(t) <= last && !coarse.is_in_layer(coarse.layer, start, t))
                {
                    tally(piece, other, t, &noise, &mut tallies[first..]);
                }
            }
            // Between its two times an event makes the passes differ by a whole jump, so the times are compared instead.
            let shift = |k: usize| match (coarse.events.get(k), fine.events.get(k)) {
                (Some(a), Some(b)) => (progress(a.t) - progress(b.t)).abs(),
                (Some(only), None) | (None, Some(only)) => (last - progress(only.t)).max(0.0),
                (None, None) => 0.0,
            };
            let events = passed(coarse, piece.start).min(passed(fine, piece.start))
                ..passed(coarse, piece.end).max(passed(fine, piece.end));
            let reached = fine.solution.span().map_or(0.0, |span| progress(span[1]));
            timing.push(events.take(16).map(shift).fold((progress(piece.end).min(last) - reached).max(0.0), f64::max));
        }
        let mut scales = vec![0.0_f64; unknowns];
        let widen = |scales: &mut [f64], row: &[Tally]| {
            scales.iter_mut().zip(row).for_each(|(s, t)| *s = larger(*s, larger(t.high, -t.low)))
        };
        widen(&mut scales, &initial_sizes(pieces[0]));
        tallies.chunks(unknowns).for_each(|row| widen(&mut scales, row));
        let overall = scales.iter().copied().fold(0.0, f64::max);
        // An unknown that is nothing but rounding has no size for an error to be relative to. `noise` is only a
        // bound, so one on which the passes agree is real. At a singularity it is that of the last moments alone.
        for (i, scale) in scales.iter_mut().enumerate().filter(|_| !is_singular) {
            let miss = || tallies[i..].iter().step_by(unknowns).map(|tally| tally.miss).fold(0.0, larger);
            if *scale <= 30.0 * noise[i] && (*scale <= 0.01 * noise[i] || miss() >= 0.01 * *scale) {
                *scale = f64::INFINITY;
            }
        }
        // Both passes round each event's time alike. Where the clock is far from zero, that adds up.
        let tick =
            if coarse.may_drift && start * end > 0.0 { 0.5 * f64::EPSILON * start.abs().min(end.abs()) } else { 0.0 };
        let drift = |piece: &Piece| {
            let count = coarse.events.partition_point(|event| progress(event.t) <= progress(piece.start));
            (count * coarse.events.len()) as f64 * tick / (end - start).abs()
        };
        let error = |row: &[Tally]| {
            row.iter()
                .zip(&scales)
                .map(|(t, scale)| if t.miss == 0.0 { 0.0 } else { CREST * t.miss / scale })
                .fold(0.0, larger)
        };
        let errors = pieces
            .iter()
            .zip(tallies.chunks(unknowns))
            .zip(timing)
            .map(|((piece, row), timing)| (piece.start, error(row).max(timing).max(drift(piece))));
        // A value is small, and not crossing zero, if it keeps its sign through the intervals on either side too.
        let own_error = |k: usize| {
            if tallies[k].own_error < 0.01 * OWN_DIGITS {
                return 0.0;
            }
            let near = [k - unknowns, k, k + unknowns].map(|k| tallies.get(k).unwrap_or(&tallies[k - unknowns.min(k)]));
            let (low, high) = near
                .iter()
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(l, h), t| (smaller(l, t.low), larger(h, t.high)));
            let is_small = low * high.signum() > 0.0
                && high.max(-low) < 0.1 * scales[k % unknowns]
                && high.max(-low) > 1e10 * FOLLOWED_FROM * overall;
            if is_small { tallies[k].own_error } else { 0.0 }
        };
        Self {
            errors: errors.collect(),
            own_excess: (unknowns..tallies.len()).map(own_error).fold(0.0, larger) / OWN_DIGITS,
        }
    }

    pub fn estimate(&self) -> f64 {
        self.errors.iter().map(|entry| entry.1).fold(0.0, f64::max)
    }

    /// The start of the first interval whose error is over `tol`.
    pub fn trusted_until(&self, tol: f64) -> Option<f64> {
        self.errors.iter().find(|entry| entry.1 > tol).map(|entry| entry.0)
    }
}

fn initial_sizes(piece: &Piece) -> Vec<Tally> {
    let values = piece.values(piece.start).filter(|_| piece.grid.is_none());
    values.map(|value| Tally { low: value, high: value, ..Tally::default() }).collect()
}

fn tally(coarse: &Piece, fine: &Piece, t: f64, noise: &[f64], tallies: &mut [Tally]) {
    let mut note = |i: usize, got, wanted, has_own_size| tallies[i].note(got, wanted, noise[i], has_own_size);
    let (Some(grid), Some(fine_grid)) = (&coarse.grid, &fine.grid) else {
        return coarse
            .values(t)
            .zip(fine.values(t))
            .enumerate()
            .for_each(|(i, (got, wanted))| note(i, got, wanted, t != coarse.end));
    };
    let [xs, ys] = probes(grid);
    let entries: [Vec<f64>; 2] = [coarse, fine].map(|piece| piece.values(t).collect());
    for (i, (got, wanted)) in entries[0].chunks(grid.entries()).zip(entries[1].chunks(fine_grid.entries())).enumerate()
    {
        let pairs = grid.sample(got, [0, 0], &xs, &ys).into_iter().zip(fine_grid.sample(wanted, [0, 0], &xs, &ys));
        pairs.for_each(|(got, wanted)| note(i, got, wanted, false));
    }
}

/// Places in x and y that are dense where the grid is.
fn probes(grid: &Grid) -> [Vec<f64>; 2] {
    let spread = |ends: &[f64], modes: usize| {
        let nodes = chebyshev::nodes(modes.div_ceil(2) | 1);
        ends.windows(2).flat_map(|pair| nodes.iter().map(|&x| chebyshev::from_unit(x, pair[0], pair[1]))).collect()
    };
    [spread(&grid.breaks, grid.modes[0]), spread(&grid.height, grid.modes[1])]
}
