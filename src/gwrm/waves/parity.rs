//! How an expression changes in a mirror across one axis.

use crate::inside::program::{Binary, Graph, Id, Node, Unary, Var};

#[derive(Clone, Copy, PartialEq)]
pub enum Parity {
    Even,
    Odd,
    /// Or not known to be either.
    Neither,
}

use Parity::{Even, Neither, Odd};

/// Where the mirror stands.
#[derive(Clone, Copy)]
pub enum Mirror {
    /// At a side. Beyond it, a function of the coordinate is continued as its own image.
    Side,
    At(f64),
}

/// For every node, if all fields are even. `constants` has the value of each node that has only one, and else NaN.
pub fn parities(graph: &Graph, constants: &[f64], axis: usize, mirror: Mirror) -> Vec<Parity> {
    let coordinate = graph.find(Var::Space(axis as u8));
    // Whether a node is the coordinate, and another is `sign` times the mirror's place.
    let is_offset = |a: Id, b: Id, sign: f64| {
        Some(a) == coordinate && matches!(mirror, Mirror::At(place) if constants[b.index()] == sign * place)
    };
    let mut parities: Vec<Parity> = Vec::with_capacity(graph.size());
    for (id, node) in graph.nodes_from(0) {
        let of = |operand: Id| parities[operand.index()];
        let same = |a: Id, b: Id| if of(a) == of(b) { of(a) } else { Neither };
        parities.push(match node {
            _ if Some(id) == coordinate => match mirror {
                Mirror::Side => Even,
                Mirror::At(0.0) => Odd,
                Mirror::At(_) => Neither,
            },
            Node::Var(Var::State(_, orders)) if orders[axis] % 2 == 1 => Odd,
            _ if node.operands().all(|operand| of(operand) == Even) => Even,
            Node::Binary(Binary::Sub, a, b) if is_offset(a, b, 1.0) || is_offset(b, a, 1.0) => Odd,
            Node::Binary(Binary::Add, a, b) if is_offset(a, b, -1.0) || is_offset(b, a, -1.0) => Odd,
            _ if node.operands().any(|operand| of(operand) == Neither) => Neither,
            Node::Binary(Binary::Add | Binary::Sub, a, b) => same(a, b),
            Node::Binary(Binary::Mul | Binary::Div, a, b) if of(a) == of(b) => Even,
            Node::Binary(Binary::Mul | Binary::Div, ..) => Odd,
            Node::Unary(op, _) => of_odd_argument(op),
            Node::Select(condition, a, b) if of(condition) == Even => same(a, b),
            _ => Neither,
        });
    }
    parities
}

fn of_odd_argument(op: Unary) -> Parity {
    use Unary::{Asin, Atan, Cos, Cosh, Erf, Neg, Sech, Sign, Sin, Sinh, Tan, Tanh};
    match op {
        Cos | Cosh | Sech => Even,
        Neg | Sin | Tan | Asin | Atan | Sinh | Tanh | Erf | Sign => Odd,
        _ => Neither,
    }
}
