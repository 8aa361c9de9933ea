//! The baseline for patterns: Cox and Matthews' ETDRK4 on Fourier modes, written for Schnakenberg's equations alone.
//!
//! `u_t = ∇²u + a - u + u²v` and `v_t = d ∇²v + b - u²v`, with a fixed grid and step, and no estimate of its error.

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use std::f64::consts::TAU;
use std::sync::Arc;
use wasm_bindgen::prelude::*;

const FEEDS: [f64; 2] = [0.1, 0.9];
const DIFFUSION: f64 = 20.0;
/// Below this size, `φ` is summed as a series of the second number of terms.
const SMALL: f64 = 0.5;
const TERMS: u32 = 14;

type Modes = Vec<Complex64>;

/// Between values by x and y, and modes by y and x. Only the first half of those in y is kept.
struct Transform {
    size: usize,
    to_modes: (Arc<dyn RealToComplex<f64>>, Arc<dyn Fft<f64>>),
    to_values: (Arc<dyn ComplexToReal<f64>>, Arc<dyn Fft<f64>>),
    halfway: Modes,
    line: Modes,
    scratch: Modes,
}

impl Transform {
    fn new(size: usize) -> Self {
        let mut real = RealFftPlanner::new();
        let mut complex = FftPlanner::new();
        let zeros = |count| vec![Complex64::ZERO; count];
        Self {
            size,
            to_modes: (real.plan_fft_forward(size), complex.plan_fft_forward(size)),
            to_values: (real.plan_fft_inverse(size), complex.plan_fft_inverse(size)),
            halfway: zeros(size * (size / 2 + 1)),
            line: zeros(size / 2 + 1),
            scratch: zeros(4 * size),
        }
    }

    fn modes(&mut self, values: &mut [f64], modes: &mut [Complex64]) {
        let share = 1.0 / values.len() as f64;
        for (i, row) in values.chunks_exact_mut(self.size).enumerate() {
            self.to_modes.0.process_with_scratch(row, &mut self.line, &mut self.scratch).expect("the sizes fit");
            modes.chunks_exact_mut(self.size).zip(&self.line).for_each(|(column, mode)| column[i] = mode * share);
        }
        self.to_modes.1.process_with_scratch(modes, &mut self.scratch);
    }

    fn values(&mut self, modes: &[Complex64], values: &mut [f64]) {
        self.halfway.copy_from_slice(modes);
        self.to_values.1.process_with_scratch(&mut self.halfway, &mut self.scratch);
        for (i, row) in values.chunks_exact_mut(self.size).enumerate() {
            self.line.iter_mut().zip(self.halfway.chunks_exact(self.size)).for_each(|(mode, column)| *mode = column[i]);
            self.line[0].im = 0.0;
            self.line[self.size / 2].im = 0.0;
            self.to_values.0.process_with_scratch(&mut self.line, row, &mut self.scratch).expect("the sizes fit");
        }
    }
}

/// `exp(z)` and `φ₁` to `φ₃`.
fn phis(z: f64) -> [f64; 4] {
    if z.abs() < SMALL {
        let third = (4..4 + TERMS).rev().fold(1.0, |sum, k| 1.0 + sum * z / f64::from(k)) / 6.0;
        let second = 0.5 + z * third;
        let first = 1.0 + z * second;
        return [1.0 + z * first, first, second, third];
    }
    let first = z.exp_m1() / z;
    let second = (first - 1.0) / z;
    [1.0 + z * first, first, second, (second - 0.5) / z]
}

/// One mode's factors: of itself and of the reaction over half a step, of itself over a step, and of the stages.
struct Weights {
    half: [f64; 2],
    whole: f64,
    stages: [f64; 3],
}

impl Weights {
    fn new(rate: f64, h: f64) -> Self {
        let [half, half_first, ..] = phis(0.5 * h * rate);
        let [whole, first, second, third] = phis(h * rate);
        let stages = [first - 3.0 * second + 4.0 * third, 2.0 * second - 4.0 * third, 4.0 * third - second];
        Self { half: [half, 0.5 * h * half_first], whole, stages: stages.map(|weight| h * weight) }
    }
}

/// The modes of `u` and `v` at the end of each part of the span.
#[wasm_bindgen]
pub struct Run {
    side: f64,
    size: usize,
    frames: Vec<Modes>,
}

fn harmonic(index: usize, size: usize) -> f64 {
    index as f64 - if 2 * index > size { size as f64 } else { 0.0 }
}

#[wasm_bindgen]
impl Run {
    /// `start` has the values of `u` and then of `v`, by x and y. Each of the `parts` takes `steps` of length `h`.
    #[wasm_bindgen(constructor)]
    pub fn new(side: f64, mut start: Vec<f64>, h: f64, steps: usize, parts: usize) -> Self {
        let points = start.len() / 2;
        let size = points.isqrt();
        let count = size * (size / 2 + 1);
        let mut transform = Transform::new(size);
        let zeros = || vec![Complex64::ZERO; 2 * count];
        let mut state = zeros();
        start
            .chunks_mut(points)
            .zip(state.chunks_mut(count))
            .for_each(|(values, modes)| transform.modes(values, modes));

        let square =
            |k: usize| (harmonic(k / size, size).powi(2) + harmonic(k % size, size).powi(2)) * (TAU / side).powi(2);
        let rates = (0..count).map(|k| -1.0 - square(k)).chain((0..count).map(|k| -DIFFUSION * square(k)));
        let weights: Vec<Weights> = rates.map(|rate| Weights::new(rate, h)).collect();

        // Both fields share the one product, and so one transform.
        let mut react = |state: &Modes, reaction: &mut Modes| {
            let (u, v) = start.split_at_mut(points);
            transform.values(&state[..count], u);
            transform.values(&state[count..], v);
            u.iter_mut().zip(&*v).for_each(|(u, v)| *u *= *u * v);
            let (gain, loss) = reaction.split_at_mut(count);
            transform.modes(u, gain);
            loss.iter_mut().zip(&*gain).for_each(|(loss, gain)| *loss = -gain);
            gain[0] += FEEDS[0];
            loss[0] += FEEDS[1];
        };
        let half_step = |from: &Modes, reaction: &Modes, to: &mut Modes| {
            for ((to, w), (from, reaction)) in to.iter_mut().zip(&weights).zip(from.iter().zip(reaction)) {
                *to = from * w.half[0] + reaction * w.half[1];
            }
        };
        let [mut a, mut b, mut at_start, mut at_a, mut at_b, mut at_c] = std::array::from_fn(|_| zeros());
        let mut frames = Vec::new();
        for step in 1..=steps * parts {
            react(&state, &mut at_start);
            half_step(&state, &at_start, &mut a);
            react(&a, &mut at_a);
            half_step(&state, &at_a, &mut b);
            react(&b, &mut at_b);
            at_c.iter_mut().zip(at_b.iter().zip(&at_start)).for_each(|(c, (b, start))| *c = 2.0 * b - start);
            half_step(&a, &at_c, &mut b);
            react(&b, &mut at_c);
            for (k, (mode, w)) in state.iter_mut().zip(&weights).enumerate() {
                *mode = *mode * w.whole
                    + at_start[k] * w.stages[0]
                    + (at_a[k] + at_b[k]) * w.stages[1]
                    + at_c[k] * w.stages[2];
            }
            frames.extend(step.is_multiple_of(steps).then(|| state.clone()));
        }
        Self { side, size, frames }
    }

    /// By part of the span, field, x and y.
    pub fn sample(&self, places: &[f64]) -> Vec<f64> {
        let size = self.size;
        let wave = |index: usize, place: f64| match Complex64::cis(TAU * harmonic(index, size) * place / self.side) {
            wave if 2 * index == size => wave.re.into(),
            wave => wave,
        };
        let mut values = Vec::new();
        for field in self.frames.iter().flat_map(|frame| frame.chunks(frame.len() / 2)) {
            for &x in places {
                let waves: Modes = (0..size).map(|i| wave(i, x)).collect();
                let line: Modes =
                    field.chunks(size).map(|row| row.iter().zip(&waves).map(|(a, b)| a * b).sum()).collect();
                let twins = |j: usize| if j == 0 || 2 * j == size { 1.0 } else { 2.0 };
                values.extend(
                    places.iter().map(|&y| (0..line.len()).map(|j| twins(j) * (line[j] * wave(j, y)).re).sum::<f64>()),
                );
            }
        }
        values
    }
}
