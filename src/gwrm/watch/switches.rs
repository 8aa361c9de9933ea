//! Switches and events.
//!
//! Every jump and kink in a model is the `sign` or the `floor` of some guard. During an interval each is held at its
//! mode, so that the equations are smooth and the series converges. The guards are expanded on the same nodes, and
//! the interval is cut at the first root. An event's condition is a function of the modes.

use super::bounce::{Bounce, slopes};
use super::bumps::Bumps;
use super::rhythm::Rhythm;
use crate::inside::chebyshev;
use crate::inside::gwrm::interval::Interval;
use crate::inside::linalg::{larger, multiply, smaller};
use crate::inside::model::Model;
use crate::inside::program::{Graph, Id, Node, Program, Unary, Var};
use crate::inside::result::Piece;
use crate::inside::result::{Firing, Halt};
use std::collections::HashMap;

/// A switch that turns back this often, with no time passing, slides.
const MOST_REVERSALS: usize = 8;

pub struct Crossing {
    pub t: f64,
    switch: usize,
    mode: f64,
}

struct Switch {
    is_floor: bool,
    spelling: String,
    /// Whether it has just changed, so that its guard may start a rounding error on the wrong side.
    is_on_surface: bool,
    bounce: Option<Bounce>,
    previous_mode: f64,
    reversals: usize,
    /// Of its rises, and of its falls. `None` if the guard depends on time alone.
    rhythms: Option<[Rhythm; 2]>,
    /// The guard on the last interval, made to meet its value at the start; its tail, and its rounding error.
    series: Vec<f64>,
    tail: f64,
    rounding: f64,
}

struct Trigger {
    was_true: bool,
    targets: Vec<usize>,
    values: Program,
    stop: bool,
    spelling: String,
    rhythm: Rhythm,
}

pub struct Switches {
    pub modes: Vec<f64>,
    pub firings: Vec<Firing>,
    pub has_stopped: bool,
    switches: Vec<Switch>,
    triggers: Vec<Trigger>,
    bumps: Option<Bumps>,
    /// Each switch's node, and the mode that stands for it.
    held: HashMap<Id, Id>,
    /// From the unknowns and time to the guards, the sizes of their terms, and the events' conditions.
    program: Program,
    /// To the guards' derivatives in time, in an ODE with events.
    slopes: Option<Program>,
    parameters: Vec<f64>,
    /// Unknowns that the guards may read: none in a PDE.
    states: usize,
    tolerance: f64,
    scratch: [Vec<f64>; 2],
}

impl Switches {
    /// The switches in `roots` and in the events. In a PDE, only those in time are held.
    pub fn new(model: &Model, graph: &mut Graph, roots: &[Id], tolerance: f64) -> Self {
        let states = if model.space.is_empty() { model.unknowns.len() } else { 0 };
        let conditions: Vec<Id> = model.events.iter().map(|event| event.condition).collect();
        let (varies, has_state) =
            (graph.dependence(|var| !var.is_uniform()), graph.dependence(|v| !v.is_uniform() && v != Var::Time));
        let (mut switches, mut guards, mut held) = (Vec::new(), Vec::new(), HashMap::new());
        for id in graph.reachable(&[roots, &conditions].concat()) {
            let Node::Unary(op, guard) = graph.node(id) else { continue };
            if op.is_switch() && varies[id.index()] && (states > 0 || !has_state[id.index()]) {
                held.insert(id, graph.var(Var::Mode(guards.len() as u32)));
                guards.push(guard);
                let spelling =
                    model.spellings.get(&id).map_or("a switch".into(), |text| format!("the switch `{text}`"));
                let rhythms = has_state[id.index()].then(Default::default);
                switches.push(Switch {
                    is_floor: op == Unary::Floor,
                    spelling,
                    is_on_surface: false,
                    bounce: None,
                    previous_mode: f64::NAN,
                    reversals: 0,
                    rhythms,
                    series: Vec::new(),
                    tail: 0.0,
                    rounding: 0.0,
                });
            }
        }
        let watched = guards.clone();
        let [guards, conditions] = [guards, conditions].map(|ids| graph.substitute(&ids, |id| held.get(&id).copied()));
        let slopes = (states > 0 && !model.events.is_empty()).then(|| {
            let rates = graph.substitute(&model.rates(), |id| held.get(&id).copied());
            slopes(graph, &guards, &rates)
        });
        let outputs = [guards.clone(), graph.magnitudes(&guards, None), conditions].concat();
        let inputs: Vec<Id> = (0..states).map(Var::state).chain([Var::Time]).map(|var| graph.var(var)).collect();
        let parameters = model.parameter_values();
        let trigger = |event: &crate::inside::model::Event| {
            let (targets, values): (Vec<usize>, Vec<Id>) = event.assignments.iter().copied().unzip();
            let (values, spelling) = (Program::new(graph, &inputs, &values, &parameters), event.spelling.clone());
            Trigger { was_true: false, targets, values, stop: event.stop, spelling, rhythm: Rhythm::default() }
        };
        let mut new = Self {
            modes: vec![0.0; switches.len()],
            firings: Vec::new(),
            has_stopped: false,
            switches,
            triggers: model.events.iter().map(trigger).collect(),
            bumps: (states > 0).then(|| Bumps::new(graph, &inputs, &[roots, &watched].concat(), &parameters)).flatten(),
            held,
            program: Program::new(graph, &inputs, &outputs, &parameters),
            slopes: slopes.flatten().map(|slopes| Program::new(graph, &inputs, &slopes, &parameters)),
            parameters,
            states,
            tolerance,
            scratch: Default::default(),
        };
        new.reset(tolerance);
        new
    }

    /// Makes ready for another pass.
    pub fn reset(&mut self, tolerance: f64) {
        (self.tolerance, self.has_stopped) = (tolerance.clamp(1e-13, 1e-5), false);
        self.modes.fill(0.0);
        self.firings.clear();
        for switch in &mut self.switches {
            (switch.is_on_surface, switch.previous_mode, switch.reversals) = (false, f64::NAN, 0);
            switch.bounce = None;
            switch.rhythms.iter_mut().for_each(|rhythms| *rhythms = Default::default());
        }
        self.triggers.iter_mut().for_each(|trigger| trigger.rhythm = Rhythm::default());
    }

    /// Whether some guard reads an unknown, so that one switch's time depends on those before it.
    pub fn reads_state(&self) -> bool {
        self.switches.iter().any(|switch| switch.rhythms.is_some())
    }

    /// Multiplications, roughly, that watching one interval takes.
    pub fn cost(&self) -> u64 {
        400 * self.switches.len() as u64 + 40 * self.program.cost() as u64
    }

    /// Copies of `roots` that read the held modes.
    pub fn hold(&self, graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
        if self.held.is_empty() { roots.to_vec() } else { graph.substitute(roots, |id| self.held.get(&id).copied()) }
    }

    fn outputs_at(&mut self, t: f64, state: &[f64]) -> Vec<f64> {
        let mut outputs = vec![0.0; self.program.outputs()];
        let inputs = &mut self.scratch[0];
        inputs.clear();
        inputs.extend(state[..self.states].iter().chain([&t]));
        self.program.run(inputs, &mut outputs, 1);
        outputs
    }

    /// Sets the modes from the guards at a point. One whose guard still has its value in `kept` stays as it is.
    /// A guard may read earlier modes, so this repeats until nothing changes.
    fn settle(&mut self, t: f64, state: &[f64], kept: &[f64]) -> Vec<f64> {
        let flipped = self.modes.clone();
        for _ in 0..=self.switches.len() {
            self.program.bind(&self.parameters, &self.modes);
            let outputs = self.outputs_at(t, state);
            let mode = |(k, switch): (usize, &Switch)| match outputs[k] {
                guard if kept.get(k) == Some(&guard) || guard.is_nan() => flipped[k],
                guard => (if switch.is_floor { Unary::Floor } else { Unary::Sign }).apply(guard),
            };
            let modes: Vec<f64> = self.switches.iter().enumerate().map(mode).collect();
            if std::mem::replace(&mut self.modes, modes) == self.modes {
                return outputs;
            }
        }
        self.outputs_at(t, state)
    }

    /// An event that is true at the start waits until it has been false.
    pub fn start(&mut self, t: f64, state: &[f64]) {
        let outputs = self.settle(t, state, &[]);
        let conditions = &outputs[2 * self.switches.len()..];
        self.triggers
            .iter_mut()
            .zip(conditions)
            .for_each(|(trigger, &holds)| (trigger.was_true, trigger.rhythm.last) = (holds != 0.0, Some(t)));
    }

    pub fn leave_surfaces(&mut self) {
        self.switches.iter_mut().for_each(|switch| (switch.is_on_surface, switch.reversals) = (false, 0));
    }

    /// Expands the guards on an interval. Tells how far those that come near a limit, and the bumps, are from being
    /// resolved: at most 1 if they are.
    #[inline]
    pub fn expand(&mut self, interval: &Interval) -> f64 {
        // A missed bump has no size to measure; this error about halves the interval.
        let mut worst = if self.bumps.as_mut().is_some_and(|bumps| bumps.is_missed(interval)) { 1e3 } else { 0.0 };
        if !self.switches.is_empty() {
            self.expand_guards(interval);
        }
        for (k, Switch { series, tail, rounding, .. }) in self.switches.iter().enumerate() {
            let swing: f64 = series[1..].iter().map(|a| a.abs()).sum();
            let clearance =
                self.limits(k).map(|limit| limit.1 * (series[0] - limit.0) - swing).fold(f64::INFINITY, smaller);
            let allowed = larger(larger(1e-280, self.tolerance * swing + rounding), 1e-3 * clearance);
            worst = larger(worst, if tail.is_finite() { (tail - rounding) / allowed } else { f64::INFINITY });
        }
        worst
    }

    #[inline(never)]
    fn expand_guards(&mut self, interval: &Interval) {
        let (count, lanes, guards) = (interval.rule.count, interval.rule.lanes, self.switches.len());
        // The interval's start is one more point.
        let (points, [inputs, values]) = (lanes + 1, &mut self.scratch);
        inputs.clear();
        for (row, start) in
            interval.rows().zip(&interval.start).take(self.states).chain([(&interval.times[..], &interval.t)])
        {
            inputs.extend(row.iter().chain([start]));
        }
        values.resize(self.program.outputs() * points, 0.0);
        self.program.run(inputs, values, points);
        for (k, Switch { series, tail, rounding, .. }) in self.switches.iter_mut().enumerate() {
            let (guard, sizes) = (&values[k * points..][..points], &values[(guards + k) * points..][..lanes]);
            series.resize(points, 0.0);
            multiply(guard, points, &interval.rule.analyse, lanes, series);
            let at_start: f64 = series[..lanes].as_chunks::<2>().0.iter().rev().map(|[even, odd]| even - odd).sum();
            let miss = Some(guard[lanes] - at_start).filter(|miss| miss.is_finite()).unwrap_or(0.0);
            series.truncate(count + 1);
            series[count] = if count % 2 == 0 { miss } else { -miss };
            *tail = miss.abs() + 0.2 * series[count - 1].abs();
            *rounding = 16.0 * f64::EPSILON * sizes.iter().copied().filter(|size| size.is_finite()).fold(0.0, larger);
        }
    }

    /// The levels that switch `k`'s guard must not pass: each with the side that it is on, and the mode beyond.
    fn limits(&self, k: usize) -> impl Iterator<Item = (f64, f64, f64)> + use<> {
        let limits = match self.modes[k] {
            mode if self.switches[k].is_floor => [Some((mode, 1.0, mode - 1.0)), Some((mode + 1.0, -1.0, mode + 1.0))],
            0.0 => [Some((0.0, 1.0, -1.0)), Some((0.0, -1.0, 1.0))],
            mode => [Some((0.0, mode, -mode)), None],
        };
        limits.into_iter().flatten()
    }

    /// In the interval that was expanded last.
    #[inline]
    pub fn first_crossing(&mut self, interval: &Interval, piece: &Piece) -> Result<Option<Crossing>, Halt> {
        if self.switches.is_empty() {
            return Ok(None);
        }
        let crossing = self.search(interval, piece);
        let until = crossing.as_ref().map_or(1.0, |crossing| chebyshev::to_unit(crossing.t, piece.start, piece.end));
        match (0..self.switches.len()).find_map(|k| self.missed_bounce(k, until)) {
            Some(Trigger { spelling, .. }) => Err(Halt::because(format!(
                "the bounces of the event `{spelling}` have become too small to tell apart, and pile up here"
            ))),
            None => Ok(crossing),
        }
    }

    /// The event, if it turned the guard round, and the guard is deep inside at `x` without having been seen outside.
    /// The event is then due again, and to go on without it would take a ball through the floor.
    fn missed_bounce(&self, k: usize, x: f64) -> Option<&Trigger> {
        let Switch { bounce, series, tail, rounding, .. } = &self.switches[k];
        let Bounce { event, guard, inwards } = bounce.as_ref()?;
        let depth = inwards * (chebyshev::evaluate(series, x) - guard);
        Some(&self.triggers[*event]).filter(|trigger| trigger.was_true && depth > 2.0 * (2.0 * tail + rounding))
    }

    /// How fast guard `k` rises.
    fn slope(&mut self, k: usize, t: f64, state: &[f64]) -> f64 {
        let Some(program) = &mut self.slopes else { return 0.0 };
        let mut slopes = vec![0.0; program.outputs()];
        program.bind(&self.parameters, &self.modes);
        program.run(&[state, &[t]].concat(), &mut slopes, 1);
        slopes[k]
    }

    #[inline(never)]
    fn search(&mut self, interval: &Interval, piece: &Piece) -> Option<Crossing> {
        let mut first: Option<(f64, usize, f64, f64)> = None;
        for (k, Switch { series, tail, rounding, .. }) in self.switches.iter().enumerate() {
            for (level, side, mode) in self.limits(k) {
                let margin = &mut self.scratch[0];
                margin.clear();
                margin.extend(series.iter().map(|a| side * a));
                margin[0] -= side * level;
                let excused =
                    if self.switches[k].is_on_surface { chebyshev::evaluate(margin, -1.0).min(0.0) } else { 0.0 };
                if let Some(x) =
                    first_violation(margin, excused - 2.0 * tail - rounding).filter(|&x| first.is_none_or(|f| x < f.0))
                {
                    first = Some((x, k, level, mode));
                }
            }
        }
        let (x, switch, level, mode) = first?;
        // Newton's method on the guard itself removes the error of its series.
        let slope = chebyshev::evaluate(&chebyshev::derivative(&self.switches[switch].series), x) * 2.0 / interval.h;
        let mut t = chebyshev::from_unit(x, piece.start, piece.end);
        for _ in 0..if x > -1.0 { 2 } else { 0 } {
            let state: Vec<f64> = piece.values(t).take(self.states).collect();
            let step = (self.outputs_at(t, &state)[switch] - level) / slope;
            t = if (step / interval.h).abs() < 1e-3 { t - step } else { t };
        }
        Some(Crossing { t: t.clamp(piece.start.min(piece.end), piece.start.max(piece.end)), switch, mode })
    }

    /// Changes a mode, and fires the events that this turns true. `h` is the length of the interval that was cut.
    pub fn cross(&mut self, Crossing { t, switch: k, mode }: Crossing, h: f64, state: &mut [f64]) -> Result<(), Halt> {
        let (guards, arrival) = (self.outputs_at(t, state), self.slope(k, t, state));
        let (guard, switch) = (guards[k], &mut self.switches[k]);
        let (old_mode, was_on_surface) = (std::mem::replace(&mut self.modes[k], mode), switch.is_on_surface);
        let is_back = std::mem::replace(&mut switch.previous_mode, old_mode) == mode;
        let rhythm = switch.rhythms.as_mut().map(|rhythms| &mut rhythms[usize::from(mode > old_mode)]);
        let is_soon = rhythm.as_ref().is_some_and(|rhythm| rhythm.last.is_some_and(|last| (t - last) / h < 1e-7));
        let piles_up = rhythm.is_some_and(|rhythm| rhythm.piles_up(t)) && is_back;
        switch.reversals = if was_on_surface && is_back && is_soon { switch.reversals + 1 } else { 0 };
        switch.is_on_surface = true;
        let (slides, fired) = (switch.reversals > MOST_REVERSALS, self.firings.len());
        self.fire(t, state, guards)?;
        let inwards = (mode - old_mode).signum();
        self.switches[k].bounce = self.firings.get(fired).map(|firing| firing.event).and_then(|event| {
            let is_turned = inwards * arrival / h > 0.0 && inwards * self.slope(k, t, state) / h < 0.0;
            (is_turned && self.outputs_at(t, state)[k] == guard).then_some(Bounce { event, guard, inwards })
        });
        // An event tells of its own pile-up.
        let is_quiet = self.firings.len() == fired && self.firings.last().is_none_or(|last| (t - last.t) / h > 1.0);
        if slides || piles_up && is_quiet && !is_soon {
            let (spelling, mend) =
                (&self.switches[k].spelling, "Smooth it, for instance with `tanh(1000*s)` for `sign(s)`");
            return Err(Halt::because(format!(
                "the solution slides along {spelling}, which pushes it back from both sides. {mend}"
            )));
        }
        Ok(())
    }

    /// Settles the modes a tiny step ahead. False if none of them changes.
    pub fn step_across(&mut self, t: f64, state: &mut [f64]) -> Result<bool, Halt> {
        let before = self.modes.clone();
        let guards = self.settle(t, state, &[]);
        for (k, switch) in self.switches.iter_mut().enumerate().filter(|(k, _)| self.modes[*k] != before[*k]) {
            (switch.is_on_surface, switch.previous_mode, switch.reversals) = (true, before[k], switch.reversals + 1);
            switch.bounce = None;
        }
        let has_changed = self.modes != before && self.switches.iter().all(|switch| switch.reversals <= MOST_REVERSALS);
        if has_changed { self.fire(t, state, guards).map(|()| true) } else { Ok(false) }
    }

    /// An event's assignments may turn another event true, so this goes on until none fires.
    fn fire(&mut self, t: f64, state: &mut [f64], mut guards: Vec<f64>) -> Result<(), Halt> {
        loop {
            guards = self.settle(t, state, &guards);
            let (before, fired) = ([&state[..self.states], &[t]].concat(), self.firings.len());
            for (event, (trigger, &holds)) in
                self.triggers.iter_mut().zip(&guards[2 * self.switches.len()..]).enumerate()
            {
                if std::mem::replace(&mut trigger.was_true, holds != 0.0) || holds == 0.0 {
                    continue;
                }
                let mut values = vec![0.0; trigger.targets.len()];
                trigger.values.run(&before, &mut values, 1);
                if trigger.rhythm.piles_up(t) {
                    let spelling = &trigger.spelling;
                    return Err(Halt::because(format!(
                        "the event `{spelling}` fires ever faster, so that endlessly many pile up here"
                    )));
                } else if values.iter().any(|value| !value.is_finite()) {
                    return Err(Halt::because(format!(
                        "the event `{}` assigns a value that is not a finite number",
                        trigger.spelling
                    )));
                }
                trigger.targets.iter().zip(values).for_each(|(&target, value)| state[target] = value);
                self.firings.push(Firing { t, event });
                self.has_stopped |= trigger.stop;
            }
            if self.firings.len() == fired || self.has_stopped {
                return Ok(());
            }
        }
    }
}

/// The start of the first stretch on which a series is negative and falls below `floor`.
fn first_violation(series: &[f64], floor: f64) -> Option<f64> {
    if series[0] - series[1..].iter().map(|a| a.abs()).sum::<f64>() >= floor {
        return None;
    }
    let turns = [-1.0].into_iter().chain(chebyshev::roots(&chebyshev::derivative(series))).chain([1.0]);
    let deep = turns.into_iter().find(|&x| chebyshev::evaluate(series, x) < floor)?;
    Some(chebyshev::roots(series).into_iter().rfind(|&root| root < deep).unwrap_or(-1.0))
}
