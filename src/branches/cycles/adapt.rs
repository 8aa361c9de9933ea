//! A mesh that resolves a cycle, and also the disturbances of it, on which its multipliers depend.

use super::equations::{Cycles, parameter};
use crate::inside::branches::curve::Spot;
use crate::inside::branches::dense::scaled;
use crate::inside::branches::rests::eigenvalues;

pub const DEGREE: usize = 10;
pub const LEAST_INTERVALS: usize = 5;
const MOST_INTERVALS: f64 = 600.0;
/// What the last two coefficients should be, as a share of the unknown's swing.
const TAIL: f64 = 1e-6;
/// An unknown's swing counts as at least this share of its unit, times the largest such share among the others.
const LEAST_SWING: f64 = 1e-3;
/// An interval may last this many of a disturbance's time constants.
const TIME_CONSTANTS: f64 = 5.0;
/// Those that decay this many times faster than they turn need only be damped, and get at most this many intervals.
const STRONGLY_DAMPED: f64 = 2.0;
const MOST_FOR_DAMPED: f64 = 16.0;
/// An interval may grow by the inverse of this at once.
const LEAST_NEED: f64 = 0.4;
/// A mesh is kept while no interval needs more than the first, and all of them need the second on average.
const KEPT: [f64; 2] = [1.15, 0.65];
/// A step is refused if an interval's series needs more than this.
const SOUND: f64 = 1.7;
/// A new mesh has this many times the intervals that it needs, so that it lasts some steps.
const SPARE: f64 = 1.1;

impl Cycles<'_> {
    /// For each interval, how many its series calls for.
    fn needs_of_series(&self, x: &[f64]) -> Vec<f64> {
        let size = self.field.size();
        let swings = self.swings(x);
        let units = self.units(x);
        let largest = swings.iter().zip(&units).map(|(swing, unit)| swing / unit).fold(0.0, f64::max);
        let tail = |interval: usize, k: usize| {
            let series = self.mesh.series(x, size, k, interval);
            (series[DEGREE].abs() + series[DEGREE - 1].abs()) / swings[k].max(LEAST_SWING * largest * units[k])
        };
        let worst = |interval| (0..size).map(|k| tail(interval, k)).fold(0.0, f64::max);
        (0..self.mesh.intervals())
            .map(|interval| libm::pow(worst(interval) / TAIL, 1.0 / (DEGREE - 1) as f64))
            .collect()
    }

    fn needs(&self, x: &[f64], fineness: f64) -> Vec<f64> {
        let size = self.field.size();
        let mut needs = scaled(fineness, &self.needs_of_series(x));
        let mut damped = vec![0.0; needs.len()];
        for (interval, need) in needs.iter_mut().enumerate() {
            let middle = &x[(interval * DEGREE + DEGREE / 2 - 1) * size..][..size];
            let duration = 2.0 * self.half_duration(x, interval);
            for value in eigenvalues(self.field, &self.field.jacobians(middle, parameter(x))).unwrap_or_default().0 {
                let is_damped = -value.re > STRONGLY_DAMPED * value.im.abs();
                let target = if is_damped { &mut damped[interval] } else { &mut *need };
                *target = target.max(duration * libm::hypot(value.re, value.im) / TIME_CONSTANTS);
            }
        }
        let share = (MOST_FOR_DAMPED / damped.iter().sum::<f64>()).min(1.0);
        let least = |interval| LEAST_NEED.max(self.mesh.width(interval) * LEAST_INTERVALS as f64 / SPARE);
        (0..needs.len()).map(|k| needs[k].max(share * damped[k]).max(least(k))).collect()
    }

    pub fn resolves(&self, spot: &Spot) -> bool {
        self.needs_of_series(&spot.x).iter().all(|&need| need < SOUND)
    }

    /// The curve on a better mesh for `x`, if this one will not do. Its series get `fineness` times their intervals.
    pub fn adapted(&self, x: &[f64], fineness: f64) -> Option<Self> {
        let needs = self.needs(x, fineness);
        let total: f64 = needs.iter().sum();
        let is_kept = needs.iter().all(|&need| need < KEPT[0]) && total > KEPT[1] * needs.len() as f64;
        if is_kept || !total.is_finite() {
            return None;
        }
        let factor = SPARE.min(MOST_INTERVALS / total);
        let needs: Vec<f64> = needs.iter().map(|need| factor * need).collect();
        Some(Self { field: self.field, mesh: self.mesh.spread(&needs) })
    }
}
