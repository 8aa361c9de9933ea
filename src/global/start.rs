//! Where the search starts: the guesses, and for the rest the polynomial of lowest degree that meets the conditions.

use super::budget::Spent;
use super::curve::Curve;
use super::reduction::Reduction;
use super::refine::Tails;
use super::rule::Rule;
use super::system::{Functions, are_finite, at_places, run};
use crate::inside::chebyshev;
use crate::inside::linalg::{add_multiple, dot, largest};
use crate::inside::model::{Conditions, Model};
use crate::inside::program::{Id, Program};

/// How closely a guess is followed, and in how many refinements at most.
const ROUGH: f64 = 1e-3;
const MOST_REFINEMENTS: usize = 12;
const MOST_INTERVALS: usize = 200;
/// Of Newton's method, for conditions that are not linear.
const MOST_STEPS: usize = 30;
/// A power adds nothing if this share of its effect on the conditions is new.
const INDEPENDENT: f64 = 1e-9;
const MET: f64 = 1e-10;

pub struct Starts<'a> {
    model: &'a Model,
    conditions: &'a Conditions,
    guesses: Program,
    /// The conditions, and the guesses at single places.
    wishes: Functions,
}

/// `ξ^degree` in one function, where ξ runs from 0 to 1 over the span.
#[derive(Clone, Copy)]
struct Power {
    /// The function's first unknown, and the number of those.
    first: usize,
    order: usize,
    degree: usize,
}

impl<'a> Starts<'a> {
    pub fn new(model: &'a Model, conditions: &'a Conditions) -> Result<Self, Spent> {
        let mut graph = model.graph.clone();
        let zero = graph.constant(0.0);
        let guesses: Vec<Id> = conditions.guesses.iter().map(|guess| guess.unwrap_or(zero)).collect();
        let wishes = [&conditions.residuals[..], &conditions.hints].concat();
        Ok(Self {
            model,
            conditions,
            guesses: Program::new(&graph, &model.inputs()[..1], &guesses, &model.parameter_values()),
            wishes: Functions::at_places(&mut graph, &wishes, model.unknowns.len(), (model, conditions))?,
        })
    }

    /// From what the text says.
    pub fn guessed(&mut self, mesh: &[f64], rule: &Rule) -> Curve {
        let n = self.model.unknowns.len();
        let mut fit =
            |mesh: &[f64]| Curve::fit(mesh, n, rule, &mut |points| run(&mut self.guesses, points, points.len()));
        let mut curve = fit(mesh);
        for round in 0..MOST_REFINEMENTS {
            let finer = Tails::of(&curve, &curve.largest(rule)).refined(&curve.mesh, ROUGH, round);
            let Some(finer) = finer.filter(|finer| finer.len() <= MOST_INTERVALS) else { break };
            curve = fit(&finer);
        }
        let mut is_known: Vec<bool> = self.conditions.guesses.iter().map(Option::is_some).collect();
        for k in (1..n).rev() {
            if is_known[k] && !is_known[k - 1] && self.model.unknowns[k].derivative > 0 {
                integrate(&mut curve, k);
                is_known[k - 1] = true;
            }
        }
        // A guess fixes the degrees that show in the derivative that it is for.
        let is_free = |power: &Power| {
            let guesses = &self.conditions.guesses[power.first..][..power.order];
            guesses.iter().position(Option::is_some).is_none_or(|guessed| power.degree < guessed)
        };
        let powers: Vec<Power> = self.powers().into_iter().filter(is_free).collect();
        self.meet_conditions(curve, &powers, rule)
    }

    /// With each function at `height` at the ends and twice that in the middle, before it is made to meet the conditions.
    pub fn raised(&mut self, height: f64, mesh: &[f64], rule: &Rule) -> Curve {
        let functions = self.model.unknowns.len() - self.conditions.constants;
        let is_constant_guess =
            |power: &Power| power.first >= functions && self.conditions.guesses[power.first].is_some();
        let powers: Vec<Power> = self.powers().into_iter().filter(|power| !is_constant_guess(power)).collect();
        let mut curve = Curve::fit(mesh, self.model.unknowns.len(), rule, &mut |points| {
            let mut values = run(&mut self.guesses, points, points.len());
            values[..functions * points.len()].fill(0.0);
            values
        });
        for power in powers.iter().filter(|power| power.degree == 0 && power.first < functions) {
            for (degree, factor) in [1.0, 4.0, -4.0].into_iter().enumerate() {
                curve = curve.plus(factor * height, &Power { degree, ..*power }.as_curve(&curve, rule));
            }
        }
        self.meet_conditions(curve, &powers, rule)
    }

    /// By rising degree. The constants come first, since a condition may only be there to name one.
    fn powers(&self) -> Vec<Power> {
        let unknowns = &self.model.unknowns;
        let functions = unknowns.len() - self.conditions.constants;
        let mut powers: Vec<Power> =
            (functions..unknowns.len()).map(|first| Power { first, order: 1, degree: 0 }).collect();
        for degree in 0..=unknowns.len() + self.conditions.hints.len() {
            for first in (0..functions).filter(|&k| unknowns[k].derivative == 0) {
                let order = 1 + unknowns[first + 1..].iter().take_while(|unknown| unknown.derivative > 0).count();
                powers.push(Power { first, order, degree });
            }
        }
        powers
    }

    /// Adds the first of the powers that the conditions can tell apart, by the Gauss-Newton method.
    fn meet_conditions(&mut self, mut curve: Curve, powers: &[Power], rule: &Rule) -> Curve {
        let places = &self.conditions.places;
        let mut first_miss = None;
        for _ in 0..MOST_STEPS {
            let values = at_places(&curve, places);
            let mut misses = self.wishes.values(&values, 1);
            let slopes = self.wishes.slopes(&values, 1);
            let miss = largest(&misses);
            if !are_finite(&misses) || !are_finite(&slopes) || miss <= MET * *first_miss.get_or_insert(miss) {
                break;
            }
            let effect = |power: &Power| {
                let change: Vec<f64> = places.iter().flat_map(|&place| power.values(&curve, place)).collect();
                slopes.chunks_exact(change.len()).map(|row| dot(row, &change)).collect()
            };
            let chosen = independent(powers, &effect, misses.len());
            if chosen.is_empty() {
                break;
            }
            let matrix = (0..misses.len()).flat_map(|row| chosen.iter().map(move |(_, effect)| effect[row])).collect();
            let reduction = Reduction::new(matrix, chosen.len(), chosen.len());
            let mut factors = vec![0.0; chosen.len()];
            reduction.reflect(&mut misses);
            reduction.substitute(&misses, &mut factors);
            for ((power, _), factor) in chosen.iter().zip(factors) {
                curve = curve.plus(-factor, &power.as_curve(&curve, rule));
            }
            // What is left cannot be met.
            if largest(&misses[..chosen.len()]) <= MET * miss {
                break;
            }
        }
        curve
    }
}

impl Power {
    /// Of every unknown of `like`.
    fn values(&self, like: &Curve, x: f64) -> Vec<f64> {
        let share = (x - like.mesh[0]) / like.length();
        let mut values = vec![0.0; like.unknowns];
        let mut factor = 1.0;
        for derivative in 0..self.order.min(self.degree + 1) {
            let exponent = (self.degree - derivative) as f64;
            values[self.first + derivative] = factor * libm::pow(share, exponent);
            factor *= exponent / like.length();
        }
        values
    }

    fn as_curve(&self, like: &Curve, rule: &Rule) -> Curve {
        Curve::fit(&like.mesh, like.unknowns, rule, &mut |points| {
            let by_point: Vec<Vec<f64>> = points.iter().map(|&x| self.values(like, x)).collect();
            (0..like.unknowns).flat_map(|unknown| by_point.iter().map(move |values| values[unknown])).collect()
        })
    }
}

/// The first powers whose effects are independent, with those, by the Gram-Schmidt process.
fn independent(powers: &[Power], effect: &dyn Fn(&Power) -> Vec<f64>, most: usize) -> Vec<(Power, Vec<f64>)> {
    let mut chosen = Vec::new();
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for power in powers {
        let whole = effect(power);
        let mut new = whole.clone();
        for known in &basis {
            let share = dot(known, &new) / dot(known, known);
            add_multiple(&mut new, -share, known);
        }
        if largest(&new) > INDEPENDENT * largest(&whole) {
            basis.push(new);
            chosen.push((*power, whole));
        }
        if chosen.len() == most {
            break;
        }
    }
    chosen
}

/// Makes the unknown before `derivative` its integral.
fn integrate(curve: &mut Curve, derivative: usize) {
    let mut level = 0.0;
    for interval in 0..curve.intervals() {
        let half = 0.5 * curve.width(interval);
        let integral = chebyshev::integral(curve.series(interval, derivative));
        let series = curve.series_mut(interval, derivative - 1);
        add_multiple(series, half, &integral);
        series[0] += level;
        level = chebyshev::evaluate(series, 1.0);
    }
}
