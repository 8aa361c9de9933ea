//! Closed orbits, by Poincaré's return map.
//!
//! Every closed orbit in the plane goes round an equilibrium that is no saddle, and so crosses the ray that leaves it to
//! the right. An orbit that starts at a distance `r` along that ray comes back to it at `P(r)`:
//!
//! 1. The gain `P(r) - r` is sampled along the ray.
//! 2. Where it falls from positive to negative, the secant method finds a cycle that attracts.
//! 3. The same with time reversed finds those that repel.
//!
//! A cycle that attracts on one side only is missed, and so are two that lie between neighbouring samples.

use serde::{Deserialize, Serialize};

use super::equilibria::Equilibrium;
use super::flow::{self, Flow};
use super::phase::{self, Window};
use crate::inside::chebyshev;
use crate::inside::result::Piece;

/// The samples, as shares of the ray's length.
const RADII: [f64; 12] = [0.01, 0.03, 0.07, 0.13, 0.21, 0.31, 0.41, 0.52, 0.63, 0.75, 0.87, 0.99];
/// The solver's tolerance for returns, and the relative gain that its error could feign.
pub const TOLERANCE: f64 = 1e-11;
const NOISE: f64 = 3e-9;
/// An orbit that takes more intervals than this is not coming back.
const MOST_INTERVALS: usize = 500;
const MOST_SECANT_STEPS: usize = 16;
/// Orbits this share of the radius inside and outside a cycle must be seen to approach it.
const BESIDE: f64 = 0.01;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cycle {
    /// One turn, in the order of time.
    pub points: Vec<[f64; 2]>,
    pub period: f64,
    pub attracts: bool,
}

/// The ray from an equilibrium, for one direction of time.
pub struct Ray<'a> {
    pub origin: [f64; 2],
    pub length: f64,
    /// A typical duration, negative where time is reversed.
    pub stretch: f64,
    /// Orbits that leave this are given up.
    pub bounds: Window,
    /// So are those that settle at one of these.
    pub equilibria: &'a [Equilibrium],
}

struct Return {
    radius: f64,
    t: f64,
    pieces: Vec<Piece>,
}

impl Ray<'_> {
    /// The gain at each of the samples: `None` for an orbit that does not come back, and 0 for one that closes.
    pub fn gains(&self, flow: &mut Flow) -> Vec<Option<f64>> {
        RADII.iter().map(|share| self.gain(flow, share * self.length)).collect()
    }

    /// The cycles that attract in this direction of time.
    pub fn cycles(&self, flow: &mut Flow, gains: &[Option<f64>]) -> Vec<Cycle> {
        let gain = |index: usize| gains.get(index).copied().flatten();
        let leads_to_one = |&index: &usize| match gain(index) {
            Some(outwards) if outwards > 0.0 => gain(index + 1).is_none_or(|next| next <= 0.0),
            Some(inwards) if inwards < 0.0 => index > 0 && gain(index - 1).is_none(),
            _ => false,
        };
        (0..RADII.len()).filter(leads_to_one).filter_map(|index| self.cycle_from(flow, index)).collect()
    }

    fn cycle_from(&self, flow: &mut Flow, sample: usize) -> Option<Cycle> {
        let mut radius = RADII[sample] * self.length;
        let mut bracket = [0.0, RADII.get(sample + 1).map_or(f64::INFINITY, |share| share * self.length)];
        let mut earlier: Option<[f64; 2]> = None;
        for _ in 0..MOST_SECANT_STEPS {
            let back = self.first_return(flow, radius)?;
            let gain = back.radius - radius;
            if gain.abs() <= 0.1 * self.noise(radius) {
                let is_approached =
                    self.gain(flow, radius * (1.0 - BESIDE))? > 0.0 && self.gain(flow, radius * (1.0 + BESIDE))? < 0.0;
                return is_approached.then(|| back.cycle());
            }
            bracket[usize::from(gain < 0.0)] = radius;
            let secant = earlier.map(|[before, its_gain]| radius - gain * (radius - before) / (gain - its_gain));
            earlier = Some([radius, gain]);
            radius = match secant {
                Some(secant) if bracket[0] < secant && secant < bracket[1] => secant,
                Some(_) if bracket[0] > 0.0 && back.radius < bracket[1] && bracket[1].is_finite() => {
                    (bracket[0] + bracket[1]) / 2.0
                }
                _ => back.radius,
            };
        }
        None
    }

    fn noise(&self, radius: f64) -> f64 {
        NOISE * (radius + self.origin[0].abs())
    }

    fn gain(&self, flow: &mut Flow, radius: f64) -> Option<f64> {
        let gain = self.first_return(flow, radius)?.radius - radius;
        Some(if gain.abs() <= self.noise(radius) { 0.0 } else { gain })
    }

    /// Where the orbit from `radius` next crosses the ray in the direction in which it left.
    fn first_return(&self, flow: &mut Flow, radius: f64) -> Option<Return> {
        /// A share of an interval too short for its side of the ray to be more than rounding.
        const INSTANT: f64 = 1e-7;
        /// A share of the bounds.
        const SETTLED: f64 = 1e-6;
        let [x, y] = self.origin;
        let mut pieces: Vec<Piece> = Vec::new();
        let mut left_upwards = None;
        let mut was_above = None;
        let mut crossing = None;
        flow.follow([x + radius, y], self.stretch, &mut |piece| {
            pieces.push(piece.clone());
            let mut height = piece.coefficients[piece.modes..].to_vec();
            height[0] -= y;
            let places = [&[-1.0][..], &chebyshev::roots(&height), &[1.0]].concat();
            for part in places.windows(2).filter(|part| part[1] - part[0] > INSTANT) {
                let is_above = chebyshev::evaluate(&height, (part[0] + part[1]) / 2.0) > 0.0;
                let has_crossed = was_above.replace(is_above) == Some(!is_above);
                let t = chebyshev::from_unit(part[0], piece.start, piece.end);
                let radius = flow::state_at(piece, t)[0] - x;
                if *left_upwards.get_or_insert(is_above) == is_above && has_crossed && radius > 0.0 {
                    crossing = Some((radius, t));
                    return false;
                }
            }
            let end = flow::state_at(piece, piece.end);
            let is_here = |equilibrium: &Equilibrium| phase::apart(self.bounds, equilibrium.state, end) < SETTLED;
            pieces.len() < MOST_INTERVALS && phase::holds(self.bounds, end) && !self.equilibria.iter().any(is_here)
        });
        crossing.map(|(radius, t)| Return { radius, t, pieces })
    }
}

impl Return {
    fn cycle(&self) -> Cycle {
        let until = |piece: &Piece| if piece.end.abs() < self.t.abs() { piece.end } else { self.t };
        let mut points: Vec<[f64; 2]> =
            self.pieces.iter().flat_map(|piece| flow::points(piece, until(piece))).collect();
        if self.t < 0.0 {
            points.reverse();
        }
        Cycle { points, period: self.t.abs(), attracts: self.t > 0.0 }
    }
}

impl Cycle {
    /// Whether `other` is this cycle again, found from another equilibrium inside it.
    pub fn is_same_as(&self, other: &Self, window: Window) -> bool {
        const SAME_PERIOD: f64 = 1e-5;
        const SAME_PLACE: f64 = 0.02;
        let is_on_it = |&point: &[f64; 2]| phase::apart(window, point, other.points[0]) < SAME_PLACE;
        (self.period - other.period).abs() < SAME_PERIOD * self.period && self.points.iter().any(is_on_it)
    }
}
