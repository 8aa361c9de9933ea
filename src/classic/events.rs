//! An ODE's events, found by bisection on each step's series.

use crate::inside::chebyshev::{self, Transform, from_unit};
use crate::inside::model::Model;
use crate::inside::program::{Id, Program};
use crate::inside::result::{Firing, Halt, Piece};

/// Places in each step where the conditions are looked at.
const LOOKS: usize = 8;
const BISECTIONS: usize = 60;
/// Firings of one event that are closer than this share of the span are taken to pile up.
const PILE_UP: f64 = 1e-8;
/// Conditions that turn true within this share of the time, or of the step, do so at one instant.
const TIE: f64 = 64.0 * f64::EPSILON;

pub(crate) struct Events<'a> {
    model: &'a Model,
    span: [f64; 2],
    conditions: Program,
    were_true: Vec<bool>,
    /// When each event last fired.
    last_fired: Vec<Option<f64>>,
    pub firings: Vec<Firing>,
    pub has_stopped: bool,
}

impl<'a> Events<'a> {
    pub fn new(model: &'a Model) -> Self {
        let conditions: Vec<Id> = model.events.iter().map(|event| event.condition).collect();
        let mut events = Self {
            model,
            span: model.span(),
            conditions: Program::new(&model.graph, &model.inputs(), &conditions, &model.parameter_values()),
            were_true: Vec::new(),
            last_fired: vec![None; conditions.len()],
            firings: Vec::new(),
            has_stopped: false,
        };
        events.were_true = events.truths(events.span[0], &model.initial_state());
        events
    }

    /// Ends a step at the first event in it, if there is one, and gives the state there, for [`Self::fire`].
    pub fn cut(&mut self, piece: &mut Piece) -> Option<Vec<f64>> {
        let first = self.first_in(piece)?;
        let t = self.last_of_tie(piece, first);
        let state = piece.values(t).collect();
        let x = chebyshev::to_unit(t, piece.start, piece.end);
        let transform = Transform::new(piece.modes);
        piece.coefficients = piece.series().flat_map(|row| chebyshev::restrict(&transform, row, -1.0, x)).collect();
        piece.end = t;
        Some(state)
    }

    /// Fires the events of one instant. Their assignments may turn others true, so this goes on until none fires.
    pub fn fire(&mut self, t: f64, state: &mut [f64]) -> Result<(), Halt> {
        let shortest_gap = PILE_UP * (self.span[1] - self.span[0]).abs();
        while !self.has_stopped {
            let now = self.truths(t, state);
            let mut due = self.turned(&now);
            // What changes back as a ball bounces, or leaves its level at the start, has not crossed it.
            due.retain(|&index| {
                let is_soon = (t - self.last_fired[index].unwrap_or(self.span[0])).abs() <= shortest_gap;
                !is_soon || !self.model.events[index].fires_either_way(&self.model.graph)
            });
            self.were_true = now;
            if due.is_empty() {
                break;
            }
            for &index in &due {
                let event = &self.model.events[index];
                if self.last_fired[index].replace(t).is_some_and(|last| (t - last).abs() <= shortest_gap) {
                    return Err(Halt::because(format!("the event `{}` fires ever faster", event.spelling)));
                }
                self.firings.push(Firing { t, event: index });
                self.has_stopped |= event.stop;
            }
            assign(self.model, &due, t, state);
        }
        Ok(())
    }

    fn truths(&mut self, t: f64, state: &[f64]) -> Vec<bool> {
        let mut values = vec![0.0; self.model.events.len()];
        self.conditions.run(&[&[t], state].concat(), &mut values, 1);
        values.into_iter().map(|value| value == 1.0).collect()
    }

    fn truths_on(&mut self, piece: &Piece, t: f64) -> Vec<bool> {
        self.truths(t, &piece.values(t).collect::<Vec<f64>>())
    }

    /// The events whose conditions have turned true.
    fn turned(&self, now: &[bool]) -> Vec<usize> {
        let counts = |index: usize| now[index] || self.model.events[index].fires_either_way(&self.model.graph);
        (0..now.len()).filter(|&index| now[index] != self.were_true[index] && counts(index)).collect()
    }

    fn turned_on(&mut self, piece: &Piece, t: f64) -> Vec<usize> {
        let now = self.truths_on(piece, t);
        self.turned(&now)
    }

    /// The first time in a step at which a condition turns true.
    fn first_in(&mut self, piece: &Piece) -> Option<f64> {
        if self.model.events.is_empty() {
            return None;
        }
        let mut before = piece.start;
        for look in 1..=LOOKS {
            let after = from_unit(2.0 * look as f64 / LOOKS as f64 - 1.0, piece.start, piece.end);
            let now = self.truths_on(piece, after);
            if !self.turned(&now).is_empty() {
                return Some(self.bisect(piece, before, after));
            }
            before = after;
            self.were_true = now;
        }
        None
    }

    fn bisect(&mut self, piece: &Piece, mut before: f64, mut after: f64) -> f64 {
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (before + after);
            if self.turned_on(piece, middle).is_empty() {
                before = middle;
            } else {
                after = middle;
            }
        }
        after
    }

    /// A time by which the events that differ from the first by rounding alone are due as well.
    fn last_of_tie(&mut self, piece: &Piece, first: f64) -> f64 {
        let length = piece.end - piece.start;
        let reach = TIE * first.abs().max(length.abs());
        let end = self.span[1];
        let later = if (end - first).abs() <= reach { end } else { first + reach.copysign(length) };
        if self.turned_on(piece, later).len() > self.turned_on(piece, first).len() { later } else { first }
    }
}

/// Each event reads the values from before, but sees earlier changes to the unknowns that it assigns itself.
fn assign(model: &Model, due: &[usize], t: f64, state: &mut [f64]) {
    let before = state.to_vec();
    for &index in due {
        let assignments = &model.events[index].assignments;
        let mut seen = before.clone();
        for &(unknown, _) in assignments {
            seen[unknown] = state[unknown];
        }
        let values = model.values_at(t, &seen);
        for &(unknown, value) in assignments {
            state[unknown] = values[value.index()];
        }
    }
}
