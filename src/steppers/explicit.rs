//! The classical Runge-Kutta method.

use super::{Node, Rates, Stepper};

/// For each stage after the first: how far into the step it lies, and its weight.
const STAGES: [(f64, f64); 3] = [(0.5, 1.0 / 3.0), (0.5, 1.0 / 3.0), (1.0, 1.0 / 6.0)];

/// Well past the limit of stability, 2.79. Step doubling is blind near `h λ = -5.5`, where two steps grow just as one
/// of twice the length does.
const UNSTABLE: f64 = 4.0;

pub struct Rk4 {
    /// Time, then the unknowns.
    point: Vec<f64>,
    slopes: Vec<f64>,
    previous: Vec<f64>,
}

impl Rk4 {
    pub fn new(unknowns: usize) -> Self {
        Self { point: vec![0.0; unknowns + 1], slopes: vec![0.0; unknowns], previous: vec![0.0; unknowns] }
    }

    /// `h λ` for the mode that dominates, from the two middle stages: `k₃ - k₂ = h J (k₂ - k₁) / 2`.
    fn eigenvalue(&self, from: &Node, weights: &[f64]) -> f64 {
        let (mut along, mut square) = (0.0, 0.0);
        for (i, weight) in weights.iter().enumerate() {
            let direction = (self.previous[i] - from.rates[i]) / weight;
            along += direction * (self.slopes[i] - self.previous[i]) / weight;
            square += direction * direction;
        }
        2.0 * along / square
    }
}

impl Stepper for Rk4 {
    fn step(&mut self, rates: &mut Rates, from: &Node, to: &mut Node, weights: &[f64]) -> bool {
        let h = to.t - from.t;
        self.slopes.copy_from_slice(&from.rates);
        to.state.iter_mut().zip(&from.rates).for_each(|(change, k)| *change = k / 6.0);
        for (stage, (share, weight)) in STAGES.into_iter().enumerate() {
            self.point[0] = from.t + share * h;
            for ((value, start), k) in self.point[1..].iter_mut().zip(&from.state).zip(&self.slopes) {
                *value = start + share * h * k;
            }
            std::mem::swap(&mut self.slopes, &mut self.previous);
            rates.run(&self.point, &mut self.slopes, 1);
            if stage == 1 {
                to.is_unstable = self.eigenvalue(from, weights) < -UNSTABLE;
            }
            to.state.iter_mut().zip(&self.slopes).for_each(|(change, k)| *change += weight * k);
        }
        to.state.iter_mut().zip(&from.state).for_each(|(value, start)| *value = start + h * *value);
        to.trust = 1.0;
        true
    }
}
