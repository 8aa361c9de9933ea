//! Small dense products, two columns to a SIMD register. The order of the sums is fixed, and so are the bits.

use wide::f64x2;

/// The widest product whose sums stay in registers.
pub const MOST_PAIRS: usize = 10;

/// Two numbers of a row.
#[inline(always)]
pub fn pair(row: &[f64], index: usize) -> f64x2 {
    f64x2::from([row[2 * index], row[2 * index + 1]])
}

#[inline(always)]
pub fn set_pair(row: &mut [f64], index: usize, value: f64x2) {
    row[2 * index..2 * index + 2].copy_from_slice(&value.to_array());
}

/// `out = a · b`, all by rows. `b` and `out` have `width` columns, which is even; a row of `a` starts every `stride`.
#[inline]
pub fn multiply(a: &[f64], stride: usize, b: &[f64], width: usize, out: &mut [f64]) {
    let mut column = 0;
    while column < width {
        let pairs = ((width - column) / 2).min(8);
        let kernel = [block::<1>, block::<2>, block::<3>, block::<4>, block::<5>, block::<6>, block::<7>, block::<8>];
        kernel[pairs - 1](a, stride, b, width, column, out);
        column += 2 * pairs;
    }
}

fn block<const PAIRS: usize>(a: &[f64], stride: usize, b: &[f64], width: usize, column: usize, out: &mut [f64]) {
    let columns = column..column + 2 * PAIRS;
    for (factors, out) in a.chunks_exact(stride).zip(out.chunks_exact_mut(width)) {
        let mut sums = [f64x2::ZERO; PAIRS];
        for (&factor, row) in factors.iter().zip(b.chunks_exact(width)) {
            let factor = f64x2::splat(factor);
            for (sum, &pair) in sums.iter_mut().zip(row[columns.clone()].as_chunks::<2>().0) {
                *sum += factor * f64x2::from(pair);
            }
        }
        for (out, sum) in out[columns.clone()].as_chunks_mut::<2>().0.iter_mut().zip(sums) {
            *out = sum.to_array();
        }
    }
}

/// As [`multiply`], inlined for a `WIDTH` that is known when compiling, or 0 for any.
#[inline(always)]
pub fn multiply_sized<const WIDTH: usize>(a: &[f64], stride: usize, b: &[f64], width: usize, out: &mut [f64]) {
    if WIDTH == 0 {
        return multiply(a, stride, b, width, out);
    }
    let (rows, mut a) = (b.as_chunks::<WIDTH>().0, a);
    let rows = &rows[..rows.len().min(stride)];
    for out in out.as_chunks_mut::<WIDTH>().0 {
        let (mut sums, factors) = ([f64x2::ZERO; MOST_PAIRS], &a[..rows.len()]);
        for (&factor, row) in factors.iter().zip(rows) {
            (0..WIDTH / 2).for_each(|k| sums[k] += f64x2::splat(factor) * pair(row, k));
        }
        (0..WIDTH / 2).for_each(|k| set_pair(out, k, sums[k]));
        a = &a[stride..];
    }
}

/// `a`, unless `b` is larger. `f64::max` is a call in wasm, and the machines' own instructions differ on NaN.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a < b { b } else { a }
}

/// `a`, unless `b` is smaller.
#[inline(always)]
pub fn smaller(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

/// The largest size among pairs of values, or NaN if one of them is not finite.
#[derive(Clone, Copy, Default)]
pub struct Largest {
    sizes: f64x2,
    total: f64x2,
}

impl Largest {
    #[inline(always)]
    pub fn note(&mut self, values: f64x2) {
        self.sizes = self.sizes.fast_max(values.abs());
        self.total += values * f64x2::ZERO;
    }

    #[inline(always)]
    pub fn size(self) -> f64 {
        let ([a, b], [c, d]) = (self.sizes.to_array(), self.total.to_array());
        larger(a, b) + (c + d)
    }
}

/// The largest size among the values; NaN if one of them is not finite.
#[inline]
pub fn largest(values: &[f64]) -> f64 {
    let (mut largest, (pairs, rest)) = (Largest::default(), values.as_chunks::<2>());
    pairs.iter().for_each(|&pair| largest.note(pair.into()));
    rest.iter().for_each(|&value| largest.note(f64x2::splat(value)));
    largest.size()
}
