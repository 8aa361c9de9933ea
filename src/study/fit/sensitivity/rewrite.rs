//! A model with its sensitivities as further unknowns.
//!
//! For `x' = f(t, x, p)`, the change `S` of `x` with a varied number obeys `S' = f_x S + f_p`. That holds between the
//! times at which a switch changes. So each switch whose time may move is replaced by a parameter, its mode.

use std::collections::BTreeMap;

use crate::inside::model::{MOST_UNKNOWNS, Model, Parameter, Unknown};
use crate::inside::program::{Id, Node, Unary, Var};
use crate::inside::study::fit::subject::Role;

pub struct Rewritten {
    /// Of `n` unknowns, the sensitivity of number `i` to the `j`-th varied number is the unknown `n (j + 1) + i`. The
    /// modes are the last parameters, and there are no events.
    pub model: Model,
    pub switches: Vec<Switch>,
    /// For each event, the unknowns that it assigns.
    pub events: Vec<Vec<(usize, Varying)>>,
    /// The start's time, and the initial values.
    pub start: Varying,
    pub initial: Vec<Varying>,
    /// By column.
    pub observed: BTreeMap<usize, Varying>,
}

pub struct Switch {
    /// Its value in the original model.
    pub node: Id,
    pub is_floor: bool,
    pub guard: Varying,
}

/// An expression with its derivatives.
pub struct Varying {
    pub value: Id,
    /// `e_x S + e_p`, for each varied number.
    pub changes: Vec<Id>,
    /// `e_t`.
    pub by_time: Id,
    /// `e_t + e_x f`.
    pub along: Id,
}

struct Builder<'a> {
    model: Model,
    /// Each varied number, with the unit in which it is counted.
    varied: &'a [(Role, f64)],
    modes: BTreeMap<Id, Id>,
    /// With the modes in place of the switches.
    rates: Vec<Id>,
}

impl Rewritten {
    /// `None` if it would be too large.
    pub fn new(original: &Model, varied: &[(Role, f64)], columns: &[usize]) -> Option<Self> {
        let count = original.unknowns.len();
        if count * (1 + varied.len()) > MOST_UNKNOWNS {
            return None;
        }
        let moving = moving_switches(original, varied);
        let mut builder = Builder::new(original, varied, &moving);
        let rates = builder.vary(&original.rates())?;

        let guards = builder.vary(&moving.iter().map(|switch| switch.2).collect::<Vec<_>>())?;
        let switch = |(&(node, op, _), guard)| Switch { node, is_floor: op == Unary::Floor, guard };
        let assignments = original.events.iter().flat_map(|event| &event.assignments);
        let mut assigned = builder.vary(&assignments.map(|entry| entry.1).collect::<Vec<_>>())?.into_iter();
        let targets = original.events.iter().map(|event| event.assignments.iter().map(|entry| entry.0));
        let events = targets.map(|targets| targets.zip(&mut assigned).collect()).collect();

        let start = builder.vary(&original.ends[..1])?.pop()?;
        let mut initial = builder.vary(&original.unknowns.iter().map(|unknown| unknown.initial).collect::<Vec<_>>())?;
        for (j, &(role, unit)) in varied.iter().enumerate() {
            if let Role::Start(unknown) = role {
                initial[unknown].changes[j] = builder.model.graph.constant(unit);
            }
        }
        let named = original.expressions.iter().map(|named| named.value);
        let quantities: Vec<Id> = original.inputs().into_iter().skip(1).chain(named).collect();
        let observed = builder.vary(&columns.iter().map(|&column| quantities[column]).collect::<Vec<_>>())?;
        Some(Self {
            model: builder.finish(&rates),
            switches: moving.iter().zip(guards).map(switch).collect(),
            events,
            start,
            initial,
            observed: columns.iter().copied().zip(observed).collect(),
        })
    }

    pub fn set_modes(&mut self, modes: &[f64]) {
        let parameters = self.model.parameters.iter_mut().rev();
        parameters.zip(modes.iter().rev()).for_each(|(parameter, &mode)| parameter.value = mode);
    }
}

/// The switches of the rates and the events that change at times which depend on the varied numbers, with their guards.
fn moving_switches(model: &Model, varied: &[(Role, f64)]) -> Vec<(Id, Unary, Id)> {
    let moves = model.graph.dependence(|var| var.is_state() || is_varied(varied, var));
    let roots: Vec<Id> = model.rates().into_iter().chain(model.events.iter().map(|event| event.condition)).collect();
    let as_switch = |id: Id| match model.graph.node(id) {
        Node::Unary(op, guard) if op.is_switch() && moves[id.index()] => Some((id, op, guard)),
        _ => None,
    };
    model.graph.reachable(&roots).into_iter().filter_map(as_switch).collect()
}

fn is_varied(varied: &[(Role, f64)], var: Var) -> bool {
    matches!(var, Var::Parameter(i) if varied.iter().any(|entry| entry.0 == Role::Parameter(i as usize)))
}

impl<'a> Builder<'a> {
    fn new(original: &Model, varied: &'a [(Role, f64)], moving: &[(Id, Unary, Id)]) -> Self {
        let mut model = Model { events: Vec::new(), expressions: Vec::new(), ..original.clone() };
        let mut modes = BTreeMap::new();
        for &(node, ..) in moving {
            modes.insert(node, model.graph.var(Var::Parameter(model.parameters.len() as u32)));
            let name = String::new();
            model.parameters.push(Parameter { name, value: 0.0, range: None, log: false, spectral: false, span: 0..0 });
        }
        let rates = model.graph.substitute(&original.rates(), |id| modes.get(&id).copied());
        Self { model, varied, modes, rates }
    }

    fn vary(&mut self, roots: &[Id]) -> Option<Vec<Varying>> {
        let Self { model, varied, modes, rates } = self;
        let graph = &mut model.graph;
        let held = graph.substitute(roots, |id| modes.get(&id).copied());
        let gradients = graph.gradients(&held, |var| !var.is_uniform() || is_varied(varied, var))?;
        let zero = graph.constant(0.0);
        let mut all = Vec::new();
        for (value, gradient) in held.into_iter().zip(gradients) {
            let by = |wanted: Var| gradient.iter().find(|entry| entry.0 == wanted).map_or(zero, |entry| entry.1);
            let by_time = by(Var::Time);
            let own_change = |&(role, unit): &(Role, f64)| match role {
                Role::Parameter(i) => graph.scale(unit, by(Var::Parameter(i as u32))),
                Role::Start(_) | Role::Condition => zero,
            };
            let mut changes: Vec<Id> = varied.iter().map(own_change).collect();
            let mut along = by_time;
            for &(var, slope) in &gradient {
                let Var::State(i, _) = var else { continue };
                let motion = graph.mul(slope, rates[i as usize]);
                along = graph.add(along, motion);
                for (j, change) in changes.iter_mut().enumerate() {
                    let sensitivity = graph.var(Var::state(rates.len() * (j + 1) + i as usize));
                    let term = graph.mul(slope, sensitivity);
                    *change = graph.add(*change, term);
                }
            }
            all.push(Varying { value, changes, by_time, along });
        }
        Some(all)
    }

    fn finish(mut self, rates: &[Varying]) -> Model {
        let model = &mut self.model;
        model.unknowns.iter_mut().zip(rates).for_each(|(unknown, rate)| unknown.rate = rate.value);
        for j in 0..self.varied.len() {
            for (i, rate) in rates.iter().enumerate() {
                model.graph.var(Var::state(model.unknowns.len()));
                model.unknowns.push(Unknown { rate: rate.changes[j], ..model.unknowns[i].clone() });
            }
        }
        self.model
    }
}
