//! Inverse iteration with several functions at once, for eigenvalues that are too close to be found one by one.

use nalgebra::{Complex, DMatrix};

use super::pencil::{Pencil, modulus};
use crate::inside::global::curve::{Curve, worse};
use crate::inside::global::rule::Rule;
use crate::inside::linalg::{Triangular, add_multiple, dot};
use crate::inside::result::Halt;
use crate::inside::sorting::SharedSort;

const MOST_ITERATIONS: usize = 60;
/// An iteration that leaves more than this share of the last one's miss has reached rounding.
const STALLED: f64 = 0.7;
/// Iterations before that is believed.
const FEWEST_ITERATIONS: usize = 4;
/// Two Ritz values that are this close, relative to their size, are one.
const EQUAL: f64 = 1e-12;

pub struct Pair {
    pub value: Complex<f64>,
    pub function: Curve,
}

pub struct Pairs {
    /// By rising real part.
    pub list: Vec<Pair>,
    pub metric: Metric,
    /// What the iteration has left of the functions' error, and of the values'.
    pub miss: f64,
    pub doubt: f64,
}

/// An inner product of functions on one mesh.
pub struct Metric {
    pub sizes: Vec<f64>,
    is_complex: bool,
}

impl Metric {
    /// `conj(a) · b`.
    fn product(&self, a: &Curve, b: &Curve) -> Complex<f64> {
        let half = a.unknowns / 2;
        let mut sum = Complex::default();
        for interval in 0..a.intervals() {
            for (k, size) in self.sizes.iter().enumerate() {
                let with =
                    |other| a.width(interval) * dot(a.series(interval, k), b.series(interval, other)) / size / size;
                sum.re += with(k);
                if self.is_complex {
                    sum.im += if k < half { with(k + half) } else { -with(k - half) };
                }
            }
        }
        sum
    }

    /// `target += factor · source`.
    pub fn add(&self, target: &mut Curve, factor: Complex<f64>, source: &Curve) {
        add_multiple(&mut target.coefficients, factor.re, &source.coefficients);
        let block = source.unknowns * source.modes;
        let blocks = target.coefficients.chunks_exact_mut(block).zip(source.coefficients.chunks_exact(block));
        for (target, source) in blocks.filter(|_| self.is_complex) {
            let (real, imaginary) = target.split_at_mut(block / 2);
            add_multiple(real, -factor.im, &source[block / 2..]);
            add_multiple(imaginary, factor.im, source);
        }
    }

    pub fn times(&self, factor: Complex<f64>, function: &Curve) -> Curve {
        let mut product = function.plus(-1.0, function);
        self.add(&mut product, factor, function);
        product
    }

    /// The part of `function` in the span of an orthonormal basis.
    pub fn projection(&self, function: &Curve, basis: &[Curve]) -> Curve {
        let mut part = function.plus(-1.0, function);
        basis.iter().for_each(|unit| self.add(&mut part, self.product(unit, function), unit));
        part
    }

    pub fn orthonormal(&self, functions: &[Curve]) -> Vec<Curve> {
        let mut basis: Vec<Curve> = Vec::new();
        for function in functions {
            let mut rest = function.clone();
            // Twice, since once leaves rounding in the directions that it removes.
            for _ in 0..2 {
                rest = rest.plus(-1.0, &self.projection(&rest, &basis));
            }
            basis.push(self.times((1.0 / self.product(&rest, &rest).re.sqrt()).into(), &rest));
        }
        basis
    }
}

/// The eigenpairs nearest to `shift` on the mesh of `starts`, as many as there are of those.
pub fn iterate(
    pencil: &mut Pencil,
    starts: Vec<Curve>,
    shift: Complex<f64>,
    rule: &Rule,
    goal: f64,
) -> Result<Pairs, Halt> {
    let sampled = pencil.on(&starts[0].mesh, rule)?;
    let factors = sampled.factor(shift, &pencil.sizes(&starts, rule), rule, pencil.budget)?;
    let mut images = starts;
    let mut last_miss = f64::INFINITY;
    let mut iteration = 0;
    loop {
        iteration += 1;
        // The sizes are those of the basis, which is why it is made twice.
        let is_complex = shift.im != 0.0;
        let rough = Metric { sizes: pencil.sizes(&images, rule), is_complex };
        let mut basis = rough.orthonormal(&images);
        let metric = Metric { sizes: pencil.sizes(&basis, rule), is_complex };
        basis = metric.orthonormal(&basis);
        images = basis.iter().map(|function| factors.solve(&sampled.load(function, rule))).collect();
        let miss_of = |image: &Curve| {
            let outside = image.plus(-1.0, &metric.projection(image, &basis));
            outside.norm(&metric.sizes) / image.norm(&metric.sizes)
        };
        let miss = images.iter().map(miss_of).fold(0.0, worse);
        let is_stalled = iteration >= FEWEST_ITERATIONS && miss > STALLED * last_miss;
        if miss <= goal || is_stalled || iteration == MOST_ITERATIONS || miss.is_nan() {
            let (mut list, doubt) = ritz_pairs(&metric, &basis, &images, shift);
            list.order_by(|a, b| a.value.re.total_cmp(&b.value.re));
            let functions: Vec<Curve> = list.iter().map(|pair| pair.function.clone()).collect();
            let metric = Metric { sizes: pencil.sizes(&functions, rule), is_complex };
            return Ok(Pairs { list, metric, miss, doubt });
        }
        last_miss = miss;
    }
}

/// The best eigenpairs within a subspace, and by how much their values may be off for what is left out.
fn ritz_pairs(metric: &Metric, basis: &[Curve], images: &[Curve], shift: Complex<f64>) -> (Vec<Pair>, f64) {
    let size = basis.len();
    let mut matrix: Vec<Complex<f64>> =
        (0..size * size).map(|k| metric.product(&basis[k / size], &images[k % size])).collect();
    let mut images = images.to_vec();
    let real = DMatrix::from_vec(size, size, (0..size * size).map(|k| matrix[k % size * size + k / size].re).collect());
    let combined = |images: &[Curve], factors: &mut dyn Iterator<Item = Complex<f64>>| {
        let mut sum = images[0].plus(-1.0, &images[0]);
        factors.zip(images).for_each(|(factor, image)| metric.add(&mut sum, factor, image));
        sum
    };
    if let Some(form) = Triangular::new(real).filter(|form| !metric.is_complex && form.rotations.is_empty()) {
        let column = |k: usize| combined(&images, &mut form.basis[k..].iter().step_by(size).map(|&entry| entry.into()));
        images = (0..size).map(column).collect();
        matrix = form.upper;
    }
    let mut doubt = 0.0;
    let mut pair = |k: usize| {
        let inverse = matrix[k * size + k];
        // An eigenvector of the triangle, by back substitution.
        let mut vector = vec![Complex::default(); k + 1];
        vector[k] = 1.0.into();
        let below = (k + 1..size).map(|row| modulus(matrix[row * size + k])).fold(0.0, worse);
        doubt = worse(doubt, below / inverse.norm_sqr());
        for row in (0..k).rev() {
            let apart = inverse - matrix[row * size + row];
            if modulus(apart) > EQUAL * modulus(inverse) {
                vector[row] = (row + 1..=k).map(|j| matrix[row * size + j] * vector[j]).sum::<Complex<f64>>() / apart;
            }
        }
        let function = combined(&images, &mut vector.into_iter());
        let function = metric.times((1.0 / function.norm(&metric.sizes)).into(), &function);
        Pair { value: shift + inverse.inv(), function }
    };
    let list = (0..size).map(&mut pair).collect();
    (list, doubt)
}
