//! Newton's method for the whole curve. Each step's linear problem gets the mesh that it needs, so that the path of the
//! iteration is that of the equations, and not of a mesh that is too coarse.

use super::budget::{Budget, Spent};
use super::curve::{Curve, worse};
use super::factors::Factors;
use super::kinks::Kinks;
use super::poles::Poles;
use super::refine::Tails;
use super::rule::Rule;
use super::sizes::{size_of_condition, sizes};
use super::system::{Linear, Load, System, are_finite};
use crate::inside::model::{Conditions, Model};
use crate::inside::program::Var;

/// The tail that a step far from the solution may leave. Nearer, it is this share of the square of the step.
pub const ROUGH: f64 = 1e-3;
const SHARE_OF_SQUARE: f64 = 1e-2;
/// The share of the tolerance below which a step is the last.
const LAST_STEP: f64 = 0.1;
/// A step that no longer helps is rounding if it is this small, or if what it is to mend is.
const STALLED_STEP: f64 = 1e-7;
const STALLED_LOAD: f64 = 1e-12;
const SMALLEST_SHARE: f64 = 1e-4;
/// A damped step must shorten the next by this part of its share.
const LEAST_GAIN: f64 = 0.25;
/// An unknown that has shrunk by this factor is on its way to zero, which relative steps would never reach.
const VANISHED: f64 = 1e-12;
const MOST_REFINEMENTS: usize = 400;
const MOST_ROUNDS_OF_KINKS: usize = 40;
/// The mesh of the first step tells of the problem, and not yet of an iteration that has gone astray. So it may exceed
/// the plan's limit by the first factor, and later ones may exceed it by the second.
const ROOM_FOR_FIRST_STEP: usize = 10;
const GROWTH_AFTER_FIRST_STEP: usize = 4;

/// How one iteration is to go.
#[derive(Clone, Copy)]
pub struct Plan {
    /// Of the iteration.
    pub tol: f64,
    /// The largest tail of the result. `None` keeps the mesh.
    pub threshold: Option<f64>,
    /// Whether the mesh must resolve the echo too.
    pub follows_echo: bool,
    pub is_damped: bool,
    pub most_steps: usize,
    /// With more, the iteration has gone astray.
    pub most_intervals: usize,
}

pub enum Failure {
    /// The equations have no value along the start.
    Undefined,
    Astray,
    Spent,
}

impl From<Spent> for Failure {
    fn from(_: Spent) -> Self {
        Self::Spent
    }
}

pub struct Converged {
    pub curve: Curve,
    pub sizes: Vec<f64>,
    /// The linearized problem's answer to a fixed load. It has a limit under refinement only if the curve is isolated.
    pub echo: Curve,
    pub echo_sizes: Vec<f64>,
    /// As in [`Factors`].
    pub is_singular: bool,
    pub has_cancelled: bool,
    /// The share of the curve's size that the last load had. For a linear problem, that load is the problem's data.
    pub load: f64,
    /// The relative size of a last step that was not taken, because it was no better than rounding.
    pub unsettled: f64,
}

/// One linearized problem, solved.
struct Step<'r> {
    linear: Linear,
    factors: Factors<'r>,
    correction: Curve,
    /// After the whole correction, and its sizes.
    next: Curve,
    sizes: Vec<f64>,
    /// The larger of the sizes before and after. The correction and the load are relative to these.
    weights: Vec<f64>,
    change: f64,
    load: f64,
}

pub struct Newton<'a> {
    pub system: System,
    pub is_linear: bool,
    pub budget: &'a mut Budget,
    kinks: Kinks,
    poles: Poles,
}

impl<'a> Newton<'a> {
    pub fn new(model: &Model, conditions: &Conditions, budget: &'a mut Budget) -> Result<Self, Spent> {
        let mut graph = model.graph.clone();
        let rates = model.rates();
        let degrees = graph.degrees(&[&rates[..], &conditions.residuals].concat(), Var::is_state);
        Ok(Self {
            system: System::new(&mut graph, &rates, &conditions.residuals, (model, conditions))?,
            is_linear: degrees.is_some_and(|degrees| degrees.iter().all(|&degree| degree <= 1)),
            budget,
            kinks: Kinks::new(model),
            poles: Poles::new(model),
        })
    }

    pub fn converge(&mut self, mut curve: Curve, rule: &Rule, plan: Plan) -> Result<Converged, Failure> {
        let mut peaks = curve.largest(rule);
        let mut scales: Option<Vec<f64>> = None;
        let mut share = 1.0_f64;
        let [mut steps, mut rounds, mut rounds_of_kinks] = [0; 3];
        let mut most_intervals = plan.most_intervals.saturating_mul(ROOM_FOR_FIRST_STEP);
        while steps < plan.most_steps && rounds_of_kinks <= MOST_ROUNDS_OF_KINKS && curve.intervals() <= most_intervals
        {
            let mut step = match self.step(&mut curve, rule, scales.take()) {
                Err(Failure::Undefined) if steps > 0 => return Err(Failure::Astray),
                step => step?,
            };
            if let Some(mesh) = self.finer_mesh(&step, rule, plan, rounds) {
                curve = curve.on(&mesh, rule);
                scales = Some(step.weights);
                rounds += 1;
                continue;
            }
            if steps == 0 {
                most_intervals = plan.most_intervals.max(GROWTH_AFTER_FIRST_STEP * curve.intervals());
            }
            let mut unsettled = 0.0;
            if step.change > LAST_STEP * plan.tol {
                steps += 1;
                let taken = self.damp(&curve, &step, rule, plan.is_damped.then_some(share))?;
                if let Some(taken) = taken.filter(|&taken| taken == 1.0 || step.change > STALLED_STEP) {
                    share = (2.0 * taken).min(1.0);
                    curve = curve.plus(taken, &step.correction);
                    drop_vanished(&mut curve, &mut peaks, rule);
                    continue;
                } else if step.change > STALLED_STEP && step.load > STALLED_LOAD {
                    break;
                }
                step.next = curve;
                unsettled = step.change;
            }
            if let Some(mesh) = plan.threshold.and_then(|_| self.kinks.refined(&step.next, rule, plan.tol)) {
                curve = step.next.on(&mesh, rule);
                rounds_of_kinks += 1;
                continue;
            }
            let echo = self.echo(&step, rule);
            let echo_sizes = sizes(&echo, rule, &step.linear);
            let Factors { is_singular, has_cancelled, .. } = step.factors;
            let Step { next, sizes, load, .. } = step;
            return Ok(Converged { curve: next, sizes, echo, echo_sizes, is_singular, has_cancelled, load, unsettled });
        }
        Err(Failure::Astray)
    }

    /// `scales` are the sizes to expect, if they are known better than from `curve`.
    fn step<'r>(&mut self, curve: &mut Curve, rule: &'r Rule, scales: Option<Vec<f64>>) -> Result<Step<'r>, Failure> {
        let linear = self.system.linearize(curve, rule, self.budget)?;
        let scales = scales.unwrap_or_else(|| sizes(curve, rule, &linear));
        if self.is_linear {
            // A correction would inherit the rounding of whatever a coarser mesh made of the problem.
            curve.coefficients.fill(0.0);
        }
        let load = self.system.load(curve, rule, self.budget)?;
        if !load.is_finite() || !linear.is_finite() {
            return Err(Failure::Undefined);
        }
        let factors = Factors::new(rule, &linear, &scales, self.budget)?;
        let correction = factors.solve(&load);
        let mut next = curve.plus(1.0, &correction);
        if self.is_linear {
            next = next.plus(1.0, &factors.solve(&self.system.load(&next, rule, self.budget)?));
        }
        let sizes = sizes(&next, rule, &linear);
        if !are_finite(&sizes) {
            return Err(Failure::Astray);
        }
        let weights: Vec<f64> = sizes.iter().zip(curve.largest(rule)).map(|(new, old)| new.max(old)).collect();
        let [moves, own] = [&correction, &next].map(|curve| curve.largest(rule));
        let change_of = |(k, rates): (usize, &[f64])| {
            // An unknown is noise only if its terms do cancel.
            let uncancelled = if own[k] < sizes[k] { linear.integral(rates) } else { 0.0 };
            moves[k].max(uncancelled) / weights[k]
        };
        let changes = load.rates.chunks_exact(linear.nodes()).enumerate().map(change_of);
        let change = if self.is_linear { 0.0 } else { changes.fold(0.0, worse) };
        let load = relative(&load, &linear, &weights);
        Ok(Step { linear, factors, correction, next, sizes, weights, change, load })
    }

    /// `None` if the mesh will do for this step, or if no finer one can be had.
    fn finer_mesh(&mut self, step: &Step, rule: &Rule, plan: Plan, round: usize) -> Option<Vec<f64>> {
        let least = plan.threshold.filter(|_| round < MOST_REFINEMENTS)?;
        let mut tails = Tails::of(&step.next, &step.sizes);
        if plan.follows_echo {
            let echo = self.echo(step, rule);
            tails.add(&echo, &sizes(&echo, rule, &step.linear));
        }
        let threshold = (SHARE_OF_SQUARE * step.change * step.change).min(ROUGH).max(least);
        let finer = tails.refined(&step.next.mesh, threshold, round);
        finer.filter(|mesh| self.budget.allows(mesh.len(), rule.modes() * step.sizes.len()))
    }

    /// The largest share of `step`, from `first` down, after which the next step would be shorter (Deuflhard's test,
    /// which no scaling of the equations affects). Without `first`, any share after which the equations have a value.
    fn damp(&mut self, curve: &Curve, step: &Step, rule: &Rule, first: Option<f64>) -> Result<Option<f64>, Spent> {
        let Step { factors, correction, weights, .. } = step;
        let length = correction.norm(weights);
        let mut share = first.unwrap_or(1.0);
        while share >= SMALLEST_SHARE {
            let trial = curve.plus(share, correction);
            let load = self.system.load(&trial, rule, self.budget)?;
            let is_shorter = || factors.solve(&load).norm(weights) <= (1.0 - LEAST_GAIN * share) * length;
            if load.is_finite() && (first.is_none() || is_shorter() && !self.poles.lie_between([curve, &trial], rule)) {
                return Ok(Some(share));
            }
            self.budget.counts.rejected += 1;
            share *= 0.5;
        }
        Ok(None)
    }

    /// The answer to a load that is smooth, about 1 over the length of the span, and without any symmetry.
    fn echo(&self, Step { next: like, factors, .. }: &Step, rule: &Rule) -> Curve {
        const GROWTH: f64 = 0.9;
        const WAVENUMBER: f64 = 2.3;
        let mut load = Load::zero(like.intervals(), like.unknowns, rule);
        let points = rule.points(&like.mesh);
        for (unknown, row) in load.rates.chunks_exact_mut(points.len()).enumerate() {
            for (rate, x) in row.iter_mut().zip(&points).filter(|_| self.system.is_driven[unknown]) {
                let share = (x - like.mesh[0]) / like.length();
                *rate = (libm::exp(GROWTH * share) + libm::cos(WAVENUMBER * share + unknown as f64)) / like.length();
            }
        }
        factors.solve(&load)
    }
}

/// The largest part of a load, relative to the terms that it stands beside.
fn relative(load: &Load, linear: &Linear, sizes: &[f64]) -> f64 {
    let rates = load.rates.chunks_exact(linear.nodes()).zip(sizes).map(|(row, size)| linear.integral(row) / size);
    let jumps = load.jumps.iter().zip(sizes.iter().cycle()).map(|(jump, size)| jump.abs() / size);
    let rows = linear.conditions.chunks_exact(linear.places.len() * sizes.len());
    let conditions = rows.zip(&load.conditions).map(|(row, miss)| miss.abs() / size_of_condition(row, sizes));
    rates.chain(jumps).chain(conditions).fold(0.0, f64::max)
}

/// Sets to zero each unknown that has all but vanished since its peak. If it is not zero, the next step brings it back.
fn drop_vanished(curve: &mut Curve, peaks: &mut [f64], rule: &Rule) {
    for (unknown, size) in curve.largest(rule).into_iter().enumerate() {
        if size < VANISHED * peaks[unknown] {
            (0..curve.intervals()).for_each(|interval| curve.series_mut(interval, unknown).fill(0.0));
            peaks[unknown] = 0.0;
        }
        peaks[unknown] = peaks[unknown].max(size);
    }
}
