//! Where to evaluate a solution so that its curve is smooth and misses nothing.

use super::axis::Axis;
use super::geometry::{Point, Rect, distance, length};
use crate::inside::result::Piece;
use crate::inside::study::Solved;
use crate::inside::study::number::ascending;

/// Bounds the values computed for one picture, so that no solution can hold up the page.
const MOST_VALUES: f64 = 150_000.0;

/// Bounds the length of a curve in pixels, for the same reason. By then it is a solid blot.
const MOST_INK: f64 = 150_000.0;

/// The multiples of this number fill the unit interval most evenly.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// A solution's quantities at a list of rising times.
pub struct Trace {
    pub times: Vec<f64>,
    pub columns: Vec<Vec<f64>>,
    /// Whether stretches were left out, as NaN, because the curve is too long to draw.
    pub has_gaps: bool,
}

impl Trace {
    /// Samples what lies on `axis`: `even` times evenly along it, and more in every interval that those would not resolve.
    pub fn along(solved: &Solved, axis: &Axis, even: usize, per_interval: usize) -> Self {
        let Some([first, last]) = solved.reached() else {
            return Self { times: Vec::new(), columns: vec![Vec::new(); solved.names().len()], has_gaps: false };
        };
        let [low, high] = axis.range();
        let (low, high) = (low.max(first.min(last)), high.min(first.max(last)));
        let budget = most_samples(solved);
        let even = even.clamp(2, budget);
        let mut times: Vec<f64> = (0..=even).map(|index| axis.value(index as f64 / even as f64)).collect();
        times.extend([low, high]);

        let pieces =
            solved.solution().pieces.iter().map(|piece| [piece.start.min(piece.end), piece.start.max(piece.end)]);
        let visible: Vec<[f64; 2]> = pieces.filter(|&[start, end]| end >= low && start <= high).collect();
        let count = (budget / visible.len().max(1)).clamp(1, per_interval);
        for (place, group) in visible.chunks(visible.len().div_ceil(budget).max(1)).enumerate() {
            // Intervals fall into step with an oscillation, and the same place in each group would miss every peak.
            let spot = (place as f64 * GOLDEN).fract() * group.len() as f64;
            let ([start, end], shift) = (group[spot as usize], spot.fract());
            let width = (axis.fraction(end) - axis.fraction(start)) * even as f64;
            // Both sides of each boundary, so that a jump is upright and a corner sharp.
            times.extend([start.next_up(), end.next_down()]);
            if width < count as f64 {
                times.extend((0..count).map(|index| start + (end - start) * (index as f64 + shift) / count as f64));
            }
        }
        times.retain(|t| (low..=high).contains(t));
        times.sort_by(f64::total_cmp);
        Self { columns: solved.columns_at(&times), times, has_gaps: false }
    }

    /// Samples all of the solution for a curve on which time is not an axis.
    pub fn whole(solved: &Solved) -> Self {
        // With fewer samples, the steps would be chords that the solution never follows.
        const FEWEST: usize = 16;
        let pieces = &solved.solution().pieces;
        let stride = (pieces.len() * FEWEST).div_ceil(most_samples(solved));
        if stride <= 1 {
            return Self::along(solved, &Axis::new(solved.span(), false), 600, 48);
        }
        let across = |piece: &Piece| {
            let (start, length) = (piece.start, piece.end - piece.start);
            (0..FEWEST).map(move |index| start + length * index as f64 / FEWEST as f64)
        };
        let mut times: Vec<f64> = pieces.iter().step_by(stride).flat_map(across).collect();
        times.sort_by(f64::total_cmp);
        let mut trace = Self { columns: solved.columns_at(&times), times, has_gaps: false };
        trace.leave_out(|index| index % FEWEST == 0);
        trace
    }

    /// Without the values that are in doubt.
    pub fn trusted(mut self, solved: &Solved) -> Self {
        let [first, last] = ascending(solved.trusted().unwrap_or_default());
        for column in &mut self.columns {
            let doubted = column.iter_mut().zip(&self.times).filter(|(_, t)| !(first..=last).contains(t));
            doubted.for_each(|(value, _)| *value = f64::NAN);
        }
        self
    }

    fn leave_out(&mut self, is_out: impl Fn(usize) -> bool) {
        self.has_gaps = true;
        for column in &mut self.columns {
            column.iter_mut().enumerate().filter(|(index, _)| is_out(*index)).for_each(|(_, value)| *value = f64::NAN);
        }
    }

    /// Splits the steps that are long where they are in sight, given each sample's `pixel`. A zoomed curve stays smooth.
    pub fn refined(mut self, solved: &Solved, area: Rect, pixel: &dyn Fn(&Self, usize) -> Point) -> Self {
        /// A longer straight step than this shows as a corner.
        const LONGEST_STEP: f64 = 12.0;
        /// Samples that are kept or left out together.
        const STRETCH: usize = 64;
        const PARTS: usize = 8;
        const ROUNDS: usize = 14;
        let mut budget = most_samples(solved);
        for _ in 0..ROUNDS {
            // Across a jump the times are adjacent, and the curve stays coarse however it is split.
            let has_room = |&index: &usize| self.times[index] - self.times[index - 1] > 1e-14 * self.times[index].abs();
            let is_long = |&index: &usize| {
                let (from, to) = (pixel(&self, index - 1), pixel(&self, index));
                distance(from, to) > LONGEST_STEP && area.is_near(from, distance(from, to))
            };
            let coarse: Vec<usize> = (1..self.times.len()).filter(has_room).filter(is_long).collect();
            let cost = self.times.len() + coarse.len() * PARTS;
            if coarse.is_empty() || cost > budget || self.has_gaps {
                break;
            }
            budget -= cost;
            for index in coarse {
                let (from, to) = (self.times[index - 1], self.times[index]);
                self.times.extend((1..PARTS).map(|part| from + (to - from) * part as f64 / PARTS as f64));
            }
            self.times.sort_by(f64::total_cmp);
            self.columns = solved.columns_at(&self.times);
        }
        let lines = area.clip((0..self.times.len()).map(|index| pixel(&self, index)));
        let stride = (lines.iter().map(|line| length(line)).sum::<f64>() / MOST_INK / effort(solved)).ceil() as usize;
        if stride > 1 {
            self.leave_out(|index| !(index / STRETCH).is_multiple_of(stride));
        }
        self
    }

    pub fn pairs(&self, x: usize, y: usize) -> impl Iterator<Item = Point> {
        self.columns[x].iter().zip(&self.columns[y]).map(|(&x, &y)| [x, y])
    }
}

/// A solve that is still running is drawn again and again, and must leave the page free to cancel it.
fn effort(solved: &Solved) -> f64 {
    if solved.outcome().is_some() { 1.0 } else { 0.15 }
}

fn most_samples(solved: &Solved) -> usize {
    ((MOST_VALUES * effort(solved)) as usize / solved.names().len()).max(100)
}

/// The axis over the model's whole span. A logarithmic one starts a little inside the first interval.
pub fn time_axis(solved: &Solved, log: bool) -> Axis {
    let [start, end] = solved.span();
    let (low, high) = (start.min(end), start.max(end));
    if !log || low > 0.0 {
        return Axis::new([low, high], log);
    }
    let first_end =
        solved.solution().pieces.iter().map(|piece| piece.end).filter(|&end| end > 0.0).fold(high, f64::min);
    let decade = libm::log10((first_end / 10.0).clamp(high.abs() * 1e-16, high.abs() * 1e-3)).floor();
    Axis::new([libm::exp10(decade), high], true)
}
