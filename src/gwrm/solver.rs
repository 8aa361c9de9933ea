//! One pass over a model, with the system that suits its kind.

use super::march::march;
use super::march::tuning::Tuning;
use super::schedule::{self, Leg};
use super::settings::Settings;
use super::systems::{Delayed, Fields, Ode, Roughness, Stance, System};
use super::verify::{Climbed, Verified};
use super::watch::Watch;
use crate::inside::model::{Couplings, Model, Supplement};
use crate::inside::result::{Doubt, Listener, Pass};

/// An ODE's intervals get this share of the tolerance, where that is `LOOSE_TOLERANCE` or more.
const ODE_MARGIN: f64 = 0.03;
const LOOSE_TOLERANCE: f64 = 3e-7;
/// At tighter ones the share falls as the eighth root, down to this part of it.
const LEAST_PART_OF_MARGIN: f64 = 0.1;
/// A pass gets further than another if it covers this many times as much.
const FURTHER: f64 = 1.001;

/// An ODE's errors tend to pile up where a PDE's are damped. A digit more costs a fifth more, and often saves a pass.
/// At the higher orders of a tight tolerance it costs less, and that pass more. Empirical.
fn ode_margin(tolerance: f64) -> f64 {
    let eighth_root = (tolerance / LOOSE_TOLERANCE).sqrt().sqrt().sqrt();
    ODE_MARGIN * eighth_root.clamp(LEAST_PART_OF_MARGIN, 1.0)
}

/// A model compiled for GWRM. Its passes share that work, and nothing that affects their numbers.
pub struct Solver<'a> {
    model: &'a Model,
    kind: Kind<'a>,
    pass: MakePass,
}

/// Held as a pointer, so that a program that only solves ODEs is linked without the solver of fields.
type MakePass = fn(&mut Compiled, Settings, Option<&Pass>, &mut Listener) -> Pass;

enum Kind<'a> {
    Whole(Box<Compiled<'a>>),
    Scheduled(Vec<Leg>),
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self::supplemented(model, None)
    }

    /// For a model that may have constraints or delays.
    pub(crate) fn supplemented(model: &'a Model, supplement: Option<&'a Supplement>) -> Self {
        Self {
            pass: |compiled, settings, guide, listener| compiled.solve(settings, guide, listener),
            ..Self::of_ode(model, supplement)
        }
    }

    /// For a model without space.
    pub(crate) fn of_ode(model: &'a Model, supplement: Option<&'a Supplement>) -> Self {
        let pass: MakePass = |compiled, settings, guide, listener| compiled.solve_ode(settings, guide, listener);
        let legs = supplement.is_none().then(|| schedule::legs(model)).flatten();
        let whole = || Kind::Whole(Box::new(Compiled::new(model, supplement)));
        Self { model, kind: legs.map_or_else(whole, Kind::Scheduled), pass }
    }

    /// One pass over the model's span, with no check of its global error. `guide` is a coarser pass to start from.
    pub fn solve(&mut self, settings: Settings, guide: Option<&Pass>, listener: &mut Listener) -> Pass {
        match &mut self.kind {
            Kind::Whole(compiled) => (self.pass)(compiled, settings, guide, listener),
            Kind::Scheduled(legs) => {
                // Each leg follows nothing, but takes its number of nodes from the coarser pass.
                let guide = guide.map(|pass| Pass { nodes: pass.nodes, ..Pass::default() });
                let mut solve = |model: &Model, settings| {
                    let mut compiled = Compiled::new(model, None);
                    let pass = (self.pass)(&mut compiled, settings, guide.as_ref(), &mut |_, _| {});
                    (pass, compiled.watch.last_state)
                };
                schedule::run(self.model, legs, settings, &mut solve, listener)
            }
        }
    }

    /// Says what the next passes over a PDE do if its solution is not smooth.
    pub(crate) fn take_stance(&mut self, stance: Stance) {
        if let Kind::Whole(compiled) = &mut self.kind {
            compiled.stance = stance;
        }
    }

    /// What the passes so far have met.
    pub(crate) fn roughness(&self) -> Option<Roughness> {
        if let Kind::Whole(compiled) = &self.kind { compiled.roughness } else { None }
    }

    /// The last pass, with what is known of it.
    pub(crate) fn climbed(&self, pass: Pass) -> Climbed {
        match &self.kind {
            Kind::Whole(compiled) => Climbed { pass, work: compiled.work, doubt: compiled.doubt.clone() },
            Kind::Scheduled(_) => Climbed { pass, work: 0, doubt: None },
        }
    }

    /// Lowers the trust in a checked result to what its last pass knew.
    pub(crate) fn add_doubt(&self, verified: &mut Verified) {
        if let Kind::Whole(compiled) = &self.kind {
            compiled.doubt.iter().for_each(|doubt| verified.doubt(doubt, compiled.watch.span[0]));
        }
    }
}

struct Compiled<'a> {
    model: &'a Model,
    supplement: Option<&'a Supplement>,
    watch: Watch,
    /// A PDE's system depends on the settings, and is made for each pass.
    ode: Option<Ode<'a>>,
    /// Of the last pass.
    doubt: Option<Doubt>,
    work: u64,
    stance: Stance,
    roughness: Option<Roughness>,
}

impl<'a> Compiled<'a> {
    fn new(model: &'a Model, supplement: Option<&'a Supplement>) -> Self {
        let watch = Watch::new(model, supplement);
        let ode = model.space.is_empty().then(|| Ode::new(model, supplement, &watch.switches));
        Self { model, supplement, watch, ode, doubt: None, work: 0, stance: Stance::Persist, roughness: None }
    }

    fn solve(&mut self, settings: Settings, guide: Option<&Pass>, listener: &mut Listener) -> Pass {
        if self.ode.is_none() {
            if self.stance == Stance::Report && self.roughness.is_some_and(|roughness| !roughness.fades()) {
                return Pass::default();
            }
            let plain = Couplings::plain(self.model);
            let couplings = self.supplement.and_then(Supplement::couplings).unwrap_or(&plain);
            let model = couplings.for_tolerance(self.model, settings.tolerance);
            let mut fields = Fields::new(&model, couplings, &self.watch.switches, settings);
            if couplings.is_steady {
                return fields.steady_pass();
            }
            fields.take_stance(self.stance);
            let pass = march(&mut fields, &mut self.watch, Tuning::of_fields(settings), settings, None, listener);
            self.work = fields.work();
            self.roughness = fields.rough.found.or(self.roughness);
            self.doubt = fields.doubt;
            return pass;
        }
        self.solve_ode(settings, guide, listener)
    }

    fn solve_ode(&mut self, mut settings: Settings, guide: Option<&Pass>, listener: &mut Listener) -> Pass {
        let ode = self.ode.as_mut().expect("the model has no space");
        if settings.paper.is_none() {
            settings.tolerance *= ode_margin(settings.tolerance);
        }
        ode.reset(settings, false);
        if let Some(Supplement::Delays(delays)) = self.supplement {
            let mut system = Delayed::new(self.model, delays, ode, &self.watch.switches);
            return march(&mut system, &mut self.watch, Tuning::of_delays(settings, guide), settings, guide, listener);
        }
        let tuning = Tuning::of_ode(settings, guide);
        let plain = march(ode, &mut self.watch, tuning, settings, guide, listener);
        if !ode.has_overflowed {
            return plain;
        }
        // Wide exponents are slow, and are kept for a pass that they take further.
        ode.reset(settings, true);
        let wide = march(ode, &mut self.watch, tuning, settings, guide, listener);
        let [start, _] = self.watch.span;
        let reach = |pass: &Pass| pass.solution.span().map_or(0.0, |[_, end]| (end - start).abs());
        if wide.halt.is_none() || reach(&wide) > FURTHER * reach(&plain) { wide } else { plain }
    }
}

/// A single pass of a new [`Solver`].
pub fn solve(model: &Model, settings: Settings, listener: &mut Listener) -> Pass {
    Solver::new(model).solve(settings, None, listener)
}
