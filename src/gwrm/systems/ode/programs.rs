//! An ODE's held rates, compiled.

use super::jacobian::SparseJacobian;
use crate::inside::gwrm::interval::Stages;
use crate::inside::program::{Graph, Id, Program, Var};

pub struct Programs {
    graph: Graph,
    /// Time, and then the unknowns.
    inputs: Vec<Id>,
    held: Vec<Id>,
    parameters: Vec<f64>,
    modes: Vec<f64>,
    /// From time to the terms that depend on nothing else.
    pub forcing: Program,
    /// From the unknowns and those terms to the rates.
    pub rates: Program,
    pub stages: Stages,
    /// Made when first needed, since a model that is not stiff never needs it.
    jacobian: Option<Option<SparseJacobian>>,
    /// To the sizes of the terms in each rate. Made when first needed.
    magnitudes: Option<Program>,
    is_wide: bool,
}

impl Programs {
    /// With `is_wide`, a rate is computed in one piece, and anew with wide exponents wherever it overflows.
    pub fn new(graph: Graph, inputs: Vec<Id>, held: &[Id], parameters: &[f64], is_wide: bool) -> Self {
        let (time, unknowns) = inputs.split_at(1);
        let known = if is_wide { time.to_vec() } else { graph.known_terms(held) };
        let rows = [unknowns, &known].concat();
        let rates = Program::new(&graph, &rows, held, parameters).widened(is_wide);
        Self {
            forcing: Program::new(&graph, time, &known, parameters),
            stages: if is_wide { Stages::whole(rates.clone()) } else { Stages::new(&graph, &rows, held, parameters) },
            jacobian: None,
            magnitudes: None,
            held: held.to_vec(),
            parameters: parameters.to_vec(),
            modes: Vec::new(),
            rates,
            inputs,
            graph,
            is_wide,
        }
    }

    pub fn bind(&mut self, modes: &[f64]) {
        modes.clone_into(&mut self.modes);
        self.stages.bind(&self.parameters, modes);
        let jacobian = self.jacobian.iter_mut().flatten().map(|jacobian| &mut jacobian.program);
        for program in [&mut self.forcing, &mut self.rates].into_iter().chain(jacobian).chain(&mut self.magnitudes) {
            program.bind(&self.parameters, modes);
        }
    }

    /// `None` if it is too large to hold.
    #[inline]
    pub fn compiled_jacobian(&mut self) -> Option<&mut SparseJacobian> {
        let compile = || {
            let mut jacobian = SparseJacobian::new(&mut self.graph, &self.inputs, &self.held, &self.parameters)?;
            jacobian.program = jacobian.program.widened(self.is_wide);
            jacobian.program.bind(&self.parameters, &self.modes);
            Some(jacobian)
        };
        self.jacobian.get_or_insert_with(compile).as_mut()
    }

    /// If it has been needed.
    #[inline]
    pub fn jacobian(&self) -> Option<&SparseJacobian> {
        self.jacobian.as_ref()?.as_ref()
    }

    pub fn reset(&mut self) {
        self.jacobian.iter_mut().flatten().for_each(SparseJacobian::reset);
    }

    /// The sizes of the terms in each rate. Time is as exact as a number of the size `clock`.
    pub fn magnitudes(&mut self, t: f64, state: &[f64], clock: f64) -> Vec<f64> {
        let program = self.magnitudes.get_or_insert_with(|| {
            // An ODE has no use for this variable otherwise.
            let clock = self.graph.var(Var::Space(0));
            let magnitudes = self.graph.magnitudes(&self.held, Some(clock));
            let inputs = [&self.inputs[..], &[clock]].concat();
            let mut program = Program::new(&self.graph, &inputs, &magnitudes, &self.parameters).widened(self.is_wide);
            program.bind(&self.parameters, &self.modes);
            program
        });
        let mut sizes = vec![0.0; self.held.len()];
        program.run(&[&[t], state, &[clock]].concat(), &mut sizes, 1);
        sizes
    }
}
