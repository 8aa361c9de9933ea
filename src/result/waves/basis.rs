//! The waves along one axis, and sums of them at any places.

use crate::inside::linalg::multiply;
use std::f64::consts::{PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// `1, cos θ, sin θ, cos 2θ, sin 2θ, …`, where θ goes from 0 to 2π along the length. The last is a cosine.
    Periodic,
    /// `1, cos θ, cos 2θ, …`, where θ goes from 0 to π.
    Even,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Basis {
    pub shape: Shape,
    pub origin: f64,
    pub length: f64,
    pub modes: usize,
}

impl Basis {
    pub fn with_modes(self, modes: usize) -> Self {
        Self { modes, ..self }
    }

    /// `dθ/dx`.
    fn fundamental(&self) -> f64 {
        (if self.shape == Shape::Periodic { TAU } else { PI }) / self.length
    }

    /// The multiple of θ in a mode.
    pub fn harmonic(&self, mode: usize) -> usize {
        if self.shape == Shape::Periodic { mode.div_ceil(2) } else { mode }
    }

    pub fn wavenumber(&self, mode: usize) -> f64 {
        self.harmonic(mode) as f64 * self.fundamental()
    }

    /// A derivative of every mode at each place, one place after another.
    pub fn table(&self, order: u8, places: &[f64]) -> Vec<f64> {
        let factor = |mode| (0..order).fold(1.0, |factor, _| factor * self.wavenumber(mode));
        let factors: Vec<f64> = (0..self.modes).map(factor).collect();
        let mut table = Vec::with_capacity(places.len() * self.modes);
        for x in places {
            let (step_sin, step_cos) = libm::sincos((x - self.origin) * self.fundamental());
            // Each derivative is a quarter turn ahead.
            let [mut cos, mut sin] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]][usize::from(order % 4)];
            for (mode, factor) in factors.iter().enumerate() {
                let is_sine = mode > 0 && self.harmonic(mode) == self.harmonic(mode - 1);
                if mode > 0 && !is_sine {
                    (cos, sin) = (cos * step_cos - sin * step_sin, sin * step_cos + cos * step_sin);
                }
                table.push(factor * if is_sine { sin } else { cos });
            }
        }
        table
    }
}

/// One field, given by mode in x and mode in y, with `orders` derivatives, at each `y` for each `x`.
pub(crate) fn sample(bases: [Basis; 2], entries: &[f64], orders: [u8; 2], xs: &[f64], ys: &[f64]) -> Vec<f64> {
    let modes = bases.map(|basis| basis.modes);
    apply(&bases[0].table(orders[0], xs), entries, &bases[1].table(orders[1], ys), modes)
}

/// `left · entries · rightᵀ`, all by rows. `entries` has `across` rows of `up` numbers, and `up` is even.
pub(super) fn apply(left: &[f64], entries: &[f64], right: &[f64], [across, up]: [usize; 2]) -> Vec<f64> {
    let rows = left.len() / across;
    let columns = right.len() / up;
    if rows * columns == 0 {
        return Vec::new();
    }
    let width = columns.next_multiple_of(2);
    let mut transposed = vec![0.0; up * width];
    for (column, row) in right.chunks_exact(up).enumerate() {
        transposed[column..].iter_mut().step_by(width).zip(row).for_each(|(entry, value)| *entry = *value);
    }
    let product = |a: &[f64], inner: usize, b: &[f64], width: usize| {
        let mut product = vec![0.0; a.len() / inner * width];
        multiply(a, inner, b, width, &mut product);
        product
    };
    let padded = match rows <= columns {
        true => product(&product(left, across, entries, up), up, &transposed, width),
        false => product(left, across, &product(entries, up, &transposed, width), width),
    };
    padded.chunks_exact(width).flat_map(|row| &row[..columns]).copied().collect()
}
