//! Small dense products, two columns to a SIMD register. The order of the sums is fixed, and so are the bits.

use wide::f64x2;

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

/// The largest size among the values; NaN if one of them is not finite.
#[inline]
pub fn largest(values: &[f64]) -> f64 {
    let (pairs, rest) = values.as_chunks::<2>();
    let mut sizes = f64x2::splat(rest.first().map_or(0.0, |value| value.abs()));
    let mut poison = sizes * f64x2::ZERO;
    for &pair in pairs {
        sizes = sizes.fast_max(f64x2::from(pair).abs());
        poison += f64x2::from(pair) * f64x2::ZERO;
    }
    let ([a, b], [c, d]) = (sizes.to_array(), poison.to_array());
    (if a > b { a } else { b }) + c + d
}
