//! How the sensitivities jump where a switch changes or an event fires.
//!
//! 1. The guard `g` that meets its level there moves the joint's time by `τ = -(g_x S + g_p) / (g_t + g_x f)`.
//! 2. The state at the moving joint changes by `S + f τ`, with the rates `f` from before.
//! 3. An event's assignment `h` makes `h_x S + h_p + h_t τ` of that.
//! 4. Back at a fixed time it is `S - f τ`, with the rates from after.

use super::rewrite::{Rewritten, Varying};

/// A guard is at its level if it would reach that within this share of the span.
const AT_LEVEL: f64 = 1e-6;

/// The unknowns and their sensitivities at a time that moves with the varied numbers.
pub struct Joint {
    t: f64,
    /// `τ`, for each varied number.
    shifts: Vec<f64>,
    pub state: Vec<f64>,
}

impl Joint {
    /// The start of the solution.
    pub fn first(rewritten: &Rewritten, t: f64) -> Self {
        let values = rewritten.model.values_at(t, &[]);
        let shifts = rewritten.start.changes.iter().map(|change| values[change.index()]).collect();
        let mut joint = Self { t, shifts, state: vec![0.0; rewritten.model.unknowns.len()] };
        for (unknown, initial) in rewritten.initial.iter().enumerate() {
            joint.assign(unknown, initial, &values);
        }
        joint
    }

    /// Steps 1 and 2, with the modes from before. `length` is that of the span.
    pub fn arrive(rewritten: &Rewritten, t: f64, state: Vec<f64>, length: f64) -> Self {
        let values = rewritten.model.values_at(t, &state);
        let distances = rewritten.switches.iter().map(|switch| {
            let guard = values[switch.guard.value.index()];
            let level = if switch.is_floor { guard.round() } else { 0.0 };
            (((guard - level) / values[switch.guard.along.index()]).abs(), &switch.guard)
        });
        let nearest = distances.filter(|entry| entry.0 <= AT_LEVEL * length).min_by(|a, b| a.0.total_cmp(&b.0));
        let shift = |j: usize| {
            nearest.map_or(0.0, |(_, guard)| -values[guard.changes[j].index()] / values[guard.along.index()])
        };
        let mut joint = Self { t, shifts: (0..rewritten.start.changes.len()).map(shift).collect(), state };
        joint.drift(rewritten, &values, 1.0);
        joint
    }

    /// Step 3. As in the solver, each event reads the values from before, but for those that it assigns itself.
    pub fn fire(&mut self, rewritten: &Rewritten, events: &[usize]) {
        let before = self.state.clone();
        for assignments in events.iter().map(|&event| &rewritten.events[event]) {
            let mut seen = before.clone();
            for row in assignments.iter().flat_map(|entry| (entry.0..before.len()).step_by(rewritten.initial.len())) {
                seen[row] = self.state[row];
            }
            let values = rewritten.model.values_at(self.t, &seen);
            assignments.iter().for_each(|(unknown, value)| self.assign(*unknown, value, &values));
        }
    }

    /// Step 4, with the modes from after.
    pub fn leave(mut self, rewritten: &Rewritten) -> Vec<f64> {
        let values = rewritten.model.values_at(self.t, &self.state);
        self.drift(rewritten, &values, -1.0);
        self.state
    }

    fn assign(&mut self, unknown: usize, to: &Varying, values: &[f64]) {
        let count = self.state.len() / (1 + self.shifts.len());
        self.state[unknown] = values[to.value.index()];
        for (j, (change, shift)) in to.changes.iter().zip(&self.shifts).enumerate() {
            self.state[count * (j + 1) + unknown] = values[change.index()] + values[to.by_time.index()] * shift;
        }
    }

    fn drift(&mut self, rewritten: &Rewritten, values: &[f64], sign: f64) {
        let blocks = self.state.chunks_mut(rewritten.initial.len()).skip(1);
        // A rate may have no value at a singular start, whose time does not move.
        for (block, shift) in blocks.zip(&self.shifts).filter(|entry| *entry.1 != 0.0) {
            for (sensitivity, unknown) in block.iter_mut().zip(&rewritten.model.unknowns) {
                *sensitivity += sign * shift * values[unknown.rate.index()];
            }
        }
    }
}
