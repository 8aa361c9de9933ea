//! The primitive operations. No function comes from the platform, so that every machine computes the same bits.

use super::elementary::{self, Scalar};

/// An operation on one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Neg,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Sech,
    Erf,
    /// A switch. With `Floor`, the only source of jumps and kinks in a model.
    Sign,
    /// A switch.
    Floor,
    /// 1 from zero upwards, else 0. Applied to the value of a switch only.
    Step,
    /// For rounding bounds only: a model's `abs` is built on `Sign`, so that its kink is found.
    Abs,
}

impl Unary {
    #[inline]
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Self::Neg => -x,
            Self::Sqrt => x.sqrt(),
            _ if elementary::limit(self).is_some_and(|limit| x.abs() <= limit) => {
                elementary::evaluate(&mut Scalar, self, x)
            }
            Self::Exp => libm::exp(x),
            Self::Ln => libm::log(x),
            Self::Sin => libm::sin(x),
            Self::Cos => libm::cos(x),
            Self::Tan => libm::tan(x),
            Self::Asin => libm::asin(x),
            Self::Acos => libm::acos(x),
            Self::Atan => libm::atan(x),
            Self::Sinh => libm::sinh(x),
            Self::Cosh => libm::cosh(x),
            Self::Tanh => libm::tanh(x),
            Self::Sech => 1.0 / libm::cosh(x),
            Self::Erf => libm::erf(x),
            Self::Sign if x == 0.0 => 0.0,
            Self::Sign => x.signum(),
            Self::Floor => x.floor(),
            Self::Step if x.is_nan() => x,
            Self::Step => f64::from(x >= 0.0),
            Self::Abs => x.abs(),
        }
    }

    pub fn is_switch(self) -> bool {
        matches!(self, Self::Sign | Self::Floor)
    }
}

/// An operation on two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Atan2,
}

impl Binary {
    #[inline]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Pow => power(a, b),
            Self::Atan2 => libm::atan2(a, b),
        }
    }
}

/// A Hill coefficient is mostly a small whole number, for which a few products are ten times as fast.
fn power(base: f64, exponent: f64) -> f64 {
    const MOST_FACTORS: u8 = 8;
    let factors = exponent as u8;
    if f64::from(factors) == exponent && factors <= MOST_FACTORS {
        (0..factors).fold(1.0, |product, _| product * base)
    } else {
        libm::pow(base, exponent)
    }
}

/// The branch that a condition picks. The other one may be NaN; an undefined condition picks neither.
#[inline]
pub(super) fn select(condition: f64, then: f64, otherwise: f64) -> f64 {
    match condition {
        0.0 => otherwise,
        _ if condition.is_nan() => condition,
        _ => then,
    }
}
