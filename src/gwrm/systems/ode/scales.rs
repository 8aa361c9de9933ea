//! The error that each unknown of an ODE may have in one interval, with no absolute tolerance for the user to guess.

use crate::inside::gwrm::interval::{Interval, for_lanes};
use crate::inside::gwrm::limits::{CLEAR_OF_FLOOR, FOLLOWED_FROM, UNDERFLOW, brief_length};
use crate::inside::gwrm::settings::Settings;
use crate::inside::linalg::{larger, largest, smaller};

pub struct Scales {
    settings: Settings,
    length: f64,
    /// Each unknown's largest size so far.
    peaks: Vec<f64>,
    /// The same, with that in the longer intervals that were tried from here.
    reaches: Vec<f64>,
    starts_at_zero: Vec<bool>,
    /// Whether one of those is still far below the others.
    has_unborn: bool,
    /// Each unknown's size where the last interval started, since the present one may start at a zero crossing.
    last_starts: Vec<f64>,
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
            last_starts: peaks.clone(),
            has_unborn: true,
            peaks,
            starts_at_zero,
            rounding: Vec::new(),
            is_rounding_limited: false,
            noise,
        }
    }

    /// False while some unknown is far above its size so far, so that its weight may still change.
    pub fn weigh(&mut self, interval: &Interval, weights: &mut [f64]) -> bool {
        let h = interval.h.abs();
        let is_layer = h <= brief_length(interval.t, self.length);
        let (is_settled, overall) = for_lanes!(interval.rule.lanes, self.weigh_rows(interval, is_layer, weights));
        if self.has_unborn {
            let floor = FOLLOWED_FROM * overall;
            for ((weight, peak), _) in
                weights.iter_mut().zip(&self.peaks).zip(&self.starts_at_zero).filter(|row| *row.1)
            {
                *weight = if *peak < CLEAR_OF_FLOOR * floor { larger(*weight, floor) } else { *weight };
            }
        }
        self.is_rounding_limited = false;
        for (i, weight) in weights.iter_mut().enumerate().take(self.rounding.len()) {
            // At a pole the rounding of time itself grows without bound, and would excuse stepping across.
            let most = if is_layer { 1e-4 * self.reaches[i] } else { f64::INFINITY };
            if let Some(floor) = self.floor(i, h).map(|floor| floor.min(most)).filter(|floor| floor > weight) {
                (*weight, self.is_rounding_limited) = (floor, true);
            }
        }
        is_settled
    }

    /// Also gives the largest peak of any unknown.
    #[inline(never)]
    fn weigh_rows<const LANES: usize>(
        &mut self,
        interval: &Interval,
        is_layer: bool,
        weights: &mut [f64],
    ) -> (bool, f64) {
        let (lanes, peaks) = (interval.lanes::<LANES>(), if is_layer { &self.reaches } else { &self.peaks });
        let (Settings { tolerance, own_tolerance, .. }, mut is_settled, mut overall) = (self.settings, true, 0.0);
        for (i, (row, weight)) in interval.values.chunks_exact(lanes).zip(weights).enumerate() {
            let start = interval.start[i].abs();
            let size = larger(start, largest(row));
            let peak = larger(peaks[i], size);
            // The smaller of its sizes near the two ends, each from two points so that a zero crossing does not count.
            let (early, late) =
                (larger(start, row[lanes / 4].abs()), larger(row[lanes - 1].abs(), row[(lanes - 1) * 3 / 4].abs()));
            let own = if is_layer { f64::INFINITY } else { larger(smaller(early, late), 1e-4 * size) };
            *weight = larger(smaller(tolerance * peak, own_tolerance * own), 2.0 * f64::EPSILON * size + UNDERFLOW);
            is_settled &= size <= 30.0 * larger(start, self.last_starts[i]) && size > 0.0;
            overall = larger(overall, peak);
        }
        (is_settled, overall)
    }

    #[inline]
    fn floor(&self, i: usize, h: f64) -> Option<f64> {
        self.rounding.get(i).map(|[error, damping]| error * h.min(1.0 / damping)).filter(|floor| floor.is_finite())
    }

    /// Takes note of an interval that converged, whether it is kept or not.
    pub fn note_trial(&mut self, interval: &Interval) {
        self.reaches.iter_mut().zip(interval.rows()).for_each(|(reach, row)| *reach = larger(*reach, largest(row)));
    }

    /// Takes note of an interval that is kept up to where it has `state`. What lies past a cut does not count.
    pub fn accept(&mut self, interval: &Interval, state: &[f64]) {
        for (i, value) in state.iter().enumerate() {
            self.peaks[i] = larger(self.peaks[i], value.abs());
            (self.reaches[i], self.last_starts[i]) = (self.peaks[i], interval.start[i].abs());
            if let Some(floor) = self.floor(i, interval.h.abs()).filter(|&floor| floor >= interval.weights[i]) {
                self.noise[i] += floor.min(interval.weights[i]);
            }
        }
        if self.has_unborn {
            let born = CLEAR_OF_FLOOR * FOLLOWED_FROM * largest(&self.peaks);
            self.has_unborn = self.peaks.iter().any(|&peak| peak <= born);
        }
    }
}
