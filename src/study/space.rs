//! A PDE's solution as a whole: its domain, and how large its grids are.

use super::Solved;
use super::number::{round, typeset};
use crate::inside::result::Grid;
use crate::inside::result::waves::Packed;

/// Where the probe stands until it is moved. Symmetric problems have nodes at the centre.
const PROBE_PLACE: [f64; 2] = [0.3, 0.4];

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

    /// The size of a PDE's largest grid, in words.
    pub fn grid_in_words(&self) -> Option<String> {
        if let Some(cells) = self.outcome().and_then(|outcome| outcome.cells) {
            return Some(format!("{cells} cells"));
        }
        let waves = self.solution().pieces.iter().filter_map(Packed::of).map(|packed| packed.modes);
        if let Some([across, up]) = waves.max_by_key(|[across, up]| across * up) {
            return Some(format!("up to {across} × {up} Fourier modes"));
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
        named.map(|(axis, value)| format!("{} = {}", axis.name, typeset(value, 6))).collect::<Vec<_>>().join(", ")
    }
}
