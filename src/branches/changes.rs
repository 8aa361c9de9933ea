//! What has happened between two spots of a curve, judged by signs at the two.

use super::curve::{Motion, Spot};
use crate::inside::result::Bifurcation;

/// Cycles whose parameter changes less than this along their curve are turning, as far as can be told. In a canard
/// explosion it stands still to the last digit.
const UPRIGHT: f64 = 1e-5;
/// The discretization may put the turn this length away from where the multiplier is 1.
const NEAR_A_TURN: f64 = 0.01;

/// A number that passes zero at the point that is sought.
#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    Slope,
    Determinant,
    /// That of the mode at this place.
    Growth(usize),
    /// The parameter, less this value.
    Level(f64),
}

#[derive(Clone, Copy)]
pub struct Change {
    pub kind: Bifurcation,
    pub test: Test,
}

pub struct Changes {
    pub list: Vec<Change>,
    /// False if the signs show that more has happened than they can name.
    pub is_clear: bool,
}

impl Test {
    /// `first` gives a determinant its unit.
    pub fn value(self, spot: &Spot, first: &Spot) -> f64 {
        match self {
            Self::Slope => spot.slope(),
            Self::Determinant => {
                let [[sign, logarithm], [_, unit]] = [spot, first].map(|s| s.spectrum.determinant.unwrap_or_default());
                sign * libm::exp(logarithm - unit)
            }
            Self::Growth(place) => spot.spectrum.modes[place].growth,
            Self::Level(level) => spot.at() - level,
        }
    }

    pub fn flips(self, a: &Spot, b: &Spot) -> bool {
        (self.value(a, a) < 0.0) != (self.value(b, a) < 0.0)
    }
}

impl Bifurcation {
    /// How the mode moves whose growth passes zero there.
    pub(super) fn motion(self) -> Motion {
        match self {
            Self::Fold | Self::Branch | Self::CycleFold => Motion::Straight,
            Self::Hopf | Self::Torus => Motion::Turning,
            Self::PeriodDoubling => Motion::Flipping,
        }
    }
}

pub fn between(a: &Spot, b: &Spot) -> Changes {
    let is_of_rests = a.spectrum.determinant.is_some();
    let turns = Test::Slope.flips(a, b);
    let mut list = Vec::new();
    let mut is_clear = true;
    let mut straight = Vec::new();
    let mut place = 0;
    while place < a.spectrum.modes.len() {
        let test = Test::Growth(place);
        let has_sign = |spot: &Spot| test.value(spot, a).abs() > spot.spectrum.noise;
        let motions = [a, b].map(|spot| spot.spectrum.modes[place].motion);
        place += 1;
        if !(test.flips(a, b) && has_sign(a) && has_sign(b)) {
            continue;
        }
        match motions {
            [Motion::Straight, Motion::Straight] => straight.push(test),
            [Motion::Flipping, Motion::Flipping] => list.push(Change { kind: Bifurcation::PeriodDoubling, test }),
            [Motion::Turning, Motion::Turning] => {
                list.push(Change { kind: if is_of_rests { Bifurcation::Hopf } else { Bifurcation::Torus }, test });
                // Its conjugate.
                place += 1;
            }
            _ => is_clear = false,
        }
    }

    if is_of_rests {
        // Where symmetry makes two eigenvalues pass together, the determinant keeps its sign.
        let several = straight.first().copied().filter(|_| straight.len() > 1);
        let crossing = several.or(Test::Determinant.flips(a, b).then_some(Test::Determinant));
        list.extend(crossing.map(|test| Change { kind: Bifurcation::Branch, test }));
        list.extend(turns.then_some(Change { kind: Bifurcation::Fold, test: Test::Slope }));
    } else {
        let bend = (a.slope() - b.slope()).abs() / a.distance(&b.x);
        let is_upright = a.slope().abs().min(b.slope().abs()) < UPRIGHT + NEAR_A_TURN * bend;
        let is_fold = straight.len() == 1 && (turns || is_upright);
        let kind = if is_fold { Bifurcation::CycleFold } else { Bifurcation::Branch };
        list.extend(straight.first().map(|&test| Change { kind, test }));
        // A large multiplier can change its sign only by way of the unit circle, or of a second one.
        let doublings = list.iter().filter(|change| change.kind == Bifurcation::PeriodDoubling).count();
        is_clear &= (growing_flips(a) + growing_flips(b) + doublings).is_multiple_of(2);
    }
    Changes { list, is_clear }
}

fn growing_flips(spot: &Spot) -> usize {
    spot.spectrum.modes.iter().filter(|mode| mode.motion == Motion::Flipping && mode.growth > 0.0).count()
}
