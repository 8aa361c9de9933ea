//! The hazards that an interval's own error estimate cannot see. Two passes would share an error that comes of one.
//!
//! ```text
//! switches ─ jumps, kinks, events and sliding: they cut an interval
//! passages, domains, growth ─ an ODE's watchers: they shorten it
//! lookout ─ narrow features in a box of coordinates or parameters, for those who sample one
//! ```

mod domains;
mod growth;
mod lookout;
mod passages;
mod switches;
mod watcher;

pub use lookout::{Axes, Lookout, MOST_AXES, Point, Region};
pub use switches::{Crossing, Switches};
pub use watcher::Verdict;

use super::interval::{Interval, Iteration, Jacobian};
use super::settings::Settings;
use crate::inside::model::{Model, Supplement};
use crate::inside::result::{Halt, Pass, Piece};
use domains::Domains;
use growth::Growth;
use passages::Passages;
use watcher::{Trial, Watcher};

/// How an interval was solved.
#[derive(Clone, Copy)]
pub struct Solving {
    pub iteration: Iteration,
    pub iterations: usize,
    /// Whether it lies within an interval of a coarser pass.
    pub is_guided: bool,
    /// Whether a barrier has been met since the last switch.
    pub is_delicate: bool,
}

pub struct Watch {
    pub span: [f64; 2],
    pub switches: Switches,
    pub growth: Growth,
    /// Where the last pass ended. `None` if an event stopped it.
    pub last_state: Option<Vec<f64>>,
    is_ode: bool,
    /// For each of the switches' regimes that has been met.
    passages: Vec<Option<Passages>>,
    domains: Option<Domains>,
    work: u64,
}

impl Watch {
    pub fn new(model: &Model, supplement: Option<&Supplement>) -> Self {
        let mut switches = Switches::new(model, supplement);
        let Switches { graph, held, strict_roots, radicals, .. } = &mut switches;
        Self {
            span: model.span(),
            domains: Domains::new(graph, &held.inputs, strict_roots, radicals, &held.parameters),
            growth: Growth::default(),
            is_ode: model.space.is_empty(),
            last_state: None,
            passages: Vec::new(),
            work: 0,
            switches,
        }
    }

    /// Begins a pass.
    pub fn start(&mut self, state: &[f64], settings: Settings) {
        let [start, end] = self.span;
        self.switches.start(start, state, settings.tolerance);
        // The paper's mode chooses its lengths by criterion (28), whatever may grow.
        let heeds_growth = self.is_ode && settings.paper.is_none();
        self.growth = Growth::new(end - start, if heeds_growth { state.len() } else { 0 });
        self.domains.iter_mut().for_each(Domains::reset);
        self.work = 0;
    }

    /// Gives the watchers the switches' present modes.
    pub fn hold(&mut self) {
        let Switches { graph, held, regimes, present, modes, .. } = &mut self.switches;
        for regime in regimes.iter().skip(self.passages.len()).filter(|_| self.is_ode) {
            self.passages.push(Passages::new(graph, &held.inputs, &regime.rates, &regime.guards, &held.parameters));
        }
        for watcher in watchers(&mut self.passages, *present, &mut self.domains, &mut self.growth) {
            watcher.bind(&held.parameters, modes);
        }
    }

    /// Asks each watcher about an interval that a switch will cut at `until`.
    #[inline]
    pub fn inspect(
        &mut self,
        (interval, piece): (&Interval, &Piece),
        Solving { iteration, iterations, is_guided, is_delicate }: Solving,
        until: f64,
        jacobian: &mut dyn Jacobian,
    ) -> Verdict {
        if !self.is_ode {
            return Verdict::Keep;
        }
        let Switches { graph, held, present, modes, .. } = &mut self.switches;
        let parameters = &held.parameters;
        let mut trial = Trial {
            interval,
            piece,
            iteration,
            iterations,
            is_guided,
            is_delicate,
            until,
            jacobian,
            graph,
            parameters,
            modes,
            work: 0,
        };
        let verdict = watchers(&mut self.passages, *present, &mut self.domains, &mut self.growth)
            .map(|watcher| watcher.inspect(&mut trial))
            .find(|&verdict| verdict != Verdict::Keep);
        self.work += trial.work;
        verdict.unwrap_or(Verdict::Keep)
    }

    /// Changes the modes and fires the events at a crossing. `h` is the length of the interval that it cut.
    pub fn cross(&mut self, crossing: Crossing, h: f64, state: &mut [f64]) -> Result<(), Halt> {
        let before = state.to_vec();
        self.switches.cross(crossing, h, state)?;
        self.growth.note_change(&before, state);
        Ok(())
    }

    /// Does so after unknowns have jumped from their values `before`.
    pub fn follow_jump(&mut self, t: f64, before: &[f64], state: &mut [f64]) -> Result<(), Halt> {
        self.switches.follow_jump(t, before, state)?;
        self.growth.note_change(before, state);
        Ok(())
    }

    /// Multiplications, roughly, for one more interval.
    #[inline]
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + self.switches.cost()
    }

    pub fn finish(&mut self, pass: &mut Pass, state: Vec<f64>) {
        self.last_state = (!self.switches.events.has_stopped).then_some(state);
        pass.events = std::mem::take(&mut self.switches.events.firings);
        pass.may_drift = self.switches.reads_state();
    }
}

/// In the order in which they are asked. Growth moves the frozen Jacobian, and so comes last.
#[inline]
fn watchers<'a>(
    passages: &'a mut [Option<Passages>],
    regime: usize,
    domains: &'a mut Option<Domains>,
    growth: &'a mut Growth,
) -> impl Iterator<Item = &'a mut dyn Watcher> {
    let passages = passages.get_mut(regime).and_then(Option::as_mut).map(|watcher| watcher as &mut dyn Watcher);
    let domains = domains.as_mut().map(|watcher| watcher as &mut dyn Watcher);
    passages.into_iter().chain(domains).chain([growth as &mut dyn Watcher])
}
