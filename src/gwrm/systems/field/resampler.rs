//! Moves several solutions of one PDE to a grid that they share.

use super::mesh;
use super::space::Space;
use crate::inside::linalg::largest;
use crate::inside::result::Grid;
use std::sync::Arc;

pub struct Resampler(Space);

impl Resampler {
    pub fn new(grid: Grid) -> Self {
        Self(Space::on(grid))
    }

    pub fn grid(&self) -> Arc<Grid> {
        self.0.grid.clone()
    }

    pub fn resample(&self, from: &Grid, state: &[f64]) -> Vec<f64> {
        self.0.resample(from, state)
    }

    /// The solutions' worst tail in space, relative to the fields' `scales`, and a finer grid if that is over
    /// `allowed`. A row has `lanes` numbers. A plane's grid already has every solution's modes.
    pub fn judge<'a>(
        &self,
        solutions: impl Iterator<Item = &'a [f64]>,
        lanes: usize,
        scales: &[f64],
        allowed: f64,
    ) -> (f64, Option<Self>) {
        let grid = &*self.0.grid;
        let mut worst = vec![[0.0; 2]; grid.subdomains()];
        for rows in solutions.filter(|_| !self.0.is_plane()) {
            let tails = mesh::excesses(grid, &mesh::tails(grid, rows, lanes, 0), scales);
            worst.iter_mut().zip(tails).for_each(|(worst, tail)| worst[0] = tail[0].max(worst[0]));
        }
        let finer = mesh::refined(grid, &worst, allowed);
        (largest(worst.as_flattened()), (finer != *grid).then(|| Self::new(finer)))
    }
}
