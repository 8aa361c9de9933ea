//! Chaos transformed away, for a while. On a stretch from `t_k`, any method solves for `z = exp(-μ (t - t_k)) u`:
//!
//! ```text
//! z' = exp(-μ (t - t_k)) f(t, exp(μ (t - t_k)) z) - μ z
//! ```
//!
//! Its Jacobian is `J - μ I`, so with μ above the local exponents of u, those of z are all negative.

use super::stretch::{append, check, end_state, restricted, work};
use crate::inside::analysis::exponents::{Exponents, MOST_UNKNOWNS};
use crate::inside::chebyshev::{self, Transform, from_unit};
use crate::inside::classic::march::{Cost, EqualSteps, Standing, Stepper, march, step_end};
use crate::inside::gwrm::{Settings, Solver};
use crate::inside::model::Model;
use crate::inside::program::{Id, Unary, Var};
use crate::inside::result::{Halt, Listener, Pass, Piece, Solution};

/// A stretch ends where `μ (t - t_k)` reaches this, since an error in z is magnified by its exponential.
const LARGEST_EXPONENT: f64 = 1.0;
/// μ over the largest local exponent that is seen, which allows for those between the looks.
const MARGIN: f64 = 1.1;
/// The exponents ahead are read from a rough solve, at this many places in each of its intervals.
const PILOT_TOLERANCE: f64 = 1e-4;
const LOOKS: usize = 8;
/// The first rough solve covers this share of the span, and each later one this many times the last stretch.
const FIRST_REACH: f64 = 0.05;
const REACH: f64 = 3.0;
/// The last stretch may be this share longer.
const SLACK: f64 = 0.05;
/// The work of compiling a stretch's two models, for each node of the graph. Empirical.
const COMPILING_WORK: f64 = 2e4;
/// The series of the exponential is cut where its terms fall below rounding, or after this many.
const MOST_EXTRA_MODES: usize = 40;

/// Makes one pass over a model, in that many equal steps if a number is given.
pub(crate) type Method<'a> = dyn FnMut(&Model, Option<usize>) -> Result<Pass, String> + 'a;

pub(crate) struct Transformed {
    /// Of u itself. The counts leave out the rough solves.
    pub pass: Pass,
    pub stretches: Vec<Stretch>,
}

#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub ends: [f64; 2],
    /// Negative on a backward span, so that z shrinks along it too.
    pub mu: f64,
}

/// One pass. With `steps`, each stretch is a whole number of them. An error says why the model is refused.
pub(crate) fn solve(
    model: &Model,
    steps: Option<usize>,
    budget: f64,
    method: &mut Method,
    listener: &mut Listener,
) -> Result<Transformed, String> {
    check(model, "transform")?;
    let span = model.span();
    let too_large = || format!("`transform` needs the local exponents, so it takes at most {MOST_UNKNOWNS} unknowns.");
    let mut chain = Chain {
        model,
        budget,
        method,
        exponents: Exponents::new(model).ok_or_else(too_large)?,
        steps: steps.map(|count| EqualSteps::new(span, count)),
        t: span[0],
        state: model.initial_state(),
        reach: FIRST_REACH * (span[1] - span[0]),
        spent: Cost::default(),
        refusal: None,
        done: Transformed { pass: Pass::default(), stretches: Vec::new() },
    };
    chain.done.pass.halt = march(&mut chain, span, Cost::allowed(budget), listener);
    chain.refusal.map_or(Ok(chain.done), Err)
}

struct Chain<'a, 'b> {
    model: &'a Model,
    budget: f64,
    method: &'a mut Method<'b>,
    exponents: Exponents,
    steps: Option<EqualSteps>,
    t: f64,
    state: Vec<f64>,
    /// How far the next rough solve looks.
    reach: f64,
    spent: Cost,
    refusal: Option<String>,
    done: Transformed,
}

impl Stepper for Chain<'_, '_> {
    fn advance(&mut self) -> Result<(), Halt> {
        let mut stretch = self.next_stretch();
        let steps = self.steps.as_mut().map(|steps| {
            let (count, end) = steps.whole_steps(stretch.ends);
            stretch.ends[1] = end;
            count
        });
        let shrunk = shrunk(self.model, stretch, &self.state);
        let mut pass =
            (self.method)(&shrunk, steps).map_err(|refusal| Halt::because(&*self.refusal.insert(refusal)))?;
        for piece in &mut pass.solution.pieces {
            restore(piece, stretch);
            self.spent.coefficients += piece.coefficients.len() as f64;
        }
        pass.noise.clear();
        self.spent.work += work(&shrunk, pass.counts.evaluations) + COMPILING_WORK * shrunk.graph.size() as f64;
        let reached = end_state(&pass);
        append(&mut self.done.pass, pass);
        self.done.stretches.push(stretch);
        let stuck = || Halt::because("the stretches shrink to nothing, so the solution may be infinite here");
        self.state = reached.ok_or_else(|| self.done.pass.halt.take().unwrap_or_else(stuck))?;
        self.reach = REACH * (stretch.ends[1] - self.t);
        self.t = stretch.ends[1];
        Ok(())
    }

    fn standing(&self) -> Standing {
        Standing { t: self.t, has_stopped: false, spent: self.spent }
    }

    fn solution(&self) -> &Solution {
        &self.done.pass.solution
    }

    fn tally(&self) -> String {
        format!("{} stretches", self.done.stretches.len())
    }
}

impl Chain<'_, '_> {
    /// As long as one μ can cover the exponents ahead.
    fn next_stretch(&mut self) -> Stretch {
        let start = self.t;
        let direction = self.reach.signum();
        let far = step_end(start, self.reach, self.model.span()[1], SLACK);
        let ahead = restricted(self.model, [start, far], &self.state);
        let settings = Settings { budget: self.budget, ..Settings::new(PILOT_TOLERANCE) };
        let pilot = Solver::new(&ahead).solve(settings, None, &mut |_, _| {});
        self.spent.work += work(&ahead, pilot.counts.evaluations);

        let mut rate: f64 = 0.0;
        for piece in &pilot.solution.pieces {
            for look in 0..=LOOKS {
                let t = from_unit(2.0 * look as f64 / LOOKS as f64 - 1.0, piece.start, piece.end);
                let state: Vec<f64> = piece.values(t).collect();
                let local = self.exponents.local(t, &state).unwrap_or_default();
                rate = local.iter().fold(rate, |rate, [real, _]| rate.max(MARGIN * direction * real));
                if rate * (t - start).abs() > LARGEST_EXPONENT {
                    let mu = direction * rate;
                    return Stretch { ends: [start, start + LARGEST_EXPONENT / mu], mu };
                }
            }
        }
        // Beyond a halt nothing is known, so the method meets it untransformed.
        Stretch { ends: [start, far], mu: if pilot.halt.is_some() { 0.0 } else { direction * rate } }
    }
}

/// The model for z on a stretch.
fn shrunk(model: &Model, Stretch { ends, mu }: Stretch, start: &[f64]) -> Model {
    let mut model = restricted(model, ends, start);
    let rates = model.rates();
    let graph = &mut model.graph;
    let t = graph.var(Var::Time);
    let origin = graph.constant(ends[0]);
    let elapsed = graph.sub(t, origin);
    let exponent = graph.scale(mu, elapsed);
    let growth = graph.unary(Unary::Exp, exponent);
    let z: Vec<Id> = (0..start.len()).map(|i| graph.var(Var::state(i))).collect();
    let u: Vec<(Var, Id)> = z.iter().enumerate().map(|(i, &z)| (Var::state(i), graph.mul(growth, z))).collect();
    for ((unknown, f), z) in model.unknowns.iter_mut().zip(graph.assign(&rates, &u)).zip(z) {
        let scaled = graph.div(f, growth);
        let decay = graph.scale(mu, z);
        unknown.rate = graph.sub(scaled, decay);
    }
    model
}

/// Turns a piece of z into one of u, with as many more modes as the exponential has.
fn restore(piece: &mut Piece, Stretch { ends, mu }: Stretch) {
    // Mode k of exp(c x) is about 2 (c/2)^k / k!.
    let half = 0.25 * (mu * (piece.end - piece.start)).abs();
    let terms = (1..=MOST_EXTRA_MODES).scan(2.0, |term, k| {
        *term *= half / k as f64;
        Some(*term)
    });
    let modes = piece.modes + terms.take_while(|&term| term > f64::EPSILON).count();
    let transform = Transform::new(modes);
    let growth = |x: f64| libm::exp(mu * (from_unit(x, piece.start, piece.end) - ends[0]));
    piece.coefficients =
        piece.series().flat_map(|z| transform.fit(|x| growth(x) * chebyshev::evaluate(z, x))).collect();
    piece.modes = modes;
}
