//! Bounces. A series cannot show a hop that is lower than rounding, but the equations tell that there is one.

use crate::inside::program::{Graph, Id, Var};

/// An event that left its guard as it was, but turned it round.
pub struct Bounce {
    pub event: usize,
    pub guard: f64,
    /// 1 if the guard rose to fire it, else -1.
    pub inwards: f64,
}

/// The guards' derivatives in time, by the chain rule. `None` if the derivatives are too many to hold.
pub fn slopes(graph: &mut Graph, guards: &[Id], rates: &[Id]) -> Option<Vec<Id>> {
    let (zero, gradients) = (graph.constant(0.0), graph.gradients(guards, |var| !var.is_uniform())?);
    let slope = |gradient: Vec<(Var, Id)>| {
        gradient.into_iter().fold(zero, |sum, (var, part)| {
            let term = if let Var::State(row, _) = var { graph.mul(part, rates[row as usize]) } else { part };
            graph.add(sum, term)
        })
    };
    Some(gradients.into_iter().map(slope).collect())
}
