//! The iteration on an interval's nodes, and when it stops.

use super::damped;
use super::equations::{Solvable, Weights};
use super::lanes::{for_lanes, worst};
use super::rows::Interval;
use super::rule::Rule;
use super::split::MOST_SPLIT_NODES;
use crate::inside::linalg::{larger, smaller};
use crate::inside::sir::{self, Convergence, Patience};

/// Weights that change by less than this factor from one interval to the next count as steady. Empirical.
const STEADY: f64 = 3.0;
/// A step below this share of a value does not change it.
const LEAST_STEP: f64 = 0.25 * f64::EPSILON;
/// A floor is a bound, and the steps that rounding leaves are about this share of it.
const SHARE_OF_FLOOR: f64 = 0.01;
/// A step above this share of a value is not rounding.
const LARGEST_NOISE: f64 = 1e-8;
/// This many steps tell the rate of convergence, if they are this many times the interval's allowed error.
const TELLING_STEPS: usize = 4;
const CLEAR_OF_NOISE: f64 = 30.0;

/// Which member of the SIR family solves the interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Iteration {
    /// `A = 0`: no Jacobian, for as long as the interval is not stiff.
    Picard,
    /// `R = 0`, with the Jacobian frozen and the system split.
    Newton,
    /// The Jacobian at every node, with SIR's damping if need be.
    Damped,
}

impl Interval {
    #[inline(never)]
    pub fn solve(&mut self, system: &mut dyn Solvable, iteration: Iteration, patience: Patience) -> Convergence {
        let is_steady = std::mem::take(&mut self.is_steady);
        let convergence = match iteration {
            Iteration::Picard => return self.solve_by_picard(system, patience, is_steady),
            Iteration::Newton => self.solve_by_newton(system, patience),
            Iteration::Damped => damped::solve(self, system),
        };
        if convergence.converged {
            self.reweigh(system);
            for_lanes!(self.rule.lanes, self.analyse());
        }
        convergence
    }

    #[inline(always)]
    fn solve_by_newton(&mut self, system: &mut dyn Solvable, patience: Patience) -> Convergence {
        let Rule { count, lanes, .. } = *self.rule;
        if count > MOST_SPLIT_NODES || !self.linearize(system) {
            return Convergence::default();
        }
        let split = self.rule.split();
        self.factor(system, split);
        let known_lanes = if split.width == count + 1 { lanes } else { 0 };
        self.iterate(system, (Iteration::Newton, patience), false, |interval, system| {
            for_lanes!(known_lanes, interval.newton_step(system, split));
        })
    }

    /// While the weights are steady they are found only once, at the end. If they then turn out far smaller, the
    /// iteration goes on.
    fn solve_by_picard(&mut self, system: &mut dyn Solvable, patience: Patience, mut is_steady: bool) -> Convergence {
        let mut iterations = 0;
        loop {
            let convergence = self.iterate(system, (Iteration::Picard, patience), is_steady, |interval, system| {
                match system.stages() {
                    Some(stages) => stages.step(interval),
                    None => interval.step_sizes.fill(f64::NAN),
                }
            });
            iterations += convergence.iterations;
            if !convergence.converged {
                return Convergence { iterations, ..convergence };
            }
            self.reweigh(system);
            let [least, most] = self.renew_precisions(system.floors());
            let was_precise_enough = least * STEADY >= 1.0;
            self.is_steady = was_precise_enough && most <= STEADY;
            if !std::mem::take(&mut is_steady) || was_precise_enough {
                for_lanes!(self.rule.lanes, self.analyse());
                return Convergence { iterations, ..convergence };
            }
        }
    }

    /// Gives the least and the most factor by which a row's allowed error has changed.
    #[inline(always)]
    fn renew_precisions(&mut self, floors: &[f64]) -> [f64; 2] {
        let mut least = 1.0;
        let mut most = 1.0;
        let rows = self.precisions.iter_mut().zip(&self.weights).zip(&self.start);
        for (row, ((precision, weight), start)) in rows.enumerate() {
            let noise = floors.get(row).map_or(0.0, |floor| SHARE_OF_FLOOR * floor);
            let accuracy = larger(self.iteration_share * weight, larger(LEAST_STEP * start.abs(), noise));
            let change = accuracy * std::mem::replace(precision, 1.0 / accuracy);
            least = smaller(least, change);
            most = larger(most, change);
        }
        [least, most]
    }

    fn reweigh(&mut self, system: &mut dyn Weights) -> bool {
        let mut weights = std::mem::take(&mut self.weights);
        let is_settled = system.weigh(self, &mut weights);
        self.weights = weights;
        is_settled
    }

    #[inline(always)]
    fn iterate(
        &mut self,
        system: &mut dyn Solvable,
        (iteration, patience): (Iteration, Patience),
        mut is_settled: bool,
        mut step: impl FnMut(&mut Self, &mut dyn Solvable),
    ) -> Convergence {
        let mut recent = [f64::INFINITY; 3];
        sir::iterate(patience, |steps| {
            step(self, system);
            if !is_settled {
                is_settled = self.reweigh(system);
                self.renew_precisions(system.floors());
            }
            let length = worst(self.step_sizes.iter().zip(&self.precisions).map(|(size, precision)| size * precision));
            recent = [recent[1], recent[2], length];
            if self.gives_up_early && steps >= TELLING_STEPS && self.is_hopeless(recent, patience.most - steps) {
                return f64::INFINITY;
            }
            let may_be_noise = iteration == Iteration::Newton && patience.noise > 0.0;
            let is_done = may_be_noise && is_noise(recent, 1.0 / self.iteration_share) && self.has_only_minute_steps();
            if is_done { 0.0 } else { length }
        })
    }

    /// Whether steps that go on shrinking at their recent rate will still be too long when no more are `left`.
    fn is_hopeless(&self, [earlier, _, last]: [f64; 3], left: usize) -> bool {
        last * self.iteration_share > CLEAR_OF_NOISE && last * libm::pow(last / earlier, 0.5 * left as f64) > 1.0
    }

    /// Whether each row's step is so small that rounding can explain it. An iteration that hops to and fro across a pole
    /// may keep within a loose tolerance too.
    #[cold]
    fn has_only_minute_steps(&self) -> bool {
        let mut rows = self.step_sizes.iter().zip(&self.precisions).zip(&self.start);
        rows.all(|((size, precision), start)| size * precision <= 1.0 || *size <= LARGEST_NOISE * start.abs())
    }
}

/// Whether the last steps are rounding, within the interval's allowed error `ceiling`.
///
/// Where fast reactions conserve a total, nothing damps their rounding in it, and Newton's steps stay far above the floors
/// of the single unknowns. Such steps go up and down. Those of an iteration that creeps are all alike, or fall.
fn is_noise([a, b, c]: [f64; 3], ceiling: f64) -> bool {
    const LEAST_SCATTER: f64 = 1.2;
    let most = larger(a, larger(b, c));
    c.is_finite() && most <= ceiling && (b > a || c > b) && most >= LEAST_SCATTER * smaller(a, smaller(b, c))
}
