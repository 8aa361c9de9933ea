//! The error that each field may have, in time and in space.

use super::basis::stretch;
use super::operator::Operator;
use crate::inside::gwrm::limits::UNDERFLOW;
use crate::inside::gwrm::settings::Settings;
use crate::inside::linalg::largest;
use crate::inside::result::Grid;

/// Sums over many modes leave this much rounding error.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
const LEAST_FOCUSED_TOLERANCE: f64 = 1e-14;

pub struct Sizes {
    settings: Settings,
    /// Each field's largest size so far.
    peaks: Vec<f64>,
    /// Each field's first size that was not zero.
    firsts: Vec<f64>,
    /// The same as `peaks`, with the intervals that were only tried. A field that starts from zero has no other measure.
    pub reaches: Vec<f64>,
    /// The rounding error that the other fields put into each one in an interval.
    floors: Vec<f64>,
    pub noise: Vec<f64>,
    /// The share of a field's size that its error is measured against. It is below 1 while a faint seed grows.
    pub focus: f64,
    pub keeps_own_digits: bool,
    /// Of the largest grid that the fields have needed at their full size.
    pub most_entries: usize,
}

/// Each field's largest coefficient, which is within a small factor of its largest value.
pub fn measure(grid: &Grid, rows: &[f64], lanes: usize) -> Vec<f64> {
    rows.chunks_exact(grid.entries() * lanes).map(largest).collect()
}

impl Sizes {
    pub fn new(settings: Settings, fields: usize) -> Self {
        let zeros = vec![0.0; fields];
        Self {
            settings,
            peaks: zeros.clone(),
            firsts: zeros.clone(),
            reaches: zeros.clone(),
            floors: zeros.clone(),
            noise: zeros,
            focus: 1.0,
            keeps_own_digits: true,
            most_entries: 0,
        }
    }

    pub fn note_trial(&mut self, sizes: &[f64]) {
        self.reaches.iter_mut().zip(sizes).for_each(|(reach, &size)| *reach = reach.max(size));
    }

    pub fn accept(&mut self, sizes: &[f64]) {
        self.note_trial(sizes);
        for (field, &size) in sizes.iter().enumerate() {
            if self.firsts[field] == 0.0 {
                self.firsts[field] = self.reaches[field];
            }
            self.peaks[field] = self.peaks[field].max(size);
            self.noise[field] = self.noise[field].max(10.0 * self.floors[field]);
        }
    }

    /// Each unknown's size, or the largest where it has none to speak of.
    pub fn units(&self) -> Vec<f64> {
        const FAINTEST: f64 = 1e-8;
        let overall = Some(largest(&self.reaches)).filter(|size| size.is_normal()).unwrap_or(1.0);
        self.reaches.iter().map(|&reach| if reach > FAINTEST * overall { reach } else { overall }).collect()
    }

    /// The field that has grown a thousandfold, if one has.
    pub fn runaway(&self, sizes: &[f64]) -> Option<usize> {
        (0..sizes.len()).find(|&field| sizes[field] > 1e3 * self.firsts[field] && sizes[field] >= self.peaks[field])
    }

    pub fn measure_rounding(&mut self, operator: &Operator, h: f64) {
        let ripple =
            |axis: usize, order| stretch(operator.space.length(axis) / operator.space.grid.modes[axis] as f64, order);
        for (field, floor) in self.floors.iter_mut().enumerate() {
            let (mut rate, mut time) = (0.0, h.abs());
            for (_, (by, orders), slopes) in operator.interior.slopes().filter(|entry| entry.0 == field) {
                if by != field {
                    rate += largest(slopes) * ripple(0, orders[0]) * ripple(1, orders[1]) * self.peaks[by];
                } else if orders == [0, 0] {
                    time = time.min(1.0 / largest(slopes));
                }
            }
            *floor = ROUNDING * rate * time;
        }
    }

    /// What a field may miss by, where it has `size` at most and ends with `last`.
    pub fn allowed(&self, field: usize, size: f64, last: f64) -> f64 {
        let (peak, reach) = (self.peaks[field], self.reaches[field].max(size));
        // A field that decays keeps its own digits, for as long as the rounding of its past allows.
        let has_decayed = self.keeps_own_digits && size < 0.1 * peak;
        let own = if has_decayed { last.max(0.03 * size).max(1e-9 * peak) } else { f64::INFINITY };
        let allowed = (self.settings.tolerance * reach * self.focus)
            .max(self.least(reach))
            .min(self.settings.own_tolerance * own);
        allowed.max(ROUNDING * size).max(self.floors[field]).max(UNDERFLOW)
    }

    /// A faint seed is followed as far as rounding allows without a struggle.
    fn least(&self, reach: f64) -> f64 {
        self.settings.tolerance.min(LEAST_FOCUSED_TOLERANCE) * reach
    }

    /// For fields at their largest so far.
    pub fn allowed_by_reach(&self) -> Vec<f64> {
        self.allowed_at(&self.reaches)
    }

    /// For fields of these sizes.
    pub fn allowed_at(&self, sizes: &[f64]) -> Vec<f64> {
        sizes.iter().enumerate().map(|(field, &size)| self.allowed(field, size, size)).collect()
    }
}
