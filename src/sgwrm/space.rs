//! Equal subdomains in x, and the conditions that join them. An ODE has one, with one mode.
//!
//! Matched neighbours agree at their common end, in each derivative below the equation's order. The paper prefers
//! overlapping ones and gives no equations, so this construction is ours: each subdomain reaches into the next, and at
//! its end takes from there as many derivatives as a wall would fix.

use super::setup::Setup;
use crate::inside::chebyshev::{self, Transform, from_unit, to_unit};
use crate::inside::model::Model;
use crate::inside::program::Var;
use crate::inside::result::{Grid, Piece};
use std::sync::Arc;

/// A subdomain, and ξ in it.
pub(super) type Place = (usize, f64);

/// One derivative of a field is the same at two places.
pub(super) struct Joint {
    pub field: usize,
    pub order: usize,
    pub places: [Place; 2],
}

pub(super) struct Space {
    /// L + 1.
    pub modes: usize,
    /// The ends of each subdomain, with its strips.
    pub subdomains: Vec<[f64; 2]>,
    pub joints: Vec<Joint>,
    /// Without the strips. `None` for an ODE.
    grid: Option<Arc<Grid>>,
    /// Where a periodic domain starts, and its length.
    period: Option<[f64; 2]>,
}

impl Space {
    pub fn new(model: &Model, setup: Setup) -> Result<Self, String> {
        let Some(axis) = model.space.first() else {
            return Ok(Self { modes: 1, subdomains: vec![[-1.0, 1.0]], joints: Vec::new(), grid: None, period: None });
        };
        let [left, right] = model.extent(0);
        let count = setup.subdomains;
        let breaks: Vec<f64> =
            (0..=count).map(|s| from_unit(2.0 * s as f64 / count as f64 - 1.0, left, right)).collect();
        let reach = 0.5 * setup.overlap.unwrap_or(0.0) * (right - left) / count as f64;
        let widened = |ends: &[f64]| match axis.periodic {
            true => [ends[0] - reach, ends[1] + reach],
            false => [(ends[0] - reach).max(left), (ends[1] + reach).min(right)],
        };
        let subdomains: Vec<[f64; 2]> = breaks.windows(2).map(widened).collect();

        let mut joints = Vec::new();
        for before in 0..count - usize::from(!axis.periodic) {
            let after = (before + 1) % count;
            let inside = |s: usize, x: f64| (s, to_unit(x, subdomains[s][0], subdomains[s][1]));
            let end_of_before = [(before, 1.0), inside(after, breaks[after] + reach)];
            let start_of_after = [(after, -1.0), inside(before, breaks[before + 1] - reach)];
            for (field, unknown) in model.unknowns.iter().enumerate() {
                let conditions = usize::from(unknown.orders[0]);
                let at_start = if setup.overlap.is_some() { taken_at_start(model, field)? } else { conditions };
                joints.extend((0..at_start).map(|order| Joint { field, order, places: start_of_after }));
                joints.extend((0..conditions - at_start).map(|order| Joint { field, order, places: end_of_before }));
            }
        }
        let modes = setup.space_order + 1;
        let grid = Some(Arc::new(Grid { breaks, height: [-1.0, 1.0], modes: [modes, 1] }));
        Ok(Self { modes, subdomains, joints, grid, period: axis.periodic.then_some([left, right - left]) })
    }

    /// The inverse of (3). A strip beyond the end of a ring is its beginning.
    pub fn x(&self, (s, xi): Place) -> f64 {
        let x = from_unit(xi, self.subdomains[s][0], self.subdomains[s][1]);
        self.period.map_or(x, |[start, length]| x - length * ((x - start) / length).floor())
    }

    /// `1 / B_x` to the power `order`, which turns derivatives in ξ into those in x.
    pub fn scale(&self, s: usize, order: usize) -> f64 {
        let [left, right] = self.subdomains[s];
        (0..order).fold(1.0, |scale, _| scale * 2.0 / (right - left))
    }

    /// An interval's coefficients as a piece of the solution, in which each subdomain gives up its strips.
    pub fn piece(&self, [start, end]: [f64; 2], in_time: usize, a: &[f64]) -> Piece {
        let mut coefficients = a.to_vec();
        if let Some(grid) = &self.grid {
            let transform = Transform::new(self.modes);
            let blocks = coefficients.chunks_mut(self.modes * in_time).zip((0..self.subdomains.len()).cycle());
            for (block, s) in blocks.filter(|&(_, s)| self.subdomains[s] != grid.breaks[s..s + 2]) {
                let [left, right] = self.subdomains[s];
                let [low, high] = [s, s + 1].map(|edge| to_unit(grid.breaks[edge], left, right));
                for k in 0..in_time {
                    let series: Vec<f64> = block[k..].iter().step_by(in_time).copied().collect();
                    let restricted = chebyshev::restrict(&transform, &series, low, high);
                    block[k..].iter_mut().step_by(in_time).zip(restricted).for_each(|(old, new)| *old = new);
                }
            }
        }
        Piece { start, end, modes: in_time, coefficients, grid: self.grid.clone(), ..Piece::default() }
    }
}

/// How many of a field's conditions an overlapping subdomain takes at its lower end. An odd one stands upstream,
/// which is the side where the model has more.
fn taken_at_start(model: &Model, field: usize) -> Result<usize, String> {
    let conditions = usize::from(model.unknowns[field].orders[0]);
    // On a ring a field of first order is given two conditions, and one of those would stand downstream.
    let highest = Var::State(field as u32, [conditions as u8, 0]);
    if conditions == 0 || conditions.is_multiple_of(2) && model.graph.vars(&model.rates()).contains(&highest) {
        return Ok(conditions / 2);
    }
    let at_start = model.boundaries.iter().filter(|boundary| boundary.side == 0).count();
    match (2 * at_start).cmp(&model.boundaries.len()) {
        std::cmp::Ordering::Greater => Ok(conditions / 2 + 1),
        std::cmp::Ordering::Less => Ok(conditions / 2),
        std::cmp::Ordering::Equal => Err("`overlap` must know which way a field of odd order flows, and this model's \
             boundary conditions do not tell. Leave it out, for matched subdomains."
            .into()),
    }
}
