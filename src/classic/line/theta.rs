//! Crank-Nicolson and backward Euler: `u' = u + h (θ F(u') + (1 - θ) F(u))`.
//!
//! The last states are extrapolated to a guess. One step of Newton's method from it is nearly always enough, and how far
//! that moves tells the step's error (Milne's device). So a step costs one evaluation and one banded solve.

use super::lattice::Lattice;
use super::matrix::Matrix;
use super::plan::{Plan, SLACK};
use super::record::lagrange;
use crate::inside::classic::march::{NO_CONVERGENCE, step_end};
use crate::inside::classic::{Scheme, Stepping};
use crate::inside::linalg::largest;
use crate::inside::result::Halt;

/// After a change below this share of a field's size, what Newton's method would still add is negligible.
const CONVERGED: f64 = 3e-3;
const MOST_ITERATIONS: usize = 10;

/// Of the span. The first steps are short enough to follow a rough start, which would otherwise ring for ever.
const FIRST_STEP: f64 = 1e-8;
const LONGEST_STEP: f64 = 0.05;
/// The shortest step, as shares of the span and of the time.
const SHORTEST_OF_SPAN: f64 = 0.01 * FIRST_STEP;
const SHORTEST_OF_TIME: f64 = 16.0 * f64::EPSILON;
const MOST_SHRINKING: f64 = 0.2;
const MOST_GROWTH: f64 = 1.5;
/// Steps aim at the tolerance, and only one this far over it is worth repeating.
const WORTH_REPEATING: f64 = 3.0;

/// A field that starts from rest is measured by the size that its growth would give it over this share of the span.
const GROWTH_SHARE: f64 = 0.01;
/// No field's size counts as less than this share of the largest, or than the second.
const COMMON_FLOOR: f64 = 1e-8;
const SMALLEST_SIZE: f64 = 1e-280;

pub(super) struct Theta {
    theta: f64,
    order: i32,
    stepping: Stepping,
    span: f64,
    h: f64,
    /// The earlier times and states that the guess is made from, the latest last.
    past: Vec<(f64, Vec<f64>)>,
    /// At the present state.
    rates: Vec<f64>,
    /// Of each field, so far.
    sizes: Vec<f64>,
    matrix: Matrix,
    next: Vec<f64>,
    change: Vec<f64>,
}

impl Theta {
    pub fn new(lattice: &mut Lattice, plan: Plan, [start, end]: [f64; 2], state: &[f64]) -> Result<Self, Halt> {
        let share = plan.stepping.count().map_or(FIRST_STEP, |count| 1.0 / count as f64);
        let too_fine = || Halt::because("the grid is too fine for the limit on memory");
        Ok(Self {
            theta: if plan.scheme == Scheme::Trapezoid { 0.5 } else { 1.0 },
            order: plan.scheme.order(),
            stepping: plan.stepping,
            span: end - start,
            h: share * (end - start),
            past: Vec::new(),
            rates: lattice.rates(start, state, false).to_vec(),
            sizes: state.chunks(lattice.stencils.nodes).map(largest).collect(),
            matrix: Matrix::new(lattice).ok_or_else(too_fine)?,
            next: state.to_vec(),
            change: state.to_vec(),
        })
    }

    /// Moves `state` on from `t`, at most to `end`, and gives the time reached.
    pub fn step(&mut self, lattice: &mut Lattice, t: f64, end: f64, state: &mut Vec<f64>) -> Result<f64, Halt> {
        loop {
            let reached = step_end(t, self.h, end, SLACK);
            let moved = self.attempt(lattice, [t, reached], state);
            let is_accepted = match self.stepping {
                Stepping::Adaptive(tolerance) => self.judge([t, reached], moved, tolerance)?,
                Stepping::Fixed(_) if moved.is_finite() => true,
                Stepping::Fixed(_) => return Err(Halt::because(NO_CONVERGENCE)),
            };
            if is_accepted {
                self.accept([t, reached], state);
                return Ok(reached);
            }
            lattice.counts.rejected += 1;
        }
    }

    /// Whether the guess is of the scheme's own order.
    fn has_full_past(&self) -> bool {
        self.past.len() == self.order as usize
    }

    /// Fills `next`, and gives how far Newton's method moved it from the guess. NaN if that does not converge.
    fn attempt(&mut self, lattice: &mut Lattice, [t, end]: [f64; 2], state: &[f64]) -> f64 {
        self.guess([t, end], state);
        let implicit = self.theta * (end - t);
        let explicit = (1.0 - self.theta) * (end - t);
        let mut moved = 0.0;
        for _ in 0..MOST_ITERATIONS {
            let rates = lattice.rates(end, &self.next, true).iter().zip(&self.rates);
            let values = self.next.iter().zip(state);
            for ((change, (new, old)), (next, value)) in self.change.iter_mut().zip(rates).zip(values) {
                *change = next - value - implicit * new - explicit * old;
            }
            lattice.residuals(end, &self.next, |index, miss| self.change[index] = miss);
            lattice.work += self.matrix.solve(lattice, implicit, &mut self.change);
            lattice.counts.iterations += 1;
            self.next.iter_mut().zip(&self.change).for_each(|(next, change)| *next -= change);
            let change = self.relative_change(lattice.stencils.nodes, (end - t) / self.span);
            moved += change;
            if change < CONVERGED || change.is_nan() {
                return moved;
            }
        }
        f64::NAN
    }

    /// Sets `next` to the polynomial through the past states and the present one.
    fn guess(&mut self, [t, end]: [f64; 2], state: &[f64]) {
        let times: Vec<f64> = self.past.iter().map(|(t, _)| *t).chain([t]).collect();
        self.next.copy_from_slice(state);
        for (k, (_, earlier)) in self.past.iter().enumerate() {
            let weight = lagrange(&times, k, end);
            for (next, (earlier, now)) in self.next.iter_mut().zip(earlier.iter().zip(state)) {
                *next += weight * (earlier - now);
            }
        }
    }

    /// The last correction of the worst field, over that field's size. `share` is the step's, of the span.
    fn relative_change(&self, nodes: usize, share: f64) -> f64 {
        let floor = COMMON_FLOOR * largest(&self.sizes) + SMALLEST_SIZE;
        let fields = self.change.chunks(nodes).zip(self.next.chunks(nodes)).zip(&self.sizes);
        let relative = fields.map(|((change, next), &size)| {
            let now = largest(next);
            let grown = GROWTH_SHARE * (now - size) / share;
            largest(change) / size.max(now).max(grown).max(floor)
        });
        largest(&relative.collect::<Vec<_>>())
    }

    /// The step's error as a share of how far the guess was off. Both are multiples of one derivative.
    fn error_share(&self, [t, end]: [f64; 2]) -> f64 {
        let miss = self.past.iter().fold(1.0, |product, (earlier, _)| product * (end - earlier) / (end - t));
        self.theta / (self.theta + miss)
    }

    /// Sets the next length, and says whether the step stands.
    fn judge(&mut self, [t, end]: [f64; 2], moved: f64, tolerance: f64) -> Result<bool, Halt> {
        let is_known = self.has_full_past() || moved.is_nan();
        let excess = if is_known { moved * self.error_share([t, end]) / tolerance } else { 0.0 };
        let factor = match excess.is_nan() {
            true => MOST_SHRINKING,
            false => libm::pow(excess, -1.0 / f64::from(self.order + 1)).clamp(MOST_SHRINKING, MOST_GROWTH),
        };
        let shortest = (SHORTEST_OF_SPAN * self.span.abs()).max(SHORTEST_OF_TIME * t.abs());
        let was_shortest = self.h.abs() <= shortest;
        let length = (factor * (end - t).abs()).min(LONGEST_STEP * self.span.abs()).max(shortest);
        self.h = length.copysign(self.span);
        if was_shortest && !excess.is_finite() {
            return Err(Halt::because("the steps shrink to nothing, so the solution may be singular here"));
        }
        // A jump in time has to be crossed.
        Ok(excess <= WORTH_REPEATING || was_shortest)
    }

    fn accept(&mut self, [t, end]: [f64; 2], state: &mut Vec<f64>) {
        // The scheme itself tells the new rates.
        let theta = self.theta;
        let inverse = 1.0 / (theta * (end - t));
        for (rate, (next, value)) in self.rates.iter_mut().zip(self.next.iter().zip(&*state)) {
            *rate = (next - value) * inverse - (1.0 - theta) / theta * *rate;
        }
        let nodes = state.len() / self.sizes.len();
        for (size, field) in self.sizes.iter_mut().zip(self.next.chunks(nodes)) {
            *size = size.max(largest(field));
        }
        let spare = if self.has_full_past() { self.past.remove(0).1 } else { state.clone() };
        let new = std::mem::replace(&mut self.next, spare);
        let old = std::mem::replace(state, new);
        self.past.push((t, old));
    }
}
