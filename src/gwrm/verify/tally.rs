//! Two passes' values, side by side at a few places in each interval.

use crate::inside::chebyshev;
use crate::inside::linalg::{larger, multiply_sized, smaller};
use crate::inside::result::{Grid, Pass, Piece};

/// Where each interval is compared. The error swings like a high `T_k`, so the places follow no pattern.
/// The last does not count for an unknown's own size, since a span often ends at a zero crossing.
pub const PLACES: [f64; 4] = [-0.71, -0.13, 0.52, 1.0];
const WIDTH: usize = PLACES.len();

/// One unknown in one interval.
#[derive(Clone, Copy)]
pub struct Tally {
    pub miss: f64,
    /// The range of the finer pass's values.
    pub low: f64,
    pub high: f64,
    /// The largest miss relative to the value itself.
    pub own_error: f64,
}

impl Tally {
    pub const EMPTY: Self = Self { miss: 0.0, low: f64::INFINITY, high: f64::NEG_INFINITY, own_error: 0.0 };

    #[inline]
    pub fn size(&self) -> f64 {
        larger(self.high, -self.low)
    }

    #[inline]
    fn note(&mut self, got: f64, wanted: f64, noise: f64, has_own_size: bool) {
        let miss = (got - wanted).abs();
        self.miss = larger(self.miss, miss);
        self.low = smaller(self.low, wanted);
        self.high = larger(self.high, wanted);
        if has_own_size && miss - noise > self.own_error * wanted.abs() {
            self.own_error = (miss - noise) / wanted.abs();
        }
    }
}

/// Compares an ODE's intervals that both passes have, for which one table gives the values at all places.
pub struct Twins<'a> {
    /// The finer pass's intervals that are still to come.
    pieces: &'a [Piece],
    /// `T_k` at each place.
    table: Vec<f64>,
    values: [Vec<f64>; 2],
}

impl<'a> Twins<'a> {
    pub fn new(coarse: &Pass, fine: &'a Pass, unknowns: usize) -> Self {
        let is_plain = coarse.events.is_empty() && fine.events.is_empty();
        Self {
            pieces: if is_plain { &fine.solution.pieces } else { &[] },
            table: [[1.0; WIDTH], PLACES].concat(),
            values: [(); 2].map(|()| vec![0.0; unknowns * WIDTH]),
        }
    }

    /// False if the finer pass has no such interval.
    pub fn tally(&mut self, piece: &Piece, noise: &[f64], tallies: &mut [Tally]) -> bool {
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

/// Compares any two intervals at one time.
pub fn tally_at(coarse: &Piece, fine: &Piece, t: f64, noise: &[f64], tallies: &mut [Tally]) {
    let (Some(grid), Some(fine_grid)) = (&coarse.grid, &fine.grid) else {
        for (i, (got, wanted)) in coarse.values(t).zip(fine.values(t)).enumerate() {
            tallies[i].note(got, wanted, noise[i], t != coarse.end);
        }
        return;
    };
    let [xs, ys] = probes(grid);
    let [got, wanted]: [Vec<f64>; 2] = [coarse, fine].map(|piece| piece.values(t).collect());
    for (i, (got, wanted)) in got.chunks(grid.entries()).zip(wanted.chunks(fine_grid.entries())).enumerate() {
        let pairs = grid.sample(got, [0, 0], &xs, &ys).into_iter().zip(fine_grid.sample(wanted, [0, 0], &xs, &ys));
        pairs.for_each(|(got, wanted)| tallies[i].note(got, wanted, noise[i], false));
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
