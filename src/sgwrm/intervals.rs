//! Interval after interval. Each starts from the end of the series before it, and stands if it meets criterion (28).
//! The paper does not say how the next length is found, so that rule is ours.

use super::equations::{Equations, Interval};
use super::setup::Setup;
use crate::inside::classic::events::Events;
use crate::inside::classic::march::{Cost, EqualSteps, Standing, Stepper, march, step_end};
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::result::{Counts, Halt, Listener, Pass, Solution};
use crate::inside::sir::{Root, Variant};

/// Of SIR. If they are not enough, the interval is shortened. Equal intervals cannot be, so they get the second.
const MOST_ITERATIONS: usize = 25;
const MOST_ITERATIONS_IF_EQUAL: usize = 50;
/// Of the nodes, where the right-hand side is no polynomial. Its series never converges if it jumps.
const MOST_DOUBLINGS: usize = 3;

/// Of the span.
const FIRST_LENGTH: f64 = 0.1;
/// The left side of (28) goes as the length to the power K - 1. The next length aims this much short of its bound.
const SAFETY: f64 = 0.9;
const MOST_SHRINKING: f64 = 0.2;
const MOST_GROWTH: f64 = 2.0;
/// The last interval may be this share longer.
const SLACK: f64 = 0.05;
/// The shortest interval, as shares of the time and of the span.
const SHORTEST_OF_TIME: f64 = 16.0 * f64::EPSILON;
const SHORTEST_OF_SPAN: f64 = 1e-40;
/// From rest, a high power of t looks alike at every length. It passes on this many of the shortest intervals.
const FROM_REST: f64 = 1e3;
/// Last coefficients below this share of the largest field are rounding, and below the second, underflow.
const ROUNDING: f64 = 1e-14;
const UNDERFLOW: f64 = 1e-280;

/// One pass. `budget` is in units of the default. An error says why the model is refused.
pub(crate) fn solve(model: &Model, setup: Setup, budget: f64, listener: &mut Listener) -> Result<Pass, String> {
    let span = model.span();
    let mut equations = Equations::new(model, setup)?;
    let b = equations.initial_coefficients(span[0]);
    if !largest(&b).is_finite() {
        return Ok(Pass { halt: Some(Halt::because("the initial condition is not finite")), ..Pass::default() });
    }
    let mut intervals = Intervals {
        setup,
        span,
        equations,
        events: (!model.events.is_empty()).then(|| Events::new(model)),
        equal: setup.steps.map(|count| EqualSteps::new(span, count)),
        t: span[0],
        length: FIRST_LENGTH * (span[1] - span[0]),
        sizes: sizes(&b, model.unknowns.len()),
        b,
        solution: Solution::default(),
        counts: Counts::default(),
    };
    let halt = march(&mut intervals, span, Cost::allowed(budget), listener);
    let Intervals { solution, counts, equations, events, .. } = intervals;
    let counts = Counts { intervals: solution.pieces.len(), evaluations: equations.evaluations, ..counts };
    Ok(Pass { solution, counts, halt, events: events.map_or(Vec::new(), |events| events.firings), ..Pass::default() })
}

struct Intervals<'a> {
    setup: Setup,
    span: [f64; 2],
    equations: Equations,
    events: Option<Events<'a>>,
    equal: Option<EqualSteps>,
    t: f64,
    /// Of the next interval to try.
    length: f64,
    b: Vec<f64>,
    /// Of each field, in the last interval.
    sizes: Vec<f64>,
    solution: Solution,
    counts: Counts,
}

impl Stepper for Intervals<'_> {
    fn advance(&mut self) -> Result<(), Halt> {
        if let Some(equal) = &mut self.equal {
            let end = equal.next_after(self.t);
            let root = self.root(end, MOST_ITERATIONS_IF_EQUAL);
            let failure = || Halt::because("SIR does not converge on an interval this long. Take more steps");
            return self.keep(end, root.ok_or_else(failure)?);
        }
        let shortest = (SHORTEST_OF_TIME * self.t.abs()).max(SHORTEST_OF_SPAN * (self.span[1] - self.span[0]).abs());
        if self.length.abs() < shortest {
            return Err(Halt::because("the intervals shrink to nothing, so the solution may be infinite or undefined"));
        }
        let end = step_end(self.t, self.length, self.span[1], SLACK);
        let is_from_rest = largest(&self.b) == 0.0 && self.length.abs() < FROM_REST * shortest;
        let root = self.root(end, MOST_ITERATIONS);
        let excess = root.as_ref().map_or(f64::INFINITY, |root| self.criterion(&root.x) / self.setup.epsilon);
        let factor = SAFETY * libm::pow(excess, -1.0 / (self.setup.order - 1) as f64);
        self.length = (end - self.t) * factor.clamp(MOST_SHRINKING, MOST_GROWTH);
        match root.filter(|_| excess < 1.0 || is_from_rest) {
            Some(root) => self.keep(end, root)?,
            None => self.counts.rejected += 1,
        }
        Ok(())
    }

    fn standing(&self) -> Standing {
        let coefficients = self.solution.pieces.len() * self.b.len() * (self.setup.order + 1);
        Standing {
            t: self.t,
            has_stopped: self.events.as_ref().is_some_and(|events| events.has_stopped),
            spent: Cost { work: self.equations.work, coefficients: coefficients as f64 },
        }
    }

    fn solution(&self) -> &Solution {
        &self.solution
    }

    fn tally(&self) -> String {
        format!("{} intervals", self.solution.pieces.len())
    }
}

impl Intervals<'_> {
    /// The coefficients up to `end`. Unless the nodes are exact, they are doubled until the root stays where it is.
    fn root(&mut self, end: f64, most_iterations: usize) -> Option<Root> {
        let interval = Interval { ends: [self.t, end], b: &self.b, sizes: &self.sizes };
        let mut a = self.equations.constant(&self.b);
        let mut iterations = 0;
        for doublings in 0..=MOST_DOUBLINGS {
            let root = self.equations.solve(interval, &a, (Variant::Plain, most_iterations), doublings, &mut |_| {});
            iterations += root.iterations;
            self.counts.iterations += root.iterations;
            if !(root.converged && largest(&root.x).is_finite()) {
                return None;
            }
            a = root.x;
            if self.equations.is_exact() || doublings > 0 && root.iterations == 1 {
                break;
            }
        }
        Some(Root { x: a, converged: true, iterations })
    }

    /// The left side of (28), `(|a_K-1| + |a_K|) / (|a_0| + |a_1|)`, for the worst field. The paper takes `l = 0`.
    /// That mode of a wave is zero, so here each term is summed over all `l`.
    fn criterion(&self, a: &[f64]) -> f64 {
        let order = self.setup.order;
        let rounding = ROUNDING * largest(a) + UNDERFLOW;
        let of_field = |field: &[f64]| {
            let size = |k: usize| field[k..].iter().step_by(order + 1).map(|a| a.abs()).sum::<f64>();
            let last = size(order - 1) + size(order);
            // The paper's a_0 is twice ours.
            if last <= rounding { 0.0 } else { last / (2.0 * size(0) + size(1)) }
        };
        a.chunks(a.len() / self.sizes.len()).take(self.setup.judged).map(of_field).fold(0.0, f64::max)
    }

    fn keep(&mut self, end: f64, root: Root) -> Result<(), Halt> {
        let mut piece = self.equations.piece([self.t, end], &root.x);
        piece.iterations = root.iterations as u32;
        let at_event = self.events.as_mut().and_then(|events| events.cut(&mut piece));
        self.t = piece.end;
        self.solution.pieces.push(piece);
        // T_k(1) = 1.
        self.b = root.x.chunks(self.setup.order + 1).map(|series| series.iter().sum()).collect();
        self.sizes = sizes(&root.x, self.sizes.len());
        if let (Some(events), Some(state)) = (&mut self.events, at_event) {
            self.b = state;
            events.fire(self.t, &mut self.b)?;
            self.sizes.iter_mut().zip(&self.b).for_each(|(size, b)| *size = size.max(b.abs()));
        }
        Ok(())
    }
}

/// Each field's largest coefficient.
fn sizes(coefficients: &[f64], fields: usize) -> Vec<f64> {
    coefficients.chunks(coefficients.len() / fields).map(largest).collect()
}
