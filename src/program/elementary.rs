//! Sine, cosine and the exponential without branches, so that generated code runs them two points at a time.
//!
//! Each is written once, over an [`Arithmetic`] that either computes or emits code; so both give the same bits. They
//! are within 2 ulp up to [`limit`], beyond which `libm` takes over.

use super::Binary::{Add, Mul, Sub};
use super::{Binary, Unary};
use std::f64::consts::{FRAC_2_PI, LOG2_E};

/// Adding this and taking it away again rounds to a whole number.
const ROUNDER: f64 = 1.5 * WHOLE;
/// From here on, the last bit of a number is 1.
const WHOLE: f64 = (1_u64 << 52) as f64;
/// Adding this leaves `k + 1023`, the exponent of `2^k`, in the last bits.
pub const EXPONENT_BIAS: f64 = WHOLE + 1023.0;
/// In parts whose products with a whole number below 2^20 are exact, but for the last (Cody and Waite).
const HALF_PI: [f64; 3] = [1.570_796_326_734_125_6, 6.077_100_506_303_966e-11, 2.022_266_248_795_950_6e-21];
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];

pub trait Arithmetic {
    type Value: Copy;
    fn constant(&mut self, value: f64) -> Self::Value;
    fn binary(&mut self, op: Binary, a: Self::Value, b: Self::Value) -> Self::Value;
    fn abs(&mut self, a: Self::Value) -> Self::Value;
    /// For a whole `k`.
    fn power_of_two(&mut self, k: Self::Value) -> Self::Value;

    #[inline(always)]
    fn with(&mut self, constant: f64, op: Binary, b: Self::Value) -> Self::Value {
        let a = self.constant(constant);
        self.binary(op, a, b)
    }
}

pub struct Scalar;

impl Arithmetic for Scalar {
    type Value = f64;

    #[inline(always)]
    fn constant(&mut self, value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn binary(&mut self, op: Binary, a: f64, b: f64) -> f64 {
        match op {
            Add => a + b,
            Sub => a - b,
            Mul => a * b,
            _ => op.apply(a, b),
        }
    }

    #[inline(always)]
    fn abs(&mut self, a: f64) -> f64 {
        a.abs()
    }

    #[inline(always)]
    fn power_of_two(&mut self, k: f64) -> f64 {
        f64::from_bits((k + EXPONENT_BIAS).to_bits() << 52)
    }
}

/// The largest size of argument for which [`evaluate`] holds, if it knows the operation.
#[inline]
pub fn limit(op: Unary) -> Option<f64> {
    match op {
        Unary::Sin | Unary::Cos => Some(1e6),
        Unary::Exp => Some(700.0),
        _ => None,
    }
}

#[inline(always)]
pub fn evaluate<A: Arithmetic>(on: &mut A, op: Unary, x: A::Value) -> A::Value {
    if op == Unary::Exp {
        // e^x = 2^k (1 + r + r² (1/2! + r/3! + …))
        let (k, r) = reduce(on, x, LOG2_E, &LN_2);
        let (square, series) = (on.binary(Mul, r, r), horner(on, r, const { taylor::<12>(2, 1, 1.0) }));
        let tail = on.binary(Mul, square, series);
        let change = on.binary(Add, r, tail);
        let (near_one, scale) = (on.with(1.0, Add, change), on.power_of_two(k));
        return on.binary(Mul, near_one, scale);
    }
    let (k, r) = reduce(on, x, FRAC_2_PI, &HALF_PI);
    let square = on.binary(Mul, r, r);
    let (cube, odd) = (on.binary(Mul, r, square), horner(on, square, const { taylor::<8>(3, 2, -1.0) }));
    let even = horner(on, square, const { taylor::<8>(2, 2, -1.0) });
    let (odd, even) = (on.binary(Mul, cube, odd), on.binary(Mul, square, even));
    let (sine, cosine) = (on.binary(Sub, r, odd), on.with(1.0, Sub, even));
    // With q = k mod 4 in -2..=2, cos(kπ/2) = 1 - |q| and sin(kπ/2) = q (2 - |q|).
    let q = reduce(on, k, 0.25, &[4.0]).1;
    let size = on.abs(q);
    let (along, rest) = (on.with(1.0, Sub, size), on.with(2.0, Sub, size));
    let across = on.binary(Mul, q, rest);
    let (first, join, second) = if op == Unary::Sin { (sine, Add, cosine) } else { (cosine, Sub, sine) };
    let (first, second) = (on.binary(Mul, along, first), on.binary(Mul, across, second));
    on.binary(join, first, second)
}

/// The nearest whole number of periods in `x`, and what is left.
#[inline(always)]
fn reduce<A: Arithmetic>(on: &mut A, x: A::Value, inverse: f64, period: &[f64]) -> (A::Value, A::Value) {
    let periods = on.with(inverse, Mul, x);
    let raised = on.with(ROUNDER, Add, periods);
    let k = on.with(-ROUNDER, Add, raised);
    let rest = period.iter().fold(x, |rest, &part| {
        let whole = on.with(part, Mul, k);
        on.binary(Sub, rest, whole)
    });
    (k, rest)
}

/// Horner's rule in `x²` on the even and the odd terms, which halves the time that each step waits for the last.
#[inline(always)]
fn horner<A: Arithmetic, const N: usize>(on: &mut A, x: A::Value, coefficients: [f64; N]) -> A::Value {
    let square = on.binary(Mul, x, x);
    let mut sums = [on.constant(coefficients[N - 2]), on.constant(coefficients[N - 1])];
    for k in (0..N - 2).rev() {
        let product = on.binary(Mul, sums[k % 2], square);
        sums[k % 2] = on.with(coefficients[k], Add, product);
    }
    let odd = on.binary(Mul, x, sums[1]);
    on.binary(Add, sums[0], odd)
}

/// `sign^k / (first + k step)!`
const fn taylor<const N: usize>(first: usize, step: usize, sign: f64) -> [f64; N] {
    let (mut terms, mut factorial, mut n, mut k) = ([0.0; N], 1.0, 0, 0);
    while k < N {
        while n < first + k * step {
            n += 1;
            factorial *= n as f64;
        }
        terms[k] = if k % 2 == 0 { 1.0 } else { sign } / factorial;
        k += 1;
    }
    terms
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn within_two_ulp_of_libm() {
        type Exact = fn(f64) -> f64;
        for (op, exact) in [(Unary::Sin, libm::sin as Exact), (Unary::Cos, libm::cos), (Unary::Exp, libm::exp)] {
            let spread = (0..40_000).map(|k| 1e-9 * 1.001_f64.powi(k));
            let quarters = (0..2000).map(|k| f64::from(k) * std::f64::consts::FRAC_PI_4);
            for x in spread.chain(quarters).flat_map(|x| [x, -x]) {
                let (got, wanted) = (op.apply(x), exact(x));
                assert!(got == wanted || got.to_bits().abs_diff(wanted.to_bits()) <= 2, "{op:?}({x}) = {got}");
            }
        }
        assert_eq!([Unary::Sin, Unary::Cos, Unary::Exp].map(|op| op.apply(0.0)), [0.0, 1.0, 1.0]);
    }
}
