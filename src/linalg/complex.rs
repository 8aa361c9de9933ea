//! Two complex numbers side by side, so that two shifted systems are solved for the price of one.

use std::ops::{Add, Mul, Sub};
use wide::f64x2;

#[derive(Clone, Copy, Debug, Default)]
pub struct ComplexPair {
    pub re: f64x2,
    pub im: f64x2,
}

impl ComplexPair {
    pub const ONE: Self = Self { re: f64x2::ONE, im: f64x2::ZERO };

    /// From both real parts followed by both imaginary parts.
    #[inline]
    pub fn load([a, b, c, d]: [f64; 4]) -> Self {
        Self { re: f64x2::from([a, b]), im: f64x2::from([c, d]) }
    }

    #[inline]
    pub fn store(self) -> [f64; 4] {
        let ([a, b], [c, d]) = (self.re.to_array(), self.im.to_array());
        [a, b, c, d]
    }

    #[inline]
    pub fn scaled(self, factor: f64) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// How good a pivot this is for both systems: the product of the two sizes.
    #[inline]
    pub fn merit(self) -> f64 {
        let [a, b] = (self.re.abs() + self.im.abs()).to_array();
        a * b
    }

    #[inline]
    pub fn dot(a: &[Self], b: &[Self]) -> Self {
        a.iter().zip(b).fold(Self::default(), |sum, (&a, &b)| sum + a * b)
    }

    #[inline]
    pub fn inverse(self) -> Self {
        // Where the square overflows this is NaN, and not a zero that would pass for a converged step.
        let square = self.re * self.re + self.im * self.im;
        let factor = (f64x2::ONE + square * f64x2::ZERO) / square;
        Self { re: self.re * factor, im: -self.im * factor }
    }
}

impl Add for ComplexPair {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for ComplexPair {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for ComplexPair {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}
