//! The error that each unknown of an ODE may have in one interval, with no absolute tolerance for the user to guess.

use super::control::shortest_lengths;
use super::interval::Interval;
use super::pass::Settings;
use crate::linalg::largest;

/// Sizes below this are lost to underflow.
pub const UNDERFLOW: f64 = 1e-280;
/// An unknown that starts at zero is followed from this share of the largest one. In a long chain, the far ones
/// start as such high powers of time that no series follows them from nothing.
pub const UNBORN: f64 = 1e-50;

pub struct Scales {
    settings: Settings,
    length: f64,
    /// Each unknown's largest size so far.
    peaks: Vec<f64>,
    /// The same, with that in the longer intervals that were tried from here.
    reaches: Vec<f64>,
    starts_at_zero: Vec<bool>,
    /// For each unknown, the rounding error of its rate, and how fast it forgets. Empty while rounding is no limit.
    pub rounding: Vec<[f64; 2]>,
    /// Whether rounding set any of the last weights.
    pub is_rounding_limited: bool,
    /// The largest weight that rounding has set for each unknown.
    pub noise: Vec<f64>,
}

impl Scales {
    pub fn new(settings: Settings, length: f64, state: &[f64]) -> Self {
        let peaks: Vec<f64> = state.iter().map(|value| value.abs()).collect();
        let (starts_at_zero, noise) = (state.iter().map(|&value| value == 0.0).collect(), vec![0.0; state.len()]);
        Self {
            settings,
            length,
            reaches: peaks.clone(),
            peaks,
            starts_at_zero,
            rounding: Vec::new(),
            is_rounding_limited: false,
            noise,
        }
    }

    /// False while some unknown is far above its size so far, so that its weight may still change.
    pub fn weigh(&mut self, interval: &Interval, weights: &mut [f64]) -> bool {
        let (count, h) = (interval.rule.count, interval.h.abs());
        let is_layer = h <= shortest_lengths(interval.t, self.length)[1];
        let (mut is_settled, mut overall) = (true, 0.0_f64);
        for (i, (row, start)) in interval.rows().zip(&interval.start).enumerate() {
            let size = largest(row).max(start.abs());
            let peak = if is_layer { self.reaches[i] } else { self.peaks[i] }.max(size);
            // The smaller of its sizes near the two ends, each from two points so that a zero crossing does not count.
            let (early, late) =
                (start.abs().max(row[count / 4].abs()), row[count - 1].abs().max(row[count * 3 / 4].abs()));
            let own = if is_layer { f64::INFINITY } else { early.min(late).max(1e-4 * size) };
            weights[i] =
                (self.settings.tolerance * peak).min(self.settings.own_tolerance * own).max(2.0 * f64::EPSILON * size);
            is_settled &= size <= 30.0 * start.abs() && size > 0.0;
            overall = overall.max(peak);
        }
        self.is_rounding_limited = false;
        for (i, weight) in weights.iter_mut().enumerate() {
            let is_unborn = self.starts_at_zero[i] && self.peaks[i] < 1e10 * UNBORN * overall;
            *weight = weight.max(if is_unborn { UNBORN * overall } else { 0.0 }).max(UNDERFLOW);
            if let Some(floor) = self.floor(i, h).filter(|floor| floor > weight) {
                (*weight, self.is_rounding_limited) = (floor, true);
            }
        }
        is_settled
    }

    fn floor(&self, i: usize, h: f64) -> Option<f64> {
        self.rounding.get(i).map(|[error, damping]| error * h.min(1.0 / damping)).filter(|floor| floor.is_finite())
    }

    /// Takes note of an interval that converged, whether it is kept or not.
    pub fn note_trial(&mut self, interval: &Interval) {
        self.reaches.iter_mut().zip(interval.rows()).for_each(|(reach, row)| *reach = reach.max(largest(row)));
    }

    /// Takes note of an interval that is kept up to where it has `state`. What lies past a cut does not count.
    pub fn accept(&mut self, interval: &Interval, state: &[f64]) {
        for (i, value) in state.iter().enumerate() {
            self.peaks[i] = self.peaks[i].max(value.abs());
            if let Some(floor) = self.floor(i, interval.h.abs()).filter(|&floor| floor >= interval.weights[i]) {
                self.noise[i] += floor;
            }
        }
        self.reaches.copy_from_slice(&self.peaks);
    }
}
