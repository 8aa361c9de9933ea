//! The curves on which a rate is zero, by marching squares.
//!
//! Where two branches cross, a coarse grid misses the thin wedges between them and leaves a gap. So a cell is quartered
//! for as long as it may hold a zero and the rate is not nearly linear in it.

use super::phase::{self, Plane, Window};

pub type Segment = [[f64; 2]; 2];

/// Along each side, at first.
const CELLS: usize = 40;
/// The last cells are under half a pixel wide.
const DEEPEST: usize = 5;
const MOST_CELLS: usize = 8000;
/// A cell is linear if its values bend by less than this share of their spread.
const BEND: f64 = 0.04;
/// Towards a zero the values shrink with the cells, at least to this share. Towards a jump or a pole they do not.
const SHRUNK: f64 = 0.5;
/// Where the rate touches zero and keeps its sign, they shrink as the square.
const TOUCHING: f64 = 4e-3;

struct Cell {
    window: Window,
    /// The largest size of the rate in the first cell that it lies in.
    first_size: Option<f64>,
}

/// Where the rate of `unknown` is zero in `window`, at time `t`.
pub fn nullcline(plane: &mut Plane, t: f64, window: Window, unknown: usize) -> Vec<Segment> {
    let mut cells: Vec<Cell> = parts(window, CELLS).map(|window| Cell { window, first_size: None }).collect();
    let mut segments = Vec::new();
    for depth in 0..=DEEPEST {
        let points: Vec<[f64; 2]> = cells.iter().flat_map(|cell| phase::grid(cell.window, 3)).collect();
        let rates: Vec<f64> = plane.rates(t, &points).into_iter().map(|rates| rates[unknown]).collect();
        let mut finer = Vec::new();
        for ((cell, points), values) in cells.iter().zip(points.chunks(9)).zip(rates.chunks(9)) {
            let low = values.iter().copied().fold(f64::NAN, f64::min);
            let high = values.iter().copied().fold(f64::NAN, f64::max);
            let spread = high - low;
            let size = high.max(-low);
            let may_hold_zero = spread > 0.0 && low < 0.5 * spread && high > -0.5 * spread;
            let first_size = cell.first_size.unwrap_or(size);
            if !may_hold_zero {
                continue;
            } else if bend(values) <= BEND * spread {
                segments.extend(crossings(points, values));
            } else if depth < DEEPEST && finer.len() < MOST_CELLS {
                finer.extend(parts(cell.window, 2).map(|window| Cell { window, first_size: Some(first_size) }));
            } else if size < TOUCHING * first_size && low * high >= 0.0 {
                segments.push([points[0], points[8]]);
            } else if size < SHRUNK * first_size || depth < DEEPEST {
                segments.extend(crossings(points, values));
            }
        }
        cells = finer;
    }
    segments
}

fn parts(window: Window, count: usize) -> impl Iterator<Item = Window> {
    let edge = move |axis: usize, index: usize| phase::place(window, [index as f64 / count as f64; 2])[axis];
    let side = move |axis: usize, index: usize| [edge(axis, index), edge(axis, index + 1)];
    (0..count * count).map(move |k| [side(0, k % count), side(1, k / count)])
}

/// How far the middle of three by three values lies from the means of opposite ones, at most.
fn bend(values: &[f64]) -> f64 {
    (0..4).map(|k| ((values[k] + values[8 - k]) / 2.0 - values[4]).abs()).fold(0.0, f64::max)
}

/// The segments in the four squares of three by three points.
fn crossings(points: &[[f64; 2]], values: &[f64]) -> Vec<Segment> {
    let mut segments = Vec::new();
    for corners in [0, 1, 3, 4].map(|first| [first, first + 1, first + 4, first + 3]) {
        let crossing = |side: usize| {
            let [from, to] = [corners[side], corners[(side + 1) % 4]];
            let share = values[from] / (values[from] - values[to]);
            let is_crossed = (values[from] + values[to]).is_finite() && (values[from] > 0.0) != (values[to] > 0.0);
            is_crossed.then(|| [0, 1].map(|k| points[from][k] + share * (points[to][k] - points[from][k])))
        };
        match (0..4).filter_map(crossing).collect::<Vec<_>>()[..] {
            [from, to] => segments.push([from, to]),
            [bottom, right, top, left] => segments.extend([[bottom, top], [left, right]]),
            _ => {}
        }
    }
    segments
}
