//! One solve of one slice.

use crate::inside::gwrm::{Settings, Solver};
use crate::inside::model::Model;
use crate::inside::result::Pass;
use crate::inside::techniques::stretch::{end_state, restricted};
use serde::{Deserialize, Serialize};

/// All that a slice's solve depends on, beside the model.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Order {
    pub(super) ends: [f64; 2],
    pub(super) start: Vec<f64>,
    pub(super) accuracy: Accuracy,
}

/// What a pass over an ODE reads of its settings and its guide.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Accuracy {
    pub tolerance: f64,
    pub own_tolerance: f64,
    pub budget: f64,
    /// The nodes of the pass that this one checks, which it must differ from.
    pub checked_nodes: Option<usize>,
}

/// All that is kept of a loose solve.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Prediction {
    /// `None` if the solve was halted.
    pub(super) end: Option<Vec<f64>>,
    pub(super) evaluations: usize,
}

/// Where orders are carried out.
pub(crate) trait Workshop {
    /// Side by side, if it can. `None` if they are left to others.
    fn solve(&mut self, model: &Model, orders: &[Order]) -> Option<Vec<Pass>>;

    fn predict(&mut self, model: &Model, order: &Order) -> Prediction {
        order.predict(model)
    }
}

impl Order {
    pub(super) fn solve(&self, model: &Model) -> Pass {
        let Accuracy { tolerance, own_tolerance, budget, checked_nodes } = self.accuracy;
        let settings = Settings { tolerance, own_tolerance, budget, ..Settings::new(tolerance) };
        let guide = checked_nodes.map(|nodes| Pass { nodes, ..Pass::default() });
        Solver::new(&restricted(model, self.ends, &self.start)).solve(settings, guide.as_ref(), &mut |_, _| {})
    }

    pub(super) fn predict(&self, model: &Model) -> Prediction {
        let pass = self.solve(model);
        Prediction { end: end_state(&pass), evaluations: pass.counts.evaluations }
    }
}
