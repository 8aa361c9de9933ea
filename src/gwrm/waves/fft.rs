//! The fast Fourier transform in Stockham's form, of two complex sequences at once.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::{Add, Sub};
use wide::f64x2;

const SIN_THIRD: f64 = 0.866_025_403_784_438_6;
/// Of one and of two fifths of a turn.
const COS_FIFTHS: [f64; 2] = [0.309_016_994_374_947_45, -0.809_016_994_374_947_5];
const SIN_FIFTHS: [f64; 2] = [0.951_056_516_295_153_5, 0.587_785_252_292_473_1];

/// Two complex numbers.
#[derive(Clone, Copy, Default)]
pub struct Twin {
    pub re: f64x2,
    pub im: f64x2,
}

impl Add for Twin {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Twin {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Twin {
    /// `exp(2πi turns)`.
    pub fn phase(turns: f64) -> Self {
        let (sin, cos) = libm::sincos(TAU * turns);
        Self { re: f64x2::splat(cos), im: f64x2::splat(sin) }
    }

    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }

    /// `self + i other` and `self - i other`.
    #[inline(always)]
    pub fn plus_minus_i(self, other: Self) -> [Self; 2] {
        [
            Self { re: self.re - other.im, im: self.im + other.re },
            Self { re: self.re + other.im, im: self.im - other.re },
        ]
    }
}

/// `y_n = Σ x_k exp(2πi k n / N)`, for an N whose prime factors are 2, 3 and 5.
pub struct Fft {
    /// Each one's radix, and for each of its groups the phases of all outputs but the first.
    stages: Vec<(usize, Vec<Twin>)>,
    /// The input, and then the output.
    pub data: Vec<Twin>,
    spare: Vec<Twin>,
}

impl Fft {
    pub fn new(size: usize) -> Self {
        let mut stages = Vec::new();
        let mut length = size;
        for radix in [4, 2, 3, 5] {
            while length.is_multiple_of(radix) {
                let group = |p: usize| (1..radix).map(move |k| Twin::phase((p * k) as f64 / length as f64));
                stages.push((radix, (0..length / radix).flat_map(group).collect()));
                length /= radix;
            }
        }
        assert_eq!(length, 1, "a transform's size has only small factors");
        Self { stages, data: vec![Twin::default(); size], spare: vec![Twin::default(); size] }
    }

    pub fn run(&mut self) {
        let mut stride = 1;
        for (radix, phases) in &self.stages {
            let (from, to) = (&self.data[..], &mut self.spare[..]);
            match radix {
                2 => stage(from, to, stride, phases, |[a, b]| [a + b, a - b]),
                3 => stage(from, to, stride, phases, butterfly_of_3),
                4 => stage(from, to, stride, phases, butterfly_of_4),
                _ => stage(from, to, stride, phases, butterfly_of_5),
            }
            std::mem::swap(&mut self.data, &mut self.spare);
            stride *= radix;
        }
    }
}

#[inline(never)]
fn stage<const RADIX: usize>(
    from: &[Twin],
    to: &mut [Twin],
    stride: usize,
    phases: &[Twin],
    butterfly: impl Fn([Twin; RADIX]) -> [Twin; RADIX],
) {
    let part = from.len() / RADIX;
    let parts: [&[Twin]; RADIX] = from_fn(|k| &from[k * part..][..part]);
    // The first group's phases are all 1.
    for q in 0..stride.min(part) {
        for (k, output) in butterfly(from_fn(|k| parts[k][q])).into_iter().enumerate() {
            to[k * stride + q] = output;
        }
    }
    let mut first = 0;
    for phases in phases.chunks_exact(RADIX - 1).skip(1) {
        first += stride;
        #[allow(clippy::needless_range_loop, reason = "the index is into each part")]
        for index in first..(first + stride).min(part) {
            let outputs = butterfly(from_fn(|k| parts[k][index]));
            let place = (RADIX - 1) * first + index;
            to[place] = outputs[0];
            for k in 1..RADIX {
                to[place + k * stride] = outputs[k].times(phases[k - 1]);
            }
        }
    }
}

#[inline(always)]
fn butterfly_of_3([a, b, c]: [Twin; 3]) -> [Twin; 3] {
    let sum = b + c;
    let [first, second] = (a - sum.scaled(0.5)).plus_minus_i((b - c).scaled(SIN_THIRD));
    [a + sum, first, second]
}

#[inline(always)]
fn butterfly_of_4([a, b, c, d]: [Twin; 4]) -> [Twin; 4] {
    let [first, third] = (a - c).plus_minus_i(b - d);
    [(a + c) + (b + d), first, (a + c) - (b + d), third]
}

#[inline(always)]
fn butterfly_of_5([a, b, c, d, e]: [Twin; 5]) -> [Twin; 5] {
    let sums = [b + e, c + d];
    let differences = [b - e, c - d];
    let mix = |pair: [Twin; 2], x: f64, y: f64| pair[0].scaled(x) + pair[1].scaled(y);
    let [first, fourth] =
        (a + mix(sums, COS_FIFTHS[0], COS_FIFTHS[1])).plus_minus_i(mix(differences, SIN_FIFTHS[0], SIN_FIFTHS[1]));
    let [second, third] =
        (a + mix(sums, COS_FIFTHS[1], COS_FIFTHS[0])).plus_minus_i(mix(differences, SIN_FIFTHS[1], -SIN_FIFTHS[0]));
    [a + sums[0] + sums[1], first, second, third, fourth]
}
