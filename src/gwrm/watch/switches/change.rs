//! What happens where switches change: modes flip, events fire, and sliding begins or ends.

use super::guard::Limit;
use super::regime::Regime;
use super::search::Crossing;
use super::state::{Bounce, Switches};
use crate::inside::program::{Surface, Var};
use crate::inside::result::Halt;

/// A switch that turns back this often, with no time passing, slides even if one side pushes by rounding alone.
const REVERSALS_OF_SLIDING: usize = 2;
/// One that goes on this often cannot be followed.
const MOST_REVERSALS: usize = 8;
/// No time has passed within this share of an interval.
const NO_TIME: f64 = 1e-7;
/// Each set of surfaces has programs of its own.
const MOST_REGIMES: usize = 2000;
/// A guard that differs by more than this many times its rounding on the two sides of a switch jumps there.
const JUMP: f64 = 1e6 * f64::EPSILON;

/// How a switch came to its level.
struct Arrival {
    switch: usize,
    limit: Limit,
    slope: f64,
    /// Whether it changes ever faster, though time passes between.
    piles_up: bool,
}

impl Switches {
    /// Changes the modes, and fires the events that this turns true. `h` is the length of the interval that was cut.
    pub fn cross(&mut self, Crossing { t, changes, .. }: Crossing, h: f64, state: &mut [f64]) -> Result<(), Halt> {
        let mut guards = self.outputs_at(t, state);
        guards.truncate(self.switches.len());
        let (own, exits): (Vec<_>, Vec<_>) = changes.into_iter().partition(|change| change.0 < self.switches.len());
        let mut arrivals: Vec<Arrival> = own.into_iter().map(|(k, limit)| self.arrive(k, limit, t, h, state)).collect();
        arrivals.iter().for_each(|arrival| self.modes[arrival.switch] = arrival.limit.mode);
        for (guard, _) in exits {
            self.let_go(guard - self.switches.len())?;
        }

        let fired = self.events.firings.len();
        let after = self.fire(t, state, guards.clone())?;
        let is_kept: Vec<bool> = arrivals.iter().map(|arrival| self.is_kept(arrival.switch, &guards, &after)).collect();
        // An event tells of its own pile-up.
        let is_quiet = self.events.firings.last().is_none_or(|last| (t - last.t) / h > 1.0);
        for (arrival, is_kept) in arrivals.iter().zip(is_kept) {
            let k = arrival.switch;
            self.switches[k].past.bounce = None;
            if is_kept {
                self.note_bounce(arrival, fired, t, state, after[k]);
                self.catch(arrival, t, state)?;
            }
        }
        arrivals.retain(|arrival| !self.regime().slides_along(arrival.switch));
        for Arrival { switch, piles_up, .. } in arrivals {
            if piles_up && is_quiet {
                return Err(
                    self.cannot_follow(switch, "changes ever faster, so that endlessly many changes pile up here")
                );
            } else if self.switches[switch].past.reversals > MOST_REVERSALS {
                return Err(self.cannot_follow(switch, "turns back again and again, with no time passing"));
            }
        }
        Ok(())
    }

    /// Changes the modes and fires the events, after unknowns have jumped from their values `before`.
    pub fn follow_jump(&mut self, t: f64, before: &[f64], state: &mut [f64]) -> Result<(), Halt> {
        let mut guards = self.outputs_at(t, before);
        guards.truncate(self.switches.len());
        self.fire(t, state, guards).map(|_| ())
    }

    /// Settles the modes a tiny step ahead. False if none of them changes.
    pub fn step_across(&mut self, t: f64, state: &mut [f64]) -> Result<bool, Halt> {
        if self.present != 0 {
            return Ok(false);
        }
        let before = self.modes.clone();
        let guards = self.settle(t, state, &[]);
        for (k, switch) in self.switches.iter_mut().enumerate().filter(|(k, _)| self.modes[*k] != before[*k]) {
            switch.past.is_on_surface = true;
            switch.past.previous_mode = Some(before[k]);
            switch.past.reversals += 1;
            switch.past.bounce = None;
        }
        let is_patient = self.switches.iter().all(|switch| switch.past.reversals <= MOST_REVERSALS);
        if self.modes != before && is_patient { self.fire(t, state, guards).map(|_| true) } else { Ok(false) }
    }

    /// Takes note of a change that is about to be made.
    fn arrive(&mut self, k: usize, limit: Limit, t: f64, h: f64, state: &[f64]) -> Arrival {
        let reads_state = self.switches[k].reads_state;
        let slope = if reads_state && !self.events.triggers.is_empty() { self.slope(k, t, state) } else { 0.0 };
        let past = &mut self.switches[k].past;
        let is_back = past.previous_mode.replace(self.modes[k]) == Some(limit.mode) && reads_state;
        let rhythm = &mut past.rhythms[usize::from(limit.side < 0.0)];
        let is_soon = rhythm.last.is_some_and(|last| (t - last) / h < NO_TIME);
        let piles_up = rhythm.piles_up(t) && is_back && !is_soon;
        past.reversals = if past.is_on_surface && is_back && is_soon { past.reversals + 1 } else { 0 };
        past.is_on_surface = true;
        Arrival { switch: k, limit, slope, piles_up }
    }

    /// An event's assignments may turn another event true, so this goes on until none fires. Gives the outputs.
    fn fire(&mut self, t: f64, state: &mut [f64], mut guards: Vec<f64>) -> Result<Vec<f64>, Halt> {
        loop {
            let outputs = self.settle(t, state, &guards);
            // What an event has moved off a surface slides no more.
            let mut surfaces = self.regime().surfaces.clone();
            surfaces.retain(|&(k, _)| self.is_kept(k, &guards, &outputs));
            guards = outputs[..self.switches.len()].to_vec();
            if surfaces.len() < self.regime().surfaces.len() {
                self.enter(surfaces)?;
                continue;
            }
            let conditions = &outputs[outputs.len() - self.held.conditions.len()..];
            let mut unknowns: Vec<f64> = self.read(state.iter().copied()).collect();
            if self.events.has_stopped || !self.events.fire(t, conditions, &mut unknowns)? {
                return Ok(outputs);
            }
            self.read(state.iter_mut()).zip(unknowns).for_each(|(row, value)| *row = value);
        }
    }

    /// `fired` is the number of firings before this instant.
    fn note_bounce(&mut self, arrival: &Arrival, fired: usize, t: f64, state: &[f64], guard: f64) {
        let Some(event) = self.events.firings.get(fired).map(|firing| firing.event) else { return };
        let inwards = -arrival.limit.side;
        if inwards * arrival.slope > 0.0 && inwards * self.slope(arrival.switch, t, state) < 0.0 {
            self.switches[arrival.switch].past.bounce = Some(Bounce { event, guard, inwards });
        }
    }

    /// Begins to slide along a switch, if both of its sides push the solution back onto it.
    fn catch(&mut self, &Arrival { switch: k, limit, .. }: &Arrival, t: f64, state: &[f64]) -> Result<(), Halt> {
        if !self.switches[k].reads_state {
            return Ok(());
        }
        let sides = if self.switches[k].is_floor { [limit.level - 1.0, limit.level] } else { [-1.0, 1.0] };
        let [below, above] = self.on_sides(k, sides, |switches| switches.slope(k, t, state));
        let is_chattering = self.switches[k].past.reversals >= REVERSALS_OF_SLIDING;
        if !(below > 0.0 && above < 0.0 || below > above && is_chattering) {
            return Ok(());
        }
        if self.drags_another(k, sides, t, state) {
            return Err(
                self.cannot_follow(k, "is slid along, but another switch changes with it. Write the two as one")
            );
        }
        let surface = Surface { switch: self.graph.var(Var::Mode(k as u32)), guard: self.held.guards[k], sides };
        let mut surfaces = self.regime().surfaces.clone();
        surfaces.insert(surfaces.partition_point(|entry| entry.0 < k), (k, surface));
        self.enter(surfaces)
    }

    fn on_sides<T>(&mut self, k: usize, sides: [f64; 2], mut look: impl FnMut(&mut Self) -> T) -> [T; 2] {
        let mode = self.modes[k];
        let seen = sides.map(|side| {
            self.modes[k] = side;
            look(self)
        });
        self.modes[k] = mode;
        seen
    }

    /// Whether the rates hold another switch that has different modes on the two sides of this one. Each side would
    /// then need modes of its own.
    fn drags_another(&mut self, k: usize, sides: [f64; 2], t: f64, state: &[f64]) -> bool {
        let [below, above] = self.on_sides(k, sides, |switches| {
            switches.bind();
            switches.outputs_at(t, state)
        });
        self.bind();
        let sizes = &below[self.regime().guards.len()..];
        // A guard such as `abs(s)` differs by as much as `s` misses its level.
        let miss = self.expansions[k].doubt();
        let jumps = |j: usize| (below[j] - above[j]).abs() > JUMP * sizes[j] + 4.0 * miss;
        let is_same_surface = |switches: &mut Self, j: usize| {
            let [from_below, from_above] = switches.on_sides(k, sides, |switches| switches.slope(j, t, state));
            switches.switches[j].past.is_on_surface && from_below * from_above < 0.0
        };
        let jumping: Vec<bool> = (0..self.switches.len()).map(jumps).collect();
        self.graph.vars(&self.held.rates).into_iter().any(|var| match var {
            Var::Mode(j) if j as usize != k && !self.regime().slides_along(j as usize) => {
                jumping[j as usize] || is_same_surface(self, j as usize) && self.is_on_level(j as usize, &below)
            }
            _ => false,
        })
    }

    fn is_on_level(&self, k: usize, outputs: &[f64]) -> bool {
        let near = self.expansions[k].doubt() + JUMP * outputs[self.regime().guards.len() + k];
        self.limits(k).any(|limit| (outputs[k] - limit.level).abs() <= near)
    }

    /// Ends the sliding along a surface, to the side that has ceased to push. `exit` counts two for each surface.
    fn let_go(&mut self, exit: usize) -> Result<(), Halt> {
        let mut surfaces = self.regime().surfaces.clone();
        let (k, surface) = surfaces.remove(exit / 2);
        self.modes[k] = surface.sides[exit % 2];
        let past = &mut self.switches[k].past;
        past.is_on_surface = true;
        past.previous_mode = Some(surface.sides[1 - exit % 2]);
        self.enter(surfaces)
    }

    fn enter(&mut self, surfaces: Vec<(usize, Surface)>) -> Result<(), Halt> {
        let known = self.regimes.iter().position(|regime| regime.surfaces == surfaces);
        if known.is_none() {
            let has_room = self.regimes.len() < MOST_REGIMES;
            let regime = has_room.then(|| Regime::new(&mut self.graph, &self.held, surfaces)).flatten();
            self.regimes.push(regime.ok_or(Halt::because("the solution slides along too many switches to follow"))?);
        }
        self.present = known.unwrap_or(self.regimes.len() - 1);
        self.bind();
        Ok(())
    }

    fn cannot_follow(&self, k: usize, what: &str) -> Halt {
        let mend = "Smoothing it may help, for instance with `tanh(1000*s)` for `sign(s)`";
        Halt::because(format!("{} {what}. {mend}", self.switches[k].spelling))
    }
}
