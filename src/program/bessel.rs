//! Bessel functions of the first kind and of whole order, written in the graph's primitives.
//!
//! The operations are a released enum and cannot grow. As a formula, `J_n` needs nothing new of derivatives, bounds or
//! generated code. It has three branches, which agree to rounding where they meet, so none of them is a switch:
//! a power series, the trapezoid rule on Bessel's integral, and Hankel's expansion.

use super::{Binary, Graph, Id, Unary};
use std::f64::consts::{FRAC_PI_2, PI};

/// The recurrence in the order is stable while that is below the argument, so this must be below [`FAR`].
pub(crate) const HIGHEST_BESSEL_ORDER: usize = 20;
/// The series serves up to this argument plus half the order, with this many terms plus half the order.
const NEAR: f64 = 2.0;
const SERIES_TERMS: usize = 13;
/// From this argument on, this many of Hankel's terms reach rounding.
const FAR: f64 = 25.0;
const HANKEL_TERMS: usize = 18;
/// From this order on, `J(FAR)` is below rounding.
const NEGLIGIBLE_ORDER: usize = 60;

/// The size of an order, which need not be known yet.
#[derive(Clone, Copy)]
struct Order {
    size: Id,
    is_odd: Id,
    /// The most that it can be.
    most: usize,
}

/// Whether [`Graph::bessel`] is defined for this order.
pub(crate) fn is_bessel_order(order: f64) -> bool {
    order.fract() == 0.0 && order.abs() <= HIGHEST_BESSEL_ORDER as f64
}

impl Graph {
    /// `J_order(x)`. It is undefined unless the order is whole and within the limit.
    pub(crate) fn bessel(&mut self, order: Id, x: Id) -> Id {
        let known = self.as_constant(order).filter(|&order| is_bessel_order(order));
        if let (Some(order), Some(x)) = (known, self.as_constant(x)) {
            return self.constant(libm::jn(order as i32, x));
        }
        // J_-n(x) = J_n(-x)
        let is_positive = self.unary(Unary::Step, order);
        let mirrored = self.neg(x);
        let x = self.select(is_positive, x, mirrored);
        let order = self.order(order, known.map_or(HIGHEST_BESSEL_ORDER, |order| order.abs() as usize));

        let distance = self.unary(Unary::Abs, x);
        let half_order = self.scale(0.5, order.size);
        let beyond_half = self.sub(distance, half_order);
        let is_past_series = self.reaches(beyond_half, NEAR);
        let is_far = self.reaches(distance, FAR);
        let series = self.bessel_series(order, x);
        let integral = self.bessel_integral(order, x);
        let far = self.bessel_far(order, x);
        let outer = self.select(is_far, far, integral);
        let value = self.select(is_past_series, outer, series);
        let fault = self.order_fault(order);
        self.add(value, fault)
    }

    fn order(&mut self, order: Id, most: usize) -> Order {
        let size = self.unary(Unary::Abs, order);
        let half = self.scale(0.5, size);
        let pairs = self.unary(Unary::Floor, half);
        Order { size, is_odd: self.sub(half, pairs), most }
    }

    /// Zero for a sound order, and else the root of a negative number.
    fn order_fault(&mut self, order: Order) -> Id {
        let whole = self.unary(Unary::Floor, order.size);
        let shortfall = self.sub(whole, order.size);
        let is_too_high = self.reaches(whole, (HIGHEST_BESSEL_ORDER + 1) as f64);
        let defect = self.sub(shortfall, is_too_high);
        self.unary(Unary::Sqrt, defect)
    }

    /// 1 where `a >= level`, else 0. It is no switch.
    fn reaches(&mut self, a: Id, level: f64) -> Id {
        let excess = self.plus(a, -level);
        self.unary(Unary::Step, excess)
    }

    fn plus(&mut self, a: Id, constant: f64) -> Id {
        let constant = self.constant(constant);
        self.add(a, constant)
    }

    /// `(x/2)^n / n! · Σ (-x²/4)^k / (k! (n + 1)…(n + k))`, which keeps the digits of small values.
    fn bessel_series(&mut self, order: Order, x: Id) -> Id {
        let one = self.constant(1.0);
        let square = self.mul(x, x);
        let mut value = one;
        for k in (1..=SERIES_TERMS + order.most / 2).rev().map(|k| k as f64) {
            let raised = self.plus(order.size, k);
            let numerator = self.constant(-0.25 / k);
            let factor = self.div(numerator, raised);
            let ratio = self.mul(factor, square);
            let rest = self.mul(ratio, value);
            value = self.add(one, rest);
        }
        for k in (1..=order.most).map(|k| k as f64) {
            let is_needed = self.reaches(order.size, k);
            let factor = self.scale(0.5 / k, x);
            let factor = self.select(is_needed, factor, one);
            value = self.mul(value, factor);
        }
        value
    }

    /// The mean over `0 < τ < π/2` of `cos(nτ) cos(x sin τ)`, with sines for an odd order.
    /// The rule with `m` points misses by `J_{4m - n}(x)`.
    fn bessel_integral(&mut self, order: Order, x: Id) -> Id {
        let points = (NEGLIGIBLE_ORDER + order.most).div_ceil(4);
        let [odd, even] = [Unary::Sin, Unary::Cos].map(|wave| {
            let mut sum = self.constant(0.0);
            for angle in (0..points).map(|k| FRAC_PI_2 * (k as f64 + 0.5) / points as f64) {
                let phases = [self.scale(angle, order.size), self.scale(libm::sin(angle), x)];
                let [weight, value] = phases.map(|phase| self.unary(wave, phase));
                let term = self.mul(weight, value);
                sum = self.add(sum, term);
            }
            self.scale(1.0 / points as f64, sum)
        });
        self.select(order.is_odd, odd, even)
    }

    /// Orders 0 and 1 by Hankel's expansion, and the others by `J_{k+1} = 2k J_k / x - J_{k-1}`.
    fn bessel_far(&mut self, order: Order, x: Id) -> Id {
        let far = self.distance_from_afar(x);
        // A division would be watched as a pole.
        let exponent = self.constant(-0.25);
        let fourth_root = self.binary(Binary::Pow, far, exponent);
        let root = self.mul(fourth_root, fourth_root);
        let inverse = self.mul(root, root);
        let [mut lower, mut upper] = [0, 1].map(|order| self.hankel(order, far, inverse));
        let mut value = lower;
        for k in (1..=order.most).map(|k| k as f64) {
            let is_needed = self.reaches(order.size, k);
            value = self.select(is_needed, upper, value);
            let gain = self.scale(2.0 * k, inverse);
            let raised = self.mul(gain, upper);
            (lower, upper) = (upper, self.sub(raised, lower));
        }
        let amplitude = self.scale(1.0 / PI.sqrt(), root);
        let value = self.mul(amplitude, value);
        let negated = self.neg(value);
        let mirrored = self.select(order.is_odd, negated, value);
        let is_positive = self.unary(Unary::Step, x);
        self.select(is_positive, value, mirrored)
    }

    /// `|x|` where that is `FAR` or more. It is never much less, even by interval arithmetic.
    fn distance_from_afar(&mut self, x: Id) -> Id {
        /// Clear of the values that are used, since the fold has no slope.
        const FOLD: f64 = FAR - 1.0;
        let distance = self.unary(Unary::Abs, x);
        let excess = self.plus(distance, -FOLD);
        let gap = self.unary(Unary::Abs, excess);
        self.plus(gap, FOLD)
    }

    /// `√(πx) J_n(x) = √2 (P cos χ - Q sin χ)` for `n` of 0 or 1, where `χ = x - (2n + 1)π/4`.
    fn hankel(&mut self, order: u8, x: Id, inverse: Id) -> Id {
        let four_n_squared = 4.0 * f64::from(order);
        let mut coefficients = [1.0; HANKEL_TERMS];
        for k in 1..HANKEL_TERMS {
            let odd = (2 * k - 1) as f64;
            let sign = if k % 2 == 0 { -1.0 } else { 1.0 };
            coefficients[k] = sign * coefficients[k - 1] * (four_n_squared - odd * odd) / (8 * k) as f64;
        }
        let square = self.mul(inverse, inverse);
        let mut sums = [self.constant(0.0); 2];
        for (k, &coefficient) in coefficients.iter().enumerate().rev() {
            let rest = self.mul(sums[k % 2], square);
            sums[k % 2] = self.plus(rest, coefficient);
        }
        let [sine, cosine] = [Unary::Sin, Unary::Cos].map(|wave| self.unary(wave, x));
        let sum = self.add(sine, cosine);
        let difference = self.sub(sine, cosine);
        let [along, across] = if order == 0 { [sum, difference] } else { [difference, self.neg(sum)] };
        let q = self.mul(sums[1], inverse);
        let first = self.mul(sums[0], along);
        let second = self.mul(q, across);
        self.sub(first, second)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inside::program::Var;

    #[test]
    fn values_and_slopes_are_those_of_libm() {
        for order in -3..=HIGHEST_BESSEL_ORDER as i32 {
            let mut graph = Graph::default();
            let x = graph.var(Var::Time);
            let orders = [graph.constant(f64::from(order)), graph.var(Var::Parameter(0))];
            let functions = orders.map(|order| graph.bessel(order, x));
            let slope = graph.gradients(&functions, |var| var == Var::Time).unwrap()[0][0].1;
            for x in (-160..=240).map(|k| 0.25 * f64::from(k)).chain([1e-3, 1234.5]) {
                let values = graph.values(|var| if var == Var::Time { x } else { f64::from(order) });
                let wanted = libm::jn(order, x);
                let scale = if x.abs() < NEAR { wanted.abs() } else { 1.0 };
                for got in functions.map(|id| values[id.index()]) {
                    assert!((got - wanted).abs() <= 4e-15 * scale, "J{order}({x}) = {got}, not {wanted}");
                }
                let wanted = 0.5 * (libm::jn(order - 1, x) - libm::jn(order + 1, x));
                assert!((values[slope.index()] - wanted).abs() < 1e-14, "the slope of J{order} at {x}");
            }
        }
    }
}
