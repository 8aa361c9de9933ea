//! A curve of solutions of `F(x) = 0`, where `x` has one entry more than `F`, and Newton's method on it.

use super::dense::{moved, scaled, scattered};
use super::field::Field;
use crate::inside::linalg::{add_multiple, dot};
use crate::inside::result::{Sample, Stability};
use crate::inside::sorting::SharedSort;

const MOST_ITERATIONS: usize = 24;
const MOST_FACTORIZATIONS: usize = 7;
/// Factors are kept while each step is this much shorter than the last.
const QUICK: f64 = 0.2;
/// Steps that stop shrinking below this length are rounding.
const ROUNDING: f64 = 1e-7;
/// A singular matrix is factored this far along the parameter, where it can be solved with.
const ASIDE: f64 = 1e-9;

/// The last entry of `x` is the parameter.
pub trait Curve {
    fn field(&self) -> &Field;

    /// The weight of each entry's square in a length.
    fn metric(&self, x: &[f64]) -> Vec<f64>;

    /// Errors in `F` join the branches at a crossing wrongly, and steps of this length pass over that.
    fn blur(&self) -> f64;

    /// `F`. Cycles take their phase from `anchor`.
    fn residual(&self, x: &[f64], anchor: &[f64]) -> Vec<f64>;

    /// The Jacobian of `F`, with `normal` as its last row.
    fn linearize(&self, x: &[f64], anchor: &[f64], normal: &[f64]) -> Box<dyn Factors + '_>;

    /// The same curve for a check, with each of `vectors` rewritten for it.
    fn finer(&self, vectors: &mut [Vec<f64>]) -> Box<dyn Curve + '_>;

    fn sample(&self, spot: &Spot) -> Sample;
}

pub trait Factors {
    fn solve(&self, right: Vec<f64>) -> Vec<f64>;

    fn spectrum(&self) -> Option<Spectrum>;
}

/// How a small disturbance behaves: by an equilibrium's eigenvalue, or the logarithm of a cycle's multiplier.
#[derive(Clone, Copy)]
pub struct Mode {
    pub growth: f64,
    pub motion: Motion,
    /// The size of the imaginary part.
    pub frequency: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Straight,
    /// A negative multiplier.
    Flipping,
    /// One of a complex pair.
    Turning,
}

#[derive(Clone)]
pub struct Spectrum {
    /// By falling growth. So each place in the list varies continuously along a curve.
    pub modes: Vec<Mode>,
    /// A growth that is smaller has no sign.
    pub noise: f64,
    /// For equilibria: the sign and the logarithm of the bordered Jacobian's determinant, which is zero at a crossing.
    pub determinant: Option<[f64; 2]>,
}

/// A point of a curve.
#[derive(Clone)]
pub struct Spot {
    pub x: Vec<f64>,
    /// Of length 1.
    pub tangent: Vec<f64>,
    pub metric: Vec<f64>,
    pub spectrum: Spectrum,
}

impl Spectrum {
    pub fn new(mut modes: Vec<Mode>, noise: f64, determinant: Option<[f64; 2]>) -> Self {
        modes.order_by(|a, b| b.growth.total_cmp(&a.growth));
        Self { modes, noise, determinant }
    }

    pub fn stability(&self) -> Stability {
        match self.modes[0].growth {
            growth if growth > self.noise => Stability::Unstable,
            growth if growth < -self.noise => Stability::Stable,
            _ => Stability::Neutral,
        }
    }

    /// The growth that is nearest to zero, unless it has no sign.
    pub fn slowest(&self) -> Option<f64> {
        let growths = self.modes.iter().map(|mode| mode.growth);
        growths.min_by(|a, b| a.abs().total_cmp(&b.abs())).filter(|growth| growth.abs() > self.noise)
    }
}

impl Spot {
    /// The point of the curve in the plane through `guess` across `direction`, with its tangent on that side.
    /// Newton's steps end at the length `settled`, and give up beyond the length `reach`.
    pub fn near(curve: &dyn Curve, guess: &[f64], direction: &[f64], settled: f64, reach: f64) -> Option<Self> {
        let metric = curve.metric(guess);
        let normal = weighted(&metric, direction);
        let mut x = guess.to_vec();
        let mut factors = curve.linearize(&x, guess, &normal);
        let mut factorizations = 1;
        let mut is_fresh = true;
        let mut previous = f64::INFINITY;
        for _ in 0..MOST_ITERATIONS {
            let mut right = curve.residual(&x, guess);
            right.push(0.0);
            let step = factors.solve(right);
            let size = length(&metric, &step);
            if size.is_nan() || size > reach {
                return None;
            }
            add_multiple(&mut x, -1.0, &step);
            let is_slow = size > QUICK * previous;
            if is_fresh && (size <= settled || (is_slow && size < ROUNDING)) {
                return Self::new(curve, x, &*factors);
            }
            // The tangent and the modes need the factors at the point itself.
            is_fresh = is_slow || size <= settled;
            if is_fresh {
                factorizations += 1;
                if factorizations > MOST_FACTORIZATIONS {
                    return None;
                }
                factors = curve.linearize(&x, guess, &normal);
            }
            previous = size;
        }
        None
    }

    fn new(curve: &dyn Curve, x: Vec<f64>, factors: &dyn Factors) -> Option<Self> {
        let metric = curve.metric(&x);
        let tangent = unit(&metric, &factors.solve(along_parameter(x.len())));
        let spectrum = factors.spectrum()?;
        tangent.iter().all(|entry| entry.is_finite()).then_some(Self { x, tangent, metric, spectrum })
    }

    /// `x` itself, where the curve is known to pass and Newton's method would be singular.
    pub fn trusted(curve: &dyn Curve, x: Vec<f64>, direction: &[f64]) -> Option<Self> {
        let metric = curve.metric(&x);
        let tangent = unit(&metric, direction);
        let spectrum = curve.linearize(&x, &x, &weighted(&metric, &tangent)).spectrum()?;
        Some(Self { x, tangent, metric, spectrum })
    }

    /// The parameter's value.
    pub fn at(&self) -> f64 {
        self.x[self.x.len() - 1]
    }

    /// The share of the tangent that is along the parameter.
    pub fn slope(&self) -> f64 {
        let last = self.x.len() - 1;
        self.tangent[last] * self.metric[last].sqrt()
    }

    pub fn distance(&self, x: &[f64]) -> f64 {
        length(&self.metric, &moved(x, -1.0, &self.x))
    }

    /// The cosine of the angle between the tangent and `direction`.
    pub fn alignment(&self, direction: &[f64]) -> f64 {
        dot(&weighted(&self.metric, &self.tangent), direction) / length(&self.metric, direction)
    }

    pub fn reversed(&self) -> Self {
        let determinant = self.spectrum.determinant.map(|[sign, logarithm]| [-sign, logarithm]);
        let spectrum = Spectrum { determinant, ..self.spectrum.clone() };
        Self { tangent: scaled(-1.0, &self.tangent), spectrum, ..self.clone() }
    }
}

/// At a branch point, a direction across `tangent` in which `F` is level too. It comes of inverse iteration, and where
/// there are several, each `attempt` gives another.
pub fn crossing(curve: &dyn Curve, x: &[f64], tangent: &[f64], attempt: usize) -> Vec<f64> {
    let metric = curve.metric(x);
    let last = x.len() - 1;
    let aside = moved(x, ASIDE / metric[last].sqrt(), &along_parameter(x.len()));
    let factors = curve.linearize(&aside, x, &weighted(&metric, tangent));
    let right = (0..last).map(|k| (scattered(attempt, k) - 0.5) / metric[k].sqrt()).chain([0.0]);
    unit(&metric, &factors.solve(right.collect()))
}

pub fn along_parameter(entries: usize) -> Vec<f64> {
    (1..=entries).map(|place| f64::from(place == entries)).collect()
}

pub fn weighted(metric: &[f64], vector: &[f64]) -> Vec<f64> {
    metric.iter().zip(vector).map(|(weight, entry)| weight * entry).collect()
}

pub fn length(metric: &[f64], vector: &[f64]) -> f64 {
    metric.iter().zip(vector).fold(0.0, |sum, (weight, entry)| sum + weight * entry * entry).sqrt()
}

pub fn unit(metric: &[f64], vector: &[f64]) -> Vec<f64> {
    scaled(1.0 / length(metric, vector), vector)
}
