//! The rounds. They make one pass, which is checked by a finer one like any other.

use super::order::{Accuracy, Order, Workshop};
use crate::inside::classic::march::{Cost, EqualSteps};
use crate::inside::gwrm::{self, Settings, Verified};
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::result::{Halt, Pass};
use crate::inside::sorting::SharedSort;
use crate::inside::techniques::stretch::{append, check, end_state, work};

/// In chaos there are as many rounds as slices, so the work grows as the square of this.
pub(crate) const MOST_SLICES: usize = 64;
/// Of each interval of the loose solve.
const LOOSE: f64 = 1e-2;
/// A correction below this share of the value is rounding.
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// The rounds of one pass may take this many times the budget, since each covers the span.
const ROUNDS_IN_BUDGET: f64 = 3.0;

pub(crate) struct Sliced {
    pub verified: Verified,
    pub passes: usize,
    /// Of all the passes.
    pub rounds: Vec<Round>,
    /// Evaluations in the loose solves, which follow one another.
    pub serial: usize,
}

pub(crate) struct Round {
    /// From 1.
    pub pass: usize,
    /// Of each slice that was solved.
    pub evaluations: Vec<usize>,
    /// Each joint's time, and its correction relative to the unknowns' sizes.
    pub corrections: Vec<[f64; 2]>,
}

impl Sliced {
    /// The evaluations that follow one another when each slice goes to the first of the `cores` that is free.
    pub fn longest_chain(&self, cores: usize) -> usize {
        let of_round = |round: &Round| {
            let mut loads = vec![0; cores];
            for evaluations in &round.evaluations {
                loads.order_by(Ord::cmp);
                loads[0] += evaluations;
            }
            loads.into_iter().max().unwrap_or(0)
        };
        self.serial + self.rounds.iter().map(of_round).sum::<usize>()
    }
}

/// Solves to a global error of `tol`. `report` hears the pass and its settled share after each round.
/// `None` if the workshop left a round to others. An error says why the model is refused.
pub(crate) fn solve(
    model: &Model,
    slices: usize,
    (first, tol): (Settings, f64),
    workshop: &mut dyn Workshop,
    report: &mut dyn FnMut(usize, f64),
) -> Result<Option<Sliced>, String> {
    check(model, "slices")?;
    let steps = EqualSteps::new(model.span(), slices);
    let mut times: Vec<f64> = (0..=slices).map(|n| steps.end_of(n)).collect();
    times.dedup();
    let mut parareal = Parareal {
        model,
        workshop,
        report,
        loose: Accuracy { tolerance: LOOSE, own_tolerance: LOOSE, budget: first.budget, checked_nodes: None },
        joints: vec![model.initial_state()],
        predictions: vec![None; times.len() - 1],
        times,
        is_paused: false,
        passes: 0,
        rounds: Vec::new(),
        serial: 0,
    };
    parareal.joints = parareal.corrected(&[]);
    let verified =
        gwrm::verify(&mut |settings, guide| parareal.pass(settings, guide), first, tol, model.unknowns.len());
    let Parareal { is_paused, passes, rounds, serial, .. } = parareal;
    Ok((!is_paused).then_some(Sliced { verified, passes, rounds, serial }))
}

type State = Vec<f64>;

struct Parareal<'a> {
    model: &'a Model,
    workshop: &'a mut dyn Workshop,
    report: &'a mut dyn FnMut(usize, f64),
    loose: Accuracy,
    /// The slices' ends.
    times: Vec<f64>,
    /// U at each of those, as far as any solve has come. A pass goes on from those of the pass before.
    joints: Vec<State>,
    /// For each slice, the last start of G and its end from there.
    predictions: Vec<Option<(State, Option<State>)>>,
    is_paused: bool,
    passes: usize,
    rounds: Vec<Round>,
    serial: usize,
}

impl Parareal<'_> {
    fn pass(&mut self, settings: Settings, guide: Option<&Pass>) -> Pass {
        let Settings { tolerance, own_tolerance, budget, .. } = settings;
        let accuracy = Accuracy { tolerance, own_tolerance, budget, checked_nodes: guide.map(|pass| pass.nodes) };
        let mut fine: Vec<(State, Pass)> = Vec::new();
        let mut evaluations = 0;
        self.passes += 1;
        for rounds in 1.. {
            let Some(solved) = self.refine(&mut fine, accuracy) else {
                return Pass { halt: Some(Halt::budget("the slices are left to others")), ..Pass::default() };
            };
            let serial = self.serial;
            let joints = self.corrected(&fine);
            let (settled, corrections) = self.judge(&fine, &joints, accuracy);
            let is_stuck = solved.is_empty();
            evaluations += solved.iter().sum::<usize>() + self.serial - serial;
            self.rounds.push(Round { pass: self.passes, evaluations: solved, corrections });
            (self.report)(self.passes, settled as f64 / self.predictions.len() as f64);

            // A halt is the model's own only if its slice started from the exact state.
            let is_halted = fine.get(settled).is_some_and(|(_, pass)| pass.halt.is_some())
                && joints[..=settled] == self.joints[..=settled];
            let is_spent = is_stuck || work(self.model, evaluations) > Cost::allowed(ROUNDS_IN_BUDGET * budget).work;
            self.joints = joints;
            let is_whole = settled == self.predictions.len();
            if is_whole || is_halted || is_spent {
                let mut whole = Pass::default();
                fine.into_iter().take(settled + usize::from(is_halted)).for_each(|(_, pass)| append(&mut whole, pass));
                whole.counts.evaluations = evaluations;
                if !is_whole && !is_halted {
                    whole.halt = Some(Halt::budget(format!("the budget is used up after {rounds} rounds of slices")));
                }
                return whole;
            }
        }
        unreachable!("each round settles one more slice")
    }

    fn order(&self, n: usize, start: &[f64], accuracy: Accuracy) -> Order {
        Order { ends: [self.times[n], self.times[n + 1]], start: start.to_vec(), accuracy }
    }

    /// Solves each slice whose start has moved, and gives their evaluations. `None` if they are left to others.
    fn refine(&mut self, fine: &mut Vec<(State, Pass)>, accuracy: Accuracy) -> Option<Vec<usize>> {
        fine.resize_with(self.joints.len().min(self.predictions.len()), Default::default);
        let moved: Vec<usize> = (0..fine.len()).filter(|&n| fine[n].0 != self.joints[n]).collect();
        let orders: Vec<Order> = moved.iter().map(|&n| self.order(n, &self.joints[n], accuracy)).collect();
        let passes = if self.is_paused { None } else { self.workshop.solve(self.model, &orders) };
        self.is_paused = passes.is_none();
        for (&n, pass) in moved.iter().zip(passes?) {
            fine[n] = (self.joints[n].clone(), pass);
        }
        Some(moved.iter().map(|&n| fine[n].1.counts.evaluations).collect())
    }

    /// G, over slice `n`.
    fn predict(&mut self, n: usize, start: &State) -> Option<State> {
        if let Some((_, end)) = self.predictions[n].as_ref().filter(|(known, _)| known == start) {
            return end.clone();
        }
        let prediction = self.workshop.predict(self.model, &self.order(n, start, self.loose));
        self.serial += prediction.evaluations;
        self.predictions[n] = Some((start.clone(), prediction.end.clone()));
        prediction.end
    }

    /// The new joints. Where one of the solves was halted, the other stands in.
    fn corrected(&mut self, fine: &[(State, Pass)]) -> Vec<State> {
        let mut joints = vec![self.joints[0].clone()];
        for n in 0..self.predictions.len() {
            let next = match fine.get(n).map(|(start, pass)| (start, end_state(pass))) {
                Some((start, end)) if *start == joints[n] => end,
                Some((start, Some(end))) => match (self.predict(n, start), self.predict(n, &joints[n])) {
                    (Some(old), Some(new)) => Some((0..end.len()).map(|i| end[i] + (new[i] - old[i])).collect()),
                    _ => Some(end),
                },
                _ => self.predict(n, &joints[n]),
            };
            let Some(next) = next.filter(|state| largest(state).is_finite()) else { break };
            joints.push(next);
        }
        joints
    }

    /// How many slices, from the first, end within the tolerance of their corrected joint; and the corrections.
    /// The correction holds all that the earlier joints have moved, as magnified by the model.
    fn judge(&self, fine: &[(State, Pass)], joints: &[State], accuracy: Accuracy) -> (usize, Vec<[f64; 2]>) {
        let mut peaks: Vec<f64> = joints[0].iter().map(|value| value.abs()).collect();
        let mut settled = 0;
        let mut corrections = Vec::new();
        for (n, ((_, pass), joint)) in fine.iter().zip(&joints[1..]).enumerate() {
            let (Some(end), Some(last)) = (end_state(pass), pass.solution.pieces.last()) else { break };
            let next_start = fine.get(n + 1).map_or(&end, |(start, _)| start);
            let mut is_near = n + 1 < fine.len() || n + 1 == self.predictions.len();
            let mut correction: f64 = 0.0;
            for (i, size) in last.series().map(largest).enumerate() {
                peaks[i] = peaks[i].max(size);
                let change = (joint[i] - end[i]).abs().max((joint[i] - next_start[i]).abs());
                let noise = ROUNDING * size + pass.noise.get(i).unwrap_or(&0.0);
                is_near &= change <= (accuracy.tolerance * peaks[i]).min(accuracy.own_tolerance * size) + noise;
                correction = correction.max(change / peaks[i]);
            }
            settled += usize::from(is_near && settled == n);
            corrections.push([self.times[n + 1], correction]);
        }
        (settled, corrections)
    }
}
