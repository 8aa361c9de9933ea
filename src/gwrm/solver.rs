//! One pass over a model, with the system that suits its kind.

use super::march::march;
use super::march::tuning::Tuning;
use super::settings::Settings;
use super::systems::{Fields, Ode};
use super::watch::Watch;
use crate::inside::model::Model;
use crate::inside::program::Graph;
use crate::inside::result::{Listener, Pass};

/// An ODE's intervals get this share of the tolerance, where that is `LOOSE_TOLERANCE` or more.
const ODE_MARGIN: f64 = 0.03;
const LOOSE_TOLERANCE: f64 = 3e-7;
/// At tighter ones the share falls as the eighth root, down to this part of it.
const LEAST_PART_OF_MARGIN: f64 = 0.1;

/// An ODE's errors tend to pile up where a PDE's are damped. A digit more costs a fifth more, and often saves a pass.
/// At the higher orders of a tight tolerance it costs less, and that pass more. Empirical.
fn ode_margin(tolerance: f64) -> f64 {
    let eighth_root = (tolerance / LOOSE_TOLERANCE).sqrt().sqrt().sqrt();
    ODE_MARGIN * eighth_root.clamp(LEAST_PART_OF_MARGIN, 1.0)
}

enum Kind<'a> {
    Ode(Box<Ode<'a>>),
    /// A PDE's system depends on the settings, and is made from this graph for each pass.
    Fields(Graph),
}

/// A model compiled for GWRM. Its passes share that work, and nothing that affects their numbers.
pub struct Solver<'a> {
    model: &'a Model,
    watch: Watch,
    kind: Kind<'a>,
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut graph = model.graph.clone();
        let watch = Watch::new(model, &mut graph);
        let kind = match model.space.is_empty() {
            true => Kind::Ode(Box::new(Ode::new(model, graph, &watch.switches))),
            false => Kind::Fields(graph),
        };
        Self { model, watch, kind }
    }

    /// One pass over the model's span, with no check of its global error. `guide` is a coarser pass to start from.
    pub fn solve(&mut self, mut settings: Settings, guide: Option<&Pass>, listener: &mut Listener) -> Pass {
        match &mut self.kind {
            Kind::Ode(ode) => {
                if settings.paper.is_none() {
                    settings.tolerance *= ode_margin(settings.tolerance);
                }
                ode.reset(settings);
                march(ode.as_mut(), &mut self.watch, Tuning::of_ode(settings, guide), settings, guide, listener)
            }
            Kind::Fields(graph) => {
                let mut fields = Fields::new(self.model, graph.clone(), &self.watch.switches, settings);
                march(&mut fields, &mut self.watch, Tuning::of_fields(settings), settings, None, listener)
            }
        }
    }
}

/// A single pass of a new [`Solver`].
pub fn solve(model: &Model, settings: Settings, listener: &mut Listener) -> Pass {
    Solver::new(model).solve(settings, None, listener)
}
