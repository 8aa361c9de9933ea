//! Pseudo-arclength continuation: a step along the tangent, and Newton's method across it.

use super::changes::Test;
use super::curve::{Curve, Mode, Motion, Spot};
use super::dense::moved;
use super::locate::{Mark, Part};
use crate::inside::result::End;

const FIRST_STEP: f64 = 0.0113;
const LONGEST_STEP: f64 = 0.12;
const SHORTEST_STEP: f64 = 1e-8;
const GROWTH: f64 = 1.7;
const SHRINKAGE: f64 = 0.43;
/// The tangent should turn by the first in one step, in radians, and may by the second.
const TURNS: [f64; 2] = [0.17, 0.4];
/// Newton's method may move by this share of the step. Further off it may find another curve.
const REACH: f64 = 0.3;
/// A step may be this many times the way to where a growth would reach zero, so that no narrow window is skipped.
const OVERSHOOT: f64 = 1.9;
/// One that would end near that place goes this share of the way, since a branch point there would draw it astray.
const UNDERSHOOT: f64 = 0.6;
const NEAR: [f64; 2] = [0.7, 1.4];
/// As a share of the curve's blur.
const NARROWEST_TIP: f64 = 0.02;
/// In the default budget.
const MOST_STEPS: f64 = 4000.0;
/// The share of the budget for one direction of one branch.
const MOST_WORK: f64 = 0.4;
/// A curve that stalls this near to an end of the range has reached it.
const AT_THE_END: f64 = 1e-4;

pub struct Walk {
    pub spot: Spot,
    pub step: f64,
    /// The length at which Newton's steps end.
    settled: f64,
    steps: usize,
    /// The length to where a mode that neither turns nor flips is expected to stop growing or decaying.
    pub way: f64,
    /// The share of the budget at which it must end.
    deadline: f64,
}

/// One step.
pub struct Stride {
    pub from: Spot,
    pub marks: Vec<Mark>,
    /// Whether it was cut short at an end of the range.
    pub has_left: bool,
}

impl Walk {
    pub fn new(curve: &dyn Curve, spot: Spot, settled: f64) -> Self {
        let deadline = (curve.field().spent() + MOST_WORK).min(1.0);
        Self { spot, step: FIRST_STEP, settled, steps: 0, way: f64::INFINITY, deadline }
    }

    /// Moves on, to a spot that `is_sound`.
    pub fn advance(&mut self, curve: &dyn Curve, is_sound: &dyn Fn(&Spot) -> bool) -> Result<Stride, End> {
        let field = curve.field();
        let mut may_dodge = true;
        let mut may_leap = self.way < self.step;
        self.steps += 1;
        while self.step >= SHORTEST_STEP {
            if self.steps as f64 > MOST_STEPS * field.request.budget.max(1.0) || field.spent() >= self.deadline {
                return Err(End::Budget);
            }
            let guess = moved(&self.spot.x, self.step, &self.spot.tangent);
            let next = Spot::near(curve, &guess, &self.spot.tangent, self.settled, REACH * self.step + self.settled);
            let next = next.filter(|next| turn(&self.spot, next) < TURNS[1] && is_sound(next));
            // A growth with no sign would hide its passage through zero.
            let is_blind = |next: &Spot| self.spot.spectrum.slowest().is_some() && next.spectrum.slowest().is_none();
            let next = next.filter(|next| !(is_blind(next) && std::mem::take(&mut may_dodge)));
            if let Some(stride) = next.and_then(|next| self.accept(curve, next)) {
                return Ok(stride);
            }
            // Shorter steps would creep up to a crossing, and round its blurred corner onto the other branch.
            self.step *= if std::mem::take(&mut may_leap) { GROWTH } else { SHRINKAGE };
        }
        let at = self.spot.at();
        let is_at_end = field.request.range.iter().any(|end| (end - at).abs() < AT_THE_END * field.parameter_unit(at));
        Err(if is_at_end { End::Range } else { End::Stalled })
    }

    fn accept(&mut self, curve: &dyn Curve, mut next: Spot) -> Option<Stride> {
        let request = curve.field().request;
        let [low, high] = request.range;
        let part = Part::new(curve, &self.spot, &next);
        let mut marks = part.marks()?;
        // Past the tip of a narrow pitchfork lies its stem, which is as stable as the prong and runs the same way.
        let is_uneventful = marks.is_empty() && !Test::Slope.flips(&self.spot, &next);
        if is_uneventful && self.step > self.way.max(NARROWEST_TIP * curve.blur()) {
            return None;
        }
        let slack = request.tol * (high - low).min(1.0);
        let is_outside = |at: f64| at < low - slack || at > high + slack;
        let outside = marks.iter().position(|mark| is_outside(mark.spot.at()));
        // A fold just outside the range may bring the step back in.
        let beyond = outside.map_or(next.at(), |place| marks[place].spot.at());
        let has_left = !(low..=high).contains(&beyond);
        if has_left {
            let level = Test::Level(beyond.clamp(low, high));
            if !level.flips(&self.spot, &next) && self.spot.at() != beyond.clamp(low, high) {
                return None;
            }
            marks.truncate(outside.unwrap_or(marks.len()));
            next = part.zero(level, false, None).or_else(|| part.zero(level, true, None))?;
            next.x.last_mut().into_iter().for_each(|at| *at = beyond.clamp(low, high));
        }
        let by_turn = self.step * (TURNS[0] / turn(&self.spot, &next)).min(GROWTH);
        let way = way_to_zero(&self.spot, &next, |_| true);
        self.step = by_turn.min(LONGEST_STEP).min((OVERSHOOT * way).max(curve.blur()));
        if (NEAR[0]..NEAR[1]).contains(&(self.step / way)) {
            self.step = if way > curve.blur() { UNDERSHOOT * way } else { OVERSHOOT * way };
        }
        self.way = way_to_zero(&self.spot, &next, |mode| mode.motion == Motion::Straight);
        Some(Stride { from: std::mem::replace(&mut self.spot, next), marks, has_left })
    }
}

fn turn(a: &Spot, b: &Spot) -> f64 {
    libm::acos(a.alignment(&b.tangent).clamp(-1.0, 1.0))
}

/// The length from `b` to where the first growth would be zero, if each went on as it has since `a`.
fn way_to_zero(a: &Spot, b: &Spot, counts: fn(&Mode) -> bool) -> f64 {
    let modes = a.spectrum.modes.iter().zip(&b.spectrum.modes).filter(|pair| counts(pair.1));
    let pairs = modes.map(|(a, b)| [a.growth, b.growth]);
    let nearing = pairs.filter(|[old, new]| old * new > 0.0 && new.abs() < old.abs() && new.abs() > b.spectrum.noise);
    let steps_to_zero = nearing.map(|[old, new]| new / (old - new)).fold(f64::INFINITY, f64::min);
    steps_to_zero * a.distance(&b.x)
}
