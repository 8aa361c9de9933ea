//! The error that rounding leaves in each unknown of an ODE, in one interval. No tolerance can ask for less.

use crate::inside::gwrm::interval::Interval;
use crate::inside::linalg::{larger, largest, smaller};

/// A rate's rounding error, in units of the size of its terms.
const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// Noise is followed through this many unknowns that drive each other.
const LONGEST_CHAIN: usize = 8;
/// An unknown whose floor is this share of its size is little but noise.
const MOSTLY_NOISE: f64 = 1e-3;
/// An error that lasts this many times as long as the unknown's own memory is part of a conserved total.
const SIGN_OF_CONSERVATION: f64 = 100.0;
/// That raises a floor to at most this share of the value.
const MOST_CONSERVED_FLOOR: f64 = 1e-10;

pub struct Floors {
    /// What each rate's own rounding comes to.
    own: Vec<f64>,
    /// As `(row, column, gain)`: the error that each unit of error in one unknown causes in another.
    gains: Vec<(usize, usize, f64)>,
}

impl Floors {
    /// From the sizes of the terms in each rate, the Jacobian, and any `noise` with which the rates read the unknowns.
    pub fn new(h: f64, magnitudes: &[f64], jacobian: Vec<(usize, usize, f64)>, noise: &[f64]) -> Self {
        // An error in a rate counts for as long as the unknown remembers it.
        let mut memories = vec![h.abs(); magnitudes.len()];
        for &(row, _, slope) in jacobian.iter().filter(|entry| entry.0 == entry.1) {
            memories[row] = smaller(memories[row], 1.0 / slope.abs());
        }
        let mut errors: Vec<f64> = magnitudes.iter().map(|size| ROUNDING * size).collect();
        for &(row, column, slope) in jacobian.iter().filter(|_| !noise.is_empty()) {
            errors[row] += slope.abs() * noise[column];
        }
        let own = errors.iter().zip(&memories).map(|(error, memory)| error * memory);
        let others = jacobian.into_iter().filter(|entry| entry.0 != entry.1);
        Self {
            own: own.map(|floor| if floor.is_finite() { floor } else { 0.0 }).collect(),
            gains: others.map(|(row, column, slope)| (row, column, slope.abs() * memories[row])).collect(),
        }
    }

    /// Fast reactions forget an error at once, but not its part in a total that they conserve. `turnovers` are the sizes
    /// of the terms, over the interval, as far as they last.
    pub fn add_conserved(&mut self, turnovers: &[f64], state: &[f64]) {
        for ((own, turnover), value) in self.own.iter_mut().zip(turnovers).zip(state) {
            let lasting = ROUNDING * turnover;
            if lasting > SIGN_OF_CONSERVATION * *own {
                *own = larger(*own, smaller(lasting, MOST_CONSERVED_FLOOR * value.abs()));
            }
        }
    }

    /// An unknown whose floor is above its weight is noisy, and passes that on to those that it drives.
    pub fn spread(&self, interval: &Interval, weights: &[f64], floors: &mut Vec<f64>) {
        floors.clone_from(&self.own);
        if floors.iter().zip(weights).all(|(floor, weight)| floor <= weight) {
            return;
        }
        let sizes: Vec<f64> = interval.rows().map(largest).collect();
        for _ in 0..LONGEST_CHAIN {
            let before = floors.clone();
            for &(row, column, gain) in self.gains.iter().filter(|entry| before[entry.1] > weights[entry.1]) {
                // Relative to their sizes it must not grow, or a loop would raise it for ever. But what mere noise
                // drives has no size of its own to compare with.
                let is_first = before[row] <= weights[row] && before[column] >= MOSTLY_NOISE * sizes[column];
                let relative = before[column] / larger(sizes[column], before[column]);
                let most = if is_first { f64::INFINITY } else { relative * sizes[row] };
                floors[row] = larger(floors[row], smaller(gain * before[column], most));
            }
            if *floors == before {
                return;
            }
        }
    }
}
