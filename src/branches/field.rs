//! The rates as a function of the state and the varied parameter, with their derivatives.

use std::cell::{Cell, RefCell};

use super::Request;
use super::laws::{Law, Samples};
use crate::inside::model::Model;
use crate::inside::program::{Graph, Id, Node, Program, Unary, Var};

const MOST_UNKNOWNS: usize = 100;
/// Multiplications, roughly, in the default budget.
const WORK: f64 = 1e10;
/// An instruction at one point, and a call whatever its size, take about as long as this many multiplications.
const INSTRUCTION_WORK: usize = 3;
const CALL_WORK: usize = 2000;
/// A derivative that is 0/0 is taken this share of each unknown's size away.
const NUDGE: f64 = 1e-14;
/// Equilibria below this share of an unknown's size are zero, and say nothing of its scale.
const VANISHED: f64 = 1e-9;
/// The unit of length along the parameter, as a share of its range.
const PARAMETER_UNIT: f64 = 0.2;

/// A **state** holds the free unknowns: those that some rate reads, and that no conserved sum determines.
pub struct Field {
    pub request: Request,
    /// Their places among the model's unknowns.
    pub free: Vec<usize>,
    /// The places of the unknowns that no rate reads, such as a running total. They have no value at an equilibrium.
    pub unread: Vec<usize>,
    pub is_angle: Vec<bool>,
    /// The typical size of each.
    pub sizes: Vec<f64>,
    rates: RefCell<Program>,
    derivatives: RefCell<Program>,
    /// For each output of `derivatives`, its place in a Jacobian.
    places: Vec<usize>,
    /// All unknowns, and the named expressions.
    quantities: RefCell<Program>,
    work: Cell<f64>,
}

impl Field {
    pub fn new(model: &Model, request: Request) -> Result<Self, String> {
        let varied = Var::Parameter(request.parameter as u32);
        check(model, varied)?;
        let samples = Samples::new(model, request);
        let laws = samples.laws();
        let mut free: Vec<usize> =
            (0..model.unknowns.len()).filter(|&k| laws.iter().all(|law| law.unknown != k)).collect();

        let mut graph = model.graph.clone();
        let bound: Vec<(Var, Id)> =
            laws.iter().map(|law| (Var::state(law.unknown), solve_law(&mut graph, model, law))).collect();
        let rates: Vec<Id> = free.iter().map(|&k| model.unknowns[k].rate).collect();
        let mut rates = graph.assign(&rates, &bound);
        let mut unread = Vec::new();
        while let Some(place) = first_unread(&graph, &rates, &free).filter(|_| free.len() > 1) {
            rates.remove(place);
            unread.push(free.remove(place));
        }
        let named = model.expressions.iter().map(|named| named.value);
        let quantities: Vec<Id> = model.inputs().into_iter().skip(1).chain(named).collect();
        let quantities = graph.assign(&quantities, &bound);
        if !graph.vars(&rates).contains(&varied) {
            let name = &model.parameters[request.parameter].name;
            return Err(format!("The equilibria and cycles do not depend on `{name}`. Vary another parameter."));
        }

        let vars: Vec<Var> = free.iter().map(|&k| Var::state(k)).chain([varied]).collect();
        let inputs: Vec<Id> = vars.iter().map(|&var| graph.var(var)).collect();
        let gradients = graph.gradients(&rates, |var| vars.contains(&var));
        let mut places = Vec::new();
        let mut derivatives = Vec::new();
        for (row, gradient) in gradients.ok_or("The rates are too long to differentiate.")?.into_iter().enumerate() {
            for (var, id) in gradient {
                places.extend(vars.iter().position(|&other| other == var).map(|column| row * vars.len() + column));
                derivatives.push(id);
            }
        }
        let compile = |outputs: &[Id]| RefCell::new(Program::new(&graph, &inputs, outputs, &model.parameter_values()));
        Ok(Self {
            request,
            is_angle: free.iter().map(|&k| samples.is_angle(k)).collect(),
            sizes: vec![1.0; free.len()],
            free,
            unread,
            rates: compile(&rates),
            derivatives: compile(&derivatives),
            places,
            quantities: compile(&quantities),
            work: Cell::new(0.0),
        })
    }

    pub fn size(&self) -> usize {
        self.free.len()
    }

    /// A start far from all equilibria must not make them look alike.
    pub fn fit_sizes(&mut self, equilibria: &[Vec<f64>]) {
        for (k, size) in self.sizes.iter_mut().enumerate() {
            let largest = equilibria.iter().map(|state| state[k].abs()).fold(0.0, f64::max);
            if largest > VANISHED * *size {
                *size = size.min(largest);
            }
        }
    }

    /// The parameter at a share of the way through its range.
    pub fn value_at(&self, share: f64) -> f64 {
        let [low, high] = self.request.range;
        if low * high > 0.0 { low * libm::pow(high / low, share) } else { low + share * (high - low) }
    }

    /// The change of the parameter that counts as a length of 1. A range of several decades is walked by ratios.
    pub fn parameter_unit(&self, at: f64) -> f64 {
        let [low, high] = self.request.range;
        let by_ratio = if low * high > 0.0 { at.clamp(low, high) * libm::log(high / low) } else { f64::INFINITY };
        PARAMETER_UNIT * by_ratio.abs().min(high - low)
    }

    /// For one state after another, as are the next two.
    pub fn rates(&self, states: &[f64], at: f64) -> Vec<f64> {
        self.run(&self.rates, states, at)
    }

    pub fn quantities(&self, states: &[f64], at: f64) -> Vec<f64> {
        self.run(&self.quantities, states, at)
    }

    /// By rows, each of which ends with the derivative by the parameter.
    pub fn jacobians(&self, states: &[f64], at: f64) -> Vec<f64> {
        let size = self.size();
        let mut entries = self.run(&self.derivatives, states, at);
        if entries.iter().any(|entry| entry.is_nan()) {
            let nudged = states.iter().zip(self.sizes.iter().cycle()).map(|(value, size)| value + NUDGE * size);
            entries = self.run(&self.derivatives, &nudged.collect::<Vec<f64>>(), at);
        }
        let mut jacobians = vec![0.0; states.len() * (size + 1)];
        let points = jacobians.chunks_exact_mut(size * (size + 1)).zip(entries.chunks(self.places.len().max(1)));
        for (jacobian, entries) in points {
            self.places.iter().zip(entries).for_each(|(&place, &entry)| jacobian[place] = entry);
        }
        jacobians
    }

    fn run(&self, program: &RefCell<Program>, states: &[f64], at: f64) -> Vec<f64> {
        let mut program = program.borrow_mut();
        let points = states.len() / self.size();
        let mut inputs = transposed(states, self.size());
        inputs.resize(states.len() + points, at);
        let mut outputs = vec![0.0; program.outputs() * points];
        program.run(&inputs, &mut outputs, points);
        program.mend(&inputs, &mut outputs, points);
        self.spend(CALL_WORK + INSTRUCTION_WORK * program.cost() * points);
        transposed(&outputs, points)
    }

    pub fn spend(&self, multiplications: usize) {
        self.work.set(self.work.get() + multiplications as f64);
    }

    /// The share of the budget that is gone.
    pub fn spent(&self) -> f64 {
        self.work.get() / (WORK * self.request.budget)
    }

    pub fn is_spent(&self) -> bool {
        self.spent() >= 1.0
    }
}

fn transposed(matrix: &[f64], columns: usize) -> Vec<f64> {
    let mut result = Vec::with_capacity(matrix.len() + columns);
    (0..columns).for_each(|column| result.extend(matrix.iter().skip(column).step_by(columns)));
    result
}

fn first_unread(graph: &Graph, rates: &[Id], free: &[usize]) -> Option<usize> {
    let read = graph.vars(rates);
    free.iter().position(|&k| !read.contains(&Var::state(k)))
}

/// The unknown in terms of the others and the initial values, which may depend on the parameter.
fn solve_law(graph: &mut Graph, model: &Model, law: &Law) -> Id {
    let mut sum = model.unknowns[law.unknown].initial;
    for &(other, coefficient) in &law.terms {
        let value = graph.var(Var::state(other));
        let change = graph.sub(value, model.unknowns[other].initial);
        let term = graph.scale(coefficient, change);
        sum = graph.add(sum, term);
    }
    graph.assign(&[sum], &[(Var::Time, model.ends[0])])[0]
}

fn check(model: &Model, varied: Var) -> Result<(), String> {
    let graph = &model.graph;
    let count = model.unknowns.len();
    if count > MOST_UNKNOWNS {
        return Err(format!("A bifurcation diagram takes at most {MOST_UNKNOWNS} unknowns, and this has {count}."));
    }
    if let Some(event) = model.events.first() {
        return Err(format!("A bifurcation diagram needs a model without events, and this has `{}`.", event.spelling));
    }
    let varies = graph.dependence(|var| var.is_state() || var == varied);
    let is_switch =
        |id: &Id| matches!(graph.node(*id), Node::Unary(Unary::Sign | Unary::Floor, _)) && varies[id.index()];
    for unknown in &model.unknowns {
        let name = &unknown.name;
        if graph.vars(&[unknown.rate]).contains(&Var::Time) {
            let time = &model.variable;
            return Err(format!(
                "A bifurcation diagram needs rates that do not depend on `{time}`, and `{name}'` does. \
                 A periodic force can be written as an oscillator of two more unknowns."
            ));
        }
        if graph.reachable(&[unknown.rate]).iter().any(is_switch) {
            return Err(format!(
                "A bifurcation diagram needs smooth rates, and `{name}'` has a switch or a kink. \
                 Round it off, as `tanh(50x)` does for `sign(x)`."
            ));
        }
    }
    Ok(())
}
