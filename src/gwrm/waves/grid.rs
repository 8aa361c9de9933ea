//! The counts of modes that a grid may have, and how much of a field lies in its highest ones.

use super::rates::Rates;

/// Multiples of 4 with small factors. Those of 128 are left out, since their columns collide in the cache.
pub const COUNTS: [usize; 42] = [
    8, 12, 16, 20, 24, 32, 36, 40, 48, 60, 64, 72, 80, 96, 108, 120, 144, 160, 180, 192, 216, 240, 288, 300, 320, 360,
    400, 432, 480, 540, 576, 600, 648, 720, 800, 864, 960, 1080, 1200, 1296, 1440, 1600,
];
/// The finer of two grids has at least this many times the modes along each axis.
const FINER: f64 = 1.15;
/// A grid's edge is one in this many of its modes, and at least two.
const MODES_PER_EDGE: usize = 12;
/// Coefficients are taken to fall by at least this factor from one band to the next.
const SLOWEST_DECAY: f64 = 0.8;

/// The least count that is no less than `modes`.
pub fn at_least(modes: usize) -> Option<usize> {
    COUNTS.into_iter().find(|&count| count >= modes)
}

/// The count that checks `modes`.
pub fn finer(modes: usize) -> Option<usize> {
    at_least((FINER * modes as f64).ceil() as usize)
}

/// The first mode of a grid's edge, which is negligible where the grid is fine enough.
pub fn edge(modes: usize) -> usize {
    modes - (modes / MODES_PER_EDGE).max(2)
}

/// Adds `factor` times the modes of `state` that another grid has too to `sum`, which is on that grid.
pub fn add(factor: f64, state: &[f64], from: [usize; 2], sum: &mut [f64], to: [usize; 2]) {
    for (field, sum) in state.chunks_exact(from[0] * from[1]).zip(sum.chunks_exact_mut(to[0] * to[1])) {
        for (row, sum) in field.chunks_exact(from[1]).zip(sum.chunks_exact_mut(to[1])) {
            sum.iter_mut().zip(row).for_each(|(sum, mode)| *sum += factor * mode);
        }
    }
}

pub fn resized(state: &[f64], from: [usize; 2], to: [usize; 2]) -> Vec<f64> {
    let mut resized = vec![0.0; state.len() / (from[0] * from[1]) * to[0] * to[1]];
    add(1.0, state, from, &mut resized, to);
    resized
}

/// How high one field's modes reach together, from each one on, in units of what the field may miss by.
pub struct Tails {
    /// For each axis and mode, the sum of the squares of the coefficients from that mode on.
    energies: [Vec<f64>; 2],
    /// A height over the root of its energy. It is large where the modes add up in one spot.
    crest: f64,
}

impl Tails {
    /// The crest is that of the modes from `edges` on.
    pub fn new(field: &[f64], unit: f64, edges: [usize; 2], rates: &mut Rates) -> Self {
        let [across, up] = rates.transform.bases().map(|basis| basis.modes);
        let mut energies = [vec![0.0; across + 1], vec![0.0; up + 1]];
        let per_unit = 1.0 / unit;
        let mut outer: Vec<f64> = field.iter().map(|mode| mode * per_unit).collect();
        for (i, row) in outer.chunks_exact_mut(up).enumerate() {
            energies[0][i] = row.iter().map(|mode| mode * mode).sum();
            energies[1].iter_mut().zip(&*row).for_each(|(energy, mode)| *energy += mode * mode);
            row[..if i < edges[0] { edges[1] } else { 0 }].fill(0.0);
        }
        for energies in &mut energies {
            (1..energies.len()).rev().for_each(|mode| energies[mode - 1] += energies[mode]);
        }
        let norm = super::arrays::norm(&outer);
        Self { energies, crest: if norm > 0.0 { rates.height(&outer) / norm } else { 1.0 } }
    }

    pub fn from(&self, axis: usize, mode: usize) -> f64 {
        self.crest * self.energies[axis].get(mode).map_or(0.0, |energy| energy.sqrt())
    }

    /// What lies beyond the field's own grid, if its modes go on falling as they do up to `mode` and from there on.
    pub fn beyond(&self, axis: usize, mode: usize) -> f64 {
        let energies = &self.energies[axis];
        let width = energies.len() - 1 - mode;
        let before = energies[mode.saturating_sub(width)] - energies[mode];
        let decay = (energies[mode] / before).sqrt().min(SLOWEST_DECAY);
        self.from(axis, mode) * decay / (1.0 - decay)
    }

    /// The least count whose edge is no higher than `height`.
    pub fn count_for(&self, axis: usize, height: f64) -> Option<usize> {
        COUNTS.into_iter().find(|&count| self.from(axis, edge(count)) <= height)
    }
}
