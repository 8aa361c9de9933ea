//! The last digits of a fit, and its error.
//!
//! Near a minimum the sum of squares changes by less than the solver's error, so only its gradient can tell the way.
//!
//! 1. Newton's method finds the gradient's zero. It needs the whole Hessian, since `JᵀJ` alone misjudges the distance
//!    where the residuals are large. The rest of the Hessian comes of differences of the slopes.
//! 2. The model is solved again, a hundred times more accurately. Newton's step from there is the error.
//! 3. If that is over `tol`, all is done again at the finer accuracy.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use super::directions::{Directions, UNSEEN};
use super::search::Stage;
use super::slopes::Slopes;
use super::subject::Subject;
use super::trial::Trial;

/// The first solves' accuracy is this share of `tol`, within these bounds.
const SHARE_OF_TOL: f64 = 1e-3;
const FIRST_ACCURACIES: [f64; 2] = [1e-12, 1e-8];
const FINER: f64 = 1e-2;
const FINEST: f64 = 1e-14;
const MOST_ROUNDS: usize = 3;
const MOST_ITERATIONS: usize = 10;
/// Newton's method ends at a step of this share of `tol`.
const SETTLED: f64 = 1e-2;
/// The relative step of the differences for the Hessian.
const PROBE: f64 = 1e-4;
/// Newton's step is itself only an estimate of the error.
const SAFETY: f64 = 2.0;
/// The error of a number near zero is relative to the change that would move the curves by this share of their size.
const NEAR_ZERO: f64 = 1e-4;
/// A step may raise the cost by this share, beside the solver's error.
const SLIGHT_RISE: f64 = 1e-9;

pub struct Polished {
    pub trial: Trial,
    pub slopes: Slopes,
    /// The largest relative error of a number that the data determine.
    pub estimate: f64,
    /// Whether the sum of squares curves upwards in every direction that the data can see.
    pub is_minimum: bool,
    /// Whether the curves follow the slopes on either side of these values.
    pub is_smooth: bool,
    /// The numbers that move the curves, and the combinations of them that do.
    pub effective: Vec<usize>,
    pub directions: Directions,
    pub stage: Stage,
}

impl Polished {
    /// Whether the data determine every number, and it is known to `tol`.
    pub fn is_sound(&self, tol: f64) -> bool {
        let is_determined = self.directions.strengths.len() == self.trial.values.len();
        self.estimate <= tol && self.is_minimum && self.is_smooth && is_determined
    }
}

/// A trial with its slopes.
struct Point {
    trial: Trial,
    slopes: Slopes,
}

/// Newton's method in the coordinates in which `JᵀJ` is the identity.
struct Newton {
    free: Vec<usize>,
    moves: DMatrix<f64>,
    /// `None` if the Hessian is not positive.
    factors: Option<Cholesky<f64, Dyn>>,
}

pub fn polish(subject: &Subject, stage: &Stage) -> Result<Polished, String> {
    let tol = subject.options.tol;
    let accuracy = (SHARE_OF_TOL * tol).clamp(FIRST_ACCURACIES[0], FIRST_ACCURACIES[1]);
    let mut point = Point::new(subject, stage, stage.values.clone(), accuracy)?;
    let mut round = 1;
    loop {
        let newton = Newton::new(subject, stage, &point);
        let Trial { values, accuracy, .. } = newton.iterate(subject, stage, point).trial;
        point = Point::new(subject, stage, values, (FINER * accuracy).max(FINEST))?;
        let estimate = newton.error(subject, stage, &point);
        if estimate <= tol || round == MOST_ROUNDS || newton.factors.is_none() {
            let effective = point.effective(stage);
            let directions = Directions::balanced(&point.slopes.matrix, &effective);
            let Point { trial, slopes } = point;
            let is_minimum = newton.factors.is_some();
            let is_smooth = slopes.hold_on_both_sides(subject, stage, &trial);
            return Ok(Polished {
                trial,
                slopes,
                estimate,
                is_minimum,
                is_smooth,
                effective,
                directions,
                stage: stage.clone(),
            });
        }
        round += 1;
    }
}

impl Point {
    fn new(subject: &Subject, stage: &Stage, values: Vec<f64>, accuracy: f64) -> Result<Self, String> {
        let trial = Trial::new(subject, values, accuracy)?;
        Ok(Self { slopes: Slopes::at(subject, stage, &trial)?, trial })
    }

    fn effective(&self, stage: &Stage) -> Vec<usize> {
        let sizes = stage.sizes(&self.trial.values);
        let least = UNSEEN * self.trial.size();
        (0..sizes.len()).filter(|&j| self.slopes.matrix.column(j).norm() * sizes[j] > least).collect()
    }

    /// The numbers that have an effect, and are not held by a bound.
    fn free(&self, subject: &Subject, stage: &Stage) -> Vec<usize> {
        let effective = self.effective(stage);
        self.slopes.free(subject, &self.trial).into_iter().filter(|j| effective.contains(j)).collect()
    }

    /// The largest of `changes`, each relative to its number.
    fn relative(&self, stage: &Stage, changes: &DVector<f64>) -> f64 {
        let sizes = stage.sizes(&self.trial.values);
        let near_zero = |j: usize| NEAR_ZERO * self.trial.size() / self.slopes.matrix.column(j).norm();
        let share = |j: usize| changes[j].abs() / self.trial.values[j].abs().max(near_zero(j).min(sizes[j]));
        (0..changes.len()).filter(|&j| changes[j] != 0.0).map(share).fold(0.0, f64::max)
    }
}

impl Newton {
    fn new(subject: &Subject, stage: &Stage, point: &Point) -> Self {
        let free = point.free(subject, stage);
        let moves = Directions::balanced(&point.slopes.matrix, &free).unit_moves();
        let count = moves.ncols();
        let bends: Option<Vec<DVector<f64>>> =
            moves.column_iter().map(|along| bend(subject, stage, point, along.into_owned())).collect();
        let factors = bends.and_then(|bends| {
            let entry = |k: usize, l: usize| moves.column(k).dot(&bends[l]);
            DMatrix::from_fn(count, count, |k, l| f64::from(k == l) + 0.5 * (entry(k, l) + entry(l, k))).cholesky()
        });
        Self { free, moves, factors }
    }

    /// `W H⁻¹ x`. Without a positive Hessian, `JᵀJ` stands in for it.
    fn solve(&self, right: DVector<f64>) -> DVector<f64> {
        &self.moves * self.factors.as_ref().map_or(right.clone(), |factors| factors.solve(&right))
    }

    fn step(&self, point: &Point) -> DVector<f64> {
        -self.solve(self.moves.tr_mul(&point.slopes.gradient(&point.trial)))
    }

    /// Goes on as long as the steps shrink and the cost does not rise.
    fn iterate(&self, subject: &Subject, stage: &Stage, mut point: Point) -> Point {
        let mut last = f64::INFINITY;
        for _ in 0..MOST_ITERATIONS {
            let step = self.step(&point);
            let length = point.relative(stage, &step);
            if length <= SETTLED * subject.options.tol || length >= last {
                break;
            }
            let here = &point.trial;
            let highest = (1.0 + SLIGHT_RISE) * here.cost() + here.doubt();
            match Point::new(subject, stage, subject.moved(&here.values, step.as_slice()), here.accuracy) {
                Ok(next) if next.trial.cost() <= highest + next.trial.doubt() => point = next,
                _ => break,
            }
            last = length;
        }
        point
    }

    /// Newton's step, and the most that the solver's own error may have moved the minimum.
    fn error(&self, subject: &Subject, stage: &Stage, point: &Point) -> f64 {
        let mut errors = SAFETY * self.step(point).abs();
        let gradient = point.slopes.gradient(&point.trial);
        let free = point.free(subject, stage);
        let released = free.iter().any(|j| !self.free.contains(j));
        if released {
            // A bound no longer holds what it held, and Newton's step has not moved that.
            let moves = Directions::balanced(&point.slopes.matrix, &free).unit_moves();
            errors += SAFETY * (&moves * moves.tr_mul(&gradient)).abs();
        }
        for (error, row) in errors.iter_mut().zip(self.moves.row_iter()) {
            *error += row.norm() * point.trial.noise;
        }
        point.relative(stage, &errors)
    }
}

/// `(dJ/ds)ᵀ r` along a direction: what the residuals add to the Hessian. `None` if there is no solution on either side.
fn bend(subject: &Subject, stage: &Stage, point: &Point, along: DVector<f64>) -> Option<DVector<f64>> {
    let Trial { values, accuracy, misses, .. } = &point.trial;
    let reach = along.iter().zip(stage.sizes(values)).map(|(change, size)| change.abs() / size).fold(0.0, f64::max);
    [PROBE / reach, -PROBE / reach].into_iter().find_map(|length| {
        let moved = values.iter().zip(&along).map(|(value, change)| value + length * change).collect();
        let beside = Point::new(subject, stage, moved, *accuracy).ok()?;
        Some((beside.slopes.matrix - &point.slopes.matrix).tr_mul(misses) / length)
    })
}
