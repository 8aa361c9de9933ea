//! Crank-Nicolson and backward Euler: `u' = u + h (θ F(u') + (1 - θ) F(u))`.
//!
//! The last states are extrapolated to a guess. One step of Newton's method from it is nearly always enough, and how far
//! that moves tells the step's error (Milne's device). So a step costs one evaluation and one banded solve.

use super::lattice::{Entry, Lattice};
use super::record::lagrange;
use super::{Plan, Stepper, step_end};
use crate::inside::linalg::largest;
use crate::inside::result::Halt;
use crate::inside::steppers::{BandedLu, Scheme, Stepping};

/// After a change below this share of a field's size, what Newton's method would still add is negligible.
const CONVERGED: f64 = 3e-3;
const MOST_ITERATIONS: usize = 10;
/// Of the span. The first steps are short enough to follow a rough start, which would otherwise ring for ever.
const FIRST_STEP: f64 = 1e-8;
const LONGEST_STEP: f64 = 0.05;

pub struct Theta {
    plan: Plan,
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
        let share = if let Stepping::Fixed(count) = plan.stepping { 1.0 / count as f64 } else { FIRST_STEP };
        Ok(Self {
            h: share * (end - start),
            span: end - start,
            past: Vec::new(),
            rates: lattice.rates(start, state, false).to_vec(),
            sizes: state.chunks(lattice.stencils.nodes).map(largest).collect(),
            matrix: Matrix::new(lattice)
                .ok_or_else(|| Halt::because("the grid is too fine for the limit on memory"))?,
            next: state.to_vec(),
            change: state.to_vec(),
            plan,
        })
    }

    fn theta(&self) -> f64 {
        if self.plan.scheme == Scheme::Trapezoid { 0.5 } else { 1.0 }
    }

    /// Fills `next`, and gives how far Newton's method moved it from the guess. NaN if that does not converge.
    fn attempt(&mut self, lattice: &mut Lattice, [t, end]: [f64; 2], state: &[f64]) -> f64 {
        let times: Vec<f64> = self.past.iter().map(|(t, _)| *t).chain([t]).collect();
        self.next.copy_from_slice(state);
        for (k, (_, earlier)) in self.past.iter().enumerate() {
            let weight = lagrange(&times, k, end);
            self.next.iter_mut().zip(earlier.iter().zip(state)).for_each(|(next, (a, b))| *next += weight * (a - b));
        }
        let (implicit, explicit, mut moved) = (self.theta() * (end - t), (1.0 - self.theta()) * (end - t), 0.0);
        for _ in 0..MOST_ITERATIONS {
            let rates = lattice.rates(end, &self.next, true).iter().zip(&self.rates);
            for ((change, (new, old)), (next, value)) in
                self.change.iter_mut().zip(rates).zip(self.next.iter().zip(state))
            {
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

    /// A field that starts from rest is measured by the size that its growth would give it over some of the span.
    fn relative_change(&self, nodes: usize, share: f64) -> f64 {
        let fields = self.change.chunks(nodes).zip(self.next.chunks(nodes)).zip(&self.sizes);
        let relative = fields.map(|((change, next), &size)| {
            let now = largest(next);
            largest(change) / size.max(now).max(0.01 * (now - size) / share).max(1e-8 * largest(&self.sizes) + 1e-280)
        });
        largest(&relative.collect::<Vec<_>>())
    }

    /// The step's error as a share of how far the guess was off. Both are multiples of one derivative.
    fn error_share(&self, [t, end]: [f64; 2]) -> f64 {
        let miss = self.past.iter().fold(1.0, |product, (earlier, _)| product * (end - earlier) / (end - t));
        let own = if self.plan.scheme == Scheme::Trapezoid { 0.5 } else { 1.0 };
        own / (own + miss)
    }
}

impl Stepper for Theta {
    fn step(&mut self, lattice: &mut Lattice, t: f64, end: f64, state: &mut Vec<f64>) -> Result<f64, Halt> {
        let order = self.plan.scheme.order();
        let reached = loop {
            let reached = step_end(t, self.h, end);
            let moved = self.attempt(lattice, [t, reached], state);
            let Stepping::Adaptive(tolerance) = self.plan.stepping else {
                if moved.is_finite() {
                    break reached;
                }
                return Err(Halt::because("Newton's method does not converge on a step this long. Take more steps"));
            };
            let is_known = self.past.len() == order as usize || moved.is_nan();
            let excess = if is_known { moved * self.error_share([t, reached]) / tolerance } else { 0.0 };
            let factor =
                if excess.is_nan() { 0.2 } else { libm::pow(excess, -1.0 / f64::from(order + 1)).clamp(0.2, 1.5) };
            let shortest = (0.01 * FIRST_STEP * self.span.abs()).max(16.0 * f64::EPSILON * t.abs());
            let is_shortest = self.h.abs() <= shortest;
            self.h =
                (factor * (reached - t).abs()).min(LONGEST_STEP * self.span.abs()).max(shortest).copysign(self.span);
            // Steps aim at the tolerance, and only one far over it is worth repeating. A jump in time has to be crossed.
            if excess <= 3.0 || is_shortest && excess.is_finite() {
                break reached;
            } else if is_shortest {
                return Err(Halt::because("the steps shrink to nothing, so the solution may be singular here"));
            }
            lattice.counts.rejected += 1;
        };
        // The scheme itself tells the new rates.
        let (theta, inverse) = (self.theta(), 1.0 / (self.theta() * (reached - t)));
        for (rate, (next, value)) in self.rates.iter_mut().zip(self.next.iter().zip(&*state)) {
            *rate = (next - value) * inverse - (1.0 - theta) / theta * *rate;
        }
        for (size, field) in self.sizes.iter_mut().zip(self.next.chunks(lattice.stencils.nodes)) {
            *size = size.max(largest(field));
        }
        let spare = if self.past.len() == order as usize { self.past.remove(0).1 } else { state.clone() };
        self.past.push((t, std::mem::replace(state, std::mem::replace(&mut self.next, spare))));
        Ok(reached)
    }
}

/// The matrix of a step.
enum Matrix {
    /// For one field between walls: the diagonals below, on and above the main one.
    Tridiagonal(Vec<f64>),
    /// With the right-hand side in the band's order.
    Banded(BandedLu, Vec<f64>),
}

/// Node by node, and round a ring from both ends in turn, so that neighbours stay near the diagonal.
fn place(lattice: &Lattice, (field, node): Entry) -> usize {
    let folded = (2 * node).min(2 * (lattice.stencils.nodes - node) - 1);
    lattice.fields * if lattice.stencils.is_periodic { folded } else { node } + field
}

impl Matrix {
    fn new(lattice: &Lattice) -> Option<Self> {
        let (size, mut reach) = (lattice.fields * lattice.stencils.nodes, 0);
        lattice.newton_matrix(0.0, |row, column, _| {
            reach = reach.max(place(lattice, row).abs_diff(place(lattice, column)))
        });
        Some(match (lattice.fields, reach, lattice.stencils.is_periodic) {
            (1, 0 | 1, false) => Self::Tridiagonal(vec![0.0; 3 * size]),
            _ => Self::Banded(BandedLu::new(size, reach, reach)?, vec![0.0; size]),
        })
    }

    /// Builds the matrix and solves in place. Gives the work that this took.
    fn solve(&mut self, lattice: &Lattice, h: f64, values: &mut [f64]) -> f64 {
        let size = values.len();
        match self {
            Self::Tridiagonal(diagonals) => {
                diagonals.chunks_mut(size).zip([0.0, 1.0, 0.0]).for_each(|(diagonal, value)| diagonal.fill(value));
                lattice.newton_matrix(h, |(_, row), (_, column), value| {
                    diagonals[(1 + column - row) * size + row] += value
                });
                thomas(diagonals, values);
                30.0 * size as f64
            }
            Self::Banded(matrix, ordered) => {
                matrix.set_identity();
                lattice.newton_matrix(h, |row, column, value| {
                    matrix.add(place(lattice, row), place(lattice, column), value)
                });
                matrix.factor();
                let entries =
                    || (0..lattice.fields).flat_map(|field| (0..size / lattice.fields).map(move |node| (field, node)));
                entries().zip(&*values).for_each(|(entry, &value)| ordered[place(lattice, entry)] = value);
                matrix.solve(ordered);
                entries().zip(values).for_each(|(entry, value)| *value = ordered[place(lattice, entry)]);
                (60 * size as u64 + 2 * matrix.work().iter().sum::<u64>()) as f64
            }
        }
    }
}

/// Elimination without pivoting, which the matrices of diffusion and of centred advection do not need.
fn thomas(diagonals: &mut [f64], values: &mut [f64]) {
    let (below, rest) = diagonals.split_at_mut(values.len());
    let (main, above) = rest.split_at_mut(values.len());
    let (mut ratio, mut last) = (0.0, 0.0);
    for ((below, main), (above, value)) in below.iter().zip(&*main).zip(above.iter_mut().zip(&mut *values)) {
        let pivot = main - below * ratio;
        (ratio, last) = (*above / pivot, (*value - below * last) * (1.0 / pivot));
        (*above, *value) = (ratio, last);
    }
    for (ratio, value) in above.iter().zip(values).rev().skip(1) {
        last = *value - ratio * last;
        *value = last;
    }
}
