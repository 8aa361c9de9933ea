//! The order in which fixed-point iteration renews an ODE's unknowns.
//!
//! A row that reads values renewed earlier in the same sweep gains a further order in `h` for free. So `x'' = f(x)`
//! and rotations converge in half the sweeps.

use crate::program::{Graph, Id, Program};
use std::collections::HashMap;

/// With more rows, a call for each costs more than it gains. Empirical, as is the share of repeated operations.
const MOST_SINGLE_ROWS: usize = 8;
const MOST_REPEATED: f64 = 1.3;

pub struct Stage {
    /// `None` where each rate is one of the values, as in `x' = v`.
    pub program: Option<Program>,
    /// Each row that it renews, and the row of the program's outputs, or of the values, that is its rate.
    pub rows: Vec<[usize; 2]>,
}

pub struct Sweep {
    pub stages: Vec<Stage>,
}

impl Sweep {
    /// `inputs` are the rows of values.
    pub fn new(graph: &Graph, inputs: &[Id], rates: &[Id], parameters: &[f64]) -> Self {
        let row_of: HashMap<Id, usize> = inputs.iter().copied().zip(0..).collect();
        let (copied, computed): (Vec<usize>, Vec<usize>) =
            (0..rates.len()).partition(|&row| row_of.contains_key(&rates[row]));
        let roots = |rows: &[usize]| rows.iter().map(|&row| rates[row]).collect::<Vec<Id>>();
        let operations = |rows: &[usize]| {
            let is_leaf = |id: Id| row_of.contains_key(&id) || graph.node(id).operands().next().is_none();
            graph.reachable_until(&roots(rows), is_leaf).into_iter().filter(|&id| !is_leaf(id)).count() as f64
        };
        let is_separable = computed.len() <= MOST_SINGLE_ROWS
            && computed.chunks(1).map(operations).sum::<f64>() <= MOST_REPEATED * operations(&computed);
        let stage = |rows: &[usize]| Stage {
            program: Some(Program::new(graph, inputs, &roots(rows), parameters)),
            rows: rows.iter().zip(0..).map(|(&row, output)| [row, output]).collect(),
        };
        let mut stages: Vec<Stage> = computed.chunks(if is_separable { 1 } else { rates.len() }).map(stage).collect();
        // From the highest derivative down.
        let rows = copied.iter().rev().map(|&row| [row, row_of[&rates[row]]]).collect();
        stages.extend((!copied.is_empty()).then_some(Stage { program: None, rows }));
        Self { stages }
    }

    pub fn programs(&mut self) -> impl Iterator<Item = &mut Program> {
        self.stages.iter_mut().filter_map(|stage| stage.program.as_mut())
    }
}
