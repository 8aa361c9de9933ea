//! How fast a ripple would grow, by the equations with their coefficients frozen.
//!
//! Both tracks would miss a faint seed alike: if their intervals were long enough to damp it, or if their grids lacked
//! its modes. And while the fields are nearly uniform, an error grows with the seed, so it is measured against that.

use super::grid::COUNTS;
use super::plan::Plan;
use super::rates::Snapshot;
use super::symbol::Term;
use crate::inside::linalg::{eigenvalues, largest};
use nalgebra::DMatrix;

/// Along x, along y, and between.
const DIRECTIONS: [[f64; 2]; 3] = [[1.0, 0.0], [0.0, 1.0], [std::f64::consts::FRAC_1_SQRT_2; 2]];
/// From one wavenumber of a scan to the next.
const STEP: f64 = 1.3;
/// These close in on a peak between them.
const REFINEMENTS: usize = 5;
/// A wave grows about as fast as the fastest from this share of its rate on.
const NEARLY: f64 = 0.9;
/// A scan is kept until the slopes have changed by this share.
const STALE: f64 = 0.05;
/// `h σ` is at most this: where a ripple grows everywhere, and where it does in one place.
const MOST_EXPONENTS: [f64; 2] = [2.0, 4.0];
/// A growth matters from this exponent over the span on.
const TELLING_EXPONENT: f64 = 2.0;
/// The fields are faint while they vary by less than this share of their size.
const FAINT: f64 = 0.3;
/// A grid reaches this many times as far as the wave that grows fastest.
const REACH: f64 = 1.5;

#[derive(Clone, Copy, Default)]
struct Fastest {
    rate: f64,
    wavenumber: f64,
    /// Whether still shorter waves grow faster yet.
    is_unbounded: bool,
}

#[derive(Default)]
pub struct Growth {
    /// The slopes that were scanned.
    slopes: Option<Vec<f64>>,
    everywhere: Fastest,
    somewhere: f64,
}

impl Growth {
    pub fn update(&mut self, plan: &Plan, snapshot: &Snapshot) {
        let slopes = [&snapshot.means[..], &snapshot.extremes.concat()].concat();
        let is_near = |(old, new): (&f64, &f64)| (old - new).abs() <= STALE * old.abs();
        if self.slopes.as_ref().is_some_and(|old| old.len() == slopes.len() && old.iter().zip(&slopes).all(is_near)) {
            return;
        }
        self.slopes = Some(slopes);
        let terms = plan.linearized(&snapshot.means);
        let scans = DIRECTIONS.iter().map(|&direction| scan(plan, &terms, direction));
        self.everywhere = scans.reduce(|a, b| if b.rate > a.rate { b } else { a }).unwrap_or_default();
        let local = snapshot.extremes.iter().map(|slopes| scan(plan, &plan.linearized(slopes), DIRECTIONS[2]));
        self.somewhere = local.filter(|fastest| !fastest.is_unbounded).map(|fastest| fastest.rate).fold(0.0, f64::max);
    }

    fn matters(&self, plan: &Plan) -> bool {
        self.everywhere.rate * plan.model.length() > TELLING_EXPONENT
    }

    pub fn is_ill_posed(&self, plan: &Plan) -> bool {
        self.everywhere.is_unbounded && self.matters(plan)
    }

    pub fn longest_interval(&self) -> f64 {
        1.0 / (self.everywhere.rate / MOST_EXPONENTS[0]).max(self.somewhere / MOST_EXPONENTS[1]).max(f64::MIN_POSITIVE)
    }

    /// The share of the fields' sizes that errors are measured against. `speeds` are the sizes of their rates.
    pub fn focus(&self, plan: &Plan, snapshot: &Snapshot, speeds: &[f64]) -> f64 {
        let variation = |(range, speed): (&[f64; 2], &f64)| {
            (range[1] - range[0]).max(speed / self.everywhere.rate) / (FAINT * largest(range))
        };
        let widest = snapshot.ranges.iter().zip(speeds).map(variation).fold(0.0, f64::max);
        if self.matters(plan) { widest.min(1.0) } else { 1.0 }
    }

    /// Along each axis, those that hold the wave that grows fastest.
    pub fn least_modes(&self, plan: &Plan) -> [usize; 2] {
        let reach = if self.matters(plan) { REACH * self.everywhere.wavenumber } else { 0.0 };
        plan.bases.map(|basis| (2.0 * reach / basis.wavenumber(2)) as usize)
    }
}

fn scan(plan: &Plan, terms: &[Term], direction: [f64; 2]) -> Fastest {
    let fields = plan.fields();
    let mut matrix = vec![0.0; fields * fields];
    let mut rate = |wavenumber: f64| {
        matrix.fill(0.0);
        terms
            .iter()
            .for_each(|term| matrix[term.field * fields + term.by] += term.at(direction.map(|d| d * wavenumber)));
        abscissa(&matrix, fields)
    };
    let [lowest, highest] = [1, COUNTS[COUNTS.len() - 1]].map(|mode| plan.bases.map(|basis| basis.wavenumber(mode)));
    let wavenumbers = std::iter::successors(Some(lowest[0].min(lowest[1])), |k| Some(k * STEP));
    let wavenumbers = [0.0].into_iter().chain(wavenumbers.take_while(|&k| k < highest[0].max(highest[1])));
    let mut samples: Vec<[f64; 2]> = wavenumbers.map(|k| [k, rate(k)]).collect();
    for index in 1..samples.len().saturating_sub(1) {
        if samples[index][1] > samples[index - 1][1] && samples[index][1] > samples[index + 1][1] {
            let mut step = STEP;
            for _ in 0..REFINEMENTS {
                step = step.sqrt();
                let tried = [samples[index][0] * step, samples[index][0] / step].map(|k| [k, rate(k)]);
                samples[index] = tried.into_iter().fold(samples[index], |a, b| if b[1] > a[1] { b } else { a });
            }
        }
    }
    let fastest = samples.iter().map(|sample| sample[1]).fold(0.0, f64::max);
    let first = samples.iter().position(|sample| sample[1] >= NEARLY * fastest).unwrap_or(0);
    Fastest { rate: fastest, wavenumber: samples[first][0], is_unbounded: first + 1 == samples.len() }
}

/// The largest real part of an eigenvalue.
fn abscissa(matrix: &[f64], size: usize) -> f64 {
    match *matrix {
        [a] => a,
        [a, b, c, d] => 0.5 * (a + d) + (0.25 * (a - d) * (a - d) + b * c).max(0.0).sqrt(),
        _ if largest(matrix).is_nan() => f64::NAN,
        _ => eigenvalues(DMatrix::from_row_slice(size, size, matrix)).iter().map(|z| z.re).fold(f64::MIN, f64::max),
    }
}
