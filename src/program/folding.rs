//! A smaller graph for a part of a problem, in which some nodes are known to be constant.

use super::{Binary, Graph, Id, Node, Unary};
use rustc_hash::FxHashMap;

impl Graph {
    /// Copies `roots` into another graph, with the nodes that are `known` as their values. Gives each node's copy.
    ///
    /// The constants in a sum are gathered at its end, so that a long one shrinks to the terms that still vary.
    pub(crate) fn fold_into(
        &self,
        to: &mut Self,
        roots: &[Id],
        known: impl Fn(Id) -> Option<f64>,
    ) -> FxHashMap<Id, Id> {
        let mut copies: FxHashMap<Id, Id> = FxHashMap::default();
        for id in self.reachable_until(roots, |id| known(id).is_some()) {
            let copy = match (known(id), self.node(id)) {
                (Some(value), _) => to.constant(value),
                (_, Node::Constant(bits)) => to.constant(f64::from_bits(bits)),
                (_, Node::Var(var)) => to.var(var),
                (_, Node::Unary(op, a)) => to.unary(op, copies[&a]),
                (_, Node::Binary(op @ (Binary::Add | Binary::Sub), a, b)) => {
                    to.gathered_sum(op, copies[&a], copies[&b])
                }
                (_, Node::Binary(op, a, b)) => to.binary(op, copies[&a], copies[&b]),
                (_, Node::Select(c, a, b)) => to.select(copies[&c], copies[&a], copies[&b]),
            };
            copies.insert(id, copy);
        }
        copies
    }

    fn gathered_sum(&mut self, op: Binary, a: Id, b: Id) -> Id {
        let [(a, first), (b, second)] = [a, b].map(|id| self.split_constant(id));
        let rest = self.binary(op, a, b);
        let constant = self.constant(op.apply(first, second));
        self.add(rest, constant)
    }

    /// A node as the sum of a part that varies and a constant.
    fn split_constant(&mut self, id: Id) -> (Id, f64) {
        match self.node(id) {
            Node::Constant(bits) => (self.constant(0.0), f64::from_bits(bits)),
            Node::Binary(op @ (Binary::Add | Binary::Sub), a, b) => match (self.as_constant(a), self.as_constant(b)) {
                (Some(value), _) if op == Binary::Sub => (self.unary(Unary::Neg, b), value),
                (Some(value), _) => (b, value),
                (_, Some(value)) => (a, op.apply(0.0, value)),
                _ => (id, 0.0),
            },
            _ => (id, 0.0),
        }
    }
}
