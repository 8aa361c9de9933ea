//! What an end of an axis needs, by the equation's coefficients beside it.
//!
//! At the distance `d` from an end, a second order is `a (u'' + m u'/d + q u/d²)`, where `a` falls as `d^p`. Every
//! solution but one is unbounded if `m ≥ 1`, and no diffusion arrives if `p ≥ 2`. Neither leaves a choice.

use crate::inside::model::Model;
use crate::inside::program::{Id, Var};

/// As shares of the axis's length.
const DISTANCES: [f64; 2] = [1e-6, 1e-8];
/// Along a side of a plane, as shares of its length.
const PLACES: [f64; 5] = [0.02, 0.27, 0.51, 0.76, 0.98];
/// Of the span, where a condition is tried.
const TIMES: [f64; 5] = [0.0, 0.13, 0.38, 0.71, 1.0];
/// `m`, `p` and `q` are known this well.
const SLACK: f64 = 1e-3;
/// Below this `m`, a drift carries values in.
const DRIFTING_IN: f64 = -1e3;
/// A speed is none if it covers less than this share of the axis in the span.
const AT_REST: f64 = 1e-9;
/// A value of the fields with nothing special about it.
const ORDINARY: f64 = 0.618;

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Ordinary,
    /// That of a disc or a sphere. A bounded solution has this derivative zero there.
    Centre(u8),
    /// The equation holds up to it.
    Degenerate,
    /// Of a first order: the speed inwards, and whether that is positive anywhere, and negative everywhere, at the start.
    Flow {
        inflow: Id,
        enters: bool,
        leaves: bool,
    },
}

pub struct Ends<'a> {
    pub model: &'a mut Model,
    pub axis: usize,
}

impl Ends<'_> {
    pub fn jet(&self, field: usize, order: u8) -> Var {
        Var::State(field as u32, [0, 1].map(|along| if along == self.axis { order } else { 0 }))
    }

    /// `rates` are those of the fields.
    pub fn of(&mut self, rates: &[Id], field: usize, side: usize) -> End {
        let order = self.model.unknowns[field].orders[self.axis];
        let top = self.jet(field, order);
        let mut rows = [rates[field]].into_iter().chain(rates.iter().copied());
        match (order, rows.find(|&rate| self.model.graph.vars(&[rate]).contains(&top))) {
            (1, Some(rate)) if rate == rates[field] => self.of_first_order(rate, field, side),
            (2, Some(rate)) => self.of_second_order(rate, field, side),
            _ => End::Ordinary,
        }
    }

    fn coefficient(&mut self, rate: Id, of: Var) -> Id {
        let graph = &mut self.model.graph;
        let slope = graph.gradients(&[rate], |var| var == of).and_then(|mut all| all.pop()?.pop());
        slope.map_or_else(|| graph.constant(0.0), |(_, slope)| slope)
    }

    /// Of all nodes, at shares of the way in from a side, along it, and through the span.
    fn values(
        &self,
        side: usize,
        [inward, along, elapsed]: [f64; 3],
        state: impl Fn(usize, [u8; 2]) -> f64,
    ) -> Vec<f64> {
        let model = &*self.model;
        let between = |[from, to]: [f64; 2], share: f64| from + share * (to - from);
        let extent = model.extent(self.axis);
        let across = between([extent[side], extent[1 - side]], inward);
        let along = between(model.extent(model.space.len() - 1 - self.axis), along);
        let t = between(model.span(), elapsed);
        model.graph.values(|var| match var {
            Var::Time => t,
            Var::Space(axis) if usize::from(axis) == self.axis => across,
            Var::Space(_) => along,
            Var::Parameter(i) => model.parameters[i as usize].value,
            Var::State(row, orders) => state(row as usize, orders),
            _ => f64::NAN,
        })
    }

    fn places(&self) -> &'static [f64] {
        if self.model.space.len() > 1 { &PLACES } else { &PLACES[..1] }
    }

    fn of_first_order(&mut self, rate: Id, field: usize, side: usize) -> End {
        let is_coupled = |var: &Var| matches!(*var, Var::State(row, orders) if orders[self.axis] > 0 && self.model.unknowns[row as usize].orders[self.axis] == 1 && row as usize != field);
        if self.model.graph.vars(&[rate]).iter().any(is_coupled) {
            return End::Ordinary;
        }
        let [start, end] = self.model.span();
        let [low, high] = self.model.extent(self.axis);
        let coefficient = self.coefficient(rate, self.jet(field, 1));
        let inflow = self.model.graph.scale([-1.0, 1.0][side] * (end - start).signum(), coefficient);
        let speed = |&along: &f64| {
            let starts = self.values(side, [0.0, along, 0.0], |_, _| 0.0);
            let initial = |row: usize| self.model.unknowns.get(row).map_or(0.0, |u| starts[u.initial.index()]);
            self.values(side, [0.0, along, 0.0], |row, orders| if orders == [0, 0] { initial(row) } else { 0.0 })
                [inflow.index()]
        };
        let speeds: Vec<f64> = self.places().iter().map(speed).collect();
        let least = AT_REST * (high - low) / (end - start).abs();
        let enters = speeds.iter().any(|&speed| speed > least || speed.is_nan());
        End::Flow { inflow, enters, leaves: speeds.iter().all(|&speed| speed < -least) }
    }

    fn of_second_order(&mut self, rate: Id, field: usize, side: usize) -> End {
        let sideways = Var::State(field as u32, [0, 1].map(|along| if along == self.axis { 0 } else { 2 }));
        let jets = [self.jet(field, 2), self.jet(field, 1), self.jet(field, 0), sideways];
        let coefficients = jets.map(|jet| self.coefficient(rate, jet));
        let [low, high] = self.model.extent(self.axis);
        let judge = |&along: &f64| {
            let [far, [a, b, c, turning]] = DISTANCES.map(|distance| {
                let values = self.values(side, [distance, along, TIMES[2]], |_, _| ORDINARY);
                coefficients.map(|id| values[id.index()])
            });
            let d = DISTANCES[1] * (high - low);
            let p = libm::log(far[0] / a) / libm::log(DISTANCES[0] / DISTANCES[1]);
            let m = [1.0, -1.0][side] * b * d / a;
            let is_singular = |coefficient: f64| (coefficient * d * d / a).abs() > SLACK;
            if p.abs() < SLACK && (1.0 - SLACK..-DRIFTING_IN).contains(&m) && !is_singular(turning) {
                End::Centre(u8::from(!is_singular(c)))
            } else if p > -SLACK && m > 1.0 - SLACK && (p > SLACK || is_singular(turning))
                || p > 2.0 - SLACK && m > DRIFTING_IN
            {
                End::Degenerate
            } else {
                End::Ordinary
            }
        };
        self.places().iter().map(judge).reduce(|a, b| if a == b { a } else { End::Ordinary }).unwrap_or(End::Ordinary)
    }

    /// Whether a condition holds for all fields that are level at a side.
    pub fn holds_when_level(&self, residual: Id, side: usize) -> bool {
        let level = |_, orders: [u8; 2]| if orders[self.axis] == 1 { 0.0 } else { ORDINARY };
        let holds =
            |&along: &f64| TIMES.iter().all(|&t| self.values(side, [0.0, along, t], level)[residual.index()] == 0.0);
        self.places().iter().all(holds)
    }
}
