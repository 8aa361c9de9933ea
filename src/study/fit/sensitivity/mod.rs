//! Exact slopes of an ODE's solution, from its sensitivity equations.
//!
//! The plain solution tells where switches change and events fire. The rewritten model is solved from each such joint to
//! the next, and the sensitivities jump between.

mod joint;
mod rewrite;

use nalgebra::DMatrix;

use super::subject::Subject;
use super::trial::Trial;
use crate::inside::gwrm::{self, Settings};
use crate::inside::linalg::largest;
use crate::inside::program::Evaluator;
use crate::inside::result::{Piece, Solution};
use joint::Joint;
use rewrite::Rewritten;

/// An interval shorter than this share of the span lies between two joints that are one.
const SLIVER: f64 = 1e-12;
/// The rewritten model must keep to the plain solution within this share of each unknown's size.
const AGREEMENT: f64 = 1e-5;

/// A part of the solution in which no moving switch changes, and no event fires.
struct Stretch {
    /// In the order of solving, with the plain solution's state at each.
    ends: [(f64, Vec<f64>); 2],
    modes: Vec<f64>,
    /// Those that fire at its beginning.
    events: Vec<usize>,
}

/// A row for each observation. `None` where the rewritten model does not hold: for constraints, delays and boundary
/// values, and for a solution that slides along a switch. The sensitivities are solved for in units of `sizes`.
pub fn slopes(subject: &Subject, trial: &Trial, sizes: &[f64]) -> Option<DMatrix<f64>> {
    let problem = &trial.problem;
    if problem.supplement.is_some() || problem.conditions.is_some() {
        return None;
    }
    let varied: Vec<_> = subject.varied.iter().map(|varied| varied.role).zip(sizes.iter().copied()).collect();
    let mut columns: Vec<usize> = subject.data.iter().map(|datum| datum.column).collect();
    columns.sort_by(Ord::cmp);
    columns.dedup();
    let mut rewritten = Rewritten::new(&problem.model, &varied, &columns)?;

    let [start, _] = problem.model.span();
    let pieces = &trial.outcome.solution.pieces;
    let (behind, ahead) = pieces.split_at(pieces.partition_point(|piece| (start - piece.start) * length(trial) > 0.0));
    let legs: [Vec<(&Piece, [f64; 2])>; 2] = [
        behind.iter().rev().map(|piece| (piece, [piece.end, piece.start])).collect(),
        ahead.iter().map(|piece| (piece, [piece.start, piece.end])).collect(),
    ];
    let mut matrix = DMatrix::from_element(subject.data.len(), sizes.len(), f64::NAN);
    for leg in legs {
        let stretches = stretches(trial, &rewritten, &leg);
        follow(subject, trial, &mut rewritten, stretches, &mut matrix)?;
    }
    matrix.column_iter_mut().zip(sizes).for_each(|(mut column, &size)| column /= size);
    matrix.norm().is_finite().then_some(matrix)
}

/// Of what was solved, with its direction.
fn length(trial: &Trial) -> f64 {
    trial.outcome.solution.span().map_or(0.0, |[from, to]| to - from)
}

/// `leg` holds the intervals from the start outwards, each with its ends in that order.
fn stretches(trial: &Trial, rewritten: &Rewritten, leg: &[(&Piece, [f64; 2])]) -> Vec<Stretch> {
    let model = &trial.problem.model;
    let [start, _] = model.span();
    let is_ahead = leg.last().is_some_and(|(_, [_, to])| (to - start) * length(trial) > 0.0);
    // On the way back, an event ends the solution.
    let firings = trial.outcome.events.iter().filter(|firing| is_ahead && (firing.t - start) * length(trial) >= 0.0);
    let mut firings = firings.peekable();
    let mut stretches: Vec<Stretch> = Vec::new();
    for &(piece, [from, to]) in leg.iter().filter(|(_, [from, to])| ((to - from) / length(trial)).abs() > SLIVER) {
        let state_at = |t: f64| piece.values(t).collect::<Vec<f64>>();
        let middle = 0.5 * (from + to);
        let values =
            if rewritten.switches.is_empty() { Vec::new() } else { model.values_at(middle, &state_at(middle)) };
        let modes: Vec<f64> = rewritten.switches.iter().map(|switch| values[switch.node.index()]).collect();
        let due = std::iter::from_fn(|| firings.next_if(|firing| (firing.t - start).abs() < (middle - start).abs()));
        let events: Vec<usize> = due.map(|firing| firing.event).collect();
        match stretches.last_mut().filter(|last| last.modes == modes && events.is_empty()) {
            Some(last) => last.ends[1] = (to, state_at(to)),
            None => stretches.push(Stretch { ends: [from, to].map(|t| (t, state_at(t))), modes, events }),
        }
    }
    stretches
}

/// Solves one leg, and fills in the rows of the observations on it.
fn follow(
    subject: &Subject,
    trial: &Trial,
    rewritten: &mut Rewritten,
    stretches: Vec<Stretch>,
    matrix: &mut DMatrix<f64>,
) -> Option<()> {
    let count = rewritten.initial.len();
    let mut sizes = vec![0.0_f64; count];
    for piece in &trial.outcome.solution.pieces {
        sizes.iter_mut().zip(piece.series()).for_each(|(size, series)| *size = size.max(largest(series)));
    }
    let agrees = |state: &[f64], plain: &[f64]| (0..count).all(|i| (state[i] - plain[i]).abs() <= AGREEMENT * sizes[i]);
    let settings = Settings { budget: subject.options.budget, ..Settings::new(trial.accuracy) };
    let mut reached: Option<(f64, Vec<f64>)> = None;
    for Stretch { ends: [(from, first), (to, last)], modes, events } in stretches {
        let mut joint = match reached {
            Some((t, state)) => Joint::arrive(rewritten, t, state, length(trial).abs()),
            None => {
                rewritten.set_modes(&modes);
                Joint::first(rewritten, from)
            }
        };
        joint.fire(rewritten, &events);
        agrees(&joint.state, &first).then_some(())?;
        joint.state[..count].copy_from_slice(&first);
        rewritten.set_modes(&modes);
        let state = joint.leave(rewritten);

        let mut model = rewritten.model.clone();
        model.ends = [from, to].map(|t| model.graph.constant(t));
        for (unknown, value) in model.unknowns.iter_mut().zip(state) {
            unknown.initial = model.graph.constant(Some(value).filter(|value| value.is_finite())?);
        }
        let solution = gwrm::solve(&model, settings, &mut |_, _| {}).solution;
        let mut state = solution.at(to).filter(|state| agrees(state, &last))?;
        observe(subject, rewritten, &solution, matrix);
        state[..count].copy_from_slice(&last);
        reached = Some((to, state));
    }
    Some(())
}

/// A later stretch overwrites the row of an observation at its joint, as the later interval gives its value.
fn observe(subject: &Subject, rewritten: &Rewritten, solution: &Solution, matrix: &mut DMatrix<f64>) {
    let model = &rewritten.model;
    let mut row = vec![0.0; matrix.ncols()];
    for (&column, observed) in &rewritten.observed {
        let mut program = None;
        for (index, datum) in subject.data.iter().enumerate().filter(|entry| entry.1.column == column) {
            let Some(piece) = solution.piece_at(datum.t) else { continue };
            let compile =
                || Evaluator::new(&model.graph, &model.inputs(), &observed.changes, &model.parameter_values());
            let inputs: Vec<f64> = [datum.t].into_iter().chain(piece.values(datum.t)).collect();
            program.get_or_insert_with(compile).interpret(&inputs, &mut row, 1);
            matrix.row_mut(index).copy_from_slice(&row);
        }
    }
}
