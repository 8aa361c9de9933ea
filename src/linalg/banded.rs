//! LU factors of a band matrix, with row pivoting. A full matrix is the widest band.

use super::ComplexPair;
use std::ops::{Add, Mul, Sub};

/// The most entries that [`Band::new`] allows: 32 MB of real ones.
const MOST_ENTRIES: usize = 4_000_000;

/// What elimination needs of a number.
pub(crate) trait Entry: Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    const ONE: Self;

    /// How good a pivot it is.
    fn merit(self) -> f64;

    fn inverse(self) -> Self;

    /// Whether a row may be passed over. False where looking costs more than it saves.
    fn is_zero(self) -> bool;
}

impl Entry for f64 {
    const ONE: Self = 1.0;

    fn merit(self) -> f64 {
        self.abs()
    }

    fn inverse(self) -> Self {
        1.0 / self
    }

    fn is_zero(self) -> bool {
        self == 0.0
    }
}

impl Entry for ComplexPair {
    const ONE: Self = Self::ONE;

    #[inline]
    fn merit(self) -> f64 {
        self.merit()
    }

    #[inline]
    fn inverse(self) -> Self {
        self.inverse()
    }

    #[inline]
    fn is_zero(self) -> bool {
        false
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Band<T> {
    /// Diagonals below the main one.
    below: usize,
    /// Diagonals above it, once pivoting has filled in.
    above: usize,
    /// Entry `(i, j)` is at `i * stride + j`, so that a row holds its part of the band only.
    stride: usize,
    entries: Vec<T>,
    pivots: Vec<usize>,
}

impl<T: Entry> Band<T> {
    /// A zero matrix with that many diagonals below and above the main one. `None` if it is too large.
    pub fn new(size: usize, below: usize, above: usize) -> Option<Self> {
        size.checked_mul(stride(size, below, above) + 1).filter(|&count| count <= MOST_ENTRIES)?;
        let mut band = Self::default();
        band.reset(size, below, above);
        Some(band)
    }

    /// As [`Self::new`], in the same memory and with no limit.
    pub fn reset(&mut self, size: usize, below: usize, above: usize) {
        self.below = below;
        self.above = below + above;
        self.stride = stride(size, below, above);
        self.entries.clear();
        self.entries.resize(size * (self.stride + 1), T::default());
        self.pivots.resize(size, 0);
    }

    /// Multiplications in a factorization.
    pub fn factor_work(&self) -> u64 {
        self.solve_work() * (1 + self.below as u64 / 3)
    }

    /// Multiplications in a solve.
    pub fn solve_work(&self) -> u64 {
        self.entries.len() as u64
    }

    pub fn set_identity(&mut self) {
        self.entries.fill(T::default());
        self.entries.iter_mut().step_by(self.stride + 1).for_each(|entry| *entry = T::ONE);
    }

    /// The entry must lie in the band.
    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: T) {
        let entry = &mut self.entries[row * self.stride + column];
        *entry = *entry + value;
    }

    /// In place. The diagonal is left inverted. A singular matrix gives solutions that are not finite.
    pub fn factor(&mut self) {
        let size = self.pivots.len();
        let stride = self.stride;
        let a = &mut self.entries;
        for k in 0..size {
            let rows = k + 1..size.min(k + self.below + 1);
            let end = size.min(k + self.above + 1);
            let merit = |i: usize| a[i * stride + k].merit();
            let pivot = rows.clone().fold(k, |best, i| if merit(i) > merit(best) { i } else { best });
            self.pivots[k] = pivot;
            if pivot != k {
                (k..end).for_each(|j| a.swap(k * stride + j, pivot * stride + j));
            }
            let inverse = a[k * stride + k].inverse();
            a[k * stride + k] = inverse;
            for i in rows {
                let (upper, row) = a.split_at_mut(i * stride + k);
                let factor = row[0] * inverse;
                row[0] = factor;
                if !factor.is_zero() {
                    let upper = &upper[k * stride + k + 1..k * stride + end];
                    row[1..].iter_mut().zip(upper).for_each(|(entry, &u)| *entry = *entry - factor * u);
                }
            }
        }
    }

    /// In place, after [`Self::factor`].
    pub fn solve(&self, x: &mut [T]) {
        let size = self.pivots.len();
        let stride = self.stride;
        let a = &self.entries;
        for k in 0..size {
            x.swap(k, self.pivots[k]);
            let value = x[k];
            for i in k + 1..size.min(k + self.below + 1) {
                x[i] = x[i] - a[i * stride + k] * value;
            }
        }
        for k in (0..size).rev() {
            let end = size.min(k + self.above + 1);
            let row = &a[k * stride + k + 1..k * stride + end];
            let known = row.iter().zip(&x[k + 1..]).fold(T::default(), |sum, (&u, &x)| sum + u * x);
            x[k] = (x[k] - known) * a[k * stride + k];
        }
    }
}

impl Band<f64> {
    /// After [`Self::factor`]: the determinant's sign, which is 0 for a singular matrix, and the logarithm of its size.
    pub fn determinant(&self) -> [f64; 2] {
        let mut sign = 1.0;
        let mut logarithm = 0.0;
        for (k, (inverse, &pivot)) in self.entries.iter().step_by(self.stride + 1).zip(&self.pivots).enumerate() {
            sign *= if pivot == k { inverse.signum() } else { -inverse.signum() };
            logarithm -= libm::log(inverse.abs());
        }
        if logarithm.is_finite() { [sign, logarithm] } else { [0.0; 2] }
    }
}

fn stride(size: usize, below: usize, above: usize) -> usize {
    (2 * below + above).min(size)
}

/// LU factors of two complex band matrices of one shape at once.
#[derive(Clone, Debug, Default)]
pub struct BandedLu(Band<ComplexPair>);

impl BandedLu {
    /// Starts a zero matrix with `reach` diagonals on either side of the main one.
    pub fn reset(&mut self, size: usize, reach: usize) {
        self.0.reset(size, reach, reach);
    }

    /// The entry must lie in the band.
    pub fn add(&mut self, row: usize, column: usize, value: ComplexPair) {
        self.0.add(row, column, value);
    }

    /// In place.
    pub fn factor(&mut self) {
        self.0.factor();
    }

    /// In place, after [`Self::factor`].
    pub fn solve(&self, values: &mut [ComplexPair]) {
        self.0.solve(values);
    }
}
