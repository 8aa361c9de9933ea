//! The classical Runge-Kutta method, with the longest steps that are stable.

use super::lattice::Lattice;
use super::{Plan, Stepper, step_end};
use crate::inside::linalg::largest;
use crate::inside::result::Halt;
use crate::inside::steppers::Stepping;

/// The radius of the half disc in the region of stability. On the real axis it reaches 2.785.
const STABLE: f64 = 2.6;
/// Steps between two looks at the stability limit.
const STEADY_STEPS: usize = 16;

pub struct Rk4 {
    /// As long as the plan allows. Where stability sets no limit, this keeps the error in time below that in space.
    longest: f64,
    is_fixed: bool,
    h: f64,
    steps: usize,
    stage: Vec<f64>,
    sum: Vec<f64>,
}

impl Rk4 {
    pub fn new(plan: Plan, span: f64) -> Self {
        let fixed = if let Stepping::Fixed(count) = plan.stepping { Some(count) } else { None };
        let longest = span / fixed.unwrap_or(plan.cells) as f64;
        Self { longest, is_fixed: fixed.is_some(), h: longest, steps: 0, stage: Vec::new(), sum: Vec::new() }
    }
}

impl Stepper for Rk4 {
    fn step(&mut self, lattice: &mut Lattice, t: f64, end: f64, state: &mut Vec<f64>) -> Result<f64, Halt> {
        let takes_stock = self.steps.is_multiple_of(STEADY_STEPS);
        if takes_stock && !self.is_fixed {
            lattice.rates(t, state, true);
            self.h = (STABLE / lattice.spectral_radius()).min(self.longest.abs()).copysign(self.longest);
        }
        self.steps += 1;
        let reached = step_end(t, self.h, end);
        let h = reached - t;
        self.sum.clone_from(state);
        self.stage.clone_from(state);
        for (place, next, weight) in
            [(0.0, 0.5, 1.0 / 6.0), (0.5, 0.5, 1.0 / 3.0), (0.5, 1.0, 1.0 / 3.0), (1.0, 0.0, 1.0 / 6.0)]
        {
            if place > 0.0 {
                lattice.meet_conditions(t + place * h, &mut self.stage);
            }
            let rates = lattice.rates(t + place * h, &self.stage, false);
            for ((sum, stage), (value, rate)) in self.sum.iter_mut().zip(&mut self.stage).zip(state.iter().zip(rates)) {
                (*sum, *stage) = (*sum + weight * h * rate, value + next * h * rate);
            }
        }
        lattice.meet_conditions(reached, &mut self.sum);
        if h == 0.0 || !(0.0..1e100).contains(&largest(&self.sum)) {
            return Err(Halt::because(
                "the values overflow or leave the model's domain. The steps may be too long to be stable",
            ));
        }
        std::mem::swap(state, &mut self.sum);
        Ok(reached)
    }
}
