//! How well a grid resolves the fields, and the grid that would do better.

use super::space::Space;
use crate::inside::linalg::largest;
use crate::inside::result::{Grid, Piece};

/// The highest modes, whose size stands for the error. The conditions replace up to four.
const TAIL: usize = 4;
/// A merged subdomain or a lower order must leave this much room, so that it is not undone at once. Empirical.
const ROOM: f64 = 0.03;
/// A subdomain is not merged to more than this many times a neighbour's width.
const GRADING: f64 = 4.5;
const FEWEST_MODES: usize = 12;

/// For each field and then each subdomain, the size of the highest modes along each axis. A row has `lanes` numbers.
/// With `skipped`, those that would be highest without that many.
pub fn tails(grid: &Grid, rows: &[f64], lanes: usize, skipped: usize) -> Vec<[f64; 2]> {
    let [across, up] = grid.modes;
    let tail = |block: &[f64]| {
        let lines = block.chunks_exact(up * lanes).filter(|_| up > 1);
        let in_y = lines.map(|line| largest(&line[up.saturating_sub(TAIL + skipped) * lanes..])).fold(0.0, f64::max);
        [largest(&block[across.saturating_sub(TAIL + skipped) * up * lanes..]), in_y]
    };
    rows.chunks_exact(across * up * lanes).map(tail).collect()
}

/// For each subdomain and axis, the worst field's tail over what it may have.
pub fn excesses(grid: &Grid, tails: &[[f64; 2]], allowed: &[f64]) -> Vec<[f64; 2]> {
    let worst = |j: usize, axis: usize| {
        allowed
            .iter()
            .zip(tails[j..].iter().step_by(grid.subdomains()))
            .map(|(a, tail)| tail[axis] / a)
            .fold(0.0, f64::max)
    };
    (0..grid.subdomains()).map(|j| [worst(j, 0), worst(j, 1)]).collect()
}

/// The grid with more breaks. Those outside the domain, or all but on another, are left out.
pub fn with_breaks(grid: &Grid, extra: impl IntoIterator<Item = f64>) -> Grid {
    let mut breaks = grid.breaks.clone();
    let (left, right) = (breaks[0], breaks[breaks.len() - 1]);
    let gap = 1e-12 * (right - left).max(left.abs()).max(right.abs());
    for x in extra.into_iter().filter(|&x| left < x && x < right) {
        let after = breaks.partition_point(|&other| other < x);
        if x - breaks[after - 1] > gap && breaks[after] - x > gap {
            breaks.insert(after, x);
        }
    }
    Grid { breaks, ..*grid }
}

/// Where the excess is over `limit`: a line's subdomains are halved, and a plane's orders raised.
pub fn refined(grid: &Grid, excesses: &[[f64; 2]], limit: f64) -> Grid {
    if grid.modes[1] > 1 {
        let raised =
            |axis: usize| if excesses[0][axis] > 100.0 * limit { grid.modes[axis] / 3 } else { grid.modes[axis] / 8 };
        let modes =
            [0, 1].map(|axis| grid.modes[axis] + if excesses[0][axis] > limit { raised(axis).max(4) & !1 } else { 0 });
        return Grid { modes, ..grid.clone() };
    }
    with_breaks(
        grid,
        grid.breaks
            .windows(2)
            .zip(excesses)
            .filter(|entry| entry.1[0] > limit)
            .map(|(ends, _)| 0.5 * (ends[0] + ends[1])),
    )
}

/// Merges a line's neighbours, unless `pinned` holds the break between them, and lowers a plane's orders.
pub fn coarsened(space: &Space, state: &[f64], allowed: &[f64], pinned: &[f64]) -> Grid {
    let grid = &*space.grid;
    if space.is_plane() {
        let spare = excesses(grid, &tails(grid, state, 1, 4), allowed)[0];
        let modes = [0, 1].map(|axis| {
            grid.modes[axis] - if spare[axis] < ROOM && grid.modes[axis] >= FEWEST_MODES + 4 { 4 } else { 0 }
        });
        return Grid { modes, ..grid.clone() };
    }
    let (count, modes) = (grid.subdomains(), grid.modes[0]);
    let excesses = excesses(grid, &tails(grid, state, 1, 0), allowed);
    let may_merge = |j: usize| {
        let width = space.width(j) + space.width(j + 1);
        let is_graded = [j.wrapping_sub(1), j + 2].iter().all(|&k| k >= count || width <= GRADING * space.width(k));
        if !is_graded || excesses[j][0].max(excesses[j + 1][0]) > 0.3 * ROOM || pinned.contains(&grid.breaks[j + 1]) {
            return false;
        }
        let xs: Vec<f64> = super::basis::spread(&space.bases[0], None, &[grid.breaks[j], grid.breaks[j + 2]]).collect();
        let fits = |(field, allowed): (&[f64], &f64)| {
            largest(&space.fit(&grid.sample(field, [0, 0], &xs, &[0.0]))[modes - TAIL..]) < ROOM * allowed
        };
        state.chunks(grid.entries()).zip(allowed).all(fits)
    };
    let (mut breaks, mut j) = (vec![grid.breaks[0]], 0);
    while j < count {
        j += if j + 1 < count && may_merge(j) { 2 } else { 1 };
        breaks.push(grid.breaks[j]);
    }
    Grid { breaks, ..*grid }
}

/// Breaks on both sides of `x`, from `narrowest` apart outwards, each gap four times the last.
pub fn graded(grid: &Grid, x: f64, narrowest: f64) -> Vec<f64> {
    let k = grid.breaks.partition_point(|&other| other < x);
    let reaches =
        [k.checked_sub(1), Some(k + 1)].map(|k| k.and_then(|k| grid.breaks.get(k)).map_or(0.0, |next| next - x));
    let offsets = |reach: f64| {
        let widths = std::iter::successors(Some(narrowest), |width| Some(4.0 * width));
        widths.take_while(move |&width| width < 0.4 * reach.abs()).map(move |width| x + width.copysign(reach))
    };
    reaches.into_iter().flat_map(offsets).collect()
}

/// A jump in a plane leaves ripples of the highest modes all over it. Fading those modes out confines the error to
/// the jump's neighbourhood. This touches what is shown, and never the state that is solved from.
pub fn damp_ripples(piece: &mut Piece) {
    let Some(grid) = piece.grid.clone().filter(|grid| grid.modes[1] > 1) else { return };
    let fade = |k: usize, axis: usize| libm::exp(-12.0 * libm::pow(k as f64 / grid.modes[axis] as f64, 8.0));
    for field in piece.coefficients.chunks_exact_mut(grid.entries() * piece.modes) {
        if largest(&tails(&grid, field, piece.modes, 0)[0]) > 1e-3 * largest(field) {
            for (k, series) in field.chunks_exact_mut(piece.modes).enumerate() {
                let factor = fade(k / grid.modes[1], 0) * fade(k % grid.modes[1], 1);
                series.iter_mut().for_each(|a| *a *= factor);
            }
        }
    }
}
