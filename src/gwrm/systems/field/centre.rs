//! A condition at the centre of a disc, which textbooks state in order to keep the solution bounded.
//!
//! A single point can hold no value: the bounded solution meets the condition by itself or not at all. And imposing it
//! gives the series a mode that grows. So the series only loses its highest degree, and the condition is then checked.

use crate::inside::linalg::largest;
use crate::inside::model::{Model, TOP_DERIVATIVE, turned};
use crate::inside::program::{Graph, Node, Var};
use crate::inside::result::{Doubt, Solution};

/// A condition holds within this many times a pass's tolerance, and surely within the second share of its field.
const SLACK: f64 = 100.0;
const LEAST_MISS: f64 = 1e-6;
/// Places along each axis at which it is checked, and at which the field's size is taken.
const PLACES: usize = 9;

#[derive(Default)]
pub struct Centre {
    axis: usize,
    /// Each field, with its derivatives, that is said to vanish there.
    vanishing: Vec<(usize, [u8; 2])>,
}

impl Centre {
    /// Takes such conditions out of a model, whose expressions are in `graph`.
    pub fn take(model: &mut Model, graph: &mut Graph) -> Self {
        let is_disc = |&axis: &usize| model.space[1 - axis].periodic && model.extent(axis)[0] == 0.0;
        let Some(axis) = model.radial_axis().filter(is_disc) else { return Self::default() };
        let mut vanishing = Vec::new();
        for condition in model.boundaries.iter_mut().filter(|condition| condition.side == 0) {
            if let Node::Var(Var::State(field, orders)) = graph.node(condition.residual)
                && matches!(turned(axis, orders), [0 | 1, 0])
                && model.unknowns[field as usize].orders[axis] == 2
            {
                condition.residual = graph.var(Var::State(field, turned(axis, [TOP_DERIVATIVE, 0])));
                vanishing.push((field as usize, orders));
            }
        }
        Self { axis, vanishing }
    }

    /// From when the solution fails one of them.
    pub fn doubt(&self, model: &Model, solution: &Solution, tolerance: f64) -> Option<Doubt> {
        self.vanishing.iter().find_map(|&(field, orders)| {
            let spread =
                |[low, high]: [f64; 2]| (0..PLACES).map(move |k| low + (high - low) * k as f64 / PLACES as f64);
            let [xs, ys] = [0, 1].map(|axis| spread(model.extent(axis)).collect::<Vec<f64>>());
            let mut size = 0.0;
            let mut misses = Vec::new();
            for piece in &solution.pieces {
                let grid = piece.grid.as_ref()?;
                let entries: Vec<f64> =
                    piece.values(piece.end).skip(field * grid.entries()).take(grid.entries()).collect();
                size = largest(&grid.sample(&entries, orders, &xs, &ys)).max(size);
                let [across, up] = turned(self.axis, [&[0.0][..], [&ys, &xs][self.axis]]);
                misses.push((piece.start, largest(&grid.sample(&entries, orders, across, up))));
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
