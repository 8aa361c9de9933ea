//! A grid with its matrices: between the coefficients of fields and their values at points.

use super::basis::{Basis, apply, spread, stretch};
use crate::inside::result::Grid;
use std::sync::Arc;

/// A field's derivative, by its number of derivatives along each axis.
pub type Jet = (usize, [u8; 2]);

/// All nodes of the domain, or along each axis that has one, those on a side.
pub type Sides = [Option<usize>; 2];

/// Added to a side of a line, it stands for that end of every subdomain, seen from within.
pub const EVERY_END: usize = 2;
/// So far within, as a share of the coordinates' size, a switch at the end has the subdomain's own value.
const WITHIN: f64 = 2e-12;

#[derive(Clone)]
pub struct Space {
    pub grid: Arc<Grid>,
    pub bases: [Basis; 2],
}

impl Space {
    /// A few nodes more than modes keep most of a product's aliasing out of the kept modes. A plane cannot afford them.
    pub fn on(grid: Grid) -> Self {
        const EXTRA_NODES: usize = 4;
        let extra = if grid.modes[1] > 1 { 0 } else { EXTRA_NODES };
        Self::new(grid, |modes| modes + extra)
    }

    /// `nodes` gives the number of quadrature nodes for a number of modes.
    pub fn new(grid: Grid, nodes: impl Fn(usize) -> usize) -> Self {
        Self {
            bases: grid.modes.map(|modes| Basis::new(modes, if modes > 1 { nodes(modes) } else { 1 })),
            grid: Arc::new(grid),
        }
    }

    pub fn is_plane(&self) -> bool {
        self.grid.modes[1] > 1
    }

    pub fn width(&self, subdomain: usize) -> f64 {
        self.grid.breaks[subdomain + 1] - self.grid.breaks[subdomain]
    }

    /// The domain's length along an axis.
    pub fn length(&self, axis: usize) -> f64 {
        let Grid { breaks, height, .. } = &*self.grid;
        [breaks[breaks.len() - 1] - breaks[0], height[1] - height[0]][axis]
    }

    /// The size of the highest mode's derivative at the joint after a subdomain, on its narrower side.
    pub fn joint_unit(&self, axis: usize, subdomain: usize, derivative: u8) -> f64 {
        let basis = &self.bases[axis];
        let width = self.width(subdomain).min(self.width((subdomain + 1) % self.grid.subdomains()));
        stretch(width, derivative) * basis.synthesis(derivative, Some(1))[basis.modes - 1]
    }

    fn subdomains(&self, sides: Sides) -> std::ops::Range<usize> {
        let count = self.grid.subdomains();
        sides[0].filter(|&side| side < EVERY_END).map_or(0..count, |side| side * (count - 1)..side * (count - 1) + 1)
    }

    /// The points' coordinates in x and in y. A point is one of each, with y running faster.
    pub fn axes(&self, sides: Sides) -> [Vec<f64>; 2] {
        let xs = self.subdomains(sides).flat_map(|j| spread(&self.bases[0], sides[0], &self.grid.breaks[j..]));
        let mut xs: Vec<f64> = xs.collect();
        if let Some(end @ EVERY_END..) = sides[0] {
            let step = WITHIN * self.length(0).max(crate::inside::linalg::largest(&self.grid.breaks));
            xs.iter_mut().for_each(|x| *x += [step, -step][end - EVERY_END]);
        }
        [xs, spread(&self.bases[1], sides[1], &self.grid.height).collect()]
    }

    /// From the rows of all fields to one derivative's values at the points. A row has `lanes` numbers.
    pub fn synthesize(
        &self,
        (field, orders): Jet,
        sides: Sides,
        rows: &[f64],
        lanes: usize,
        scratch: &mut Vec<f64>,
        values: &mut [f64],
    ) {
        let ([across, up], subdomains) = (self.grid.modes, self.subdomains(sides));
        let block = across * up * lanes;
        let rows = &rows[field * self.grid.entries() * lanes..][subdomains.start * block..subdomains.end * block];
        let along_x = self.bases[0].synthesis(orders[0], sides[0]);
        if self.is_plane() {
            scratch.resize(along_x.len() / across * up * lanes, 0.0);
            apply(along_x, across, rows, up * lanes, scratch);
            apply(self.bases[1].synthesis(orders[1], sides[1]), up, scratch, lanes, values);
        } else {
            apply(along_x, across, rows, lanes, values);
        }
        let part = values.len() / subdomains.len();
        for (subdomain, values) in subdomains.zip(values.chunks_exact_mut(part)).filter(|_| orders != [0, 0]) {
            let factor = stretch(self.width(subdomain), orders[0]) * stretch(self.length(1), orders[1]);
            values.iter_mut().for_each(|value| *value *= factor);
        }
    }

    /// From fields' values at all nodes to their rows.
    pub fn analyse(&self, values: &[f64], lanes: usize, scratch: &mut Vec<f64>, rows: &mut [f64]) {
        let [x, y] = &self.bases;
        if self.is_plane() {
            scratch.resize(values.len() / y.nodes() * y.modes, 0.0);
            apply(&y.analysis, y.nodes(), values, lanes, scratch);
            apply(&x.analysis, x.nodes(), scratch, y.modes * lanes, rows);
        } else {
            apply(&x.analysis, x.nodes(), values, lanes, rows);
        }
    }

    /// The entries of fields, from their values at all nodes.
    pub fn fit(&self, values: &[f64]) -> Vec<f64> {
        let [x, y] = &self.bases;
        let mut rows = vec![0.0; 2 * values.len() / (x.nodes() * y.nodes()) * x.modes * y.modes];
        self.analyse(&doubled(values), 2, &mut Vec::new(), &mut rows);
        rows.into_iter().step_by(2).collect()
    }

    /// The entries here of fields that have `state` on another grid. What the grids share is copied, not computed.
    pub fn resample(&self, from: &Grid, state: &[f64]) -> Vec<f64> {
        let ([across, up], [old_across, old_up]) = (self.grid.modes, from.modes);
        let mut entries = Vec::with_capacity(state.len() / from.entries() * self.grid.entries());
        for (field, ends) in
            state.chunks(from.entries()).flat_map(|field| self.grid.breaks.windows(2).map(move |ends| (field, ends)))
        {
            let old = from.subdomain_at(ends[0]);
            if from.breaks[old..old + 2] == *ends && (up > 1 || across == old_across) {
                let entry =
                    |i, j| if i < old_across && j < old_up { field[(old * old_across + i) * old_up + j] } else { 0.0 };
                entries.extend((0..across * up).map(|k| entry(k / up, k % up)));
            } else {
                let xs: Vec<f64> = spread(&self.bases[0], None, ends).collect();
                entries.extend(chopped(self.fit(&from.sample(field, [0, 0], &xs, &[0.0]))));
            }
        }
        entries
    }
}

/// Each value twice, as the narrowest rows that the products take.
pub fn doubled(values: &[f64]) -> Vec<f64> {
    values.iter().flat_map(|&value| [value; 2]).collect()
}

/// Without the rounding errors of a fit, which derivatives would magnify.
pub fn chopped(mut coefficients: Vec<f64>) -> Vec<f64> {
    let noise = 4.0 * f64::EPSILON * crate::inside::linalg::largest(&coefficients);
    coefficients.iter_mut().filter(|a| a.abs() < noise).for_each(|a| *a = 0.0);
    coefficients
}
