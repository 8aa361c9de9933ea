//! What samples of the rates show of a model: sums that it conserves, and unknowns that are angles.

use std::f64::consts::TAU;

use super::Request;
use super::dense::{scaled, scattered};
use crate::inside::linalg::{add_multiple, dot};
use crate::inside::model::Model;
use crate::inside::program::Var;

/// Samples beyond two for each unknown.
const SPARE_SAMPLES: usize = 12;
/// What differs by less than this share is equal but for rounding.
const ROUNDING: f64 = 1e-12;
/// A coefficient this near to a whole number is one.
const NEARLY_WHOLE: f64 = 1e-8;

/// The rate of `unknown` is a sum of those of earlier unknowns, each times its coefficient.
pub struct Law {
    pub unknown: usize,
    pub terms: Vec<(usize, f64)>,
}

pub struct Samples<'a> {
    model: &'a Model,
    request: Request,
    /// Each state, with the parameter's value and the rates there.
    list: Vec<(Vec<f64>, f64, Vec<f64>)>,
}

impl<'a> Samples<'a> {
    /// At positive states of about the start's size, where most models are defined.
    pub fn new(model: &'a Model, request: Request) -> Self {
        let start = model.initial_state();
        let [low, high] = request.range;
        let mut samples = Self { model, request, list: Vec::new() };
        for sample in 0..2 * start.len() + SPARE_SAMPLES {
            let size = |value: f64| if value == 0.0 { 1.0 } else { value.abs() };
            let state: Vec<f64> = (1..).zip(&start).map(|(k, &value)| size(value) * scattered(sample, k)).collect();
            let at = low + (high - low) * scattered(sample, 0);
            let rates = samples.rates(&state, at);
            if rates.iter().all(|rate| rate.is_finite()) {
                samples.list.push((state, at, rates));
            }
        }
        samples
    }

    fn rates(&self, state: &[f64], at: f64) -> Vec<f64> {
        let values = self.model.graph.values(|var| match var {
            Var::State(i, _) => state.get(i as usize).copied().unwrap_or(f64::NAN),
            Var::Parameter(i) if i as usize == self.request.parameter => at,
            Var::Parameter(i) => self.model.parameters.get(i as usize).map_or(f64::NAN, |parameter| parameter.value),
            _ => f64::NAN,
        });
        self.model.unknowns.iter().map(|unknown| values[unknown.rate.index()]).collect()
    }

    /// Whether a whole turn of this unknown changes no rate.
    pub fn is_angle(&self, unknown: usize) -> bool {
        let repeats = |shift: f64| {
            self.list.iter().all(|(state, at, rates)| {
                let mut shifted = state.clone();
                shifted[unknown] += shift;
                let is_same = |(new, old): (&f64, &f64)| (new - old).abs() <= NEARLY_WHOLE * old.abs();
                self.rates(&shifted, *at).iter().zip(rates).all(is_same)
            })
        };
        repeats(TAU) && !repeats(1.0)
    }

    /// By Gram-Schmidt on the rates' samples. Each vector carries along how it is made of the rates.
    pub fn laws(&self) -> Vec<Law> {
        let size = self.model.unknowns.len();
        let count = self.list.len();
        let mut laws = Vec::new();
        let mut basis: Vec<Vec<f64>> = Vec::new();
        // Too few samples would show laws that do not hold.
        for unknown in (0..size).filter(|_| count > size + 1) {
            let share = |rates: &[f64]| rates[unknown] / dot(rates, rates).sqrt().max(f64::MIN_POSITIVE);
            let mut vector: Vec<f64> = self.list.iter().map(|sample| share(&sample.2)).collect();
            let length = dot(&vector, &vector).sqrt();
            vector.extend((0..size).map(|other| f64::from(other == unknown)));
            for known in basis.iter().chain(&basis) {
                let overlap = dot(&known[..count], &vector);
                add_multiple(&mut vector, -overlap, known);
            }
            let rest = dot(&vector[..count], &vector).sqrt();
            if rest > ROUNDING * length {
                basis.push(scaled(1.0 / rest, &vector));
                continue;
            }
            let tidy = |value: f64| if (value - value.round()).abs() < NEARLY_WHOLE { value.round() } else { value };
            let terms = (0..unknown).map(|other| (other, tidy(-vector[count + other])));
            laws.push(Law { unknown, terms: terms.filter(|term| term.1 != 0.0).collect() });
        }
        laws
    }
}
