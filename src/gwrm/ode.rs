//! A model of ODEs as a system.

use super::interval::Interval;
use super::scales::Scales;
use super::settings::Settings;
use super::sweep::Sweep;
use super::switches::Switches;
use super::system::System;
use crate::inside::linalg::{ComplexPair, ShiftedLu};
use crate::inside::model::Model;
use crate::inside::program::{Graph, Id, Program, Var};
use crate::inside::result::Halt;

pub struct Ode<'a> {
    model: &'a Model,
    graph: Graph,
    parameters: Vec<f64>,
    span: [f64; 2],
    initial: Vec<f64>,
    /// The rates, with the switches held.
    held: Vec<Id>,
    /// From time to the terms that depend on nothing else. They are the same in every iteration.
    forcing: Program,
    /// From the unknowns and those terms to the rates.
    rates: Program,
    sweep: Sweep,
    /// Made when first needed, since a model that is not stiff never needs it.
    jacobian: Option<Option<Jacobian>>,
    /// To the sizes of the terms in each rate. Made when first needed.
    magnitudes: Option<Program>,
    switches: Switches,
    pub scales: Scales,
    checks_rounding: bool,
    lanes: usize,
    /// Time and the unknowns, for a program that runs at one point.
    point: Vec<f64>,
    pairs: usize,
    work: usize,
    total_work: u64,
}

struct Jacobian {
    program: Program,
    pattern: Vec<(usize, usize)>,
    values: Vec<f64>,
    lu: ShiftedLu,
    /// The last estimate of the leading eigenvector of `|J|`, and room for the next.
    leading: [Vec<f64>; 2],
}

impl<'a> Ode<'a> {
    pub fn new(model: &'a Model) -> Self {
        let (mut graph, parameters, settings) = (model.graph.clone(), model.parameter_values(), Settings::new(0.0));
        let switches = Switches::new(model, &mut graph, &model.rates(), settings.tolerance);
        let (held, inputs) = (switches.hold(&mut graph, &model.rates()), model.inputs());
        let known = graph.known_terms(&held);
        let values = [&inputs[1..], &known].concat();
        Self {
            forcing: Program::new(&graph, &inputs[..1], &known, &parameters),
            rates: Program::new(&graph, &values, &held, &parameters),
            sweep: Sweep::new(&graph, &values, &held, &parameters),
            jacobian: None,
            magnitudes: None,
            scales: Scales::new(settings, 0.0, &[]),
            span: model.span(),
            initial: model.initial_state(),
            checks_rounding: false,
            lanes: 0,
            point: vec![0.0; inputs.len()],
            pairs: 0,
            work: 0,
            total_work: 0,
            model,
            graph,
            parameters,
            held,
            switches,
        }
    }

    /// Forgets all that an earlier pass left, but for the programs.
    pub fn reset(&mut self, settings: Settings) {
        self.scales = Scales::new(settings, self.span[1] - self.span[0], &self.initial);
        self.switches.reset(settings.tolerance);
        (self.checks_rounding, self.work, self.total_work) = (false, 0, 0);
        for jacobian in self.jacobian.iter_mut().flatten() {
            jacobian.values.fill(0.0);
            jacobian.leading[0].fill(1.0);
        }
    }

    fn compile(&self, more_inputs: &[Id], outputs: &[Id]) -> Program {
        let mut program =
            Program::new(&self.graph, &[&self.model.inputs(), more_inputs].concat(), outputs, &self.parameters);
        program.bind(&self.parameters, &self.switches.modes);
        program
    }

    fn compile_jacobian(&mut self) -> Option<Jacobian> {
        let (mut pattern, mut entries) = (Vec::new(), Vec::new());
        for (row, gradient) in self.graph.gradients(&self.held, Var::is_state)?.into_iter().enumerate() {
            for (var, entry) in gradient {
                if let Var::State(column, _) = var {
                    pattern.push((row, column as usize));
                    entries.push(entry);
                }
            }
        }
        let (lu, ones) = (ShiftedLu::new(self.held.len(), &pattern)?, vec![1.0; self.held.len()]);
        Some(Jacobian {
            program: self.compile(&[], &entries),
            pattern,
            values: vec![0.0; entries.len()],
            lu,
            leading: [ones.clone(), ones],
        })
    }

    /// How much rounding error each rate has at the interval's start.
    fn measure_rounding(&mut self, interval: &Interval) {
        if self.magnitudes.is_none() {
            // An ODE has no use for this variable otherwise.
            let clock = self.graph.var(Var::Space(0));
            let magnitudes = self.graph.magnitudes(&self.held, Some(clock));
            self.magnitudes = Some(self.compile(&[clock], &magnitudes));
        }
        let (middle, mut sizes) = (interval.rule.count / 2, vec![0.0; self.held.len()]);
        let point: Vec<f64> = [&[interval.times[middle]], &interval.start[..], &[interval.clock()]].concat();
        self.magnitudes.iter_mut().for_each(|program| program.run(&point, &mut sizes, 1));
        self.scales.rounding = sizes.iter().map(|size| [2.0 * f64::EPSILON * size, 0.0]).collect();
        for (row, _, slope) in self.jacobian().into_iter().flatten().filter(|entry| entry.0 == entry.1) {
            self.scales.rounding[row][1] = slope.abs();
        }
    }
}

impl System for Ode<'_> {
    fn start(&mut self) -> Result<Vec<f64>, Halt> {
        let (t, mut state) = (self.span[0], self.initial.clone());
        self.switches.start(t, &state);
        self.rebind(t, &mut state)?;
        Ok(state)
    }

    fn known_rows(&self) -> usize {
        self.forcing.outputs() + self.sweep.spare_rows
    }

    fn set_times(&mut self, times: &[f64], known: &mut [f64]) {
        self.lanes = times.len();
        self.total_work += std::mem::take(&mut self.work) as u64;
        self.scales.rounding.clear();
        if self.forcing.outputs() > 0 {
            self.forcing.run(times, known, self.lanes);
        }
    }

    /// Interpolates between the two numbers that each true time lies between. Where they differ by much, as at a
    /// pole, that would tell nothing.
    fn mend_times(&mut self, interval: &mut Interval) {
        let Interval { t, h, rule, ref times, ref mut values, .. } = *interval;
        let lost: Vec<f64> = times.iter().zip(&rule.fractions).map(|(time, part)| h * part - (time - t)).collect();
        let neighbour = |(time, lost): (&f64, &f64)| if *lost > 0.0 { time.next_up() } else { time.next_down() };
        let neighbours: Vec<f64> = times.iter().zip(&lost).map(neighbour).collect();
        let mut there = vec![0.0; self.forcing.outputs() * self.lanes];
        self.forcing.run(&neighbours, &mut there, self.lanes);
        for (row, there) in values.chunks_mut(self.lanes).skip(self.held.len()).zip(there.chunks(self.lanes)) {
            let most = 1e-2 * crate::inside::linalg::largest(row);
            for (k, (here, there)) in row.iter_mut().zip(there).enumerate() {
                if (there - *here).abs() <= most {
                    *here += (there - *here) * (lost[k] / (neighbours[k] - times[k]));
                }
            }
        }
    }

    fn rates(&mut self, values: &[f64], rates: &mut [f64]) {
        self.rates.run(values, rates, self.lanes);
        self.work += 2 * self.rates.cost() * self.lanes;
    }

    fn sweep(&mut self) -> Option<&mut Sweep> {
        self.work += 2 * self.rates.cost() * self.lanes;
        Some(&mut self.sweep)
    }

    fn linearize(&mut self, t: f64, state: &[f64]) -> bool {
        if self.jacobian.is_none() {
            self.jacobian = Some(self.compile_jacobian());
        }
        let Some(Some(jacobian)) = &mut self.jacobian else { return false };
        self.point[0] = t;
        self.point[1..].copy_from_slice(state);
        jacobian.program.run(&self.point, &mut jacobian.values, 1);
        jacobian.values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
        self.work += 8 * jacobian.program.cost();
        true
    }

    /// The spectral radius of `|J|`, by power iteration. Unlike a norm, it does not depend on the unknowns' units.
    fn stiffness(&mut self) -> f64 {
        let Some(Some(Jacobian { pattern, values, leading: [vector, image], .. })) = &mut self.jacobian else {
            return 0.0;
        };
        // An oscillator's iterates alternate, so the growth is taken over two steps.
        let mut growths = [0.0; 2];
        for step in 0..4 {
            image.fill(1e-200);
            pattern.iter().zip(&*values).for_each(|(&(row, column), value)| image[row] += value.abs() * vector[column]);
            growths[step % 2] = crate::inside::linalg::largest(image);
            vector.iter_mut().zip(&*image).for_each(|(entry, new)| *entry = new / growths[step % 2]);
        }
        growths[0].sqrt() * growths[1].sqrt()
    }

    fn jacobian(&self) -> Option<Vec<(usize, usize, f64)>> {
        let Jacobian { pattern, values, .. } = self.jacobian.as_ref()?.as_ref()?;
        Some(pattern.iter().zip(values).map(|(&(row, column), &value)| (row, column, value)).collect())
    }

    fn factor(&mut self, shifts: &[ComplexPair]) {
        if let Some(Some(jacobian)) = &mut self.jacobian {
            jacobian.lu.factor(&jacobian.values, shifts);
            self.pairs = shifts.len();
            self.total_work += 8 * self.pairs as u64 * jacobian.lu.work()[0] as u64;
        }
    }

    fn solve(&mut self, rows: &mut [f64]) {
        if let Some(Some(jacobian)) = &self.jacobian {
            jacobian.lu.solve(rows);
            self.work += 8 * self.pairs * jacobian.lu.work()[1];
        }
    }

    fn weigh(&mut self, interval: &Interval, weights: &mut [f64]) -> bool {
        if self.checks_rounding && self.scales.rounding.is_empty() {
            self.measure_rounding(interval);
        }
        self.scales.weigh(interval, weights)
    }

    fn reject(&mut self, interval: &Interval) {
        self.scales.note_trial(interval);
    }

    fn struggle(&mut self) {
        self.checks_rounding = true;
    }

    fn accept(&mut self, interval: &Interval, state: &mut Vec<f64>) -> bool {
        self.scales.accept(interval, state);
        self.checks_rounding = self.scales.is_rounding_limited;
        false
    }

    fn switches(&mut self) -> &mut Switches {
        &mut self.switches
    }

    fn rebind(&mut self, _t: f64, _state: &mut Vec<f64>) -> Result<(), Halt> {
        let jacobian = self.jacobian.iter_mut().flatten().map(|jacobian| &mut jacobian.program);
        self.sweep.bind(&self.parameters, &self.switches.modes);
        for program in [&mut self.forcing, &mut self.rates].into_iter().chain(jacobian).chain(&mut self.magnitudes) {
            program.bind(&self.parameters, &self.switches.modes);
        }
        Ok(())
    }

    fn diagnose(&mut self, t: f64, state: &[f64], earlier: Option<(f64, &[f64])>) -> Halt {
        Halt::because(super::diagnosis::of_ode(self.model, t, state, earlier))
    }

    fn work(&self) -> u64 {
        self.total_work
    }
}
