//! What makes a first-order system a boundary-value problem or an eigenproblem.

use crate::inside::program::Id;

/// The model's initial values then mean nothing.
#[derive(Clone, Debug)]
pub struct Conditions {
    /// Where conditions stand, with both ends of the span, ascending.
    pub places: Vec<f64>,
    /// Each must be zero. Of the model's n unknowns, number i at place p is the state `p n + i`.
    pub residuals: Vec<Id>,
    /// In the same form, the guesses at single places.
    pub hints: Vec<Id>,
    /// For each unknown, a function of the independent variable.
    pub guesses: Vec<Option<Id>>,
    /// So many of the model's last unknowns are constants, whose rates are zero.
    pub constants: usize,
    /// For an eigenproblem, the one power in which the last unknown stands.
    pub eigenvalue_power: Option<u32>,
    /// The ends of the narrow pulses that stand for impulses.
    pub impulse_edges: Vec<f64>,
}

impl Conditions {
    pub fn has_guess(&self) -> bool {
        !self.hints.is_empty() || self.guesses.iter().any(Option::is_some)
    }

    /// What the pulses' width may add to the error of a solution with this mesh, whose intervals show how steep it is.
    pub fn least_error(&self, mesh: &[f64]) -> f64 {
        /// Of a function, over the width of an interval that resolves it.
        const STEEPNESS: f64 = 16.0;
        let of_pulse = |edges: &[f64]| {
            let before = mesh.iter().rfind(|&&joint| joint < edges[0]).map(|joint| edges[0] - joint);
            let after = mesh.iter().find(|&&joint| joint > edges[1]).map(|joint| joint - edges[1]);
            STEEPNESS * (edges[1] - edges[0]) / before.into_iter().chain(after).fold(f64::INFINITY, f64::min)
        };
        self.impulse_edges.chunks_exact(2).map(of_pulse).fold(0.0, f64::max)
    }
}
