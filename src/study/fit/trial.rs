//! The model solved for one set of values, and held against the data.

use nalgebra::DVector;

use super::subject::Subject;
use crate::inside::linalg::largest;
use crate::inside::model::{self, Problem, readable};
use crate::inside::study::legs::Course;
use crate::inside::study::number::ascending;
use crate::inside::study::{Options, Outcome, Sampler, Status, run_course};

/// The solve goes this share of the span past the data, so that an event at the last row still fires.
const OVERRUN: f64 = 1e-3;
const ROUGH_ACCURACY: f64 = 1e-4;
const ROUGH_BUDGET: f64 = 0.01;

pub struct Trial {
    pub values: Vec<f64>,
    /// The tolerance that it was solved to.
    pub accuracy: f64,
    pub problem: Problem,
    pub outcome: Outcome,
    /// The model's value for each observation.
    pub fitted: DVector<f64>,
    /// Those less the measured ones.
    pub misses: DVector<f64>,
    /// The norm of the errors that the solver's estimate allows in them.
    pub noise: f64,
}

impl Trial {
    /// For values that may be absurd, and so get little work.
    pub fn rough(subject: &Subject, values: Vec<f64>) -> Result<Self, String> {
        let budget = ROUGH_BUDGET * subject.options.budget;
        Self::with(subject, values, Options { tol: ROUGH_ACCURACY, budget, ..subject.options.clone() })
    }

    /// An error says why the model has no value at some observation.
    pub fn new(subject: &Subject, values: Vec<f64>, accuracy: f64) -> Result<Self, String> {
        Self::with(subject, values, Options { tol: accuracy, ..subject.options.clone() })
    }

    fn with(subject: &Subject, values: Vec<f64>, options: Options) -> Result<Self, String> {
        let mut problem = model::read_problem(&subject.text(&values), &options.set)
            .map_err(|refusal| Outcome::refused(refusal).message)?;
        problem.model.parameters.iter_mut().for_each(|parameter| parameter.spectral = false);
        let outcome = run_course(&problem, &course(subject, &problem)?, &options, &mut ());
        if outcome.status == Status::Invalid {
            return Err(outcome.message);
        }

        let mut times: Vec<f64> = subject.data.iter().map(|datum| datum.t).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        let columns = Sampler::new(&problem.model).columns(&outcome.solution, &times);
        let mut fitted = DVector::zeros(subject.data.len());
        for (value, datum) in fitted.iter_mut().zip(&subject.data) {
            let is_solved = outcome.solution.piece_at(datum.t).is_some();
            *value = columns[datum.column][times.partition_point(|&t| t < datum.t)];
            if !(is_solved && (*value * *value).is_finite()) {
                let at = format!("{} = {}", problem.model.variable, readable(datum.t));
                let name = &subject.names[datum.column];
                return Err(format!("`{name}` has no value at {at}. {}", outcome.message).trim_end().into());
            }
        }
        let misses = &fitted - DVector::from_iterator(fitted.len(), subject.data.iter().map(|datum| datum.value));
        let sizes: Vec<f64> = columns.iter().map(|column| largest(column)).collect();
        let squares: f64 = subject.data.iter().map(|datum| sizes[datum.column] * sizes[datum.column]).sum();
        let noise = outcome.error_estimate.max(f64::EPSILON) * squares.sqrt();
        Ok(Self { values, accuracy: options.tol, problem, outcome, fitted, misses, noise })
    }

    /// The sum of squares.
    pub fn cost(&self) -> f64 {
        self.misses.norm_squared()
    }

    /// How far the solver's error may have moved the cost.
    pub fn doubt(&self) -> f64 {
        self.noise * (2.0 * self.misses.norm() + self.noise)
    }

    /// The size of the curves at the data, as a norm.
    pub fn size(&self) -> f64 {
        self.fitted.norm().max((&self.fitted - &self.misses).norm())
    }
}

/// No further than the data, so that what happens beyond them neither costs time nor stops the fit.
fn course(subject: &Subject, problem: &Problem) -> Result<Course, String> {
    if problem.conditions.is_some() {
        return Ok(Course::of(problem));
    }
    let [start, _] = problem.model.span();
    let span = problem.span();
    let [low, high] = ascending(span);
    let overrun = OVERRUN * (high - low);
    let times = || subject.data.iter().map(|datum| datum.t);
    let first = (times().fold(start, f64::min) - overrun).max(low);
    let last = (times().fold(start, f64::max) + overrun).min(high);
    Course::over(&problem.model, if span[0] < span[1] { [first, last] } else { [last, first] })
}
