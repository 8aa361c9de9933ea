//! A condition at the centre of a disc, which textbooks state in order to keep the solution bounded.
//!
//! A single point can hold no value: the bounded solution meets the condition by itself or not at all. And imposing it
//! gives the series a mode that grows. So the series only loses its highest degree, and the condition is then checked.

use crate::inside::linalg::largest;
use crate::inside::model::{Model, TOP_DERIVATIVE};
use crate::inside::program::{Graph, Node, Var};
use crate::inside::result::{Doubt, Solution};

/// A condition holds within this many times a pass's tolerance, and surely within the second share of its field.
const SLACK: f64 = 100.0;
const LEAST_MISS: f64 = 1e-6;
/// Places along each axis at which it is checked, and at which the field's size is taken.
const PLACES: usize = 9;

/// Each field, with its derivative along the radius, that is said to vanish at the centre.
pub struct Centre(Vec<(usize, u8)>);

impl Centre {
    /// Takes such conditions out of a model, whose expressions are in `graph`.
    pub fn take(model: &mut Model, graph: &mut Graph) -> Self {
        let is_disc = model.is_polar() && model.space[1].periodic && model.extent(0)[0] == 0.0;
        let mut taken = Vec::new();
        for condition in model.boundaries.iter_mut().filter(|condition| is_disc && condition.side == 0) {
            if let Node::Var(Var::State(field, [order @ (0 | 1), 0])) = graph.node(condition.residual)
                && model.unknowns[field as usize].orders[0] == 2
            {
                condition.residual = graph.var(Var::State(field, [TOP_DERIVATIVE, 0]));
                taken.push((field as usize, order));
            }
        }
        Self(taken)
    }

    /// From when the solution fails one of them.
    pub fn doubt(&self, model: &Model, solution: &Solution, tolerance: f64) -> Option<Doubt> {
        self.0.iter().find_map(|&(field, order)| {
            let spread =
                |[low, high]: [f64; 2]| (0..PLACES).map(move |k| low + (high - low) * k as f64 / PLACES as f64);
            let [radii, angles] = [0, 1].map(|axis| spread(model.extent(axis)).collect::<Vec<f64>>());
            let mut size = 0.0;
            let mut misses = Vec::new();
            for piece in &solution.pieces {
                let grid = piece.grid.as_ref()?;
                let entries: Vec<f64> =
                    piece.values(piece.end).skip(field * grid.entries()).take(grid.entries()).collect();
                let values = grid.sample(&entries, [order, 0], &radii, &angles);
                size = largest(&values).max(size);
                misses.push((piece.start, largest(&values[..PLACES])));
            }
            let (from, _) = misses.into_iter().find(|&(_, miss)| miss > (SLACK * tolerance).max(LEAST_MISS) * size)?;
            let name = &model.unknowns[field].name;
            let cause = format!(
                "the condition on `{name}` at the centre cannot hold, so this is the bounded solution without it. \
                For a wire along the axis, start the radius above 0"
            );
            Some(Doubt { from, cause })
        })
    }
}
