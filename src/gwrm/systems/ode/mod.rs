//! A model of ODEs as a system.

mod forcing;
mod jacobian;
mod scales;

use super::diagnosis;
use super::system::{Review, System};
use crate::inside::gwrm::interval::{Equations, Interval, Jacobian, Stages, Weights};
use crate::inside::gwrm::settings::Settings;
use crate::inside::gwrm::watch::Switches;
use crate::inside::linalg::ComplexPair;
use crate::inside::model::Model;
use crate::inside::program::{Graph, Id, Program, Var};
use crate::inside::result::{Halt, Pass};
use jacobian::SparseJacobian;
use scales::Scales;

/// An instruction at one node costs about this many multiplications.
const WORK_PER_INSTRUCTION: usize = 2;

pub struct Ode<'a> {
    model: &'a Model,
    graph: Graph,
    parameters: Vec<f64>,
    /// Of the switches.
    modes: Vec<f64>,
    span: [f64; 2],
    initial: Vec<f64>,
    /// The rates, with the switches held.
    held: Vec<Id>,
    /// From time to the terms that depend on nothing else.
    forcing: Program,
    /// From the unknowns and those terms to the rates.
    rates: Program,
    stages: Stages,
    /// Made when first needed, since a model that is not stiff never needs it.
    jacobian: Option<Option<SparseJacobian>>,
    /// To the sizes of the terms in each rate. Made when first needed.
    magnitudes: Option<Program>,
    scales: Scales,
    checks_rounding: bool,
    lanes: usize,
    /// In the present interval, and before it.
    work: usize,
    earlier_work: u64,
}

impl<'a> Ode<'a> {
    /// `graph` is the model's, as `switches` have extended it.
    pub fn new(model: &'a Model, mut graph: Graph, switches: &Switches) -> Self {
        let parameters = model.parameter_values();
        let held = switches.hold(&mut graph, &model.rates());
        let inputs = model.inputs();
        let (time, unknowns) = inputs.split_at(1);
        let known = graph.known_terms(&held);
        let rows = [unknowns, &known].concat();
        Self {
            forcing: Program::new(&graph, time, &known, &parameters),
            rates: Program::new(&graph, &rows, &held, &parameters),
            stages: Stages::new(&graph, &rows, &held, &parameters),
            jacobian: None,
            magnitudes: None,
            scales: Scales::new(Settings::new(0.0), 0.0, &[]),
            modes: Vec::new(),
            span: model.span(),
            initial: model.initial_state(),
            checks_rounding: false,
            lanes: 0,
            work: 0,
            earlier_work: 0,
            model,
            graph,
            parameters,
            held,
        }
    }

    /// Forgets all that an earlier pass left, but for the programs.
    pub fn reset(&mut self, settings: Settings) {
        self.scales = Scales::new(settings, self.span[1] - self.span[0], &self.initial);
        self.checks_rounding = false;
        self.work = 0;
        self.earlier_work = 0;
        self.jacobian.iter_mut().flatten().for_each(SparseJacobian::reset);
    }

    fn compile_jacobian(&mut self) -> Option<SparseJacobian> {
        let mut jacobian = SparseJacobian::new(&mut self.graph, &self.model.inputs(), &self.held, &self.parameters)?;
        jacobian.program.bind(&self.parameters, &self.modes);
        Some(jacobian)
    }

    /// How much rounding error each rate has at the interval's start.
    fn measure_rounding(&mut self, interval: &Interval) {
        if self.magnitudes.is_none() {
            // An ODE has no use for this variable otherwise.
            let clock = self.graph.var(Var::Space(0));
            let magnitudes = self.graph.magnitudes(&self.held, Some(clock));
            let inputs = [&self.model.inputs()[..], &[clock]].concat();
            let mut program = Program::new(&self.graph, &inputs, &magnitudes, &self.parameters);
            program.bind(&self.parameters, &self.modes);
            self.magnitudes = Some(program);
        }
        let (middle, mut sizes) = (interval.rule.count / 2, vec![0.0; self.held.len()]);
        let point: Vec<f64> = [&[interval.times[middle]], &interval.start[..], &[interval.clock()]].concat();
        self.magnitudes.iter_mut().for_each(|program| program.run(&point, &mut sizes, 1));
        self.scales.rounding = sizes.iter().map(|size| [2.0 * f64::EPSILON * size, 0.0]).collect();
        for (row, _, slope) in self.entries().into_iter().flatten().filter(|entry| entry.0 == entry.1) {
            self.scales.rounding[row][1] = slope.abs();
        }
    }

    #[inline]
    fn note_evaluation(&mut self) {
        self.work += WORK_PER_INSTRUCTION * self.rates.cost() * self.lanes;
    }
}

impl Equations for Ode<'_> {
    fn known_rows(&self) -> usize {
        self.forcing.outputs() + self.stages.spare_rows
    }

    fn set_times(&mut self, times: &[f64], known: &mut [f64]) {
        self.lanes = times.len();
        self.earlier_work += std::mem::take(&mut self.work) as u64;
        self.scales.rounding.clear();
        if self.forcing.outputs() > 0 {
            self.forcing.run(times, known, self.lanes);
        }
    }

    fn mend_times(&mut self, interval: &mut Interval) {
        forcing::mend(&mut self.forcing, interval);
    }

    fn rates(&mut self, values: &[f64], rates: &mut [f64]) {
        self.rates.run(values, rates, self.lanes);
        self.note_evaluation();
    }

    fn stages(&mut self) -> Option<&mut Stages> {
        self.note_evaluation();
        Some(&mut self.stages)
    }
}

impl Jacobian for Ode<'_> {
    fn linearize(&mut self, t: f64, state: &[f64]) -> bool {
        if self.jacobian.is_none() {
            self.jacobian = Some(self.compile_jacobian());
        }
        let Some(Some(jacobian)) = &mut self.jacobian else { return false };
        self.work += jacobian.freeze(t, state);
        true
    }

    fn stiffness(&mut self) -> f64 {
        self.jacobian.iter_mut().flatten().next().map_or(0.0, SparseJacobian::stiffness)
    }

    fn entries(&self) -> Option<Vec<(usize, usize, f64)>> {
        Some(self.jacobian.as_ref()?.as_ref()?.entries().collect())
    }

    fn factor(&mut self, shifts: &[ComplexPair]) {
        if let Some(Some(jacobian)) = &mut self.jacobian {
            self.earlier_work += jacobian.factor(shifts);
        }
    }

    fn solve(&mut self, rows: &mut [f64]) {
        if let Some(Some(jacobian)) = &self.jacobian {
            self.work += jacobian.solve(rows);
        }
    }
}

impl Weights for Ode<'_> {
    fn weigh(&mut self, interval: &Interval, weights: &mut [f64]) -> bool {
        if self.checks_rounding && self.scales.rounding.is_empty() {
            self.measure_rounding(interval);
        }
        self.scales.weigh(interval, weights)
    }

    fn note_rejected(&mut self, interval: &Interval) {
        self.scales.note_trial(interval);
    }

    fn suspect_rounding(&mut self) {
        self.checks_rounding = true;
    }
}

impl System for Ode<'_> {
    fn initial_state(&mut self) -> Result<Vec<f64>, Halt> {
        Ok(self.initial.clone())
    }

    fn hold(&mut self, switches: &Switches, _t: f64, _state: &mut Vec<f64>) {
        self.modes.clone_from(&switches.modes);
        self.stages.bind(&self.parameters, &self.modes);
        let jacobian = self.jacobian.iter_mut().flatten().map(|jacobian| &mut jacobian.program);
        for program in [&mut self.forcing, &mut self.rates].into_iter().chain(jacobian).chain(&mut self.magnitudes) {
            program.bind(&self.parameters, &self.modes);
        }
    }

    fn accept(&mut self, interval: &Interval, state: &mut Vec<f64>) -> Review {
        self.scales.accept(interval, state);
        self.checks_rounding = self.scales.is_rounding_limited;
        Review::Unchanged
    }

    fn diagnose(&mut self, t: f64, state: &[f64], earlier: Option<(f64, &[f64])>) -> Halt {
        Halt::because(diagnosis::of_ode(self.model, t, state, earlier))
    }

    fn work(&self) -> u64 {
        self.earlier_work
    }

    fn finish(&mut self, pass: &mut Pass) {
        pass.noise = std::mem::take(&mut self.scales.noise);
    }
}
