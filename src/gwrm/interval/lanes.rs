//! Loops over an interval's nodes are where a solve spends its time. So each is compiled for the usual numbers of
//! `LANES`, and once for any, as 0.
//!
//! Sums over the nodes are loops of unknown length on purpose: unrolled, their loads are hoisted and then spilled.

use crate::inside::linalg::{larger, pair};
use wide::f64x2;

/// Calls a method with the number of lanes as its constant, or with 0.
macro_rules! for_lanes {
    ($lanes:expr, $object:ident.$method:ident($($argument:expr),*)) => {
        match $lanes {
            8 => $object.$method::<8>($($argument),*),
            12 => $object.$method::<12>($($argument),*),
            16 => $object.$method::<16>($($argument),*),
            20 => $object.$method::<20>($($argument),*),
            _ => $object.$method::<0>($($argument),*),
        }
    };
}
pub(in crate::inside::gwrm) use for_lanes;

/// Of two rows of even length.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let pairs = a.as_chunks::<2>().0.iter().zip(b.as_chunks::<2>().0);
    let [even, odd] = pairs.fold(f64x2::ZERO, |sums, (&a, &b)| sums + f64x2::from(a) * f64x2::from(b)).to_array();
    even + odd
}

/// The sums of a series' even and of its odd coefficients, each from the smallest up.
#[inline(always)]
pub fn even_and_odd_sums(series: &[f64], lanes: usize) -> [f64; 2] {
    (0..lanes / 2).rev().fold(f64x2::ZERO, |sums, k| sums + pair(series, k)).to_array()
}

/// The largest of some sizes, or NaN if one of them is.
#[inline(always)]
pub fn worst(sizes: impl Iterator<Item = f64>) -> f64 {
    let (most, total) = sizes.fold((0.0, 0.0), |(most, total), size| (larger(most, size), total + size));
    if total >= 0.0 { most } else { f64::NAN }
}
