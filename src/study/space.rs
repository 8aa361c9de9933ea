//! A PDE's solution as a whole: its domain, how far its quantities range, and how large its grids are.

use super::Solved;
use super::number::{readable, round};
use super::report::{self, Point};
use crate::inside::result::Grid;

/// Steps through the span, and along each axis, at which an [`Overview`] looks.
const TIME_STEPS: usize = 40;
const SPACE_STEPS: [usize; 2] = [200, 32];
/// Where the probe stands until it is moved. Symmetric problems have nodes at the centre.
const PROBE_PLACE: [f64; 2] = [0.3, 0.4];

/// Bound one request for samples, which is answered on the page's thread: the rows, and the coefficients read.
const MOST_ROWS: usize = 100_000;
const MOST_READ: f64 = 3e8;

/// A coarse look at all of a solution, which keeps axes and colours still while time runs.
pub struct Overview {
    /// The least and greatest value of each quantity. NaN if it has none.
    pub ranges: Vec<[f64; 2]>,
    /// The latest time at which the first field has not yet faded: what to show until a time is chosen.
    pub telling_time: f64,
}

/// The ends of `steps` equal steps.
pub fn even_steps([start, end]: [f64; 2], steps: usize) -> Vec<f64> {
    (0..=steps).map(|k| if k == steps { end } else { start + (end - start) * k as f64 / steps as f64 }).collect()
}

impl Overview {
    pub(super) fn of(solved: &Solved) -> Self {
        let dimensions = solved.dimensions();
        let steps = |axis: usize| if axis < dimensions { SPACE_STEPS[dimensions - 1] } else { 0 };
        let [xs, ys] = [0, 1].map(|axis| even_steps(solved.domain()[axis], steps(axis)));
        let widen = |[low, high]: [f64; 2], &value: &f64| {
            if value.is_finite() { [low.min(value), high.max(value)] } else { [low, high] }
        };
        let (mut ranges, mut spreads) = (vec![[f64::NAN; 2]; solved.names().len()], Vec::new());
        for t in solved.reached().map(|span| even_steps(span, TIME_STEPS)).unwrap_or_default() {
            let fields = solved.fields(t, &xs, &ys);
            let [low, high] = fields[0].iter().fold([f64::NAN; 2], widen);
            spreads.push((t, high - low));
            ranges.iter_mut().zip(&fields).for_each(|(range, values)| *range = values.iter().fold(*range, widen));
        }
        let widest = spreads.iter().fold(0.0, |widest: f64, &(_, spread)| widest.max(spread));
        let telling = spreads.iter().rfind(|&&(_, spread)| spread >= 0.5 * widest);
        Self { ranges, telling_time: telling.map_or(solved.span()[0], |&(t, _)| t) }
    }
}

impl Solved {
    /// Of space: 0 for an ODE.
    pub fn dimensions(&self) -> usize {
        self.model().space.len()
    }

    /// The ends in x and in y. An axis that the model lacks is the point 0.
    pub fn domain(&self) -> [[f64; 2]; 2] {
        [0, 1].map(|axis| if axis < self.dimensions() { self.model().extent(axis) } else { [0.0; 2] })
    }

    pub fn default_probe(&self) -> [f64; 2] {
        let domain = self.domain();
        [0, 1].map(|axis| {
            self.snapped(axis, domain[axis][0] + PROBE_PLACE[axis] * (domain[axis][1] - domain[axis][0]), 0.01)
        })
    }

    /// The roundest coordinate in the domain that is within about a `share` of its length from `value`.
    pub fn snapped(&self, axis: usize, value: f64, share: f64) -> f64 {
        let [low, high] = self.domain()[axis];
        let step = libm::exp10(libm::log10(share * (high - low)).floor());
        // `max` drops the NaN of an axis that has no length.
        round((value / step).round() * step, 14).max(low).min(high)
    }

    /// Refuses more samples of a PDE than can be given at once.
    pub(super) fn check_sampling(&self, points: &[Point]) -> Result<(), String> {
        let rows: usize = points.iter().map(|point| report::rows_at(self.model(), point)).sum();
        let pieces = points.iter().filter_map(|point| self.solution().piece_at(point.t));
        let read: f64 = pieces.filter(|piece| piece.grid.is_some()).map(|piece| piece.coefficients.len() as f64).sum();
        match (rows as f64 / MOST_ROWS as f64).max(read / MOST_READ) {
            excess if excess > 1.0 => Err(format!(
                "That is too many samples at once. Ask for at most {} such points.",
                (points.len() as f64 / excess) as usize
            )),
            _ => Ok(()),
        }
    }

    /// The size of a PDE's largest grid, in words.
    pub fn grid_in_words(&self) -> Option<String> {
        if let Some(cells) = self.outcome().and_then(|outcome| outcome.cells) {
            return Some(format!("{cells} cells"));
        }
        let grids = || self.solution().pieces.iter().filter_map(|piece| piece.grid.as_deref());
        let largest: &Grid = grids().max_by_key(|grid| grid.entries())?;
        let bound = if grids().any(|grid| grid.entries() < largest.entries()) { "up to " } else { "" };
        Some(match (largest.subdomains(), largest.modes) {
            (1, [across, 1]) => format!("{across} modes"),
            (count, [across, 1]) => format!("{bound}{count} subdomains of {across} modes"),
            (_, [across, up]) => format!("{bound}{across} × {up} modes"),
        })
    }

    /// `x = 0.3, y = 1`, for the `axes` that the model has.
    pub fn place_in_words(&self, place: [f64; 2], axes: std::ops::Range<usize>) -> String {
        let named = self.model().space.iter().zip(place).take(axes.end).skip(axes.start);
        named.map(|(axis, value)| format!("{} = {}", axis.name, readable(value, 6))).collect::<Vec<_>>().join(", ")
    }
}
