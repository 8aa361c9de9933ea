//! The curve of equilibria. Its `x` is a state and the parameter.

use nalgebra::{Complex, DMatrix};

use crate::inside::branches::curve::{Curve, Factors, Mode, Motion, Spectrum, Spot};
use crate::inside::branches::dense;
use crate::inside::branches::field::Field;
use crate::inside::linalg::Band;
use crate::inside::result::Sample;

/// The unit of length along an unknown is this share of its value, or of `LEAST_SHARE` of its size.
const UNIT: f64 = 0.4;
const LEAST_SHARE: f64 = 0.1;
const BLUR: f64 = 2e-3;
/// Of the Jacobian's size: a real part that may be rounding, and an imaginary part.
const NOISE: [f64; 2] = [1e-12, 1e-10];
/// Multiplications for the eigenvalues of a matrix, over the cube of its size.
const EIGENVALUE_WORK: usize = 10;

#[derive(Clone, Copy)]
pub struct Rests<'a>(pub &'a Field);

struct Bordered<'a> {
    field: &'a Field,
    jacobian: Vec<f64>,
    factors: Band<f64>,
}

impl Curve for Rests<'_> {
    fn field(&self) -> &Field {
        self.0
    }

    fn metric(&self, x: &[f64]) -> Vec<f64> {
        let units = x.iter().zip(&self.0.sizes).map(|(value, size)| UNIT * value.abs().max(LEAST_SHARE * size));
        units.chain([self.0.parameter_unit(x[self.0.size()])]).map(|unit| 1.0 / (unit * unit)).collect()
    }

    fn blur(&self) -> f64 {
        BLUR
    }

    fn residual(&self, x: &[f64], _: &[f64]) -> Vec<f64> {
        self.0.rates(&x[..self.0.size()], x[self.0.size()])
    }

    fn linearize(&self, x: &[f64], _: &[f64], normal: &[f64]) -> Box<dyn Factors + '_> {
        let size = self.0.size();
        let jacobian = self.0.jacobians(&x[..size], x[size]);
        let entry = |row, column| if row < size { jacobian[row * (size + 1) + column] } else { normal[column] };
        let factors = dense::factored(size + 1, entry);
        self.0.spend(factors.factor_work() as usize);
        Box::new(Bordered { field: self.0, jacobian, factors })
    }

    fn finer(&self, _: &mut [Vec<f64>]) -> Box<dyn Curve + '_> {
        Box::new(*self)
    }

    fn sample(&self, spot: &Spot) -> Sample {
        let values = self.0.quantities(&spot.x[..self.0.size()], spot.at());
        Sample { at: spot.at(), stability: spot.spectrum.stability(), values, cycle: None }
    }
}

impl Factors for Bordered<'_> {
    fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        self.factors.solve(&mut right);
        right
    }

    fn spectrum(&self) -> Option<Spectrum> {
        let (values, largest) = eigenvalues(self.field, &self.jacobian)?;
        let mode = |value: &Complex<f64>| {
            let motion = if value.im.abs() > NOISE[1] * largest { Motion::Turning } else { Motion::Straight };
            Mode { growth: value.re, motion, frequency: value.im.abs() }
        };
        Some(Spectrum::new(values.iter().map(mode).collect(), NOISE[0] * largest, Some(self.factors.determinant())))
    }
}

/// Of one of [`Field::jacobians`], as [`dense::eigenvalues`] gives them.
pub fn eigenvalues(field: &Field, jacobian: &[f64]) -> Option<(Vec<Complex<f64>>, f64)> {
    let size = field.size();
    field.spend(EIGENVALUE_WORK * size.pow(3));
    dense::eigenvalues(DMatrix::from_fn(size, size, |row, column| jacobian[row * (size + 1) + column]))
}
