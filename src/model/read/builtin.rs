//! The built-in functions, in terms of the graph's primitives.

use crate::inside::program::{Binary, Graph, Id, Unary};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Builtin {
    Direct(Unary),
    Reciprocal(Unary),
    Atan2,
    Log10,
    Abs,
    Min,
    Max,
    Mod,
    Step,
    If,
}

use Builtin::*;

/// Every spelling, in lower case.
pub const BUILTINS: [(&str, Builtin); 33] = [
    ("sin", Direct(Unary::Sin)),
    ("cos", Direct(Unary::Cos)),
    ("tan", Direct(Unary::Tan)),
    ("sec", Reciprocal(Unary::Cos)),
    ("csc", Reciprocal(Unary::Sin)),
    ("cot", Reciprocal(Unary::Tan)),
    ("asin", Direct(Unary::Asin)),
    ("acos", Direct(Unary::Acos)),
    ("atan", Direct(Unary::Atan)),
    ("arcsin", Direct(Unary::Asin)),
    ("arccos", Direct(Unary::Acos)),
    ("arctan", Direct(Unary::Atan)),
    ("atan2", Atan2),
    ("sinh", Direct(Unary::Sinh)),
    ("cosh", Direct(Unary::Cosh)),
    ("tanh", Direct(Unary::Tanh)),
    ("sech", Direct(Unary::Sech)),
    ("exp", Direct(Unary::Exp)),
    ("log", Direct(Unary::Ln)),
    ("ln", Direct(Unary::Ln)),
    ("log10", Log10),
    ("sqrt", Direct(Unary::Sqrt)),
    ("abs", Abs),
    ("sign", Direct(Unary::Sign)),
    ("sgn", Direct(Unary::Sign)),
    ("min", Min),
    ("max", Max),
    ("floor", Direct(Unary::Floor)),
    ("mod", Mod),
    ("erf", Direct(Unary::Erf)),
    ("step", Step),
    ("heaviside", Step),
    ("if", If),
];

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        BUILTINS.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1)
    }

    pub(crate) fn arguments(self) -> std::ops::RangeInclusive<usize> {
        match self {
            Atan2 | Mod => 2..=2,
            Min | Max => 2..=usize::MAX,
            If => 3..=3,
            _ => 1..=1,
        }
    }

    pub(crate) fn build(self, graph: &mut Graph, arguments: &[Id]) -> Id {
        let (a, zero, one) = (arguments[0], graph.constant(0.0), graph.constant(1.0));
        match self {
            Direct(op) => graph.unary(op, a),
            Reciprocal(op) => {
                let value = graph.unary(op, a);
                graph.div(one, value)
            }
            Atan2 => graph.binary(Binary::Atan2, a, arguments[1]),
            Log10 => match graph.as_constant(a) {
                Some(value) => graph.constant(libm::log10(value)),
                None => {
                    let log = graph.unary(Unary::Ln, a);
                    graph.scale(std::f64::consts::LOG10_E, log)
                }
            },
            Abs => {
                let (is_positive, negated) = (graph.at_least(a, zero), graph.neg(a));
                graph.select(is_positive, a, negated)
            }
            Min | Max => arguments[1..].iter().fold(a, |best, &b| {
                let is_larger = graph.at_least(b, best);
                if self == Max { graph.select(is_larger, b, best) } else { graph.select(is_larger, best, b) }
            }),
            Mod => {
                let quotient = graph.div(a, arguments[1]);
                let whole = graph.unary(Unary::Floor, quotient);
                let multiple = graph.mul(whole, arguments[1]);
                graph.sub(a, multiple)
            }
            Step => graph.at_least(a, zero),
            If => graph.select(a, arguments[1], arguments[2]),
        }
    }
}
