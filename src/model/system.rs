//! The plain first-order system that the solvers take.

use super::remark::Span;
use crate::inside::program::{Graph, Id, Node, Unary, Var};
use std::collections::BTreeMap;

/// `unknown' = rate` for each unknown, with conditions and events.
#[derive(Clone, Debug)]
pub struct Model {
    pub graph: Graph,
    /// The independent variable's name in the text.
    pub variable: String,
    /// Where that variable starts and ends.
    pub ends: [Id; 2],
    /// Empty for an ODE.
    pub space: Vec<Axis>,
    pub unknowns: Vec<Unknown>,
    pub expressions: Vec<Named>,
    pub parameters: Vec<Parameter>,
    pub literals: Vec<Literal>,
    pub events: Vec<Event>,
    pub boundaries: Vec<Boundary>,
    /// How each operation that can fail was written, for messages.
    pub spellings: BTreeMap<Id, String>,
}

/// One unknown of the first-order system: `q'' = …` gives `q` and `q'`.
#[derive(Clone, Debug)]
pub struct Unknown {
    pub name: String,
    pub rate: Id,
    pub initial: Id,
    /// Derivatives in time that its name carries: 1 for `q'`.
    pub derivative: usize,
    /// Along each spatial axis, the number of conditions that it takes.
    pub orders: [u8; 2],
}

#[derive(Clone, Debug)]
pub struct Named {
    pub name: String,
    pub value: Id,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: String,
    pub value: f64,
    pub range: Option<[f64; 2]>,
    pub log: bool,
    pub spectral: bool,
    /// Where the value stands in the text.
    pub span: Span,
}

/// An initial value or an end of the span that is made of numbers, so that a slider can rewrite it.
#[derive(Clone, Debug, PartialEq)]
pub struct Literal {
    /// `x(0)`, `t start` or `t end`.
    pub label: String,
    pub value: f64,
    pub span: Span,
    /// The unknown that starts from it.
    pub unknown: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Event {
    /// 1 or 0. The event fires as it turns to 1.
    pub condition: Id,
    /// Unknowns and their new values.
    pub assignments: Vec<(usize, Id)>,
    pub stop: bool,
    pub spelling: String,
}

#[derive(Clone, Debug)]
pub struct Axis {
    pub name: String,
    pub ends: [Id; 2],
    pub periodic: bool,
}

/// `residual = 0` on one side of the domain.
#[derive(Clone, Debug)]
pub struct Boundary {
    pub axis: usize,
    /// 0 at the axis's lower end, 1 at its upper end.
    pub side: usize,
    pub residual: Id,
}

impl Event {
    /// A condition that fires as it changes in either direction. The mark is an operation that changes no truth value,
    /// and that no text can write.
    pub(crate) fn either_way(graph: &mut Graph, condition: Id) -> Id {
        graph.unary(Unary::Abs, condition)
    }

    pub(crate) fn fires_either_way(&self, graph: &Graph) -> bool {
        matches!(graph.node(self.condition), Node::Unary(Unary::Abs, _))
    }
}

impl Model {
    pub fn parameter_values(&self) -> Vec<f64> {
        self.parameters.iter().map(|parameter| parameter.value).collect()
    }

    /// The value of every node of the graph at one point of an ODE's solution.
    pub fn values_at(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.graph.values(|var| match var {
            Var::Time => t,
            Var::State(i, [0, 0]) => state.get(i as usize).copied().unwrap_or(f64::NAN),
            // The graph keeps the nodes of parameters that have become unknown constants.
            Var::Parameter(i) => self.parameters.get(i as usize).map_or(f64::NAN, |parameter| parameter.value),
            _ => f64::NAN,
        })
    }

    /// Where the independent variable starts and ends.
    pub fn span(&self) -> [f64; 2] {
        self.constants(self.ends)
    }

    /// Of the span.
    pub(crate) fn length(&self) -> f64 {
        let [start, end] = self.span();
        (end - start).abs()
    }

    /// Where a spatial axis starts and ends.
    pub fn extent(&self, axis: usize) -> [f64; 2] {
        self.constants(self.space[axis].ends)
    }

    fn constants(&self, ids: [Id; 2]) -> [f64; 2] {
        let values = self.values_at(f64::NAN, &[]);
        ids.map(|id| values[id.index()])
    }

    /// An ODE's initial values.
    pub fn initial_state(&self) -> Vec<f64> {
        let values = self.values_at(self.span()[0], &[]);
        self.unknowns.iter().map(|unknown| values[unknown.initial.index()]).collect()
    }

    /// Whether the rates are the same at all times.
    pub fn is_autonomous(&self) -> bool {
        !self.graph.vars(&self.rates()).contains(&Var::Time)
    }

    pub fn rates(&self) -> Vec<Id> {
        self.unknowns.iter().map(|unknown| unknown.rate).collect()
    }

    /// Replaces every expression by what `change` makes of it.
    pub(crate) fn rewrite(&mut self, change: impl FnOnce(&mut Graph, &[Id]) -> Vec<Id>) {
        self.rewrite_with(Vec::new(), change);
    }

    /// As [`Self::rewrite`], and `others` too.
    fn rewrite_with(&mut self, others: Vec<&mut Id>, change: impl FnOnce(&mut Graph, &[Id]) -> Vec<Id>) {
        let rates = self.unknowns.iter_mut().flat_map(|unknown| [&mut unknown.rate, &mut unknown.initial]);
        let named = self.expressions.iter_mut().map(|named| &mut named.value);
        let sides = self.boundaries.iter_mut().map(|side| &mut side.residual);
        let events = self.events.iter_mut();
        let events =
            events.flat_map(|event| event.assignments.iter_mut().map(|a| &mut a.1).chain([&mut event.condition]));
        let roots: Vec<&mut Id> = rates.chain(named).chain(sides).chain(events).chain(others).collect();
        let changed = change(&mut self.graph, &roots.iter().map(|id| **id).collect::<Vec<Id>>());
        roots.into_iter().zip(changed).for_each(|(root, id)| *root = id);
    }

    /// Replaces nodes in every expression. An operation that is rebuilt keeps its spelling.
    pub(super) fn substitute(&mut self, replacements: &BTreeMap<Id, Id>) {
        let (mut spelled, spellings): (Vec<Id>, Vec<String>) = std::mem::take(&mut self.spellings).into_iter().unzip();
        let replace = |graph: &mut Graph, roots: &[Id]| graph.substitute(roots, |id| replacements.get(&id).copied());
        self.rewrite_with(spelled.iter_mut().collect(), replace);
        self.spellings.extend(spelled.into_iter().zip(spellings));
    }

    /// An expression's value at the start, in terms of the parameters.
    pub(super) fn at_start(&mut self, id: Id) -> Id {
        let start = |var: Var| match var {
            Var::Time => Some((var, self.ends[0])),
            Var::State(row, _) => Some((var, self.unknowns[row as usize].initial)),
            _ => None,
        };
        let starts: Vec<(Var, Id)> = self.graph.vars(&[id]).into_iter().filter_map(start).collect();
        self.graph.assign(&[id], &starts)[0]
    }

    /// Makes each product zero while a step among its factors is, whatever the others are then. So too in `others`.
    pub(super) fn gate_products(&mut self, others: Vec<&mut Id>) {
        let mut spellings = std::mem::take(&mut self.spellings);
        self.rewrite_with(others, |graph, roots| {
            let Some(copies) = graph.gate_products(roots) else { return roots.to_vec() };
            for (id, spelling) in spellings.clone() {
                if let Some(copy) = copies.get(&id) {
                    spellings.entry(copy.operation).or_insert(spelling);
                }
            }
            roots.iter().map(|root| copies[root].whole).collect()
        });
        self.spellings = spellings;
    }

    /// The inputs of an ODE's programs: time, then the unknowns.
    pub fn inputs(&self) -> Vec<Id> {
        let vars = [Var::Time].into_iter().chain((0..self.unknowns.len()).map(Var::state));
        vars.map(|var| self.graph.find(var).expect("a model's graph holds time and every unknown")).collect()
    }
}
