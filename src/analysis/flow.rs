//! Orbits of an ODE from any state, followed for as long as they are of interest.

use crate::inside::gwrm::{Settings, Solver};
use crate::inside::model::Model;
use crate::inside::result::Piece;

/// An orbit is solved in stretches, since nobody knows its duration beforehand. Each should have about this many
/// intervals: fewer waste the setting up, and more overshoot.
const INTERVALS_A_STRETCH: [usize; 2] = [4, 16];
const MOST_STRETCHES: usize = 40;
/// Of the default budget, for one stretch.
const BUDGET: f64 = 2e-3;

/// `model` over `span`, from `state`.
pub fn restarted(model: &Model, span: [f64; 2], state: &[f64]) -> Model {
    let mut model = model.clone();
    model.ends = span.map(|end| model.graph.constant(end));
    for (unknown, &value) in model.unknowns.iter_mut().zip(state) {
        unknown.initial = model.graph.constant(value);
    }
    model
}

/// Follows orbits of a model that does not depend on time.
pub struct Flow<'a> {
    pub model: &'a Model,
    pub tolerance: f64,
    /// Intervals that all of its orbits may still take.
    pub allowance: usize,
}

impl Flow<'_> {
    /// Hands `visit` the intervals of the orbit from `state` at time 0, until it answers false, the orbit cannot be
    /// solved or the allowance is spent. `first_stretch` is a typical duration, negative for going backwards.
    pub fn follow(&mut self, state: [f64; 2], first_stretch: f64, visit: &mut dyn FnMut(&Piece) -> bool) {
        let settings = Settings { budget: BUDGET, ..Settings::new(self.tolerance) };
        let mut state = state.to_vec();
        let mut t = 0.0;
        let mut stretch = first_stretch;
        for _ in 0..MOST_STRETCHES {
            if self.allowance == 0 || !(t + stretch).is_finite() || t + stretch == t {
                return;
            }
            let model = restarted(self.model, [t, t + stretch], &state);
            let pass = Solver::of_ode(&model, None).solve(settings, None, &mut |_, _| {});
            let pieces = &pass.solution.pieces;
            self.allowance = self.allowance.saturating_sub(pieces.len().max(INTERVALS_A_STRETCH[0]));
            let goes_on = pieces.iter().all(&mut *visit) && pass.halt.is_none();
            let Some(last) = pieces.last().filter(|_| goes_on) else { return };
            t = last.end;
            state = last.values(t).collect();
            if pieces.len() <= INTERVALS_A_STRETCH[0] {
                stretch *= 3.0;
            } else if pieces.len() > INTERVALS_A_STRETCH[1] {
                stretch /= 2.0;
            }
        }
    }
}

/// Points of an orbit in the plane, at even steps through one interval as far as the time `until`.
pub fn points(piece: &Piece, until: f64) -> impl Iterator<Item = [f64; 2]> {
    const STEPS: usize = 32;
    (0..=STEPS).map(move |step| state_at(piece, piece.start + (until - piece.start) * step as f64 / STEPS as f64))
}

pub fn state_at(piece: &Piece, t: f64) -> [f64; 2] {
    let mut values = piece.values(t);
    [0, 1].map(|_| values.next().unwrap_or(f64::NAN))
}
