//! Interval arithmetic: bounds on an expression over a whole range of its inputs, which sampling cannot give.
//! Rounding is not directed, since the bounds only say where to look.

use super::{Binary, Id, Node, Unary, Var};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Enclosure {
    pub low: f64,
    pub high: f64,
}

const EVERYTHING: Enclosure = Enclosure { low: f64::NEG_INFINITY, high: f64::INFINITY };

impl Enclosure {
    /// The smallest enclosure of the values; everything, if one is NaN.
    pub fn around(values: &[f64]) -> Self {
        if values.iter().any(|v| v.is_nan()) {
            return EVERYTHING;
        }
        let fold = |start, pick: fn(f64, f64) -> f64| values.iter().copied().fold(start, pick);
        Self { low: fold(f64::INFINITY, f64::min), high: fold(f64::NEG_INFINITY, f64::max) }
    }

    /// Bounds on `node`, from those on its operands or its variable.
    pub fn of(node: Node, operand: impl Fn(Id) -> Self, var: impl Fn(Var) -> Self) -> Self {
        match node {
            Node::Constant(bits) => Self::around(&[f64::from_bits(bits)]),
            Node::Var(v) => var(v),
            Node::Unary(op, a) => operand(a).unary(op),
            Node::Binary(Binary::Mul, a, b) if a == b => operand(a).even(|x| x * x),
            Node::Binary(op, a, b) => operand(a).binary(op, operand(b)),
            Node::Select(c, a, b) => match (operand(c), operand(a), operand(b)) {
                (c, a, _) if !c.contains(0.0) => a,
                (c, _, b) if c.low == c.high => b,
                (_, a, b) => Self::around(&[a.low, a.high, b.low, b.high]),
            },
        }
    }

    fn contains(self, x: f64) -> bool {
        self.low <= x && x <= self.high
    }

    fn contains_periodically(self, x: f64, period: f64) -> bool {
        x + period * ((self.low - x) / period).ceil() <= self.high
    }

    /// For a function that is monotonic on either side of zero.
    fn even(self, f: impl Fn(f64) -> f64) -> Self {
        Self::around(&[f(self.low), f(self.high), f(if self.contains(0.0) { 0.0 } else { self.low })])
    }

    fn unary(self, op: Unary) -> Self {
        let between = |low: f64, high: f64| Self::around(&[op.apply(low), op.apply(high)]);
        let ends = between(self.low, self.high);
        let wave = |crest: f64| Self {
            low: if self.contains_periodically(crest + PI, TAU) { -1.0 } else { ends.low },
            high: if self.contains_periodically(crest, TAU) { 1.0 } else { ends.high },
        };
        match op {
            Unary::Sin => wave(FRAC_PI_2),
            Unary::Cos => wave(0.0),
            Unary::Tan if self.contains_periodically(FRAC_PI_2, PI) => EVERYTHING,
            Unary::Cosh | Unary::Sech | Unary::Abs => self.even(|x| op.apply(x)),
            Unary::Sqrt | Unary::Ln => between(self.low.max(0.0), self.high),
            Unary::Asin | Unary::Acos => between(self.low.max(-1.0), self.high.min(1.0)),
            _ => ends,
        }
    }

    fn binary(self, op: Binary, other: Self) -> Self {
        let corners = [(self.low, other.low), (self.low, other.high), (self.high, other.low), (self.high, other.high)];
        match op {
            Binary::Div if other.contains(0.0) => EVERYTHING,
            Binary::Pow if other.low == other.high && other.low > 0.0 => self.even(|x| op.apply(x, other.low)),
            Binary::Pow if self.low < 0.0 => EVERYTHING,
            Binary::Atan2 if self.contains(0.0) && other.low <= 0.0 => Self { low: -PI, high: PI },
            _ => Self::around(&corners.map(|(a, b)| op.apply(a, b))),
        }
    }
}
