//! Picard's iteration, `z ← h S f(u0 + z)`, and the order in which it renews an ODE's unknowns.
//!
//! A row that reads values renewed earlier in the same step (Gauss-Seidel) gains a further order in `h` for free. So
//! `x'' = f(x)` and rotations converge in half the steps.

#[cfg(target_arch = "wasm32")]
mod generated;
mod plan;
mod stage;

use super::lanes::for_lanes;
use super::rows::Interval;
use crate::inside::program::{Graph, Id, Program};
use plan::Planner;
use stage::Stage;
use std::collections::HashMap;

pub struct Stages {
    stages: Vec<Stage>,
    /// The rows after the inputs that the stages write to.
    pub spare_rows: usize,
    #[cfg(target_arch = "wasm32")]
    generated: Option<generated::Generated>,
}

impl Stages {
    /// `inputs` are the rows of values, the unknowns' first.
    pub fn new(graph: &Graph, inputs: &[Id], rates: &[Id], parameters: &[f64]) -> Self {
        let row_of: HashMap<Id, usize> = inputs.iter().copied().zip(0..).collect();
        let (copied, computed): (Vec<usize>, Vec<usize>) =
            (0..rates.len()).partition(|&row| row_of.contains_key(&rates[row]));
        let (groups, mut shared) = Planner { graph, inputs, rates }.plan(computed);
        let mut stages = Vec::new();
        let mut known = inputs.to_vec();
        let mut end = inputs.len();
        for group in groups {
            let shared = std::mem::take(&mut shared);
            let outputs: Vec<Id> = shared.iter().copied().chain(group.iter().map(|&row| rates[row])).collect();
            stages.push(Stage {
                program: Some(Program::new(graph, &known, &outputs, parameters)),
                first_output: known.len(),
                rows: group.into_iter().zip(known.len() + shared.len()..).map(Into::into).collect(),
            });
            end = end.max(known.len() + outputs.len());
            known.extend(shared);
        }
        if !copied.is_empty() {
            // From the highest derivative down.
            let rows = copied.iter().rev().map(|&row| [row, row_of[&rates[row]]]).collect();
            stages.push(Stage { program: None, first_output: 0, rows });
        }
        Self {
            #[cfg(target_arch = "wasm32")]
            generated: Some(generated::Generated::new(&stages, rates.len(), end)),
            stages,
            spare_rows: end - inputs.len(),
        }
    }

    /// All rates in one stage, by a program that is always interpreted.
    pub fn whole(rates: Program) -> Self {
        let first_output = rates.tape().inputs;
        let spare_rows = rates.outputs();
        let rows = (0..spare_rows).map(|row| [row, first_output + row]).collect();
        Self {
            #[cfg(target_arch = "wasm32")]
            generated: None,
            stages: vec![Stage { program: Some(rates), first_output, rows }],
            spare_rows,
        }
    }

    /// Sets the values of the parameters and of the held switches.
    pub fn bind(&mut self, parameters: &[f64], modes: &[f64]) {
        for program in self.stages.iter_mut().flat_map(|stage| &mut stage.program) {
            program.bind(parameters, modes);
        }
        #[cfg(target_arch = "wasm32")]
        self.generated.iter_mut().for_each(|generated| generated.bind(&self.stages));
    }

    /// Renews every row once.
    #[inline(always)]
    pub(super) fn step(&mut self, interval: &mut Interval) {
        #[cfg(target_arch = "wasm32")]
        if self.generated.as_mut().is_some_and(|generated| generated.run(interval)) {
            return;
        }
        let full_lanes = if interval.rule.count == interval.rule.lanes { interval.rule.lanes } else { 0 };
        for_lanes!(full_lanes, self.step_by_stages(interval));
    }

    #[inline(never)]
    fn step_by_stages<const LANES: usize>(&mut self, interval: &mut Interval) {
        // While code for the whole step is still to come, the stages need none of their own.
        #[cfg(target_arch = "wasm32")]
        let is_interpreted = self.generated.as_mut().is_none_or(|generated| generated.warm(&self.stages, LANES));
        #[cfg(not(target_arch = "wasm32"))]
        let is_interpreted = true;
        for stage in &mut self.stages {
            stage.run::<LANES>(interval, is_interpreted);
        }
    }
}
