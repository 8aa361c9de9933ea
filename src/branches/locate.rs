//! The special points within one step, each located twice.
//!
//! 1. The step is halved until each part holds one change.
//! 2. Regula falsi finds the zero of its test along the curve.
//! 3. That is done again from other trial points, and for cycles with series of higher degree, until two agree.

use std::f64::consts::TAU;

use super::changes::{self, Change, Test};
use super::curve::{Curve, Spot, weighted};
use super::dense::{moved, scaled};
use crate::inside::linalg::dot;
use crate::inside::result::{Bifurcation, Special};

/// Changes that are closer than this are taken to be simultaneous.
const SIMULTANEOUS: f64 = 1e-7;
/// A part with a branch point is cut this share of the way from it to the farther end, where Newton's method works.
const CUT: f64 = 0.47;
/// Each check begins with a cut of its own.
const CHECKING_CUTS: [f64; 3] = [0.37, 0.59, 0.43];
/// Where a check has moved the zero out of its part, the part grows by this share at both ends.
const WIDENING: f64 = 0.5;
/// The check of a branch point has a part of this share of the length, with the point near its middle.
const NARROWING: f64 = 0.4;
const MOST_TRIALS: usize = 60;
const SETTLED: f64 = 1e-13;
/// The search ends at a length of this share of `tol`, or at `SETTLED`.
const SHARPNESS: f64 = 1e-3;
/// A cubic that misses the curve by this share of its length joins two different curves.
const ASTRAY: f64 = 0.1;
/// The length of Newton's steps that may be rounding alone.
const LEAST_REACH: f64 = 1e-7;
/// Two discretizations of one curve lie no further apart than this.
const FINER_REACH: f64 = 1e-2;

pub struct Mark {
    pub point: Special,
    /// On the curve that is being followed.
    pub spot: Spot,
    /// Whether the curve is stable on one side of it.
    pub borders_stability: bool,
}

/// A part of a curve, as Hermite's cubic in the share of the way along its chord.
pub struct Part<'a> {
    curve: &'a dyn Curve,
    ends: [&'a Spot; 2],
    chord: Vec<f64>,
    /// The share of the way is its product with the offset from the first end.
    gauge: Vec<f64>,
    pub length: f64,
}

impl<'a> Part<'a> {
    pub fn new(curve: &'a dyn Curve, a: &'a Spot, b: &'a Spot) -> Self {
        let chord = moved(&b.x, -1.0, &a.x);
        let length = a.distance(&b.x);
        let gauge = scaled(1.0 / (length * length), &weighted(&a.metric, &chord));
        Self { curve, ends: [a, b], chord, gauge, length }
    }

    fn cubic(&self, share: f64) -> Vec<f64> {
        let rest = 1.0 - share;
        let bends = [share * rest * rest, -share * share * rest];
        let mut x = moved(&self.ends[0].x, share - bends[0] - bends[1], &self.chord);
        for (end, bend) in self.ends.iter().zip(bends) {
            x = moved(&x, bend / dot(&self.gauge, &end.tangent), &end.tangent);
        }
        x
    }

    fn spot(&self, share: f64) -> Option<Spot> {
        Spot::near(self.curve, &self.cubic(share), &self.chord, SETTLED, ASTRAY * self.length + LEAST_REACH)
    }

    /// Whether `x`, which solves the curve's equations, lies on this part of it.
    pub fn holds(&self, x: &[f64]) -> bool {
        const SAME: f64 = 1e-6;
        let share = dot(&self.gauge, &moved(x, -1.0, &self.ends[0].x));
        let is_found = || {
            let guess = self.cubic(share);
            // Newton's method moves across the chord in the metric of its guess, so the guess must be level with `x`.
            let normal = weighted(&self.curve.metric(&guess), &self.chord);
            let level = moved(&guess, dot(&normal, &moved(x, -1.0, &guess)) / dot(&normal, &self.chord), &self.chord);
            let spot = Spot::near(self.curve, &level, &self.chord, SETTLED, self.length);
            spot.is_some_and(|spot| spot.distance(x) < SAME + SAME.sqrt() * self.length)
        };
        (-ASTRAY..=1.0 + ASTRAY).contains(&share) && self.ends[0].distance(x) < 2.0 * self.length && is_found()
    }

    /// Where `test` would be zero if it were linear.
    fn secant(&self, test: Test) -> f64 {
        let [first, last] = self.ends.map(|end| test.value(end, self.ends[0]));
        first / (first - last)
    }

    /// The zero of `test` by the Illinois rule, with `cut` as the first trial if one is given. Newton's method is
    /// singular at a crossing, which is therefore read off the cubic.
    pub fn zero(&self, test: Test, is_crossing: bool, mut cut: Option<f64>) -> Option<Spot> {
        let first = self.ends[0];
        let sharp = (SHARPNESS * self.curve.field().request.tol).max(SETTLED) / self.length;
        let mut older = [0.0, test.value(first, first)];
        let mut newer = [1.0, test.value(self.ends[1], first)];
        for trial in 0..MOST_TRIALS {
            let secant = newer[0] - newer[1] * (newer[0] - older[0]) / (newer[1] - older[1]);
            // Beside a multiple zero the secant creeps.
            let is_creeping = trial > MOST_TRIALS / 6 && trial % 2 == 1;
            let share = cut.take().unwrap_or(if is_creeping { 0.5 * (older[0] + newer[0]) } else { secant });
            let spot = match is_crossing {
                true => Spot::trusted(self.curve, self.cubic(share), &self.chord)?,
                false => self.spot(share)?,
            };
            let value = test.value(&spot, first);
            let last_move = (share - newer[0]).abs();
            if (value < 0.0) == (newer[1] < 0.0) {
                older[1] /= 2.0;
            } else {
                older = newer;
            }
            newer = [share, value];
            if value == 0.0 || (trial > 0 && last_move <= sharp) || trial + 1 == MOST_TRIALS {
                return Some(spot);
            }
        }
        None
    }

    /// In the order of the curve. `None` if the step that made this part cannot be trusted.
    pub fn marks(&self) -> Option<Vec<Mark>> {
        let [a, b] = self.ends;
        let changes::Changes { mut list, is_clear } = changes::between(a, b);
        let crossing = list.iter().find(|change| change.kind == Bifurcation::Branch).map(|change| change.test);
        let is_crossing = crossing.is_some();
        let shortest = if is_crossing { self.curve.blur() } else { SIMULTANEOUS };
        if (is_crossing || list.len() > 1 || !is_clear) && self.length > shortest {
            if self.curve.field().is_spent() {
                return None;
            }
            let zero = crossing.map_or(0.0, |test| self.secant(test));
            let middle = self.spot(zero + CUT * (f64::from(zero < 0.5) - zero))?;
            let mut marks = Part::new(self.curve, a, &middle).marks()?;
            marks.extend(Part::new(self.curve, &middle, b).marks()?);
            return Some(marks);
        }
        // The side branch of a pitchfork turns where it crosses.
        list.retain(|change| !is_crossing || change.kind != Bifurcation::Fold);
        list.into_iter().map(|change| self.mark(change)).collect()
    }

    fn mark(&self, change: Change) -> Option<Mark> {
        let spot = self.zero(change.test, change.kind == Bifurcation::Branch, None)?;
        let point = self.checked(change, special(self.curve, change, &spot)?, &CHECKING_CUTS)?;
        let borders_stability = self.ends.iter().any(|end| end.spectrum.modes[0].growth < 0.0);
        Some(Mark { point, spot, borders_stability })
    }

    /// The point on a finer curve, with its distance from `coarse` as its error.
    fn checked(&self, change: Change, coarse: Special, cuts: &[f64]) -> Option<Special> {
        let is_crossing = change.kind == Bifurcation::Branch;
        let on_finer = |shares: [f64; 2]| {
            let mut vectors = [self.cubic(shares[0]), self.cubic(shares[1]), self.chord.clone()];
            let finer = self.curve.finer(&mut vectors);
            let [a, b] = [0, 1].map(|end| Spot::near(&*finer, &vectors[end], &vectors[2], SETTLED, FINER_REACH));
            let (a, b) = a.zip(b).filter(|(a, b)| change.test.flips(a, b))?;
            let part = Part::new(&*finer, &a, &b);
            let mut point = special(&*finer, change, &part.zero(change.test, is_crossing, Some(cuts[0]))?)?;
            point.error = difference(self.curve, &coarse, &point);
            let is_done = point.error <= self.curve.field().request.tol || cuts.len() == 1;
            Some(if is_done { point } else { part.checked(change, point.clone(), &cuts[1..]).unwrap_or(point) })
        };
        let own = || on_finer([0.0, 1.0]);
        let wider = || on_finer([-WIDENING * cuts[0], 1.0 + WIDENING * cuts[0]]);
        // Only other ends can check a cubic.
        let zero = self.secant(change.test);
        let narrower = || on_finer([zero - NARROWING * cuts[0], zero + NARROWING * (1.0 - cuts[0])]);
        if is_crossing { narrower().or_else(wider) } else { own().or_else(wider) }
    }
}

/// `None` if another mode than the one that was expected has passed zero.
fn special(curve: &dyn Curve, Change { kind, test }: Change, spot: &Spot) -> Option<Special> {
    let mut spot = spot.clone();
    let modes = &mut spot.spectrum.modes;
    let slowest = (0..modes.len()).min_by(|&i, &j| modes[i].growth.abs().total_cmp(&modes[j].growth.abs()))?;
    let mode = modes[if let Test::Growth(place) = test { place } else { slowest }];
    if matches!(test, Test::Growth(_)) && kind != Bifurcation::Branch && mode.motion != kind.motion() {
        return None;
    }
    modes.iter_mut().filter(|other| other.growth == mode.growth).for_each(|other| other.growth = 0.0);
    let sample = curve.sample(&spot);
    let born = (kind == Bifurcation::Hopf).then_some(TAU / mode.frequency);
    let period = sample.cycle.as_ref().map(|cycle| cycle.period).or(born);
    Some(Special { kind, sample, period, is_subcritical: None, error: 0.0 })
}

/// The parameter goes by its own size or by 1, or by its range if that is smaller. The unknowns go by their sizes.
fn difference(curve: &dyn Curve, a: &Special, b: &Special) -> f64 {
    let field = curve.field();
    let [low, high] = field.request.range;
    let of_place = (a.sample.at - b.sample.at).abs() / b.sample.at.abs().max((high - low).min(1.0));
    let of_period = a.period.zip(b.period).map_or(0.0, |(a, b)| (a / b - 1.0).abs());
    let of_value = |(&column, size): (&usize, &f64)| {
        let [old, new] = [a, b].map(|point| point.sample.extent(column));
        let size = size.max(new[0].abs()).max(new[1].abs());
        (old[0] - new[0]).abs().max((old[1] - new[1]).abs()) / size
    };
    field.free.iter().zip(&field.sizes).map(of_value).fold(of_place.max(of_period).max(f64::EPSILON), f64::max)
}
