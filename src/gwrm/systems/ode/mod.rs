//! A model of ODEs as a system.

mod constraints;
mod floors;
mod forcing;
mod jacobian;
mod programs;
mod scales;

use super::diagnosis;
use super::system::{Review, System};
use crate::inside::gwrm::interval::{Equations, Interval, Jacobian, Stages, Weights};
use crate::inside::gwrm::settings::Settings;
use crate::inside::gwrm::watch::Switches;
use crate::inside::linalg::ComplexPair;
use crate::inside::model::{Model, Supplement};
use crate::inside::result::{Halt, Pass};
use constraints::Keeper;
use floors::Floors;
use programs::Programs;
use scales::Scales;
use std::collections::BTreeMap;

/// An instruction at one node costs about this many multiplications.
const WORK_PER_INSTRUCTION: usize = 2;
/// Programs are kept for this many of the switches' regimes besides the present one.
const MOST_IDLE: usize = 64;

pub struct Ode<'a> {
    model: &'a Model,
    initial: Vec<f64>,
    keeper: Option<Keeper<'a>>,
    programs: Programs,
    /// The switches' regime that those are for, and whether they are wide.
    compiled_for: (usize, bool),
    idle: BTreeMap<(usize, bool), Programs>,
    /// Whether this pass computes with wide exponents where a rate overflows.
    is_wide: bool,
    /// Whether it has stopped where that would help.
    pub has_overflowed: bool,
    /// The noise in each unknown as the rates read it, beyond its own rounding. Empty unless some are lags.
    pub noise: Vec<f64>,
    scales: Scales,
    checks_rounding: bool,
    /// Whether the Jacobian has been factored for the present interval.
    is_factored: bool,
    lanes: usize,
    /// In the present interval, and before it.
    work: usize,
    earlier_work: u64,
}

impl<'a> Ode<'a> {
    pub fn new(model: &'a Model, supplement: Option<&'a Supplement>, switches: &Switches) -> Self {
        let keeper = match supplement {
            Some(Supplement::Constraints(constraints)) => Some(Keeper::new(model, constraints, switches)),
            _ => None,
        };
        Self {
            model,
            keeper,
            initial: model.initial_state(),
            programs: compile(model, switches, false),
            compiled_for: (switches.present, false),
            idle: BTreeMap::new(),
            is_wide: false,
            has_overflowed: false,
            noise: Vec::new(),
            scales: Scales::new(Settings::new(0.0), &[]),
            checks_rounding: false,
            is_factored: false,
            lanes: 0,
            work: 0,
            earlier_work: 0,
        }
    }

    /// Forgets all that an earlier pass left, but for the programs.
    pub fn reset(&mut self, settings: Settings, is_wide: bool) {
        self.scales = Scales::new(settings, &self.initial);
        self.is_wide = is_wide;
        self.has_overflowed = false;
        self.checks_rounding = false;
        self.work = 0;
        self.earlier_work = 0;
        self.idle.values_mut().chain([&mut self.programs]).for_each(Programs::reset);
    }

    #[cold]
    fn measure_rounding(&mut self, interval: &Interval) -> Floors {
        let t = interval.times[interval.rule.count / 2];
        let magnitudes = self.programs.magnitudes(t, &interval.start, interval.clock());
        let jacobian = self.programs.compiled_jacobian().map(|jacobian| jacobian.entries_at(t, &interval.start));
        let mut floors = Floors::new(interval.h, &magnitudes, jacobian.unwrap_or_default(), &self.noise);
        if let Some(jacobian) = self.programs.jacobian().filter(|_| self.is_factored) {
            let turnover = magnitudes.iter().map(|size| size * interval.h.abs());
            floors.add_conserved(&jacobian.lasting(turnover), &interval.start);
        }
        floors
    }

    #[inline]
    fn note_evaluation(&mut self) {
        self.work += WORK_PER_INSTRUCTION * self.programs.rates.cost() * self.lanes;
    }
}

fn compile(model: &Model, switches: &Switches, is_wide: bool) -> Programs {
    Programs::new(switches.graph.clone(), model.inputs(), &switches.regime().rates, &switches.held.parameters, is_wide)
}

impl Equations for Ode<'_> {
    fn known_rows(&self) -> usize {
        self.programs.forcing.outputs() + self.programs.stages.spare_rows
    }

    fn set_times(&mut self, times: &[f64], known: &mut [f64]) {
        self.lanes = times.len();
        self.earlier_work += std::mem::take(&mut self.work) as u64;
        self.scales.rounding = None;
        self.is_factored = false;
        if self.programs.forcing.outputs() > 0 {
            self.programs.forcing.run(times, known, self.lanes);
        }
    }

    fn mend_times(&mut self, interval: &mut Interval) {
        forcing::mend(&mut self.programs.forcing, interval);
    }

    fn rates(&mut self, values: &[f64], rates: &mut [f64]) {
        self.programs.rates.run(values, rates, self.lanes);
        self.note_evaluation();
    }

    fn stages(&mut self) -> Option<&mut Stages> {
        self.note_evaluation();
        Some(&mut self.programs.stages)
    }
}

impl Jacobian for Ode<'_> {
    fn linearize(&mut self, t: f64, state: &[f64]) -> bool {
        let Some(jacobian) = self.programs.compiled_jacobian() else { return false };
        self.work += jacobian.freeze(t, state);
        true
    }

    fn stiffness(&mut self) -> f64 {
        self.programs.compiled_jacobian().map_or(0.0, |jacobian| jacobian.stiffness())
    }

    fn entries(&self) -> Option<Vec<(usize, usize, f64)>> {
        Some(self.programs.jacobian()?.entries().collect())
    }

    fn factor(&mut self, shifts: &[ComplexPair]) {
        self.is_factored = true;
        self.earlier_work += self.programs.compiled_jacobian().map_or(0, |jacobian| jacobian.factor(shifts));
    }

    fn solve(&mut self, rows: &mut [f64]) {
        self.work += self.programs.jacobian().map_or(0, |jacobian| jacobian.solve(rows));
    }
}

impl Weights for Ode<'_> {
    fn weigh(&mut self, interval: &Interval, weights: &mut [f64]) -> bool {
        if self.checks_rounding && self.scales.rounding.is_none() {
            self.scales.rounding = Some(self.measure_rounding(interval));
        }
        self.scales.weigh(interval, weights)
    }

    fn floors(&self) -> &[f64] {
        &self.scales.floors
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
        self.keeper.as_ref().map_or_else(|| Ok(self.initial.clone()), |keeper| keeper.start(&self.initial))
    }

    fn hold(&mut self, switches: &Switches, _t: f64, _state: &mut Vec<f64>) {
        let wanted = (switches.present, self.is_wide);
        if wanted != self.compiled_for {
            let programs = self.idle.remove(&wanted).unwrap_or_else(|| compile(self.model, switches, self.is_wide));
            if self.idle.len() == MOST_IDLE {
                self.idle.pop_last();
            }
            let old = std::mem::replace(&mut self.programs, programs);
            self.idle.insert(std::mem::replace(&mut self.compiled_for, wanted), old);
            self.programs.reset();
        }
        self.programs.bind(&switches.modes);
        self.keeper.iter_mut().for_each(|keeper| keeper.bind(switches));
    }

    fn project(&mut self, t: f64, weights: &[f64], state: &mut [f64]) {
        if let Some(keeper) = &mut self.keeper {
            keeper.project(t, weights, state);
            self.work += WORK_PER_INSTRUCTION * keeper.cost() * self.lanes;
        }
    }

    fn restart(&mut self, t: f64, weights: &[f64], state: &mut [f64]) -> Result<bool, Halt> {
        self.keeper.as_mut().map_or(Ok(false), |keeper| keeper.restart(t, weights, state))
    }

    fn accept(&mut self, interval: &Interval, state: &mut Vec<f64>) -> Review {
        self.scales.accept(interval, state);
        self.checks_rounding = self.scales.is_rounding_limited;
        Review::Unchanged
    }

    fn diagnose(&mut self, t: f64, state: &[f64], earlier: Option<(f64, &[f64])>) -> Halt {
        self.has_overflowed = diagnosis::is_near_overflow(self.model, t, state);
        let by_constraints = self.keeper.as_ref().and_then(|keeper| keeper.diagnose(t, state, earlier));
        by_constraints.unwrap_or_else(|| Halt::because(diagnosis::of_ode(self.model, t, state, earlier)))
    }

    fn work(&self) -> u64 {
        self.earlier_work
    }

    fn finish(&mut self, pass: &mut Pass) {
        pass.noise = std::mem::take(&mut self.scales.noise);
    }
}
