//! The explicit Runge-Kutta methods in which each stage starts along the slope of the one before:
//! `k₁ = f(t, u)`, `kᵢ = f(t + cᵢ h, u + cᵢ h kᵢ₋₁)`, and the step is `h Σ bᵢ kᵢ`.

/// A stage's place in the step, and the weight of its slope.
struct Stage {
    c: f64,
    b: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Chain(&'static [Stage]);

impl Chain {
    pub const EULER: Self = Self(&[Stage { c: 0.0, b: 1.0 }]);
    pub const HEUN: Self = Self(&[Stage { c: 0.0, b: 0.5 }, Stage { c: 1.0, b: 0.5 }]);
    pub const RK4: Self = Self(&[
        Stage { c: 0.0, b: 1.0 / 6.0 },
        Stage { c: 0.5, b: 1.0 / 3.0 },
        Stage { c: 0.5, b: 1.0 / 3.0 },
        Stage { c: 1.0, b: 1.0 / 6.0 },
    ]);
}

pub(super) struct Explicit {
    chain: Chain,
    stage: Vec<f64>,
    /// Of each stage after the first, in the last step.
    slopes: Vec<Vec<f64>>,
}

impl Explicit {
    pub fn new(chain: Chain, size: usize) -> Self {
        Self { chain, stage: vec![0.0; size], slopes: vec![vec![0.0; size]; chain.0.len() - 1] }
    }

    /// Writes the state after a step of length `h` from `state`, where the slope is `first`.
    /// `rates` gets a stage's time and state, which it may adjust, and writes the slope there.
    pub fn step(
        &mut self,
        mut rates: impl FnMut(f64, &mut [f64], &mut [f64]),
        [t, h]: [f64; 2],
        state: &[f64],
        first: &[f64],
        next: &mut [f64],
    ) {
        let Chain(stages) = self.chain;
        for (mean, k) in next.iter_mut().zip(first) {
            *mean = stages[0].b * k;
        }
        let mut previous = first;
        for (&Stage { c, b }, slope) in stages[1..].iter().zip(&mut self.slopes) {
            for ((value, u), k) in self.stage.iter_mut().zip(state).zip(previous) {
                *value = u + c * h * k;
            }
            rates(t + c * h, &mut self.stage, slope);
            for (mean, k) in next.iter_mut().zip(&*slope) {
                *mean += b * k;
            }
            previous = slope;
        }
        for (value, u) in next.iter_mut().zip(state) {
            *value = u + h * *value;
        }
    }

    /// `h λ` for the mode that dominated the last step, from RK4's two middle stages: `k₃ - k₂ = h J (k₂ - k₁) / 2`.
    /// A shorter chain has no two stages at one time.
    pub fn eigenvalue(&self, first: &[f64], weights: &[f64]) -> Option<f64> {
        let [second, third, _] = &self.slopes[..] else { return None };
        let mut along = 0.0;
        let mut square = 0.0;
        for (i, weight) in weights.iter().enumerate() {
            let direction = (second[i] - first[i]) / weight;
            along += direction * (third[i] - second[i]) / weight;
            square += direction * direction;
        }
        Some(2.0 * along / square)
    }
}
