//! Keeps an ODE that stands for differential-algebraic equations on their constraints.

use crate::inside::gwrm::watch::Switches;
use crate::inside::linalg::largest;
use crate::inside::model::{Constraints, Manifold, Model, consistent_start};
use crate::inside::result::Halt;

/// An algebraic unknown takes the correction, unless that needs this many times more of its allowed error than it
/// would of another's.
const EASE_OF_ALGEBRAIC: f64 = 1e3;
/// After a jump, a constraint may miss by what this many times the allowed errors explain.
const SLACK_AFTER_JUMP: f64 = 100.0;
/// A divisor has all but vanished if it has fallen to this share, while no unknown has grown by the second factor.
const VANISHED: f64 = 1e-2;
const RUNAWAY: f64 = 3.0;

pub struct Keeper<'a> {
    model: &'a Model,
    constraints: &'a Constraints,
    /// `None` if it is too large to hold.
    manifold: Option<Manifold>,
}

impl<'a> Keeper<'a> {
    pub fn new(model: &'a Model, constraints: &'a Constraints, switches: &Switches) -> Self {
        let hold = |graph: &mut _, roots: &[_]| switches.hold(graph, roots);
        Self { model, constraints, manifold: Manifold::new(model, constraints, switches.graph.clone(), hold) }
    }

    /// The model's own start is consistent for the parameters as they were read, and a sweep changes those.
    pub fn start(&self, given: &[f64]) -> Result<Vec<f64>, Halt> {
        if self.model.parameters.iter().all(|parameter| !parameter.spectral) {
            return Ok(given.to_vec());
        }
        consistent_start(self.model, self.constraints, given)
            .map_err(|(broken, _)| Halt::because(format!("no start satisfies {}", self.name(broken))))
    }

    pub fn bind(&mut self, switches: &Switches) {
        self.manifold.iter_mut().for_each(|manifold| manifold.bind(&switches.held.parameters, &switches.modes));
    }

    /// Instructions for each interval.
    pub fn cost(&self) -> usize {
        self.manifold.as_ref().map_or(0, Manifold::cost)
    }

    /// Takes away the drift of one interval, in which the errors `weights` were allowed.
    pub fn project(&mut self, t: f64, weights: &[f64], state: &mut [f64]) {
        let ease =
            |(weight, &is_algebraic): (&f64, &bool)| if is_algebraic { EASE_OF_ALGEBRAIC * weight } else { *weight };
        let ease = || weights.iter().zip(&self.constraints.is_algebraic).map(ease).collect();
        let correction = self.manifold.as_mut().and_then(|manifold| manifold.correction(t, state, ease));
        state.iter_mut().zip(correction.unwrap_or_default()).for_each(|(value, change)| *value += change);
    }

    /// Lets the unknowns jump as the constraints demand after a switch or an event. False if none has to.
    pub fn restart(&mut self, t: f64, weights: &[f64], state: &mut [f64]) -> Result<bool, Halt> {
        let Some(manifold) = &mut self.manifold else { return Err(Halt::because("the constraints are too large")) };
        if manifold.broken(t, state, weights).is_none() {
            return Ok(false);
        }
        let mut after = state.to_vec();
        manifold.approach(t, &mut after, &vec![1.0; state.len()], true);
        let slack: Vec<f64> = weights.iter().map(|weight| SLACK_AFTER_JUMP * weight).collect();
        if let Some((broken, _)) = manifold.broken(t, &after, &slack) {
            let cause = "a switch or an event here breaks";
            return Err(Halt::because(format!(
                "{cause} {}, and no algebraic unknown can make up for it",
                self.name(broken)
            )));
        } else if !manifold.allows_jump(t, [state, &after], &slack) {
            return Err(Halt::because("the constraints make the unknowns jump here, and do not say how far"));
        }
        // A guard that has just crossed must not be moved back by a change that is mere error.
        let jumps =
            state.iter_mut().zip(after).zip(weights).filter(|((old, new), weight)| (**old - new).abs() > **weight);
        Ok(jumps.map(|((old, new), _)| *old = new).count() > 0)
    }

    /// The cause of a standstill, if it lies in a constraint. `earlier` is a time and state shortly before.
    pub fn diagnose(&self, t: f64, state: &[f64], earlier: Option<(f64, &[f64])>) -> Option<Halt> {
        let here = self.model.values_at(t, state);
        let bounded = earlier.filter(|(_, before)| largest(state) <= RUNAWAY * largest(before));
        let before = bounded.map(|(t, state)| self.model.values_at(t, state));
        let divisor = self.constraints.divisors.iter().find(|divisor| {
            let at = divisor.value.index();
            here[at].abs() <= before.as_ref().map_or(0.0, |before| VANISHED * before[at].abs())
        })?;
        let equation = &self.constraints.equations[divisor.equation];
        let name = &self.model.unknowns[divisor.unknown].name;
        Some(Halt::because(format!(
            "the constraint `{equation}` no longer determines `{name}`: it runs out of solutions here, or has several"
        )))
    }

    fn name(&self, invariant: usize) -> String {
        format!("the constraint `{}`", self.constraints.equations[self.constraints.invariants[invariant].equation])
    }
}
