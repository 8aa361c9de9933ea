//! The rates as a constant, a linear part that each mode has to itself, and the rest.

use super::symbol::Term;
use crate::inside::program::{Binary, Graph, Id, Node, Unary, Var};
use std::collections::BTreeMap;

pub struct Terms {
    /// For each field.
    pub constants: Vec<f64>,
    pub linear: Vec<Term>,
    /// What must be evaluated on the grid.
    pub products: Vec<Id>,
    /// For each field, the products in its rate, each with its factor.
    pub shares: Vec<Vec<(usize, f64)>>,
}

impl Terms {
    /// `values` has the value of each node that has only one, and else NaN.
    pub fn of(graph: &mut Graph, rates: &[Id], values: &[f64]) -> Self {
        let mut constants = vec![0.0; rates.len()];
        let mut linear = Vec::new();
        let mut rests: Vec<Vec<(Id, f64)>> = vec![Vec::new(); rates.len()];
        for (field, &rate) in rates.iter().enumerate() {
            for (id, factor) in summands(graph, rate, values) {
                match graph.node(id) {
                    _ if !values[id.index()].is_nan() => constants[field] += factor * values[id.index()],
                    Node::Var(var) if Term::of(field, var, factor).is_some() => {
                        linear.extend(Term::of(field, var, factor));
                    }
                    _ => rests[field].push((id, factor)),
                }
            }
        }
        let mut products: Vec<Id> = rests.iter().flatten().map(|&(id, _)| id).collect();
        products.sort_by(Ord::cmp);
        products.dedup();
        // Each product takes a transform. What one field gains another often loses, and they then share one.
        if products.len() >= rests.iter().filter(|rest| !rest.is_empty()).count() {
            products.clear();
            for rest in rests.iter_mut().filter(|rest| !rest.is_empty()) {
                let sum = rest.iter().fold(graph.constant(0.0), |sum, &(id, factor)| {
                    let term = graph.scale(factor, id);
                    graph.add(sum, term)
                });
                products.push(sum);
                *rest = vec![(sum, 1.0)];
            }
        }
        let share = |&(id, factor): &(Id, f64)| Some((products.iter().position(|&other| other == id)?, factor));
        let shares = rests.iter().map(|rest| rest.iter().filter_map(share).collect()).collect();
        Self { constants, linear, products, shares }
    }
}

/// The parts of a sum, each with its constant factor.
fn summands(graph: &Graph, root: Id, values: &[f64]) -> Vec<(Id, f64)> {
    let is_constant = |id: Id| !values[id.index()].is_nan();
    let mut open = BTreeMap::from([(root, 1.0)]);
    let mut summands = Vec::new();
    // Operands come first, so the last node has got its share from all that use it.
    while let Some((id, factor)) = open.pop_last() {
        let parts = match graph.node(id) {
            _ if is_constant(id) => Vec::new(),
            Node::Unary(Unary::Neg, a) => vec![(a, -1.0)],
            Node::Binary(Binary::Add, a, b) => vec![(a, 1.0), (b, 1.0)],
            Node::Binary(Binary::Sub, a, b) => vec![(a, 1.0), (b, -1.0)],
            Node::Binary(Binary::Mul, a, b) if is_constant(a) => vec![(b, values[a.index()])],
            Node::Binary(Binary::Mul, a, b) if is_constant(b) => vec![(a, values[b.index()])],
            Node::Binary(Binary::Div, a, b) if is_constant(b) => vec![(a, 1.0 / values[b.index()])],
            _ => Vec::new(),
        };
        summands.extend(parts.is_empty().then_some((id, factor)));
        parts.into_iter().for_each(|(part, share)| *open.entry(part).or_insert(0.0) += factor * share);
    }
    summands
}

/// The value of each node that depends on parameters alone, and else NaN.
pub fn constants(graph: &Graph, parameters: &[f64]) -> Vec<f64> {
    let parameter = |var| if let Var::Parameter(i) = var { parameters.get(i as usize).copied() } else { None };
    let varies = graph.dependence(|var| parameter(var).is_none());
    let values = graph.values(|var| parameter(var).unwrap_or(f64::NAN));
    values.into_iter().zip(varies).map(|(value, varies)| if varies { f64::NAN } else { value }).collect()
}
