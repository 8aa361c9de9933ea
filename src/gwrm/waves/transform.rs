//! Between a field's modes and its values on a grid.
//!
//! Four real columns are transformed as two complex ones, and are written as rows. So the same step serves the second
//! axis, and turns the result back. Cosines take a transform of the same size, by Makhoul's order of the places.

use super::fft::{Fft, Twin};
use crate::inside::result::waves::{Basis, Shape};
use wide::f64x2;

/// Columns that are transformed at once. Every count of modes is a multiple of this.
const STRIP: usize = 4;

pub struct Transform {
    lines: [Line; 2],
    halfway: Vec<f64>,
}

impl Transform {
    pub fn new(bases: [Basis; 2]) -> Self {
        Self { lines: bases.map(Line::new), halfway: vec![0.0; bases[0].modes * bases[1].modes] }
    }

    pub fn bases(&self) -> [Basis; 2] {
        self.lines.each_ref().map(|line| line.basis)
    }

    /// The modes of one field, which are as many as the places.
    pub fn entries(&self) -> usize {
        self.halfway.len()
    }

    /// Along each axis, in the order of the values.
    pub fn places(&self) -> [Vec<f64>; 2] {
        self.bases().map(|basis| (0..basis.modes).map(|index| place(basis, index)).collect())
    }

    /// The values of a derivative. On an even axis, an odd one has the wrong sign at the second half of the places,
    /// which an equation that looks the same in a mirror does not see.
    pub fn values(&mut self, modes: &[f64], orders: [u8; 2], values: &mut [f64]) {
        self.lines[0].synthesize(modes, orders[0], &mut self.halfway);
        self.lines[1].synthesize(&self.halfway, orders[1], values);
    }

    pub fn modes(&mut self, values: &[f64], modes: &mut [f64]) {
        self.lines[0].analyse(values, &mut self.halfway);
        self.lines[1].analyse(&self.halfway, modes);
    }
}

/// Cosines are sampled at `θ = 2π (index + 1/4) / N`, and the places beyond π are mirrored.
fn place(basis: Basis, index: usize) -> f64 {
    let share = match basis.shape {
        Shape::Periodic => index as f64 / basis.modes as f64,
        Shape::Even => 1.0 - (1.0 - (2.0 * index as f64 + 0.5) / basis.modes as f64).abs(),
    };
    basis.origin + share * basis.length
}

struct Line {
    basis: Basis,
    fft: Fft,
    /// For cosines: `exp(iπ k / 2N)`.
    shifts: Vec<Twin>,
    /// The modes of one strip.
    strip: Vec<Twin>,
}

impl Line {
    fn new(basis: Basis) -> Self {
        let count = basis.modes;
        let shifted = if basis.shape == Shape::Even { count } else { 0 };
        let shifts = (0..shifted).map(|k| Twin::phase(k as f64 / (4 * count) as f64)).collect();
        Self { basis, fft: Fft::new(count), shifts, strip: vec![Twin::default(); count] }
    }

    fn synthesize(&mut self, input: &[f64], order: u8, output: &mut [f64]) {
        let count = self.basis.modes;
        for (column, rows) in output.chunks_exact_mut(STRIP * count).enumerate() {
            read_columns(input, column, &mut self.strip);
            if order > 0 {
                self.differentiate(order);
            }
            let (modes, data) = (&self.strip[..count], &mut self.fft.data[..count]);
            data[0] = modes[0];
            if self.basis.shape == Shape::Periodic {
                data[count / 2] = modes[count - 1];
                for (k, &[cos, sin]) in (1..).zip(modes[1..].as_chunks::<2>().0) {
                    [data[count - k], data[k]] = cos.scaled(0.5).plus_minus_i(sin.scaled(0.5));
                }
            } else {
                for k in 1..count {
                    data[k] = modes[k].plus_minus_i(modes[count - k])[1].scaled(0.5).times(self.shifts[k]);
                }
            }
            self.fft.run();
            write_rows(&self.fft.data, rows);
        }
    }

    fn analyse(&mut self, input: &[f64], output: &mut [f64]) {
        let count = self.basis.modes;
        let share = 1.0 / count as f64;
        for (column, rows) in output.chunks_exact_mut(STRIP * count).enumerate() {
            read_columns(input, column, &mut self.fft.data);
            self.fft.run();
            let (modes, data) = (&mut self.strip[..count], &self.fft.data[..count]);
            modes[0] = data[0].scaled(share);
            if self.basis.shape == Shape::Periodic {
                modes[count - 1] = data[count / 2].scaled(share);
                for (k, [cos, sin]) in (1..).zip(modes[1..].as_chunks_mut::<2>().0) {
                    let difference = (data[k] - data[count - k]).scaled(share);
                    *cos = (data[k] + data[count - k]).scaled(share);
                    *sin = Twin { re: difference.im, im: -difference.re };
                }
            } else {
                for k in 1..count {
                    let Twin { re: cos, im: sin } = self.shifts[k];
                    let sum = data[k] + data[count - k];
                    let difference = data[k] - data[count - k];
                    let re = sum.re * cos - difference.im * sin;
                    let im = sum.im * cos + difference.re * sin;
                    modes[k] = Twin { re, im }.scaled(share);
                }
            }
            write_rows(modes, rows);
        }
    }

    fn differentiate(&mut self, order: u8) {
        let sign = if order % 4 < 2 { 1.0 } else { -1.0 };
        let fundamental = self.basis.wavenumber(1);
        for (mode, value) in self.strip.iter_mut().enumerate() {
            let wavenumber = self.basis.harmonic(mode) as f64 * fundamental;
            *value = value.scaled((0..order).fold(sign, |factor, _| factor * wavenumber));
        }
        if order.is_multiple_of(2) {
            return;
        }
        let waves = &mut self.strip[1..];
        if self.basis.shape == Shape::Periodic {
            let (pairs, last) = waves.as_chunks_mut::<2>();
            pairs.iter_mut().for_each(|pair| *pair = [pair[1], pair[0].scaled(-1.0)]);
            last.fill(Twin::default());
        } else {
            // At the places, `sin kθ` is `cos (N - k)θ`.
            waves.reverse();
            waves.iter_mut().for_each(|wave| *wave = wave.scaled(-1.0));
        }
    }
}

#[inline(always)]
fn read_columns(input: &[f64], strip: usize, twins: &mut [Twin]) {
    let quads = input.as_chunks::<STRIP>().0;
    let strips = quads.len() / twins.len();
    for (row, twin) in twins.iter_mut().enumerate() {
        let [a, b, c, d] = quads[row * strips + strip];
        *twin = Twin { re: f64x2::from([a, b]), im: f64x2::from([c, d]) };
    }
}

#[inline(always)]
fn write_rows(twins: &[Twin], rows: &mut [f64]) {
    let count = twins.len();
    let (upper, lower) = rows.split_at_mut(2 * count);
    let (first, second) = upper.split_at_mut(count);
    let (third, fourth) = lower.split_at_mut(count);
    for (index, twin) in twins.iter().enumerate() {
        [first[index], second[index]] = twin.re.to_array();
        [third[index], fourth[index]] = twin.im.to_array();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inside::result::waves::sample;

    #[test]
    fn transforms_agree_with_the_sums_that_they_stand_for() {
        let shapes = [[Shape::Periodic, Shape::Even], [Shape::Even, Shape::Periodic]];
        for (shapes, counts) in shapes.into_iter().flat_map(|shapes| [(shapes, [8, 60]), (shapes, [72, 100])]) {
            let bases =
                [0, 1].map(|axis| Basis { shape: shapes[axis], origin: -1.0, length: 30.0, modes: counts[axis] });
            let mut transform = Transform::new(bases);
            let modes: Vec<f64> = (0..transform.entries()).map(|k| libm::sin((k * k) as f64)).collect();
            let [xs, ys] = transform.places();
            let mut values = modes.clone();
            for orders in [[1, 2], [3, 1], [4, 3], [0, 0]] {
                transform.values(&modes, orders, &mut values);
                let sums = sample(bases, &modes, orders, &xs, &ys);
                let size = crate::inside::linalg::largest(&sums);
                for (k, (got, sum)) in values.iter().zip(sums).enumerate() {
                    let is_mirrored = |axis: usize| {
                        let index = [k / counts[1], k % counts[1]][axis];
                        shapes[axis] == Shape::Even && orders[axis] % 2 == 1 && 2 * index >= counts[axis]
                    };
                    let wanted = if is_mirrored(0) == is_mirrored(1) { sum } else { -sum };
                    assert!((got - wanted).abs() < 1e-12 * size, "{shapes:?}, {counts:?}, {orders:?}");
                }
            }
            let mut back = values.clone();
            transform.modes(&values, &mut back);
            assert!(back.iter().zip(&modes).all(|(got, wanted)| (got - wanted).abs() < 1e-13));
        }
    }
}
