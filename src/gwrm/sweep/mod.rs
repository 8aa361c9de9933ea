//! The order in which fixed-point iteration renews an ODE's unknowns.
//!
//! A row that reads values renewed earlier in the same sweep gains a further order in `h` for free. So `x'' = f(x)`
//! and rotations converge in half the sweeps.

#[cfg(target_arch = "wasm32")]
mod generated;
mod plan;

use crate::inside::program::{Graph, Id, Program};
use plan::Planner;
use std::collections::HashMap;

pub struct Stage {
    /// `None` where each rate is one of the values, as in `x' = v`.
    pub program: Option<Program>,
    /// The program reads the rows of values before this one, and writes from here on.
    pub first_output: usize,
    /// Each row that it renews, and the row of values that is its rate.
    pub rows: Vec<[usize; 2]>,
}

pub struct Sweep {
    pub stages: Vec<Stage>,
    /// The rows after the inputs that the stages write to.
    pub spare_rows: usize,
    #[cfg(target_arch = "wasm32")]
    pub generated: generated::Generated,
}

impl Sweep {
    /// `inputs` are the rows of values, the unknowns' first.
    pub fn new(graph: &Graph, inputs: &[Id], rates: &[Id], parameters: &[f64]) -> Self {
        let row_of: HashMap<Id, usize> = inputs.iter().copied().zip(0..).collect();
        let (copied, computed): (Vec<usize>, Vec<usize>) =
            (0..rates.len()).partition(|&row| row_of.contains_key(&rates[row]));
        let (groups, mut shared) = Planner { graph, inputs, rates }.plan(computed);
        let (mut stages, mut known, mut end) = (Vec::new(), inputs.to_vec(), inputs.len());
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
        // From the highest derivative down.
        let rows = copied.iter().rev().map(|&row| [row, row_of[&rates[row]]]).collect();
        stages.extend((!copied.is_empty()).then_some(Stage { program: None, first_output: 0, rows }));
        Self {
            #[cfg(target_arch = "wasm32")]
            generated: generated::Generated::new(&stages, rates.len(), end),
            stages,
            spare_rows: end - inputs.len(),
        }
    }

    /// Takes note of a sweep that runs stage by stage. True if code for the whole of it is still to come, so that the
    /// stages need none of their own.
    #[inline]
    pub fn warm(&mut self, _nodes: usize) -> bool {
        #[cfg(target_arch = "wasm32")]
        return self.generated.warm(&self.stages, _nodes);
        #[cfg(not(target_arch = "wasm32"))]
        false
    }

    /// Sets the values of the parameters and of the held switches.
    pub fn bind(&mut self, parameters: &[f64], modes: &[f64]) {
        self.stages.iter_mut().flat_map(|stage| &mut stage.program).for_each(|program| program.bind(parameters, modes));
        #[cfg(target_arch = "wasm32")]
        self.generated.bind(&self.stages);
    }
}

/// Whether the pair of nodes `k` counts in the size of a step. A step is an integral, and so smooth that some do.
#[inline(always)]
pub fn tells_step(k: usize, lanes: usize) -> bool {
    (lanes / 2 - k) % 3 == 1
}
