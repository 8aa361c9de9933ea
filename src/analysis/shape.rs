//! How hard a curve is to resolve: its steepness, its extrema, and the modes that the paper expects them to take.

use crate::inside::chebyshev::{self, derivative};
use crate::inside::result::{Piece, Solution};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    /// Eq. (10): the largest slope, over that of a line that covers the curve's range in the same time. 1 if flat.
    pub steepness: f64,
    /// Inside the span.
    pub extrema: usize,
}

impl Shape {
    /// Of one unknown of an ODE. A wiggle smaller than `accuracy` times the largest size is not an extremum.
    pub fn of(solution: &Solution, unknown: usize, accuracy: f64) -> Self {
        let (mut slope, mut values) = (0.0_f64, Vec::new());
        for piece in &solution.pieces {
            let series = &piece.coefficients[unknown * piece.modes..][..piece.modes];
            let (slopes, speed) = (derivative(series), 2.0 / (piece.end - piece.start).abs());
            if speed * slopes.iter().map(|a| a.abs()).sum::<f64>() > slope {
                let [low, high] = chebyshev::range(&slopes);
                slope = slope.max(speed * high.max(-low));
            }
            let places = [-1.0].into_iter().chain(chebyshev::roots(&slopes)).chain([1.0]);
            values.extend(places.map(|x| chebyshev::evaluate(series, x)));
        }
        let [low, high] = values.iter().fold([f64::MAX, f64::MIN], |[low, high], &v| [low.min(v), high.max(v)]);
        let ([start, end], noise) = (solution.span().unwrap_or_default(), accuracy * high.max(-low));
        let steepness = if high - low > noise { slope * (end - start).abs() / (high - low) } else { 1.0 };
        Self { steepness, extrema: turns(&values, noise) }
    }
}

/// How often a sequence turns back by more than `noise`.
pub fn turns(values: &[f64], noise: f64) -> usize {
    let (mut count, mut direction, mut furthest) = (0, 0.0, values.first().copied().unwrap_or(0.0));
    for &value in values {
        let change = value - furthest;
        if change * direction > 0.0 {
            furthest = value;
        } else if change.abs() > noise {
            (count, direction, furthest) = (count + usize::from(direction != 0.0), change.signum(), value);
        }
    }
    count
}

/// The paper's fits (19) and (20): an accuracy, the modes for each extremum, and those that any interval takes.
pub const FITS: [[f64; 3]; 2] = [[0.01, 1.5, 3.5], [0.001, 1.7, 4.4]];

/// The modes that each fit expects of one unknown over `intervals` intervals, with the system's order added to each.
pub fn estimated_modes(extrema: usize, intervals: usize, system_order: usize) -> [f64; 2] {
    FITS.map(|[_, slope, base]| slope * extrema as f64 + (base + system_order as f64) * intervals as f64)
}

/// The sizes of a series' coefficients, over `|a_0| + |a_1|` with the paper's doubled `a_0`. The last two sum to the
/// left side of criterion (28). All zero for a series that is.
pub fn decay(series: &[f64]) -> Vec<f64> {
    let size = |k: usize| series.get(k).map_or(0.0, |a| a.abs()) * if k == 0 { 2.0 } else { 1.0 };
    (0..series.len()).map(|k| if size(k) == 0.0 { 0.0 } else { size(k) / (size(0) + size(1)) }).collect()
}

/// The left side of criterion (28) for an interval's worst unknown.
pub fn criterion(piece: &Piece) -> f64 {
    piece.series().map(|series| decay(series).iter().rev().take(2).sum()).fold(0.0, f64::max)
}
