//! The real and the imaginary part of each node that holds the imaginary unit. Functions take their principal values.

use crate::inside::model::check::scope::FIRST_RATE;
use crate::inside::program::{Binary, Graph, Id, Node, Unary, Var};
use rustc_hash::FxHashMap;

pub const IMAGINARY_UNIT: Var = Var::Placeholder(FIRST_RATE - 1);
/// `0i`. The graph would fold that product away, and `sqrt(x + 0i)` would be a real root.
pub const IMAGINARY_ZERO: Var = Var::Placeholder(FIRST_RATE - 2);

/// The real part, and the imaginary one.
pub type Pair = [Id; 2];

pub fn is_imaginary(var: Var) -> bool {
    var == IMAGINARY_UNIT || var == IMAGINARY_ZERO
}

#[derive(Default)]
pub struct Parts(FxHashMap<Id, Pair>);

impl Parts {
    pub fn is_complex(&self, id: Id) -> bool {
        self.0.contains_key(&id)
    }

    pub fn of(&self, graph: &mut Graph, id: Id) -> Pair {
        self.0.get(&id).copied().unwrap_or_else(|| [id, graph.constant(0.0)])
    }

    /// Splits a node whose operands have been split. False if its operation takes only real values.
    pub fn split(&mut self, graph: &mut Graph, id: Id) -> bool {
        let node = graph.node(id);
        let pair = match node {
            Node::Var(var) if is_imaginary(var) => {
                Some([0.0, f64::from(var == IMAGINARY_UNIT)].map(|value| graph.constant(value)))
            }
            _ if !node.operands().any(|a| self.is_complex(a)) => return true,
            Node::Unary(op, a) => {
                let a = self.of(graph, a);
                unary(graph, op, a)
            }
            Node::Binary(op, a, b) => {
                let [a, b] = [a, b].map(|id| self.of(graph, id));
                binary(graph, op, a, b)
            }
            Node::Select(condition, a, b) if !self.is_complex(condition) => {
                let [a, b] = [a, b].map(|id| self.of(graph, id));
                Some([0, 1].map(|part| graph.select(condition, a[part], b[part])))
            }
            _ => None,
        };
        self.0.extend(pair.map(|pair| (id, pair)));
        pair.is_some()
    }
}

/// The node that has these parts.
pub fn joined(graph: &mut Graph, [x, y]: Pair) -> Id {
    let unit = graph.var(IMAGINARY_UNIT);
    let imaginary = graph.mul(unit, y);
    graph.add(x, imaginary)
}

/// `|z|²`.
pub fn norm(graph: &mut Graph, z: Pair) -> Id {
    let [a, b] = z.map(|part| graph.mul(part, part));
    graph.add(a, b)
}

pub fn argument(graph: &mut Graph, [x, y]: Pair) -> Id {
    graph.binary(Binary::Atan2, y, x)
}

pub fn conjugate(graph: &mut Graph, [x, y]: Pair) -> Pair {
    [x, graph.neg(y)]
}

fn unary(graph: &mut Graph, op: Unary, z @ [x, y]: Pair) -> Option<Pair> {
    use Unary::*;
    let mut products = |terms: [[Unary; 2]; 2]| {
        terms.map(|[of_x, of_y]| {
            let [a, b] = [graph.unary(of_x, x), graph.unary(of_y, y)];
            graph.mul(a, b)
        })
    };
    Some(match op {
        Exp => products([[Exp, Cos], [Exp, Sin]]),
        Sin => products([[Sin, Cosh], [Cos, Sinh]]),
        Sinh => products([[Sinh, Cos], [Cosh, Sin]]),
        Cosh => products([[Cosh, Cos], [Sinh, Sin]]),
        Cos => {
            let mirrored = products([[Cos, Cosh], [Sin, Sinh]]);
            conjugate(graph, mirrored)
        }
        Tan | Tanh => {
            let [above, below] = if op == Tan { [Sin, Cos] } else { [Sinh, Cosh] }.map(|op| unary(graph, op, z));
            quotient(graph, above?, below?)
        }
        Sech => {
            let one = [1.0, 0.0].map(|value| graph.constant(value));
            let below = unary(graph, Cosh, z)?;
            quotient(graph, one, below)
        }
        Neg => z.map(|part| graph.neg(part)),
        Ln => {
            let norm = norm(graph, z);
            let log = graph.unary(Ln, norm);
            [graph.scale(0.5, log), argument(graph, z)]
        }
        Sqrt => {
            let half = graph.constant(0.5);
            real_power(graph, z, half)
        }
        _ => return None,
    })
}

fn binary(graph: &mut Graph, op: Binary, a: Pair, b: Pair) -> Option<Pair> {
    let is_by_real = graph.as_constant(b[1]) == Some(0.0);
    Some(match op {
        Binary::Add | Binary::Sub => [0, 1].map(|part| graph.binary(op, a[part], b[part])),
        Binary::Mul => product(graph, a, b),
        Binary::Div if is_by_real => a.map(|part| graph.div(part, b[0])),
        Binary::Div => quotient(graph, a, b),
        Binary::Pow if is_by_real => real_power(graph, a, b[0]),
        Binary::Pow => {
            let log = unary(graph, Unary::Ln, a)?;
            let exponent = product(graph, b, log);
            unary(graph, Unary::Exp, exponent)?
        }
        Binary::Atan2 => return None,
    })
}

fn product(graph: &mut Graph, [a, b]: Pair, [c, d]: Pair) -> Pair {
    let [ac, bd, ad, bc] = [[a, c], [b, d], [a, d], [b, c]].map(|[p, q]| graph.mul(p, q));
    // So `z conj(z)` is seen to have no imaginary part.
    let is_real = b == graph.neg(d) && a == c;
    [graph.sub(ac, bd), if is_real { graph.constant(0.0) } else { graph.add(ad, bc) }]
}

fn quotient(graph: &mut Graph, above: Pair, below: Pair) -> Pair {
    let mirrored = conjugate(graph, below);
    let norm = norm(graph, below);
    product(graph, above, mirrored).map(|part| graph.div(part, norm))
}

/// In polar form, which unlike `exp(n log z)` is defined at zero.
fn real_power(graph: &mut Graph, z: Pair, n: Id) -> Pair {
    let norm = norm(graph, z);
    let half = graph.scale(0.5, n);
    let size = graph.binary(Binary::Pow, norm, half);
    let argument = argument(graph, z);
    let angle = graph.mul(n, argument);
    [Unary::Cos, Unary::Sin].map(|op| {
        let factor = graph.unary(op, angle);
        graph.mul(size, factor)
    })
}
