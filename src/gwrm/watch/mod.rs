//! The hazards that an interval's own error estimate cannot see.

mod bounce;
mod bumps;
mod pulses;
mod rhythm;
mod switches;

pub use pulses::Pulses;
pub use switches::{Crossing, Switches};

use super::interval::Rule;
use super::settings::Settings;
use crate::inside::model::Model;
use crate::inside::program::{Graph, Id};
use crate::inside::result::Pass;

pub struct Watch {
    pub span: [f64; 2],
    pub switches: Switches,
    pulses: Pulses,
}

impl Watch {
    pub fn new(model: &Model, graph: &mut Graph) -> Self {
        let roots: Vec<Id> = model.rates().into_iter().chain(model.boundaries.iter().map(|b| b.residual)).collect();
        Self { span: model.span(), switches: Switches::new(model, graph, &roots, 0.0), pulses: Pulses::new(model) }
    }

    pub fn reset(&mut self, settings: Settings) {
        self.switches.reset(settings.tolerance);
        self.pulses.work = 0;
    }

    #[inline]
    pub fn limit(&mut self, t: f64, h: f64, rule: &Rule) -> f64 {
        self.pulses.clear_length(t, h, rule)
    }

    #[inline]
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.pulses.work) + self.switches.cost()
    }

    pub fn finish(&mut self, pass: &mut Pass) {
        pass.events = std::mem::take(&mut self.switches.firings);
        pass.may_drift = self.switches.reads_state();
    }
}
