//! A stretch of an ODE's span as a model of its own, and passes over such stretches joined into one.

use crate::inside::model::Model;
use crate::inside::result::Pass;

/// The work of one evaluation for each unknown, beside the expressions' own: the solver's sums. Empirical.
const WORK_PER_UNKNOWN: usize = 40;

/// Why `option` cannot cut the model into stretches, if it cannot. An event has a memory, which a stretch would lack.
pub(super) fn check(model: &Model, option: &str) -> Result<(), String> {
    if !model.space.is_empty() {
        Err(format!("`{option}` takes ordinary differential equations only. Leave it out for a PDE."))
    } else if !model.events.is_empty() {
        Err(format!("`{option}` cannot take a model with events. Leave it out."))
    } else {
        Ok(())
    }
}

/// The same equations between other ends, from another start.
pub(crate) fn restricted(model: &Model, ends: [f64; 2], start: &[f64]) -> Model {
    let mut model = model.clone();
    model.ends = ends.map(|t| model.graph.constant(t));
    for (unknown, &value) in model.unknowns.iter_mut().zip(start) {
        unknown.initial = model.graph.constant(value);
    }
    model
}

/// The state at the end of a pass that was not halted.
pub(super) fn end_state(pass: &Pass) -> Option<Vec<f64>> {
    let last = pass.solution.pieces.last().filter(|_| pass.halt.is_none())?;
    Some(last.values(last.end).collect())
}

/// Adds a pass that starts where `whole` ends.
pub(super) fn append(whole: &mut Pass, part: Pass) {
    whole.solution.pieces.extend(part.solution.pieces);
    whole.counts.intervals += part.counts.intervals;
    whole.counts.rejected += part.counts.rejected;
    whole.counts.iterations += part.counts.iterations;
    whole.counts.evaluations += part.counts.evaluations;
    whole.nodes = part.nodes;
    whole.switched.extend(part.switched);
    whole.halt = part.halt;
    whole.caveat = whole.caveat.take().or(part.caveat);
    whole.noise.resize(whole.noise.len().max(part.noise.len()), 0.0);
    whole.noise.iter_mut().zip(part.noise).for_each(|(noise, new)| *noise = noise.max(new));
}

/// Multiplications, roughly, in that many evaluations of the right-hand side.
pub(super) fn work(model: &Model, evaluations: usize) -> f64 {
    evaluations as f64 * (model.graph.size() + WORK_PER_UNKNOWN * model.unknowns.len()) as f64
}
