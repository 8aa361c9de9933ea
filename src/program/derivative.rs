//! Exact sparse derivatives, and bounds on rounding, as new expressions in the same graph.

use super::{Binary, Graph, Id, Node, Unary, Var};
use rustc_hash::FxHashMap;

/// Most derivative entries, over all nodes, that one call builds.
const MOST_ENTRIES: usize = 6_000_000;
/// Most nodes that derivatives may grow a graph to.
const MOST_NODES: usize = 1_500_000;

impl Graph {
    /// For each root, its derivatives by the variables for which `wanted` holds: ascending, and without those that
    /// are identically zero. Switches count as constant. `None` if they are too many to hold.
    ///
    /// Forward mode, because an unselected branch may be NaN and reverse mode would multiply it by zero.
    pub fn gradients(&mut self, roots: &[Id], wanted: impl Fn(Var) -> bool) -> Option<Vec<Vec<(Var, Id)>>> {
        let (zero, one) = (self.constant(0.0), self.constant(1.0));
        let mut gradients: FxHashMap<Id, Vec<(Var, Id)>> = FxHashMap::default();
        let mut entries = 0;
        for id in self.reachable(roots) {
            let node = self.node(id);
            let mut gradient = Vec::new();
            if let Node::Var(var) = node {
                gradient.extend(wanted(var).then_some((var, one)));
            }
            let mut operands: Vec<&[(Var, Id)]> = node.operands().map(|a| gradients[&a].as_slice()).collect();
            while let Some(var) = operands.iter().filter_map(|rest| Some(rest.first()?.0)).min() {
                let mut changes = [zero; 3];
                for (change, rest) in changes.iter_mut().zip(&mut operands) {
                    if rest.first().is_some_and(|entry| entry.0 == var) {
                        (*change, *rest) = (rest[0].1, &rest[1..]);
                    }
                }
                let change = self.chain_rule(id, changes, zero);
                gradient.extend((change != zero).then_some((var, change)));
            }
            entries += gradient.len();
            if entries > MOST_ENTRIES || self.size() > MOST_NODES {
                return None;
            }
            gradients.insert(id, gradient);
        }
        Some(roots.iter().map(|id| gradients[id].clone()).collect())
    }

    /// The change of node `id` when its operands change by `changes`.
    fn chain_rule(&mut self, id: Id, changes: [Id; 3], zero: Id) -> Id {
        match self.node(id) {
            Node::Select(condition, ..) => self.select(condition, changes[1], changes[2]),
            Node::Binary(op @ (Binary::Add | Binary::Sub), ..) => match changes {
                [only, other, _] if other == zero => only,
                _ => self.binary(op, changes[0], changes[1]),
            },
            _ => (0..2).filter(|&k| changes[k] != zero).fold(zero, |sum, k| {
                let slope = self.slope(id, k);
                let term = self.mul(slope, changes[k]);
                self.add(sum, term)
            }),
        }
    }

    /// The derivative of a unary or binary node by its operand number `k`.
    fn slope(&mut self, id: Id, k: usize) -> Id {
        let one = self.constant(1.0);
        match (self.node(id), k) {
            (Node::Unary(op, a), _) => self.unary_slope(op, a, id),
            (Node::Binary(Binary::Sub, ..), 1) => self.constant(-1.0),
            (Node::Binary(Binary::Mul, a, b), _) => [b, a][k],
            (Node::Binary(Binary::Div, _, b), _) => {
                let (inverse, negated) = (self.div(one, b), self.neg(id));
                self.mul(inverse, [one, negated][k])
            }
            (Node::Binary(Binary::Pow, a, b), 0) => {
                let lowered = self.sub(b, one);
                let power = self.binary(Binary::Pow, a, lowered);
                self.mul(b, power)
            }
            (Node::Binary(Binary::Pow, a, _), _) => {
                let log = self.unary(Unary::Ln, a);
                self.mul(id, log)
            }
            (Node::Binary(Binary::Atan2, a, b), _) => {
                let (aa, bb, negated) = (self.mul(a, a), self.mul(b, b), self.neg(a));
                let radius_squared = self.add(aa, bb);
                self.div([b, negated][k], radius_squared)
            }
            _ => one,
        }
    }

    /// The derivative of `value = op(a)`.
    fn unary_slope(&mut self, op: Unary, a: Id, value: Id) -> Id {
        let one = self.constant(1.0);
        let one_and_square = |graph: &mut Self, op, x| {
            let square = graph.mul(x, x);
            graph.binary(op, one, square)
        };
        let (factor, shape) = match op {
            Unary::Neg => (-1.0, one),
            Unary::Sqrt => (0.5, self.div(one, value)),
            Unary::Exp => (1.0, value),
            Unary::Ln => (1.0, self.div(one, a)),
            Unary::Sin => (1.0, self.unary(Unary::Cos, a)),
            Unary::Cos => (-1.0, self.unary(Unary::Sin, a)),
            Unary::Tan => (1.0, one_and_square(self, Binary::Add, value)),
            Unary::Asin | Unary::Acos => {
                let radicand = one_and_square(self, Binary::Sub, a);
                let root = self.unary(Unary::Sqrt, radicand);
                (if op == Unary::Asin { 1.0 } else { -1.0 }, self.div(one, root))
            }
            Unary::Atan => {
                let denominator = one_and_square(self, Binary::Add, a);
                (1.0, self.div(one, denominator))
            }
            Unary::Sinh => (1.0, self.unary(Unary::Cosh, a)),
            Unary::Cosh => (1.0, self.unary(Unary::Sinh, a)),
            Unary::Tanh => (1.0, one_and_square(self, Binary::Sub, value)),
            Unary::Sech => {
                let tanh = self.unary(Unary::Tanh, a);
                (-1.0, self.mul(value, tanh))
            }
            Unary::Erf => {
                let square = self.mul(a, a);
                let exponent = self.neg(square);
                (std::f64::consts::FRAC_2_SQRT_PI, self.unary(Unary::Exp, exponent))
            }
            Unary::Abs => (1.0, self.unary(Unary::Sign, a)),
            Unary::Sign | Unary::Floor | Unary::Step => (0.0, one),
        };
        self.scale(factor, shape)
    }

    /// For each root, the size of the terms that it is summed from: its rounding error is about epsilon times that.
    /// This is first-order running error analysis, in which parameters and constants are exact.
    /// Time is as exact as a number of the size `clock`, if that is given.
    pub fn magnitudes(&mut self, roots: &[Id], clock: Option<Id>) -> Vec<Id> {
        let zero = self.constant(0.0);
        let varies = self.dependence(|var| !var.is_uniform());
        let mut magnitudes: FxHashMap<Id, Id> = FxHashMap::default();
        for id in self.reachable(roots) {
            let magnitude = match self.node(id) {
                _ if !varies[id.index()] => zero,
                Node::Var(Var::Time) => clock.unwrap_or_else(|| self.unary(Unary::Abs, id)),
                Node::Select(c, a, b) => self.select(c, magnitudes[&a], magnitudes[&b]),
                Node::Unary(Unary::Neg, a) => magnitudes[&a],
                node => node.operands().enumerate().fold(self.unary(Unary::Abs, id), |sum, (k, operand)| {
                    let slope = self.slope(id, k);
                    let gain = self.unary(Unary::Abs, slope);
                    let inherited = self.mul(gain, magnitudes[&operand]);
                    self.add(sum, inherited)
                }),
            };
            magnitudes.insert(id, magnitude);
        }
        roots.iter().map(|id| magnitudes[id]).collect()
    }
}
