//! What events do as their conditions turn true.

use super::rhythm::Rhythm;
use crate::inside::model::Model;
use crate::inside::program::{Graph, Id, Program};
use crate::inside::result::{Firing, Halt};

/// As a share of the span.
const PAUSE: f64 = 1e-11;

pub struct Trigger {
    was_true: bool,
    /// For one that fires as its condition changes either way: the time after firing in which it does not. The guard
    /// of a ball that bounces changes back at once, and that is no second crossing.
    pause: Option<f64>,
    pub spelling: String,
    targets: Vec<usize>,
    /// From the unknowns and time to what the targets get.
    values: Program,
    stop: bool,
    rhythm: Rhythm,
}

pub struct Events {
    pub triggers: Vec<Trigger>,
    pub firings: Vec<Firing>,
    pub has_stopped: bool,
}

impl Events {
    pub fn new(model: &Model, graph: &Graph, inputs: &[Id], parameters: &[f64]) -> Self {
        let length = if model.events.is_empty() { 0.0 } else { model.length() };
        let triggers = model.events.iter().map(|event| {
            let (targets, values): (Vec<usize>, Vec<Id>) = event.assignments.iter().copied().unzip();
            Trigger {
                was_true: false,
                pause: event.fires_either_way(graph).then_some(PAUSE * length),
                spelling: event.spelling.clone(),
                targets,
                values: Program::new(graph, inputs, &values, parameters),
                stop: event.stop,
                rhythm: Rhythm::default(),
            }
        });
        Self { triggers: triggers.collect(), firings: Vec::new(), has_stopped: false }
    }

    /// An event that is true at the start waits until it has been false.
    pub fn start(&mut self, t: f64, conditions: &[f64]) {
        self.firings.clear();
        self.has_stopped = false;
        for (trigger, &holds) in self.triggers.iter_mut().zip(conditions) {
            trigger.was_true = holds != 0.0;
            trigger.rhythm = Rhythm::default();
            trigger.rhythm.last = Some(t);
        }
    }

    /// Fires, in the text's order, all whose conditions have turned true. False if there is none.
    ///
    /// Each reads the values from before, but sees earlier changes to the unknowns that it assigns itself. So two
    /// doses add, and two events that swap values still do.
    pub fn fire(&mut self, t: f64, conditions: &[f64], state: &mut [f64]) -> Result<bool, Halt> {
        let fired = self.firings.len();
        let mut before = Vec::new();
        for (event, (trigger, &holds)) in self.triggers.iter_mut().zip(conditions).enumerate() {
            if !trigger.turns(t, holds != 0.0) {
                continue;
            }
            if before.is_empty() {
                before = [&*state, &[t]].concat();
            }
            trigger.assign(t, before.clone(), state)?;
            self.firings.push(Firing { t, event });
            self.has_stopped |= trigger.stop;
        }
        Ok(self.firings.len() > fired)
    }
}

impl Trigger {
    /// Whether it would fire if its guard came from the other side once more.
    pub fn is_spent(&self) -> bool {
        self.was_true || self.pause.is_some()
    }

    /// Takes note of the condition's value, and tells whether that fires it.
    fn turns(&mut self, t: f64, holds: bool) -> bool {
        let has_changed = std::mem::replace(&mut self.was_true, holds) != holds;
        let is_paused = |pause: f64| self.rhythm.last.is_some_and(|last| (t - last).abs() <= pause);
        has_changed && self.pause.map_or(holds, |pause| !is_paused(pause))
    }

    fn assign(&mut self, t: f64, mut seen: Vec<f64>, state: &mut [f64]) -> Result<(), Halt> {
        self.targets.iter().for_each(|&target| seen[target] = state[target]);
        let mut values = vec![0.0; self.targets.len()];
        self.values.run(&seen, &mut values, 1);
        let spelling = &self.spelling;
        if self.rhythm.piles_up(t) {
            let cause = format!("the event `{spelling}` fires ever faster, so that endlessly many pile up here");
            return Err(Halt::because(cause));
        } else if values.iter().any(|value| !value.is_finite()) {
            return Err(Halt::because(format!("the event `{spelling}` assigns a value that is not a finite number")));
        }
        self.targets.iter().zip(values).for_each(|(&target, value)| state[target] = value);
        Ok(())
    }
}
