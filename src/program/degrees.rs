//! Which powers of some variables an expression holds, if it is a polynomial in them.

use super::{Binary, Graph, Id, Node, Unary, Var};

/// A set of degrees has one bit for each.
const CONSTANT: u32 = 1;
const LINEAR: u32 = 2;

impl Graph {
    /// The total degrees that the terms of `roots` may have in the variables for which `counts` holds, ascending.
    /// `None` if a root is not written as a polynomial in them, of a degree below 32.
    pub(crate) fn degrees(&self, roots: &[Id], counts: impl Fn(Var) -> bool) -> Option<Vec<u32>> {
        let mut sets = vec![0_u32; self.size()];
        for id in self.reachable(roots) {
            let of = |operand: Id| sets[operand.index()];
            let is_free = |operand: Id| of(operand) <= CONSTANT;
            sets[id.index()] = match self.node(id) {
                Node::Constant(0) => 0,
                Node::Var(var) if counts(var) => LINEAR,
                Node::Unary(Unary::Neg, a) => of(a),
                Node::Binary(Binary::Add | Binary::Sub, a, b) => of(a) | of(b),
                Node::Binary(Binary::Mul, a, b) => {
                    let sums = members(of(a)).fold(0, |sums, degree| sums | u64::from(of(b)) << degree);
                    u32::try_from(sums).ok()?
                }
                Node::Binary(Binary::Div, a, b) if is_free(b) => of(a),
                Node::Select(condition, a, b) if is_free(condition) => of(a) | of(b),
                node if node.operands().all(is_free) => CONSTANT,
                _ => return None,
            };
        }
        Some(members(roots.iter().fold(0, |all, root| all | sets[root.index()])).collect())
    }
}

fn members(set: u32) -> impl Iterator<Item = u32> {
    (0..u32::BITS).filter(move |degree| set >> degree & 1 == 1)
}
