//! The grid and the steps that reach a wanted error soonest, foretold from a few coarse solves.

use super::plan::{FEWEST_CELLS, MOST_CELLS, Plan};
use super::walk::solve;
use crate::inside::chebyshev::from_unit;
use crate::inside::classic::{Scheme, Stepping};
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::result::Solution;

/// The coarse solves are refined until their error is this small, from where it falls as theory says.
const SETTLED: f64 = 4e-3;
/// Two grids with fewer cells could agree by missing the same feature.
const COARSE_CELLS: std::ops::Range<usize> = 64..4000;
const COARSE_TOLERANCE: f64 = 1e-5;
const COARSE_DETAIL: f64 = 3e-6;
/// Of the budget, for each coarse solve.
const COARSE_BUDGET: f64 = 0.15;
/// At second order, a grid differs from one of half the cells by this many times its own error.
const RICHARDSON: f64 = 3.0;
const TIGHTEST_TOLERANCE: f64 = 1e-14;

/// Where two solutions are compared.
const TIMES: usize = 50;
const PLACES: usize = 2000;
/// Keeps a field of zeros from being divided by.
const SMALLEST_SIZE: f64 = 1e-300;

/// A scheme's errors on one model at one coarse setting.
#[derive(Clone, Copy, Debug)]
pub struct Calibration {
    scheme: Scheme,
    cells: usize,
    in_space: f64,
    /// At `COARSE_TOLERANCE`.
    in_time: f64,
}

impl Calibration {
    /// By Richardson's estimate, once for a finer grid and once for shorter steps.
    pub fn new(model: &Model, scheme: Scheme, budget: f64) -> Self {
        let pass = |cells, tolerance| {
            let plan = Plan { scheme, cells, stepping: Stepping::Adaptive(tolerance) };
            solve(model, plan, COARSE_DETAIL, COARSE_BUDGET * budget, &mut |_, _| {})
        };
        let mut found = Self { scheme, cells: FEWEST_CELLS, in_space: 1.0, in_time: 0.0 };
        let mut coarse = pass(found.cells, COARSE_TOLERANCE);
        while found.cells < COARSE_CELLS.start || found.in_space > SETTLED && found.cells < COARSE_CELLS.end {
            let fine = pass(2 * found.cells, COARSE_TOLERANCE);
            if fine.halt.as_ref().is_some_and(|halt| halt.out_of_budget) {
                break;
            }
            found.in_space = (distance(model, &coarse.solution, &fine.solution) / RICHARDSON).min(1.0);
            found.cells *= 2;
            coarse = fine;
        }
        if scheme != Scheme::Rk4 {
            // This halves the steps.
            let fine = pass(found.cells, COARSE_TOLERANCE / f64::from(2 << scheme.order()));
            let share = 1.0 - 1.0 / f64::from(1 << scheme.order());
            found.in_time = (distance(model, &coarse.solution, &fine.solution) / share).min(1.0);
        }
        found
    }

    /// For an error of `tol`. The cost is the cells times the steps, so it is least where the errors in space and in
    /// time stand in inverse proportion to their orders.
    pub fn plan(&self, tol: f64) -> Plan {
        let order = f64::from(self.scheme.order());
        let share = if self.scheme == Scheme::Rk4 { 1.0 } else { order / (order + 2.0) };
        self.split(tol, share)
    }

    /// For an error of `tol`, of which a `share` is made in space.
    pub fn split(&self, tol: f64, share: f64) -> Plan {
        let order = f64::from(self.scheme.order());
        let cells = (self.cells as f64 * (self.in_space / (share * tol)).sqrt()).ceil() as usize;
        // The global error goes as the step to the order, and each step's own as one power more.
        let tolerance = COARSE_TOLERANCE * libm::pow((1.0 - share) * tol / self.in_time, (order + 1.0) / order);
        let stepping = Stepping::Adaptive(tolerance.min(tol).max(TIGHTEST_TOLERANCE));
        Plan { scheme: self.scheme, cells: cells.clamp(FEWEST_CELLS, MOST_CELLS), stepping }
    }
}

/// How far a solution of a 1D PDE is from a better one: the worst field's largest difference over its largest size, on
/// an even grid of places and of times after the start, as far as both reach. Infinite if they share none.
pub fn distance(model: &Model, solution: &Solution, better: &Solution) -> f64 {
    let [start, end] = model.span();
    let [left, right] = model.extent(0);
    let xs: Vec<f64> = (0..PLACES).map(|k| left + (right - left) * (k as f64 + 0.5) / PLACES as f64).collect();
    let mut misses = vec![f64::NAN; model.unknowns.len()];
    let mut sizes = vec![SMALLEST_SIZE; model.unknowns.len()];
    for k in 0..=TIMES {
        let t = from_unit(2.0 * k as f64 / TIMES as f64 - 1.0, start, end);
        let Some((got, wanted)) = fields_at(solution, t, &xs).zip(fields_at(better, t, &xs)) else { break };
        for (field, (got, wanted)) in got.iter().zip(&wanted).enumerate() {
            sizes[field] = sizes[field].max(largest(wanted));
            if k > 0 {
                misses[field] = got.iter().zip(wanted).fold(misses[field], |miss, (a, b)| miss.max((a - b).abs()));
            }
        }
    }
    let relative = misses.iter().zip(sizes).map(|(miss, size)| miss / size);
    relative.map(|miss| if miss.is_nan() { f64::INFINITY } else { miss }).fold(0.0, f64::max)
}

fn fields_at(solution: &Solution, t: f64, xs: &[f64]) -> Option<Vec<Vec<f64>>> {
    let piece = solution.piece_at(t)?;
    let grid = piece.grid.as_ref()?;
    let entries: Vec<f64> = piece.values(t).collect();
    Some(entries.chunks(grid.entries()).map(|field| grid.sample(field, [0, 0], xs, &[0.0])).collect())
}
