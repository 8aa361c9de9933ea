//! Events, found by bisection on each step's series, and the switches that a step crosses.

use super::Node as Point;
use crate::inside::chebyshev::from_unit;
use crate::inside::model::Model;
use crate::inside::program::{Id, Node, Program};
use crate::inside::result::Piece;
use crate::inside::result::{Firing, Halt};

/// Places in each step where the conditions are looked at.
const LOOKS: usize = 8;
/// Firings of one event that are closer than this share of the span are taken to pile up.
const PILE_UP: f64 = 1e-8;

pub struct Events<'a> {
    model: &'a Model,
    conditions: Program,
    switches: Program,
    were_true: Vec<bool>,
    shortest_gap: f64,
    pub firings: Vec<Firing>,
    pub has_stopped: bool,
}

impl<'a> Events<'a> {
    pub fn new(model: &'a Model) -> Self {
        let conditions: Vec<Id> = model.events.iter().map(|event| event.condition).collect();
        let conditions = Program::new(&model.graph, &model.inputs(), &conditions, &model.parameter_values());
        let mut switches = model.graph.reachable(&model.rates());
        switches.retain(|&id| matches!(model.graph.node(id), Node::Unary(op, _) if op.is_switch()));
        let switches = Program::new(&model.graph, &model.inputs(), &switches, &model.parameter_values());
        let ([start, end], were_true, firings) = (model.span(), Vec::new(), Vec::new());
        let shortest_gap = PILE_UP * (end - start).abs();
        let mut events = Self { model, conditions, switches, were_true, shortest_gap, firings, has_stopped: false };
        events.were_true = events.truths(start, &model.initial_state());
        events
    }

    /// Whether the right-hand side has a jump or a kink between two points.
    pub fn is_switched(&mut self, from: &Point, to: &Point) -> bool {
        let count = self.switches.outputs();
        let mut modes = |point: &Point| {
            let mut modes = vec![0.0; count];
            self.switches.run(&[&[point.t], &point.state[..]].concat(), &mut modes, 1);
            modes
        };
        count > 0 && modes(from) != modes(to)
    }

    fn truths(&mut self, t: f64, state: &[f64]) -> Vec<bool> {
        let mut values = vec![0.0; self.model.events.len()];
        self.conditions.run(&[&[t], state].concat(), &mut values, 1);
        values.into_iter().map(|value| value == 1.0).collect()
    }

    /// The conditions at `t`, or `None` if one has turned true.
    fn quiet_at(&mut self, piece: &Piece, t: f64) -> Option<Vec<bool>> {
        let now = self.truths(t, &piece.values(t).collect::<Vec<f64>>());
        now.iter().zip(&self.were_true).all(|(now, before)| !now || *before).then_some(now)
    }

    /// The first time in a step at which a condition turns true.
    pub fn first_in(&mut self, piece: &Piece) -> Option<f64> {
        let mut before = piece.start;
        for look in (1..=LOOKS).filter(|_| !self.model.events.is_empty()) {
            let mut after = from_unit(2.0 * look as f64 / LOOKS as f64 - 1.0, piece.start, piece.end);
            if let Some(now) = self.quiet_at(piece, after) {
                (before, self.were_true) = (after, now);
                continue;
            }
            for _ in 0..60 {
                let middle = 0.5 * (before + after);
                *(if self.quiet_at(piece, middle).is_some() { &mut before } else { &mut after }) = middle;
            }
            return Some(after);
        }
        None
    }

    /// An event's assignments may turn another event true, so this goes on until none fires.
    pub fn fire(&mut self, t: f64, state: &mut [f64]) -> Result<(), Halt> {
        loop {
            let (now, values, count) = (self.truths(t, state), self.model.values_at(t, state), self.firings.len());
            for (index, event) in self.model.events.iter().enumerate() {
                if !now[index] || self.were_true[index] {
                    continue;
                }
                let last = self.firings.iter().rfind(|firing| firing.event == index);
                if last.is_some_and(|last| (t - last.t).abs() <= self.shortest_gap) {
                    return Err(Halt::because(format!("the event `{}` fires ever faster", event.spelling)));
                }
                event.assignments.iter().for_each(|&(unknown, value)| state[unknown] = values[value.index()]);
                self.firings.push(Firing { t, event: index });
                self.has_stopped |= event.stop;
            }
            self.were_true = now;
            if self.firings.len() == count || self.has_stopped {
                return Ok(());
            }
        }
    }
}
