//! Step after step. The adaptive form takes each stretch as one step and as two, keeps the two, and reads their error
//! from the difference.

use super::events::Events;
use super::{Node, Rates, Scheme, Stepper, Stepping};
use crate::inside::chebyshev::{self, Transform};
use crate::inside::linalg::largest;
use crate::inside::model::{Model, readable};
use crate::inside::result::Piece;
use crate::inside::result::{Counts, Halt, Listener, MEMORY_BUDGET, Pass, WORK_BUDGET};

const WORK_PER_REPORT: u64 = 2_000_000;
/// An unknown's size counts as at least these shares of its own peak, and of the largest peak of any.
const OWN_FLOOR: f64 = 1e-2;
const COMMON_FLOOR: f64 = 1e-8;
/// What the iteration is held to where no tolerance is given.
const FIXED_TOLERANCE: f64 = 1e-11;

pub fn march(
    model: &Model,
    stepper: &mut dyn Stepper,
    scheme: Scheme,
    stepping: Stepping,
    budget: f64,
    listener: &mut Listener,
) -> Pass {
    let (span, state) = (model.span(), model.initial_state());
    let zeros = vec![0.0; state.len()];
    let mut node = Node { t: span[0], state, rates: zeros.clone(), bulge: zeros.clone(), ..Node::default() };
    let mut rates = Rates::new(model);
    rates.complete(&mut node);
    let mut march = March {
        events: Events::new(model),
        pass: Pass::default(),
        trials: [node.clone(), node.clone(), node.clone()],
        peaks: zeros.clone(),
        weights: zeros,
        h: 0.0,
        was_rejected: false,
        kept: 0,
        node,
        rates,
        model,
        stepper,
        scheme,
        span,
    };
    let halt = march.run(stepping, budget, listener).err();
    let March { pass, rates: Rates { iterations, evaluations, .. }, events, .. } = march;
    let counts = Counts { intervals: pass.solution.pieces.len(), iterations, evaluations, ..pass.counts };
    Pass { halt, counts, events: events.firings, ..pass }
}

struct March<'a> {
    model: &'a Model,
    stepper: &'a mut dyn Stepper,
    scheme: Scheme,
    span: [f64; 2],
    rates: Rates,
    events: Events<'a>,
    pass: Pass,
    node: Node,
    /// After the first half of a double step, after the second, and after the whole.
    trials: [Node; 3],
    peaks: Vec<f64>,
    weights: Vec<f64>,
    /// The next double step.
    h: f64,
    was_rejected: bool,
    /// Coefficients in the solution.
    kept: usize,
}

impl March<'_> {
    fn run(&mut self, stepping: Stepping, budget: f64, listener: &mut Listener) -> Result<(), Halt> {
        let ([start, end], mut next_report, mut passed) = (self.span, WORK_PER_REPORT, 0);
        let natural = largest(&self.node.state) / largest(&self.node.rates);
        self.h =
            (1e-2 * if natural > 0.0 { natural } else { f64::INFINITY }.min((end - start).abs())).copysign(end - start);
        while self.node.t != end && !self.events.has_stopped {
            self.check_budgets(budget)?;
            if self.rates.work >= next_report {
                next_report = self.rates.work + WORK_PER_REPORT;
                listener((self.node.t - start) / (end - start), &self.pass.solution);
            }
            self.stepper.prepare(&mut self.rates, &self.node);
            match stepping {
                Stepping::Adaptive(tolerance) => self.double_step(tolerance)?,
                Stepping::Fixed(count) => {
                    let to = chebyshev::from_unit(2.0 * (passed + 1) as f64 / count as f64 - 1.0, start, end);
                    self.fixed_step(to)?;
                    passed += usize::from(self.node.t == to);
                }
            }
        }
        Ok(())
    }

    fn check_budgets(&self, budget: f64) -> Result<(), Halt> {
        if self.rates.work as f64 <= WORK_BUDGET * budget && self.kept as f64 <= MEMORY_BUDGET * budget.min(4.0) {
            return Ok(());
        }
        let pieces = &self.pass.solution.pieces;
        let last = readable(pieces.last().map_or(self.h, |piece| piece.end - piece.start).abs());
        Err(Halt::budget(format!("the budget is used up after {} steps, the last of length {last}", pieces.len())))
    }

    fn weigh(&mut self, tolerance: f64) {
        self.peaks.iter_mut().zip(&self.node.state).for_each(|(peak, value)| *peak = peak.max(value.abs()));
        let floor = COMMON_FLOOR * largest(&self.peaks) + 1e-280;
        for ((weight, value), peak) in self.weights.iter_mut().zip(&self.node.state).zip(&self.peaks) {
            *weight = tolerance * (value.abs() + OWN_FLOOR * peak + floor);
        }
    }

    fn fixed_step(&mut self, end: f64) -> Result<(), Halt> {
        if end == self.node.t {
            return Ok(());
        }
        self.weigh(FIXED_TOLERANCE);
        let to = &mut self.trials[0];
        to.t = end;
        if !self.stepper.step(&mut self.rates, &self.node, to, &self.weights) {
            return Err(self.fail("Newton's method does not converge on a step this long. Take more steps"));
        }
        self.rates.complete(to);
        if !(largest(&to.state) + largest(&to.rates)).is_finite() {
            return Err(
                self.fail("the values overflow or leave the model's domain. The steps may be too long to be stable")
            );
        }
        self.keep(0).map(drop)
    }

    fn double_step(&mut self, tolerance: f64) -> Result<(), Halt> {
        let (t, remaining, length) = (self.node.t, self.span[1] - self.node.t, self.span[1] - self.span[0]);
        let end = if remaining / self.h <= 1.05 { self.span[1] } else { t + self.h };
        if self.h.abs() <= (8.0 * f64::EPSILON * t.abs()).max(1e-60 * length.abs()) {
            return Err(self.fail("the steps shrink to nothing, so the solution or its slope may be infinite here"));
        }
        self.weigh(tolerance);
        let error = self.try_double_step(end, tolerance);
        // From rest, a high power of t has the same relative error however short the step is.
        let is_from_rest = error.is_finite() && (end - t) / length < 1e-8 && largest(&self.peaks) == 0.0;
        let factor = 0.9 * libm::pow(error.max(1e-30), -1.0 / f64::from(self.scheme.order() + 1));
        self.h = (end - t) * factor.clamp(0.2, if self.was_rejected { 1.0 } else { 5.0 });
        self.was_rejected = error > 1.0 && !is_from_rest;
        if self.was_rejected {
            self.pass.counts.rejected += 1;
        } else if !(self.keep(0)? && self.keep(1)?) {
            // A short step after an event sees its condition turn false again.
            self.h *= 1e-4;
            self.h = self.h.abs().max(1e3 * f64::EPSILON * end.abs()).copysign(length);
        }
        Ok(())
    }

    /// The error over the allowed one. Infinite if a step failed.
    fn try_double_step(&mut self, end: f64, tolerance: f64) -> f64 {
        let ([half, second, whole], rates, weights) = (&mut self.trials, &mut self.rates, &self.weights);
        (half.t, second.t, whole.t) = (0.5 * (self.node.t + end), end, end);
        if !(self.stepper.step(rates, &self.node, whole, weights)
            && self.stepper.step(rates, &self.node, half, weights))
        {
            return f64::INFINITY;
        }
        rates.complete(half);
        if !self.stepper.step(rates, half, second, weights) {
            return f64::INFINITY;
        }
        rates.complete(second);
        if self.scheme == Scheme::Trapezoid {
            // It has no inner stage, so the parabola is the one through both halves.
            for (i, start) in self.node.state.iter().enumerate() {
                half.bulge[i] = 0.25 * (half.state[i] - 0.5 * (start + second.state[i]));
            }
            second.bulge.copy_from_slice(&half.bulge);
        }
        let richardson = f64::from((1 << self.scheme.order()) - 1);
        let is_switched = self.events.is_switched(&self.node, second);
        for (i, miss) in whole.state.iter_mut().enumerate() {
            // A jump can fall where one step and two make the same error.
            let jump = if is_switched { (end - self.node.t) * (second.rates[i] - self.node.rates[i]) } else { 0.0 };
            let growth = (second.state[i].abs() - self.node.state[i].abs()).max(0.0);
            *miss =
                ((*miss - second.state[i]).abs() / richardson + 0.25 * jump.abs()) / (weights[i] + tolerance * growth);
        }
        let (error, is_unstable) = (largest(&whole.state), half.is_unstable || second.is_unstable);
        match (error + largest(&second.rates)).is_finite() {
            true if is_unstable => error.max(10.0),
            true => error,
            false => f64::INFINITY,
        }
    }

    /// Moves on to one of the trials. False if an event came first.
    fn keep(&mut self, trial: usize) -> Result<bool, Halt> {
        let mut piece = series(&self.node, &self.trials[trial], self.scheme);
        std::mem::swap(&mut self.node, &mut self.trials[trial]);
        self.kept += piece.coefficients.len() + 10;
        let Some(t) = self.events.first_in(&piece) else {
            self.pass.solution.pieces.push(piece);
            return Ok(true);
        };
        (self.node.t, self.node.state) = (t, piece.values(t).collect());
        let (x, transform) = (chebyshev::to_unit(t, piece.start, piece.end), Transform::new(piece.modes));
        piece.coefficients = piece.series().flat_map(|row| chebyshev::restrict(&transform, row, -1.0, x)).collect();
        self.pass.solution.pieces.push(Piece { end: t, ..piece });
        self.events.fire(t, &mut self.node.state)?;
        self.rates.complete(&mut self.node);
        Ok(false)
    }

    fn fail(&self, cause: &str) -> Halt {
        match self.node.rates.iter().position(|rate| !rate.is_finite()) {
            Some(i) => Halt::because(format!("the rate of `{}` is undefined here", self.model.unknowns[i].name)),
            None => Halt::because(cause),
        }
    }
}

/// A step as a series: Hermite's cubic, or where the slopes cannot be trusted, the parabola through the stages.
fn series(from: &Node, to: &Node, scheme: Scheme) -> Piece {
    let (h, modes) = (to.t - from.t, if scheme.order() == 1 { 2 } else { 4 });
    let mut coefficients = Vec::with_capacity(modes * from.state.len());
    for i in 0..from.state.len() {
        let (mean, half) = (0.5 * (from.state[i] + to.state[i]), 0.5 * (to.state[i] - from.state[i]));
        let [first, last] = [from, to].map(|node| 0.5 * h * node.rates[i]);
        // T_2 - T_0 and T_3 - T_1 vanish at both ends, where their slopes are ∓4 and 8.
        let hermite = [(last - first) / 8.0, (first + last - 2.0 * half) / 16.0];
        let trust = if modes == 4 && hermite[0].is_finite() { to.trust } else { 0.0 };
        let [a2, a3] = if trust > 0.0 { hermite.map(|a| trust * a) } else { [0.0; 2] };
        let a2 = a2 - 0.5 * (1.0 - trust) * to.bulge[i];
        coefficients.extend_from_slice(&[mean - a2, half - a3, a2, a3][..modes]);
    }
    Piece { start: from.t, end: to.t, modes, coefficients, iterations: to.iterations, ..Piece::default() }
}
