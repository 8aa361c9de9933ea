//! Eigenvalues alone, by Francis's double-shift QR iteration.
//!
//! A reaction network's Jacobian has many equal eigenvalues, one for each conservation law, and entries of all sizes. The
//! library's Schur form stalls on those, and builds a basis that is not wanted here.

use nalgebra::{Complex, DMatrix};
use std::ops::Range;

/// Sweeps for one eigenvalue or pair. Every tenth has an odd shift, which breaks a cycle, and deflates more readily.
const MOST_SWEEPS: usize = 60;
const SWEEPS_PER_ODD_SHIFT: usize = 10;
/// Below this share of the whole matrix a subdiagonal entry is always zero. Each odd shift raises it by the factor.
const NEGLIGIBLE: f64 = f64::EPSILON;
const LENIENCE: f64 = 16.0;

/// Those of a matrix that is zero below its first subdiagonal. `None` if the iteration does not converge.
pub fn hessenberg_eigenvalues(mut h: DMatrix<f64>) -> Option<Vec<Complex<f64>>> {
    let size = h.amax();
    if !size.is_finite() {
        return None;
    }
    // In units of its largest entry, no product overflows.
    h /= size.max(f64::MIN_POSITIVE);
    let mut values = Vec::new();
    let mut end = h.nrows();
    let mut sweeps = 0;
    while end > 0 {
        let negligible = NEGLIGIBLE * libm::pow(LENIENCE, (sweeps / SWEEPS_PER_ODD_SHIFT) as f64);
        let start = (1..end).rfind(|&k| h[(k, k - 1)].abs() <= negligible).unwrap_or(0);
        match end - start {
            1 => values.push(h[(start, start)].into()),
            2 => values.extend(of_corner(&h, end)),
            _ if sweeps == MOST_SWEEPS => return None,
            _ => {
                sweeps += 1;
                let shifts = shifts(&h, end, sweeps.is_multiple_of(SWEEPS_PER_ODD_SHIFT));
                sweep(&mut h, start..end, shifts);
                continue;
            }
        }
        end = start;
        sweeps = 0;
    }
    Some(values.into_iter().map(|value: Complex<f64>| value * size).collect())
}

/// Of the 2 by 2 block that ends before row `end`.
fn of_corner(h: &DMatrix<f64>, end: usize) -> [Complex<f64>; 2] {
    let [i, j] = [end - 2, end - 1];
    let mean = 0.5 * (h[(i, i)] + h[(j, j)]);
    let half_gap = 0.5 * (h[(i, i)] - h[(j, j)]);
    let square = half_gap * half_gap + h[(i, j)] * h[(j, i)];
    let root = if square < 0.0 { Complex::new(0.0, (-square).sqrt()) } else { Complex::new(square.sqrt(), 0.0) };
    [mean + root, mean - root]
}

fn shifts(h: &DMatrix<f64>, end: usize, is_odd: bool) -> [Complex<f64>; 2] {
    if !is_odd {
        return of_corner(h, end);
    }
    let reach = h[(end - 1, end - 2)].abs() + h[(end - 2, end - 3)].abs();
    let shift = Complex::new(h[(end - 1, end - 1)] + reach, reach);
    [shift, shift.conj()]
}

/// One implicit step on a block: the first column of `(H - a)(H - b)` makes a bulge, which reflections chase down.
fn sweep(h: &mut DMatrix<f64>, block: Range<usize>, [a, b]: [Complex<f64>; 2]) {
    let Range { start, end } = block;
    let corner = h[(start, start)];
    let below = h[(start + 1, start)];
    // From differences, since a cluster of eigenvalues would cancel the expanded product.
    let mut column = [
        ((corner - a) * (corner - b)).re + h[(start, start + 1)] * below,
        below * ((corner - a.re) + (h[(start + 1, start + 1)] - b.re)),
        below * h[(start + 2, start + 1)],
    ];
    let rows = h.nrows();
    let entries = h.as_mut_slice();
    for k in start..end - 1 {
        // The last reflection has two rows. Its third is then the second again, with no weight.
        let third = (k + 2).min(end - 1);
        if k > start {
            let left = &entries[(k - 1) * rows..];
            column = [left[k], left[k + 1], if third > k + 1 { left[third] } else { 0.0 }];
        }
        let length = column.iter().map(|entry| entry * entry).sum::<f64>().sqrt().copysign(column[0]);
        if length == 0.0 {
            continue;
        }
        // The reflection is `I - gain v vᵀ`, with `v = (1, second, last)`.
        let head = column[0] + length;
        let gain = head / length;
        let [second, last] = [column[1] / head, column[2] / head];
        let mut reflect = |[i, j, l]: [usize; 3]| {
            let amount = gain * (entries[i] + second * entries[j] + last * entries[l]);
            entries[i] -= amount;
            entries[j] -= amount * second;
            entries[l] -= amount * last;
        };
        (k.max(start + 1) - 1..end).for_each(|column| reflect([k, k + 1, third].map(|row| column * rows + row)));
        (start..end.min(k + 4)).for_each(|row| reflect([k, k + 1, third].map(|column| column * rows + row)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inside::linalg::stability::to_hessenberg;

    fn assert_spectrum(matrix: DMatrix<f64>, mut wanted: Vec<Complex<f64>>, within: f64) {
        for value in hessenberg_eigenvalues(to_hessenberg(matrix)).unwrap() {
            let place = wanted.iter().position(|other| (other - value).norm_sqr().sqrt() < within);
            wanted.swap_remove(place.unwrap_or_else(|| panic!("{value} is not among {wanted:?}")));
        }
        assert!(wanted.is_empty());
    }

    #[test]
    fn a_ring_has_the_roots_of_unity() {
        for size in 1..40 {
            let angle = |k: usize| std::f64::consts::TAU * k as f64 / size as f64;
            let roots = (0..size).map(|k| Complex::new(libm::cos(angle(k)), libm::sin(angle(k)))).collect();
            assert_spectrum(DMatrix::from_fn(size, size, |i, j| f64::from(i == (j + 1) % size)), roots, 1e-12);
        }
    }

    #[test]
    fn many_equal_eigenvalues_do_not_stall_it() {
        let size = 60;
        let diagonal: Vec<f64> =
            (0..size).map(|k| if k % 3 == 0 { -libm::exp(0.3 * k as f64) } else { -1.0 }).collect();
        let mixing = DMatrix::from_fn(size, size, |i, j| libm::sin((i * size + j * j) as f64)).qr().q();
        let matrix = &mixing * DMatrix::from_diagonal(&diagonal.clone().into()) * mixing.transpose();
        assert_spectrum(matrix, diagonal.into_iter().map(Complex::from).collect(), 1e-5);
    }
}
