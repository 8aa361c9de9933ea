//! Rewrites that keep a term defined where its value is plain, although one of its parts is not defined there.

use super::{Binary, Enclosure, Graph, Id, Node, Unary, Var};
use rustc_hash::FxHashMap;

/// What a rewrite makes of a node.
#[derive(Clone, Copy)]
pub struct Rewritten {
    /// The same operation, on its operands' copies.
    pub operation: Id,
    pub whole: Id,
}

impl Graph {
    /// For each node that `roots` are made of, its copy. `rebuild` gets the node with its operands' copies.
    fn rewrite(&mut self, roots: &[Id], mut rebuild: impl FnMut(&mut Self, Id, Id) -> Id) -> FxHashMap<Id, Rewritten> {
        let mut copies: FxHashMap<Id, Rewritten> = FxHashMap::default();
        for id in self.reachable(roots) {
            let operation = match self.node(id) {
                node if node.operands().all(|a| copies[&a].whole == a) => id,
                Node::Unary(op, a) => self.unary(op, copies[&a].whole),
                Node::Binary(op, a, b) => self.binary(op, copies[&a].whole, copies[&b].whole),
                Node::Select(c, a, b) => self.select(copies[&c].whole, copies[&a].whole, copies[&b].whole),
                Node::Constant(_) | Node::Var(_) => id,
            };
            copies.insert(id, Rewritten { operation, whole: rebuild(self, id, operation) });
        }
        copies
    }

    /// Makes a product zero while a factor that is a step is zero, whatever the other factors are then. So
    /// `step(t - 1) sqrt(t - 1)` is 0 before `t = 1`. Gives each node's copy, unless there is no switch at all.
    pub(crate) fn gate_products(&mut self, roots: &[Id]) -> Option<FxHashMap<Id, Rewritten>> {
        self.nodes_from(0).find(|(_, node)| matches!(node, Node::Unary(op, _) if op.is_switch()))?;
        let varies = self.dependence(|var| !var.is_uniform());
        // Whether a node changes other than by jumps, and whether it can be undefined or overflow.
        let mut flows = vec![false; self.size()];
        let mut can_fail = vec![false; self.size()];
        // A step whose zero makes the node zero.
        let mut gates: FxHashMap<Id, Id> = FxHashMap::default();
        let copies = self.rewrite(roots, |graph, id, copy| {
            let node = graph.node(id);
            let is_switch = matches!(node, Node::Unary(op, _) if op.is_switch());
            let is_flowing = matches!(node, Node::Var(_)) || node.operands().any(|a| flows[a.index()]);
            flows[id.index()] = varies[id.index()] && is_flowing && !is_switch;
            can_fail[id.index()] =
                flows[id.index()] && is_partial(node, &varies) || node.operands().any(|a| can_fail[a.index()]);
            let gate_of = |a: Id| gates.get(&a).copied();
            let gate = match node {
                _ if varies[id.index()] && !flows[id.index()] && !can_fail[id.index()] => Some(copy),
                Node::Binary(Binary::Mul, a, b) => match (gate_of(a), gate_of(b)) {
                    (Some(first), Some(second)) => Some(graph.mul(first, second)),
                    (first, second) => first.or(second),
                },
                Node::Binary(Binary::Div, a, _) | Node::Unary(Unary::Neg, a) => gate_of(a),
                _ => None,
            };
            let Some(gate) = gate else { return copy };
            gates.insert(id, gate);
            let zero = graph.constant(0.0);
            if can_fail[id.index()] { graph.select(gate, copy, zero) } else { copy }
        });
        Some(copies)
    }

    /// The roots and fractional powers in `roots` whose argument varies and may be negative, each with that argument.
    pub(crate) fn radicals(&self, roots: &[Id], parameters: &[f64]) -> Vec<(Id, Id)> {
        let nodes = self.reachable(roots);
        let is_radical =
            |id: &Id| matches!(self.node(*id), Node::Unary(Unary::Sqrt, _) | Node::Binary(Binary::Pow, ..));
        if !nodes.iter().any(is_radical) {
            return Vec::new();
        }
        let bounds = self.enclosures(&nodes, |var| match var {
            Var::Parameter(i) => Enclosure::around(&[parameters[i as usize]]),
            _ => Enclosure::around(&[f64::NAN]),
        });
        let is_fractional = |power: Enclosure| power.low == power.high && power.low > 0.0 && power.low.fract() != 0.0;
        let radical = |id: Id| match self.node(id) {
            Node::Unary(Unary::Sqrt, a) => Some((id, a)),
            Node::Binary(Binary::Pow, a, power) if is_fractional(bounds[power.index()]) => Some((id, a)),
            _ => None,
        };
        let may_be_negative = |a: Id| bounds[a.index()].low < bounds[a.index()].high.min(0.0);
        nodes.into_iter().filter_map(radical).filter(|&(_, a)| may_be_negative(a)).collect()
    }

    /// Copies of `roots` in which each of the `radicals` is zero for a negative argument.
    pub(crate) fn clamp_radicals(&mut self, roots: &[Id], radicals: &[(Id, Id)]) -> Vec<Id> {
        if radicals.is_empty() {
            return roots.to_vec();
        }
        let copies = self.rewrite(roots, |graph, id, copy| {
            let is_listed = radicals.binary_search_by_key(&id, |entry| entry.0).is_ok();
            let Some(argument) = graph.node(copy).operands().next().filter(|_| is_listed) else { return copy };
            let negated = graph.neg(argument);
            let is_outside = graph.unary(Unary::Step, negated);
            let zero = graph.constant(0.0);
            graph.select(is_outside, zero, copy)
        });
        roots.iter().map(|id| copies[id].whole).collect()
    }

    /// Bounds on `nodes`, which are ascending and hold their own operands. They are given by index.
    pub(crate) fn enclosures(&self, nodes: &[Id], var: impl Fn(Var) -> Enclosure) -> Vec<Enclosure> {
        let mut bounds = vec![Enclosure::around(&[f64::NAN]); nodes.last().map_or(0, |last| last.index() + 1)];
        for &id in nodes {
            bounds[id.index()] = Enclosure::of(self.node(id), |a| bounds[a.index()], &var);
        }
        bounds
    }
}

/// Whether an operation can fail on finite operands.
fn is_partial(node: Node, varies: &[bool]) -> bool {
    use Unary::{Acos, Asin, Cosh, Exp, Ln, Sinh, Sqrt};
    match node {
        Node::Binary(Binary::Div, _, below) => varies[below.index()],
        Node::Binary(Binary::Pow, ..) | Node::Unary(Sqrt | Exp | Ln | Asin | Acos | Sinh | Cosh, _) => true,
        _ => false,
    }
}
