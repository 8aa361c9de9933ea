//! The Jacobian: how the model's value at each observation changes with each varied number.

use nalgebra::{DMatrix, DVector};

use super::search::Stage;
use super::sensitivity;
use super::subject::Subject;
use super::trial::Trial;

/// Differences of fourth order, as steps and weights in twelfths: centred, and to one side of a bound.
const CENTRED: [(f64, f64); 4] = [(-2.0, 1.0), (-1.0, -8.0), (1.0, 8.0), (2.0, -1.0)];
const ONE_SIDED: [(f64, f64); 4] = [(1.0, 48.0), (2.0, -36.0), (3.0, 16.0), (4.0, -3.0)];
/// A step is this times the fourth root of the solver's accuracy, relative to the number's size.
const STEP_FACTOR: f64 = 0.1;
/// So that one side always has room for four steps.
const MOST_SHARE_OF_RANGE: f64 = 0.125;
/// The relative step of the difference that checks the slopes, and the share by which the two may differ.
const CHECKING_STEP: f64 = 1e-6;
const AGREEMENT: f64 = 1e-3;

pub struct Slopes {
    /// A row for each observation.
    pub matrix: DMatrix<f64>,
    /// Whether they come of the sensitivity equations.
    pub is_exact: bool,
}

impl Slopes {
    pub fn at(subject: &Subject, stage: &Stage, trial: &Trial) -> Result<Self, String> {
        let sizes = stage.sizes(&trial.values);
        if let Some(matrix) = stage.may_be_exact.then(|| sensitivity::slopes(subject, trial, &sizes)).flatten() {
            return Ok(Self { matrix, is_exact: true });
        }
        let columns = (0..sizes.len()).map(|index| by_differences(subject, trial, index, sizes[index]));
        Ok(Self { matrix: DMatrix::from_columns(&columns.collect::<Result<Vec<_>, _>>()?), is_exact: false })
    }

    /// Whether a small step in all the numbers at once, either way, changes the model's values as the slopes say.
    pub fn hold_on_both_sides(&self, subject: &Subject, stage: &Stage, trial: &Trial) -> bool {
        [CHECKING_STEP, -CHECKING_STEP].into_iter().all(|share| {
            let Ok(beside) = Trial::new(subject, stage.scattered(subject, &trial.values, share), trial.accuracy) else {
                return false;
            };
            let step = DVector::from_column_slice(&beside.values) - DVector::from_column_slice(&trial.values);
            let terms = self.matrix.column_iter().zip(&step).map(|(column, change)| column.norm() * change.abs());
            let allowed = AGREEMENT * terms.sum::<f64>() + trial.accuracy * trial.size();
            (&beside.fitted - &trial.fitted - &self.matrix * &step).norm() <= allowed + beside.noise + trial.noise
        })
    }

    /// Of half the sum of squares.
    pub fn gradient(&self, trial: &Trial) -> DVector<f64> {
        self.matrix.tr_mul(&trial.misses)
    }

    /// The numbers that no bound keeps from going downhill.
    pub fn free(&self, subject: &Subject, trial: &Trial) -> Vec<usize> {
        let gradient = self.gradient(trial);
        (0..gradient.len()).filter(|&j| !subject.varied[j].is_blocked(trial.values[j], -gradient[j])).collect()
    }
}

fn by_differences(subject: &Subject, trial: &Trial, index: usize, size: f64) -> Result<DVector<f64>, String> {
    let [low, high] = subject.varied[index].bounds;
    let step = (STEP_FACTOR * trial.accuracy.sqrt().sqrt() * size).min(MOST_SHARE_OF_RANGE * (high - low));
    let difference = |stencil: [(f64, f64); 4], step: f64| {
        let mut sum = DVector::zeros(trial.fitted.len());
        for (steps, weight) in stencil {
            let mut values = trial.values.clone();
            values[index] += steps * step;
            if !(low..=high).contains(&values[index]) {
                return Err(format!("The model has no solution beside this `{}`.", subject.varied[index].label));
            }
            sum += (Trial::new(subject, values, trial.accuracy)?.fitted - &trial.fitted) * (weight / (12.0 * step));
        }
        Ok(sum)
    };
    difference(CENTRED, step).or_else(|_| difference(ONE_SIDED, step)).or_else(|_| difference(ONE_SIDED, -step))
}
