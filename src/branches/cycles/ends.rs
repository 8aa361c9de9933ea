//! What a cycle looks like whatever its phase, and the ways in which a branch of them ends.

use super::equations::{Cycles, period, states};
use crate::inside::branches::curve::{Spot, length};
use crate::inside::branches::dense::moved;
use crate::inside::branches::rests::{is_unbounded, root};
use crate::inside::linalg::dot;
use crate::inside::result::End;

/// A cycle that differs from itself half a period on by less than this length is at rest, or goes round twice.
pub const COLLAPSED: f64 = 0.015;
/// The parameter has stopped if it moves by less than this many of its units while the period grows e-fold: beside a
/// saddle, and elsewhere.
const STOPPED: [f64; 2] = [1e-4, 1e-3];
/// A cycle passes an equilibrium if it comes within this length.
const PASSING: f64 = 1e-3;
/// Multiples of the branch's shortest period: one that is long if the parameter has stopped, and one that always is.
const LONG: [f64; 2] = [30.0, 1e5];
/// A cycle lies on a step if it is within this share of the step's length, or within the second length.
const ON_A_STEP: [f64; 2] = [0.12, 1e-5];

pub struct Outline {
    pub at: f64,
    pub period: f64,
    pub means: Vec<f64>,
    /// The root mean square of each unknown about its mean.
    spreads: Vec<f64>,
    units: Vec<f64>,
    /// Half of the length from the cycle to itself half a period on.
    pub asymmetry: f64,
}

impl Outline {
    pub fn of(cycles: &Cycles, spot: &Spot) -> Self {
        let states = states(&spot.x);
        let means = cycles.means(states);
        let square = |(value, mean): (&f64, &f64)| (value - mean) * (value - mean);
        let squares: Vec<f64> = states.iter().zip(means.iter().cycle()).map(square).collect();
        let later: Vec<f64> = cycles.mesh.phases().iter().map(|phase| phase + 0.5).collect();
        let shifted = cycles.mesh.evaluate(states, means.len(), &later);
        Self {
            at: spot.at(),
            period: period(&spot.x),
            spreads: cycles.means(&squares).iter().map(|square| square.sqrt()).collect(),
            means,
            units: cycles.units(&spot.x),
            asymmetry: 0.5 * length(&spot.metric, &moved(&shifted, -1.0, states)),
        }
    }

    /// The length from the cycle to its mean.
    pub fn amplitude(&self) -> f64 {
        self.spreads.iter().zip(&self.units).map(|(spread, unit)| spread * spread / (unit * unit)).sum::<f64>().sqrt()
    }

    /// The length from its mean to a state.
    pub fn distance(&self, state: &[f64]) -> f64 {
        let offsets = self.in_units(state, &self.means);
        dot(&offsets, &offsets).sqrt()
    }

    fn in_units(&self, to: &[f64], from: &[f64]) -> Vec<f64> {
        moved(to, -1.0, from).iter().zip(&self.units).map(|(offset, unit)| offset / unit).collect()
    }

    /// Whether this cycle is one of those between two others.
    pub fn lies_between(&self, a: &Self, b: &Self, parameter_unit: f64) -> bool {
        let offset = |other: &Self| {
            let constants = vec![(other.at - self.at) / parameter_unit, libm::log(other.period / self.period)];
            [constants, self.in_units(&other.means, &self.means), self.in_units(&other.spreads, &self.spreads)].concat()
        };
        let from = offset(a);
        let chord = moved(&offset(b), -1.0, &from);
        let square = dot(&chord, &chord).max(f64::MIN_POSITIVE);
        let miss = moved(&from, (-dot(&from, &chord) / square).clamp(0.0, 1.0), &chord);
        dot(&miss, &miss).sqrt() < ON_A_STEP[0] * square.sqrt() + ON_A_STEP[1]
    }
}

/// Why the branch ends with the last of its `trail`, which is `spot`, if it does.
pub fn end(cycles: &Cycles, spot: &Spot, trail: &[Outline]) -> Option<End> {
    let [.., before, last] = trail else { return None };
    let field = cycles.field;
    let unit = field.parameter_unit(last.at);
    if last.asymmetry < COLLAPSED.min(before.asymmetry) {
        return Some(if last.amplitude() < 2.0 * last.asymmetry { End::Hopf } else { End::PeriodDoubling });
    }
    if is_unbounded(field, &last.spreads) || is_unbounded(field, &last.means) {
        return Some(End::Unbounded);
    }
    let lengthening = libm::log(last.period / before.period);
    let drift = (last.at - before.at).abs() / unit;
    let slowing = last.period / trail.iter().map(|outline| outline.period).fold(f64::MAX, f64::min);
    // At a fold the parameter stops too, but not over a whole step and at its end.
    let has_stopped = |bound: f64| drift < bound * lengthening && spot.slope().abs() < bound;
    let is_endless = slowing > LONG[1] || (slowing > LONG[0] && has_stopped(STOPPED[1]));
    if (is_endless || has_stopped(STOPPED[0])) && passes_equilibrium(cycles, spot, last) {
        return Some(End::Homoclinic);
    }
    if is_endless {
        return Some(End::InfinitePeriod);
    }
    let is_large = last.spreads.iter().zip(&field.sizes).any(|(spread, size)| *spread > size.max(1.0));
    let is_upright = (last.at - trail[0].at).abs() < STOPPED[0] * unit;
    (is_large && is_upright && spot.spectrum.slowest().is_none()).then_some(End::NotIsolated)
}

fn passes_equilibrium(cycles: &Cycles, spot: &Spot, outline: &Outline) -> bool {
    let size = cycles.field.size();
    let metric: Vec<f64> = outline.units.iter().map(|unit| 1.0 / (unit * unit)).collect();
    let rates = cycles.field.rates(states(&spot.x), spot.at());
    let speeds = rates.chunks_exact(size).map(|rates| length(&metric, rates));
    let slowest = speeds.zip(states(&spot.x).chunks_exact(size)).min_by(|a, b| a.0.total_cmp(&b.0));
    slowest.is_some_and(|(_, state)| {
        root(cycles.field, state.to_vec(), spot.at())
            .is_some_and(|x| length(&metric, &moved(state, -1.0, &x)) < PASSING)
    })
}
