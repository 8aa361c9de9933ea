//! Bifurcation diagrams: the equilibria and cycles of an ODE, followed through the range of one parameter.
//!
//! ```text
//! field ─> trials ─> rests: seeds ─> follow ─┬─> Diagram
//!             └────> cycles: starts ─> follow ┘
//!                    both by  walk ─ curve (steps) ─ changes ─ locate (points, and their check)
//! ```

mod changes;
mod curve;
mod cycles;
mod dense;
mod field;
mod laws;
mod ledger;
mod locate;
mod rests;
mod trials;
mod walk;

use crate::inside::model::Model;
use crate::inside::result::{Diagram, End};
use field::Field;
use ledger::Ledger;

/// What is asked, beside the model.
#[derive(Clone, Copy)]
pub struct Request {
    /// Its place among the model's.
    pub parameter: usize,
    /// Ascending.
    pub range: [f64; 2],
    pub tol: f64,
    /// In units of the default.
    pub budget: f64,
}

/// The diagram, and whether the budget sufficed; or why the model can have none. `listener` sees it grow.
pub fn survey(model: &Model, request: Request, listener: &mut dyn FnMut(&Diagram)) -> Result<(Diagram, bool), String> {
    let mut field = Field::new(model, request)?;
    let trials = trials::solve(model, &field);
    field.sizes = trials::sizes(&trials, &field);
    let mut ledger = Ledger::new(model, &field, listener);
    let seeds = rests::seeds(&field, &trials, &mut ledger);
    field.fit_sizes(&seeds);

    let mut rests = rests::Search::new(&field);
    let mut cycles = cycles::Search::new(&field, &trials);
    rests.follow_all(seeds, &mut ledger);
    // Cycles may shrink to an equilibrium that no seed had found, and that may have more Hopf points.
    while let Some(seed) = cycles.follow_all(&mut rests.births, &mut ledger) {
        rests.follow_all(vec![seed], &mut ledger);
    }
    let diagram = ledger.finish();
    let is_whole = !field.is_spent() && diagram.branches.iter().all(|branch| !branch.ends.contains(&End::Budget));
    Ok((diagram, is_whole))
}
