//! The rate of a model with one unknown: its slope field, and the equilibria of its phase line.

use crate::inside::model::Model;
use crate::inside::program::Program;

/// Steps along a range at which the rate is looked at.
const STEPS: usize = 1024;
/// Enough halvings to reach the spacing of doubles, or a root at zero to far below any scale.
const HALVINGS: usize = 100;
/// At an equilibrium the rate is below this share of its size one step away. At a jump or a pole it is not.
const VANISHED: f64 = 1e-6;

pub struct Slopes(Program);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rest {
    pub value: f64,
    /// Whether solutions approach it from below, and from above. `None` where the rate is not defined.
    pub attracts: [Option<bool>; 2],
}

impl Rest {
    pub fn is_stable(&self) -> bool {
        !self.attracts.contains(&Some(false))
    }

    pub fn label(&self) -> &'static str {
        match (self.is_stable(), self.attracts.contains(&Some(true))) {
            (true, _) => "stable",
            (false, true) => "semistable",
            (false, false) => "unstable",
        }
    }
}

impl Slopes {
    /// `None` unless the model is an ODE with one unknown.
    pub fn new(model: &Model) -> Option<Self> {
        let program = || Program::new(&model.graph, &model.inputs(), &model.rates(), &model.parameter_values());
        (model.unknowns.len() == 1 && model.space.is_empty()).then(|| Self(program()))
    }

    /// At points of time and value.
    pub fn at(&mut self, points: &[[f64; 2]]) -> Vec<f64> {
        let inputs: Vec<f64> = (0..2).flat_map(|k| points.iter().map(move |point| point[k])).collect();
        let mut slopes = vec![0.0; points.len()];
        self.0.interpret(&inputs, &mut slopes, points.len());
        slopes
    }

    /// Pairs of value and rate at even steps, for a model that does not depend on time.
    pub fn graph(&mut self, [low, high]: [f64; 2]) -> Vec<[f64; 2]> {
        let points: Vec<[f64; 2]> = (0..=STEPS).map(|k| [0.0, low + (high - low) * k as f64 / STEPS as f64]).collect();
        points.iter().zip(self.at(&points)).map(|(&[_, value], rate)| [value, rate]).collect()
    }

    /// The isolated equilibria in `range`, ascending, for a model that does not depend on time.
    pub fn equilibria(&mut self, range: [f64; 2]) -> Vec<Rest> {
        let step = (range[1] - range[0]) / STEPS as f64;
        let graph = self.graph([range[0] - 2.0 * step, range[1] + 2.0 * step]);
        let mut candidates = Vec::new();
        for three in graph.windows(3) {
            let [[left, before], [middle, here], [right, after]] = [three[0], three[1], three[2]];
            if side(here) != side(after) {
                candidates.push(self.boundary(middle, right));
            } else if side(before) == side(here) && here.abs() < before.abs() && here.abs() <= after.abs() {
                // The rate dips: it may touch zero, or cross it twice within a step.
                let deepest = self.deepest([left, right], here.signum());
                match self.rate(deepest) * here < -VANISHED * before * here {
                    true => candidates.extend([self.boundary(left, deepest), self.boundary(deepest, right)]),
                    false => candidates.push(deepest),
                }
            }
        }
        let near = 1e-4 * step;
        candidates.dedup_by(|a, b| (*a - *b).abs() < near);
        let mut equilibria = Vec::new();
        for (index, &candidate) in candidates.iter().enumerate() {
            let others = [index.wrapping_sub(1), index + 1].map(|other| candidates.get(other));
            let reach = others.into_iter().flatten().map(|other| (other - candidate).abs() / 2.0).fold(step, f64::min);
            let value = if candidate.abs() < near && self.rate(0.0) == 0.0 { 0.0 } else { candidate };
            let [below, above] = [value - reach, value + reach].map(|beside| self.rate(beside));
            let vanishes = self.rate(value).abs() <= VANISHED * below.abs().max(above.abs());
            if vanishes && below != 0.0 && above != 0.0 && (range[0]..=range[1]).contains(&value) {
                let attracts = [below, -above].map(|inwards| (!inwards.is_nan()).then_some(inwards > 0.0));
                equilibria.push(Rest { value, attracts });
            }
        }
        equilibria
    }

    fn rate(&mut self, value: f64) -> f64 {
        self.at(&[[0.0, value]])[0]
    }

    /// Where the rate changes its sign, or ceases to be defined, between two values.
    fn boundary(&mut self, mut from: f64, mut to: f64) -> f64 {
        let first_side = side(self.rate(from));
        for _ in 0..HALVINGS {
            let middle = (from + to) / 2.0;
            if side(self.rate(middle)) == first_side { from = middle } else { to = middle }
        }
        if self.rate(from).abs() <= self.rate(to).abs() || self.rate(to).is_nan() { from } else { to }
    }

    /// Where `sign` times the rate is least, by ternary search.
    fn deepest(&mut self, [mut from, mut to]: [f64; 2], sign: f64) -> f64 {
        for _ in 0..HALVINGS {
            let [left, right] = [from + (to - from) / 3.0, to - (to - from) / 3.0];
            if sign * self.rate(left) < sign * self.rate(right) { to = right } else { from = left }
        }
        (from + to) / 2.0
    }
}

fn side(rate: f64) -> Option<std::cmp::Ordering> {
    rate.partial_cmp(&0.0)
}
