//! The error that each unknown of an ODE may have in one interval, with no absolute tolerance for the user to guess.

use super::floors::Floors;
use crate::inside::gwrm::interval::{Interval, for_lanes};
use crate::inside::gwrm::limits::{CLEAR_OF_FLOOR, FOLLOWED_FROM, UNDERFLOW};
use crate::inside::gwrm::settings::Settings;
use crate::inside::linalg::{larger, largest, smaller};

/// An unknown's own size is at least this share of its largest value in the interval.
const LEAST_OWN_SHARE: f64 = 1e-4;
/// No weight is below this share of that value.
const LEAST_WEIGHT: f64 = 2.0 * f64::EPSILON;
/// A weight may still change while its unknown is above this many times its size so far.
const SETTLED_GROWTH: f64 = 30.0;
/// At a pole the rounding of time itself grows without bound, and would excuse stepping across. So in a brief
/// interval, a floor is at most this share of the unknown's size.
const MOST_BRIEF_FLOOR: f64 = 1e-4;

pub struct Scales {
    settings: Settings,
    /// Each unknown's largest size so far.
    peaks: Vec<f64>,
    /// The same, with that in the longer intervals that were tried from here.
    reaches: Vec<f64>,
    starts_at_zero: Vec<bool>,
    /// Whether one of those is still far below the others.
    has_faint: bool,
    /// Each unknown's size where the last interval started, since the present one may start at a zero crossing.
    last_starts: Vec<f64>,
    /// For the present interval, while rounding is suspected of being a limit.
    pub rounding: Option<Floors>,
    /// What that comes to for each unknown. Empty without it.
    pub floors: Vec<f64>,
    /// Whether a floor was above what the last interval's iteration would have been asked for.
    pub is_rounding_limited: bool,
    /// The sum of the weights that rounding has set, for each unknown.
    pub noise: Vec<f64>,
}

impl Scales {
    pub fn new(settings: Settings, state: &[f64]) -> Self {
        let peaks: Vec<f64> = state.iter().map(|value| value.abs()).collect();
        Self {
            settings,
            reaches: peaks.clone(),
            last_starts: peaks.clone(),
            peaks,
            has_faint: true,
            starts_at_zero: state.iter().map(|&value| value == 0.0).collect(),
            rounding: None,
            floors: Vec::new(),
            is_rounding_limited: false,
            noise: vec![0.0; state.len()],
        }
    }

    /// False while some unknown is far above its size so far, so that its weight may still change.
    pub fn weigh(&mut self, interval: &Interval, weights: &mut [f64]) -> bool {
        let (is_settled, overall) = for_lanes!(interval.rule.lanes, self.weigh_rows(interval, weights));
        if self.has_faint {
            let floor = FOLLOWED_FROM * overall;
            for (row, weight) in weights.iter_mut().enumerate() {
                if self.starts_at_zero[row] && self.peaks[row] < CLEAR_OF_FLOOR * floor {
                    *weight = larger(*weight, floor);
                }
            }
        }
        self.is_rounding_limited = false;
        self.floors.clear();
        if let Some(rounding) = &self.rounding {
            rounding.spread(interval, weights, &mut self.floors);
            self.raise_to_floors(interval, weights);
        }
        is_settled
    }

    /// Also gives the largest peak of any unknown.
    #[inline(never)]
    fn weigh_rows<const LANES: usize>(&mut self, interval: &Interval, weights: &mut [f64]) -> (bool, f64) {
        let lanes = interval.lanes::<LANES>();
        let peaks = if interval.is_brief { &self.reaches } else { &self.peaks };
        let Settings { tolerance, own_tolerance, .. } = self.settings;
        let mut is_settled = true;
        let mut overall = 0.0;
        for (i, (row, weight)) in interval.values.chunks_exact(lanes).zip(weights).enumerate() {
            let start = interval.start[i].abs();
            let size = larger(start, largest(row));
            let peak = larger(peaks[i], size);
            // The smaller of its sizes near the two ends, each from two points so that a zero crossing does not count.
            let early = larger(start, row[lanes / 4].abs());
            let late = larger(row[lanes - 1].abs(), row[(lanes - 1) * 3 / 4].abs());
            let own =
                if interval.is_brief { f64::INFINITY } else { larger(smaller(early, late), LEAST_OWN_SHARE * size) };
            *weight = larger(smaller(tolerance * peak, own_tolerance * own), LEAST_WEIGHT * size + UNDERFLOW);
            is_settled &= size <= SETTLED_GROWTH * larger(start, self.last_starts[i]) && size > 0.0;
            overall = larger(overall, peak);
        }
        (is_settled, overall)
    }

    fn raise_to_floors(&mut self, interval: &Interval, weights: &mut [f64]) {
        for ((weight, floor), reach) in weights.iter_mut().zip(&mut self.floors).zip(&self.reaches) {
            if interval.is_brief {
                *floor = smaller(*floor, MOST_BRIEF_FLOOR * reach);
            }
            self.is_rounding_limited |= *floor > interval.iteration_share * *weight;
            *weight = larger(*weight, *floor);
        }
    }

    /// Takes note of an interval that converged, whether it is kept or not.
    pub fn note_trial(&mut self, interval: &Interval) {
        self.reaches.iter_mut().zip(interval.rows()).for_each(|(reach, row)| *reach = larger(*reach, largest(row)));
    }

    /// Takes note of an interval that is kept up to where it has `state`. What lies past a cut does not count.
    pub fn accept(&mut self, interval: &Interval, state: &[f64]) {
        for (i, value) in state.iter().enumerate() {
            self.peaks[i] = larger(self.peaks[i], value.abs());
            self.reaches[i] = self.peaks[i];
            self.last_starts[i] = interval.start[i].abs();
        }
        for ((noise, floor), weight) in self.noise.iter_mut().zip(&self.floors).zip(&interval.weights) {
            *noise += if floor >= weight { *weight } else { 0.0 };
        }
        if self.has_faint {
            let clear = CLEAR_OF_FLOOR * FOLLOWED_FROM * largest(&self.peaks);
            self.has_faint = self.peaks.iter().any(|&peak| peak <= clear);
        }
    }
}
