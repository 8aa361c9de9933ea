//! The choice of an ODE's steps. The adaptive form takes each stretch as one step and as two, keeps the two, and reads
//! their error from the difference.

use super::formula::{Formula, Step};
use super::point::{Point, Rates};
use crate::inside::classic::Stepping;
use crate::inside::classic::events::Events;
use crate::inside::classic::march::{Cost, EqualSteps, NO_CONVERGENCE, OVERFLOW, Standing, Stepper, step_end};
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::result::{Counts, Halt, Pass, Solution};

/// An unknown's size counts as at least these shares of its own peak, and of the largest peak of any.
const OWN_FLOOR: f64 = 1e-2;
const COMMON_FLOOR: f64 = 1e-8;
/// Keeps a state of zeros from being divided by.
const SMALLEST_SIZE: f64 = 1e-280;
/// What the iteration is held to where no tolerance is given.
const FIXED_TOLERANCE: f64 = 1e-11;
/// The memory of a piece beside its series, in coefficients.
const PIECE_OVERHEAD: usize = 10;

/// Of the time in which the state would change by its own size.
const FIRST_STEP: f64 = 1e-2;
/// The last step may be this share longer.
const SLACK: f64 = 0.05;
/// The next step is `SAFETY error^(-1/(order + 1))` times the last, within these factors.
const SAFETY: f64 = 0.9;
const MOST_SHRINKING: f64 = 0.2;
const MOST_GROWTH: f64 = 5.0;
const SMALLEST_ERROR: f64 = 1e-30;
/// What a step that was seen to be unstable counts as, in units of the allowed error.
const UNSTABLE_ERROR: f64 = 10.0;
/// The share of `h Δf` that a jump within a double step may cost.
const JUMP_ERROR: f64 = 0.25;
/// The shortest step, as shares of the time and of the span.
const SHORTEST_OF_TIME: f64 = 8.0 * f64::EPSILON;
const SHORTEST_OF_SPAN: f64 = 1e-60;
/// From rest, a high power of t has the same relative error however short the step is. This share of the span passes.
const FROM_REST: f64 = 1e-8;
/// A step this much shorter after an event sees its condition turn false again. It is no shorter than the second,
/// as a share of the time.
const AFTER_EVENT: f64 = 1e-4;
const SHORTEST_AFTER_EVENT: f64 = 1e3 * f64::EPSILON;

enum Pace {
    Equal(EqualSteps),
    Tolerance(f64),
}

pub(super) struct Walk<'a> {
    model: &'a Model,
    span: [f64; 2],
    formula: Formula,
    pace: Pace,
    step: Step,
    rates: Rates,
    events: Events<'a>,
    here: Point,
    /// After the first half of a double step, after the second, and after the whole.
    trials: [Point; 3],
    peaks: Vec<f64>,
    /// The error allowed in each unknown.
    weights: Vec<f64>,
    /// The next double step.
    h: f64,
    was_rejected: bool,
    rejected: usize,
    solution: Solution,
    coefficients: usize,
}

impl Stepper for Walk<'_> {
    fn advance(&mut self) -> Result<(), Halt> {
        self.step.prepare(&mut self.rates, &self.here);
        match &mut self.pace {
            &mut Pace::Tolerance(tolerance) => self.double_step(tolerance),
            Pace::Equal(steps) => {
                let end = steps.next_after(self.here.t);
                self.fixed_step(end)
            }
        }
    }

    fn standing(&self) -> Standing {
        let spent = Cost { work: self.rates.work as f64, coefficients: self.coefficients as f64 };
        Standing { t: self.here.t, has_stopped: self.events.has_stopped, spent }
    }

    fn solution(&self) -> &Solution {
        &self.solution
    }

    fn tally(&self) -> String {
        format!("{} steps", self.solution.pieces.len())
    }
}

impl<'a> Walk<'a> {
    pub fn new(model: &'a Model, formula: Formula, stepping: Stepping) -> Result<Self, String> {
        let span = model.span();
        let state = model.initial_state();
        let zeros = vec![0.0; state.len()];
        let mut here = Point { t: span[0], state, rates: zeros.clone(), bulge: zeros.clone(), ..Point::default() };
        let mut rates = Rates::new(model);
        rates.complete(&mut here);
        Ok(Self {
            model,
            span,
            formula,
            pace: match stepping {
                Stepping::Fixed(count) => Pace::Equal(EqualSteps::new(span, count)),
                Stepping::Adaptive(tolerance) => Pace::Tolerance(tolerance),
            },
            step: Step::new(model, formula, stepping.count().is_some())?,
            rates,
            events: Events::new(model),
            trials: [here.clone(), here.clone(), here.clone()],
            peaks: zeros.clone(),
            weights: zeros,
            h: first_step(&here, span[1] - span[0]),
            here,
            was_rejected: false,
            rejected: 0,
            solution: Solution::default(),
            coefficients: 0,
        })
    }

    pub fn finish(self) -> Pass {
        let Rates { iterations, evaluations, .. } = self.rates;
        let counts = Counts { intervals: self.solution.pieces.len(), rejected: self.rejected, iterations, evaluations };
        Pass { solution: self.solution, counts, events: self.events.firings, ..Pass::default() }
    }

    fn weigh(&mut self, tolerance: f64) {
        for (peak, value) in self.peaks.iter_mut().zip(&self.here.state) {
            *peak = peak.max(value.abs());
        }
        let floor = COMMON_FLOOR * largest(&self.peaks) + SMALLEST_SIZE;
        for ((weight, value), peak) in self.weights.iter_mut().zip(&self.here.state).zip(&self.peaks) {
            *weight = tolerance * (value.abs() + OWN_FLOOR * peak + floor);
        }
    }

    fn fixed_step(&mut self, end: f64) -> Result<(), Halt> {
        self.weigh(FIXED_TOLERANCE);
        let to = &mut self.trials[0];
        to.t = end;
        if !self.step.take(&mut self.rates, &self.here, to, &self.weights) {
            return Err(self.failure(NO_CONVERGENCE));
        }
        self.rates.complete(to);
        if !(largest(&to.state) + largest(&to.rates)).is_finite() {
            return Err(self.failure(OVERFLOW));
        }
        self.keep(0).map(drop)
    }

    fn double_step(&mut self, tolerance: f64) -> Result<(), Halt> {
        let t = self.here.t;
        let length = self.span[1] - self.span[0];
        if self.h.abs() <= (SHORTEST_OF_TIME * t.abs()).max(SHORTEST_OF_SPAN * length.abs()) {
            return Err(self.failure("the steps shrink to nothing, so the solution or its slope may be infinite here"));
        }
        let end = step_end(t, self.h, self.span[1], SLACK);
        self.weigh(tolerance);
        let error = if self.take_trials(end) { self.error(tolerance) } else { f64::INFINITY };

        let factor = SAFETY * libm::pow(error.max(SMALLEST_ERROR), -1.0 / f64::from(self.formula.order + 1));
        let most = if self.was_rejected { 1.0 } else { MOST_GROWTH };
        self.h = (end - t) * factor.clamp(MOST_SHRINKING, most);

        let is_from_rest = error.is_finite() && (end - t) / length < FROM_REST && largest(&self.peaks) == 0.0;
        self.was_rejected = error > 1.0 && !is_from_rest;
        if self.was_rejected {
            self.rejected += 1;
        } else if !(self.keep(0)? && self.keep(1)?) {
            self.h = (AFTER_EVENT * self.h.abs()).max(SHORTEST_AFTER_EVENT * end.abs()).copysign(length);
        }
        Ok(())
    }

    /// Goes to `end` in one step and in two. False if a step failed.
    fn take_trials(&mut self, end: f64) -> bool {
        let Self { step, rates, here, weights, trials: [half, second, whole], .. } = self;
        half.t = 0.5 * (here.t + end);
        second.t = end;
        whole.t = end;
        if !(step.take(rates, here, whole, weights) && step.take(rates, here, half, weights)) {
            return false;
        }
        rates.complete(half);
        if !step.take(rates, half, second, weights) {
            return false;
        }
        rates.complete(second);
        if self.formula.lacks_inner_stage() {
            // The parabola is the one through both halves.
            for (i, start) in here.state.iter().enumerate() {
                half.bulge[i] = 0.25 * (half.state[i] - 0.5 * (start + second.state[i]));
            }
            second.bulge.copy_from_slice(&half.bulge);
        }
        true
    }

    /// The error of the two halves over the allowed one, by Richardson's estimate.
    fn error(&mut self, tolerance: f64) -> f64 {
        let Self { here, weights, trials: [half, second, whole], .. } = self;
        let richardson = f64::from((1 << self.formula.order) - 1);
        let is_switched = self.rates.is_switched(here, second);
        // The whole step is not kept, so its state can hold the errors.
        for (i, value) in whole.state.iter_mut().enumerate() {
            // A jump can fall where one step and two make the same error.
            let jump = if is_switched { (second.t - here.t) * (second.rates[i] - here.rates[i]) } else { 0.0 };
            let miss = (*value - second.state[i]).abs() / richardson + JUMP_ERROR * jump.abs();
            let growth = (second.state[i].abs() - here.state[i].abs()).max(0.0);
            *value = miss / (weights[i] + tolerance * growth);
        }
        let error = largest(&whole.state);
        if !(error + largest(&second.rates)).is_finite() {
            f64::INFINITY
        } else if half.is_unstable || second.is_unstable {
            error.max(UNSTABLE_ERROR)
        } else {
            error
        }
    }

    /// Moves on to one of the trials. False if an event came first.
    fn keep(&mut self, trial: usize) -> Result<bool, Halt> {
        let mut piece = self.here.series_to(&self.trials[trial], self.formula.order);
        std::mem::swap(&mut self.here, &mut self.trials[trial]);
        let at_event = self.events.cut(&mut piece);
        self.here.t = piece.end;
        self.coefficients += piece.coefficients.len() + PIECE_OVERHEAD;
        self.solution.pieces.push(piece);
        let Some(state) = at_event else { return Ok(true) };
        self.here.state = state;
        self.events.fire(self.here.t, &mut self.here.state)?;
        self.rates.complete(&mut self.here);
        Ok(false)
    }

    fn failure(&self, cause: &str) -> Halt {
        match self.here.rates.iter().position(|rate| !rate.is_finite()) {
            Some(i) => Halt::because(format!("the rate of `{}` is undefined here", self.model.unknowns[i].name)),
            None => Halt::because(cause),
        }
    }
}

fn first_step(start: &Point, length: f64) -> f64 {
    let natural = largest(&start.state) / largest(&start.rates);
    let time = if natural > 0.0 { natural.min(length.abs()) } else { length.abs() };
    (FIRST_STEP * time).copysign(length)
}
