//! Expressions as handles into an arena that merges equal nodes and folds constants as they are built.
//!
//! A node's operands always precede it, so every walk is a loop over ascending handles.

use super::operation::{Binary, Unary, select};
use rustc_hash::FxHashMap;

/// Whole powers up to this one become products.
const LARGEST_EXPANDED_POWER: f64 = 16.0;

/// A handle to an expression in a [`Graph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A leaf whose value is given from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Var {
    Time,
    /// The coordinate along a spatial axis.
    Space(u8),
    /// An unknown of the first-order system, with its number of derivatives along each spatial axis.
    State(u32, [u8; 2]),
    Parameter(u32),
    /// The value at which a switch is held during one interval.
    Mode(u32),
    /// Stands for something that is substituted later, such as a function's argument.
    Placeholder(u32),
}

impl Var {
    /// An unknown itself.
    pub fn state(index: usize) -> Self {
        Self::State(index as u32, [0, 0])
    }

    pub fn is_state(self) -> bool {
        matches!(self, Self::State(..))
    }

    /// Whether the value is the same at all nodes of an interval.
    pub fn is_uniform(self) -> bool {
        matches!(self, Self::Parameter(_) | Self::Mode(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The bits of a number.
    Constant(u64),
    Var(Var),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    /// The second operand where the first is not zero, else the third.
    Select(Id, Id, Id),
}

impl Node {
    pub fn operands(self) -> impl Iterator<Item = Id> {
        let (ids, count) = match self {
            Self::Constant(_) | Self::Var(_) => ([Id(0); 3], 0),
            Self::Unary(_, a) => ([a; 3], 1),
            Self::Binary(_, a, b) => ([a, b, b], 2),
            Self::Select(c, a, b) => ([c, a, b], 3),
        };
        ids.into_iter().take(count)
    }

    /// The node's value, from those of its operands or its variable.
    pub fn value(self, operand: impl Fn(Id) -> f64, var: impl Fn(Var) -> f64) -> f64 {
        match self {
            Self::Constant(bits) => f64::from_bits(bits),
            Self::Var(v) => var(v),
            Self::Unary(op, a) => op.apply(operand(a)),
            Self::Binary(op, a, b) => op.apply(operand(a), operand(b)),
            Self::Select(c, a, b) => select(operand(c), operand(a), operand(b)),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    known: FxHashMap<Node, Id>,
}

impl Graph {
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, id: Id) -> Node {
        self.nodes[id.index()]
    }

    pub fn as_constant(&self, id: Id) -> Option<f64> {
        match self.node(id) {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    fn intern(&mut self, node: Node) -> Id {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Id(self.nodes.len() as u32 - 1)
        })
    }

    pub fn constant(&mut self, value: f64) -> Id {
        self.intern(Node::Constant((value + 0.0).to_bits()))
    }

    pub fn var(&mut self, var: Var) -> Id {
        self.intern(Node::Var(var))
    }

    /// The variable's node, if the graph has it.
    pub fn find(&self, var: Var) -> Option<Id> {
        self.known.get(&Node::Var(var)).copied()
    }

    /// The nodes from index `first` on, operands first.
    pub fn nodes_from(&self, first: usize) -> impl Iterator<Item = (Id, Node)> {
        (first..self.size()).map(|index| (Id(index as u32), self.nodes[index]))
    }

    pub fn unary(&mut self, op: Unary, a: Id) -> Id {
        match (op, self.node(a)) {
            (_, Node::Constant(bits)) => self.constant(op.apply(f64::from_bits(bits))),
            (Unary::Neg, Node::Unary(Unary::Neg, inner)) => inner,
            // sign(g) and sign(-g) are one switch.
            (Unary::Sign, Node::Unary(Unary::Neg, inner)) => {
                let sign = self.unary(op, inner);
                self.neg(sign)
            }
            (Unary::Sign, Node::Binary(Binary::Sub, x, y)) if x > y => {
                let reversed = self.sub(y, x);
                let sign = self.unary(op, reversed);
                self.neg(sign)
            }
            _ => self.intern(Node::Unary(op, a)),
        }
    }

    pub fn binary(&mut self, op: Binary, a: Id, b: Id) -> Id {
        use Binary::{Add, Div, Mul, Pow, Sub};
        match (op, self.as_constant(a), self.as_constant(b)) {
            (_, Some(x), Some(y)) => self.constant(op.apply(x, y)),
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) | (Mul, _, Some(0.0)) => b,
            (Add | Sub, _, Some(0.0)) | (Mul | Div, _, Some(1.0)) | (Mul | Div, Some(0.0), _) => a,
            (Sub, Some(0.0), _) | (Mul, Some(-1.0), _) => self.neg(b),
            (Mul | Div, _, Some(-1.0)) => self.neg(a),
            (Pow, _, Some(n)) if (2.0 * n).fract() == 0.0 && n.abs() <= LARGEST_EXPANDED_POWER => {
                self.expand_power(a, n)
            }
            (Pow, Some(std::f64::consts::E), _) => self.unary(Unary::Exp, b),
            _ => match (op, self.node(a), self.node(b)) {
                (Sub, Node::Unary(Unary::Sqrt, sum), _) if self.beside_one(sum, b).is_some() => {
                    // `√(1 + x) - 1`, as the quadratic formula leaves it, has lost the digits that `x/(√(1 + x) + 1)` keeps.
                    let below = self.add(a, b);
                    self.div(self.beside_one(sum, b).unwrap_or(sum), below)
                }
                (Add, _, Node::Unary(Unary::Neg, y)) => self.intern(Node::Binary(Sub, a, y)),
                (Add, Node::Unary(Unary::Neg, x), _) => self.intern(Node::Binary(Sub, b, x)),
                (Sub, _, Node::Unary(Unary::Neg, y)) => self.intern(Node::Binary(Add, a.min(y), a.max(y))),
                (Add | Mul, ..) => self.intern(Node::Binary(op, a.min(b), a.max(b))),
                _ => self.intern(Node::Binary(op, a, b)),
            },
        }
    }

    /// `x`, if `sum` is `1 + x` and `one` is 1.
    fn beside_one(&self, sum: Id, one: Id) -> Option<Id> {
        let Node::Binary(Binary::Add, a, b) = self.node(sum) else { return None };
        [(a, b), (b, a)].into_iter().find(|pair| pair.0 == one && self.as_constant(one) == Some(1.0)).map(|pair| pair.1)
    }

    /// `base^n` for a whole or half-whole `n`.
    fn expand_power(&mut self, base: Id, n: f64) -> Id {
        match n {
            0.0 => self.constant(1.0),
            0.5 => self.unary(Unary::Sqrt, base),
            1.0 => base,
            _ if n < 0.0 => {
                let (one, power) = (self.constant(1.0), self.expand_power(base, -n));
                self.div(one, power)
            }
            _ => {
                let part = if n.fract() == 0.0 { (n / 2.0).floor() } else { 0.5 };
                let (a, b) = (self.expand_power(base, part), self.expand_power(base, n - part));
                self.mul(a, b)
            }
        }
    }

    pub fn select(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        match self.as_constant(condition) {
            Some(0.0) => otherwise,
            Some(c) if !c.is_nan() => then,
            _ if then == otherwise => then,
            _ => self.intern(Node::Select(condition, then, otherwise)),
        }
    }

    pub fn neg(&mut self, a: Id) -> Id {
        self.unary(Unary::Neg, a)
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Add, a, b)
    }

    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Sub, a, b)
    }

    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Mul, a, b)
    }

    pub fn div(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Div, a, b)
    }

    /// `factor * a`.
    pub fn scale(&mut self, factor: f64, a: Id) -> Id {
        let factor = self.constant(factor);
        self.mul(factor, a)
    }

    /// 1 where `a >= b`, else 0.
    pub fn at_least(&mut self, a: Id, b: Id) -> Id {
        let difference = self.sub(a, b);
        let sign = self.unary(Unary::Sign, difference);
        self.unary(Unary::Step, sign)
    }

    /// The nodes that `roots` are made of, operands first.
    pub fn reachable(&self, roots: &[Id]) -> Vec<Id> {
        self.reachable_until(roots, |_| false)
    }

    /// As [`Self::reachable`], without looking inside the nodes for which `is_leaf` holds.
    pub fn reachable_until(&self, roots: &[Id], is_leaf: impl Fn(Id) -> bool) -> Vec<Id> {
        const BITS: usize = u64::BITS as usize;
        let mark = |marks: &mut [u64], id: Id| marks[id.index() / BITS] |= 1 << (id.index() % BITS);
        let mut marks = vec![0; roots.iter().max().map_or(0, |last| last.index() / BITS + 1)];
        roots.iter().for_each(|&root| mark(&mut marks, root));
        let mut found = Vec::new();
        // Operands come first, so one pass downwards meets every node after all that use it.
        for word in (0..marks.len()).rev() {
            while let Some(bit) = marks[word].checked_ilog2() {
                marks[word] ^= 1 << bit;
                let id = Id((word * BITS) as u32 + bit);
                found.push(id);
                if !is_leaf(id) {
                    self.node(id).operands().for_each(|operand| mark(&mut marks, operand));
                }
            }
        }
        found.reverse();
        found
    }

    /// The variables that `roots` depend on, in ascending order.
    pub fn vars(&self, roots: &[Id]) -> Vec<Var> {
        let as_var = |id| if let Node::Var(var) = self.node(id) { Some(var) } else { None };
        let mut vars: Vec<Var> = self.reachable(roots).into_iter().filter_map(as_var).collect();
        vars.sort_by(Ord::cmp);
        vars
    }

    /// For every node, by index, whether it depends on a variable for which `test` holds.
    pub fn dependence(&self, test: impl Fn(Var) -> bool) -> Vec<bool> {
        let mut depends: Vec<bool> = Vec::with_capacity(self.size());
        for &node in &self.nodes {
            depends.push(match node {
                Node::Var(var) => test(var),
                _ => node.operands().any(|a| depends[a.index()]),
            });
        }
        depends
    }

    /// The largest parts of `roots` that vary with the coordinates and with no unknown.
    pub fn known_terms(&self, roots: &[Id]) -> Vec<Id> {
        let (varies, has_state) = (self.dependence(|var| !var.is_uniform()), self.dependence(Var::is_state));
        let parts = self.reachable_until(roots, |id| !has_state[id.index()]);
        parts.into_iter().filter(|id| varies[id.index()] && !has_state[id.index()]).collect()
    }

    /// The value of every node, by index, at one point.
    pub fn values(&self, var: impl Fn(Var) -> f64) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.size());
        for node in &self.nodes {
            values.push(node.value(|a| values[a.index()], &var));
        }
        values
    }

    /// Copies of `roots` in which each node that `replacement` answers for is replaced.
    pub fn substitute(&mut self, roots: &[Id], replacement: impl Fn(Id) -> Option<Id>) -> Vec<Id> {
        let mut copies: FxHashMap<Id, Id> = FxHashMap::default();
        for id in self.reachable_until(roots, |id| replacement(id).is_some()) {
            let copy = replacement(id).unwrap_or_else(|| match self.node(id) {
                Node::Constant(_) | Node::Var(_) => id,
                Node::Unary(op, a) => self.unary(op, copies[&a]),
                Node::Binary(op, a, b) => self.binary(op, copies[&a], copies[&b]),
                Node::Select(c, a, b) => self.select(copies[&c], copies[&a], copies[&b]),
            });
            copies.insert(id, copy);
        }
        roots.iter().map(|id| copies[id]).collect()
    }

    /// Copies of `roots` with each of the variables replaced by its expression.
    pub fn assign(&mut self, roots: &[Id], values: &[(Var, Id)]) -> Vec<Id> {
        let table: FxHashMap<Id, Id> = values.iter().map(|&(var, value)| (self.var(var), value)).collect();
        self.substitute(roots, |id| table.get(&id).copied())
    }
}
