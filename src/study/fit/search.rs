//! The way to a minimum, by Levenberg and Marquardt's method with a trusted region.
//!
//! The region is measured relative to each number's own size, and not by the slopes as is usual. So a rate that has
//! little effect at a poor guess cannot leap to where it has none at all, and stay there.

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use super::directions::Directions;
use super::slopes::Slopes;
use super::subject::{Subject, Varied};
use super::trial::Trial;

/// Of the solves on the way.
const ACCURACY: f64 = 1e-8;
/// At the default budget.
const MOST_STEPS: f64 = 300.0;
const FIRST_RADIUS: f64 = 0.5;
const RADII: [f64; 2] = [1e-9, 2.0];
/// Shares of the predicted fall in the cost: a step is kept above the first, the region shrinks below the second, and
/// it grows above the third.
const LEAST_GAIN: f64 = 1e-3;
const POOR_GAIN: f64 = 0.25;
const GOOD_GAIN: f64 = 0.75;
const SHRINKING: f64 = 0.3;
const GROWTH: f64 = 2.0;
/// The search ends where no step promises this share of the cost.
const NEGLIGIBLE_FALL: f64 = 1e-9;
/// A number near zero keeps a size: this share of its first value, or of what would move the curves by their own size.
const FLOOR_SHARE: f64 = 0.1;
/// The damping is sought by bisection of its logarithm, over this many decades.
const DECADES: f64 = 40.0;
const BISECTIONS: usize = 30;

/// All that one step hands to the next.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stage {
    pub values: Vec<f64>,
    pub steps: usize,
    /// The sum of squares, once a step has been made.
    pub cost: f64,
    pub(super) may_be_exact: bool,
    floors: Vec<f64>,
    radius: f64,
}

impl Stage {
    pub(super) fn first(subject: &Subject) -> Self {
        Self {
            values: subject.varied.iter().map(|varied| varied.first).collect(),
            steps: 0,
            cost: 0.0,
            may_be_exact: true,
            floors: subject.varied.iter().map(first_floor).collect(),
            radius: FIRST_RADIUS,
        }
    }

    pub(super) fn restarted(&self, values: &[f64]) -> Self {
        Self { values: values.to_vec(), radius: FIRST_RADIUS, ..self.clone() }
    }

    /// `values`, each moved by about this `share` of its size, and no two alike.
    pub(super) fn scattered(&self, subject: &Subject, values: &[f64], share: f64) -> Vec<f64> {
        let sizes = self.sizes(values);
        let step: Vec<f64> = sizes.iter().enumerate().map(|(j, size)| share * scatter(j) * size).collect();
        subject.moved(values, &step)
    }

    pub(super) fn sizes(&self, values: &[f64]) -> Vec<f64> {
        values.iter().zip(&self.floors).map(|(value, &floor)| value.abs().max(floor)).collect()
    }

    pub(super) fn is_spent(&self, subject: &Subject) -> bool {
        self.steps as f64 >= MOST_STEPS * subject.options.budget
    }
}

/// Numbers between -1 and 1 that are all different and never near zero, from the golden ratio.
fn scatter(index: usize) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let size = 0.5 + 0.5 * ((index + 1) as f64 * GOLDEN).fract();
    if index.is_multiple_of(2) { size } else { -size }
}

fn first_floor(varied: &Varied) -> f64 {
    let sizes = [varied.first.abs(), varied.bounds[1] - varied.bounds[0]];
    sizes.into_iter().find(|size| size.is_normal()).map_or(1.0, |size| FLOOR_SHARE * size)
}

/// Moves `stage` to a lower sum of squares. False if the search has ended.
pub fn step(subject: &Subject, stage: &mut Stage) -> Result<bool, String> {
    if stage.is_spent(subject) {
        return Ok(false);
    }
    let here = Trial::new(subject, stage.values.clone(), ACCURACY)?;
    let slopes = Slopes::at(subject, stage, &here)?;
    for ((floor, varied), column) in stage.floors.iter_mut().zip(&subject.varied).zip(slopes.matrix.column_iter()) {
        let telling = Some(FLOOR_SHARE * here.size() / column.norm()).filter(|change| change.is_normal());
        *floor = first_floor(varied).min(telling.unwrap_or(f64::INFINITY));
    }
    let sizes = stage.sizes(&stage.values);
    let gradient = slopes.gradient(&here);
    let directions = Directions::new(&slopes.matrix, &slopes.free(subject, &here), &sizes);
    let whole_fall = directions.unit_moves().tr_mul(&gradient).norm_squared();
    if whole_fall <= NEGLIGIBLE_FALL * here.cost() + here.doubt() {
        return Ok(false);
    }

    while stage.radius >= RADII[0] {
        let relative = damped(&directions, &gradient, stage.radius);
        let values = subject.moved(&here.values, (&directions.seen * &relative).as_slice());
        let step = DVector::from_column_slice(&values) - DVector::from_column_slice(&here.values);
        let promised = here.cost() - (&here.misses + &slopes.matrix * step).norm_squared();
        let there = (promised > 0.0).then(|| Trial::new(subject, values, ACCURACY).ok()).flatten();
        let gain = there.as_ref().map_or(0.0, |there| (here.cost() - there.cost()) / promised);
        if gain > GOOD_GAIN {
            stage.radius = stage.radius.max(GROWTH * relative.norm()).min(RADII[1]);
        } else if gain.is_nan() || gain < POOR_GAIN {
            stage.radius = SHRINKING * stage.radius.min(relative.norm());
        }
        if let Some(there) = there.filter(|_| gain > LEAST_GAIN) {
            stage.cost = there.cost();
            stage.values = there.values;
            stage.steps += 1;
            return Ok(true);
        }
    }
    Ok(false)
}

/// The step `-(Σ² + λ)⁻¹ (D V)ᵀ g` along the directions, with the least damping `λ` that keeps it within `radius`.
fn damped(directions: &Directions, gradient: &DVector<f64>, radius: f64) -> DVector<f64> {
    let pulls = directions.seen.tr_mul(gradient);
    let with = |damping: f64| pulls.zip_map(&directions.strengths, |pull, sigma| -pull / (sigma * sigma + damping));
    if with(0.0).norm() <= radius {
        return with(0.0);
    }
    let mut enough = libm::log10(pulls.norm() / radius);
    let mut too_little = enough - DECADES;
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (enough + too_little);
        if with(libm::exp10(middle)).norm() <= radius { enough = middle } else { too_little = middle }
    }
    with(libm::exp10(enough))
}
