//! Where each operation bends, and when its argument passes there in haste.

use crate::inside::program::{Binary, Graph, Id, Node, Unary, Var};
use crate::inside::sorting::SharedSort;

/// Neighbouring values of a denominator may differ by this factor.
const MOST_RATIO: f64 = 2.5;
/// Those of an exponent may differ by this much.
const MOST_STEP: f64 = 2.0;
/// Beyond this, an exponential has vanished beside 1 or swamped it.
const SATURATED: f64 = 40.0;
/// Beyond this, it has vanished or overflowed.
const OUT_OF_RANGE: f64 = 750.0;
/// A power up to this one makes no narrow feature by itself.
const HIGHEST_MILD_POWER: f64 = 8.0;
/// A denominator within this many roundings of zero tells nothing more, as at the 0/0 of `x/(exp(x) - 1)`.
const LEAST_ROUNDINGS: f64 = 1e5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bend {
    /// Ever more sharply towards zero, as a denominator does.
    Pole,
    /// Over a few units around zero, and wherever the argument turns round.
    Exponential,
}

/// The varying arguments of the operations in `roots` that can bend sharply.
pub fn find(graph: &mut Graph, roots: &[Id], parameters: &[f64]) -> Vec<(Bend, Id)> {
    let varies = graph.dependence(|var| !var.is_uniform());
    let uniform_values =
        graph.values(|var| if let Var::Parameter(i) = var { parameters[i as usize] } else { f64::NAN });
    let mut found = Vec::new();
    for id in graph.reachable(roots).into_iter().filter(|id| varies[id.index()]) {
        use Unary::*;
        match graph.node(id) {
            Node::Binary(Binary::Div, _, a) | Node::Unary(Sqrt | Ln, a) if varies[a.index()] => {
                found.push((Bend::Pole, a))
            }
            Node::Unary(Exp | Sinh | Cosh | Tanh | Sech | Erf, a) => found.push((Bend::Exponential, a)),
            Node::Unary(Tan, a) => found.push((Bend::Pole, graph.unary(Cos, a))),
            Node::Unary(Atan, a) => {
                let one = graph.constant(1.0);
                found.push((Bend::Pole, sum_of_squares(graph, a, one)));
            }
            Node::Binary(Binary::Atan2, a, b) => found.push((Bend::Pole, sum_of_squares(graph, a, b))),
            Node::Binary(Binary::Pow, base, power) => {
                let value = uniform_values[power.index()];
                if varies[base.index()] && (value < 0.0 || value.is_nan()) {
                    found.push((Bend::Pole, base));
                }
                if value.abs() > HIGHEST_MILD_POWER || value.is_nan() {
                    let size = graph.unary(Abs, base);
                    let log = graph.unary(Ln, size);
                    found.push((Bend::Exponential, graph.mul(power, log)));
                }
            }
            _ => {}
        }
    }
    found.order_by(Ord::cmp);
    found.dedup();
    found
}

fn sum_of_squares(graph: &mut Graph, a: Id, b: Id) -> Id {
    let [a, b] = [a, b].map(|x| graph.mul(x, x));
    graph.add(a, b)
}

impl Bend {
    /// From the argument at an interval's nodes.
    #[inline]
    pub fn may_be_in_haste(self, values: &[f64]) -> bool {
        let gaps = values.iter().zip(&values[1..]);
        match self {
            Self::Pole => gaps.fold(false, |any, (&a, &b)| any | differ_by_ratio(a, b)),
            Self::Exponential => gaps.fold(false, |any, (a, b)| any | ((a - b).abs() > MOST_STEP)),
        }
    }

    /// Whether it is so from `a` to `b`. `before` is its value at the point before, and `size` that of its terms.
    pub fn is_in_haste(self, [before, a, b]: [f64; 3], size: f64) -> bool {
        let step = (a - b).abs();
        if !step.is_finite() || step <= LEAST_ROUNDINGS * f64::EPSILON * size {
            return false;
        }
        match self {
            Self::Pole => differ_by_ratio(a, b),
            Self::Exponential => {
                let turns = (a - before) * (b - a) <= 0.0 && before != a;
                let step = if turns { step.max((a - before).abs()) } else { step };
                let nearest = if a * b < 0.0 { 0.0 } else { a.abs().min(b.abs()) } - step;
                step > MOST_STEP && nearest < if turns { OUT_OF_RANGE } else { SATURATED }
            }
        }
    }
}

/// True too if the signs differ.
#[inline]
fn differ_by_ratio(a: f64, b: f64) -> bool {
    (a - b).abs() > (MOST_RATIO - 1.0) / (MOST_RATIO + 1.0) * (a + b).abs()
}
