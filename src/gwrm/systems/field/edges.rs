//! The edges of a start in a plane, such as the rim of a hot disc.
//!
//! A node stands for a cell around it. Where an edge cuts the cell, the node's own value would move the edge by up
//! to half a cell, and diffusion never mends that. Such a node takes the mean over its cell instead.

use super::profile::{at_points, at_start, initial_values, switches_in};
use super::space::Space;
use crate::inside::chebyshev::{from_unit, to_unit};
use crate::inside::model::Model;
use std::f64::consts::PI;

/// A cell is sampled on a Fibonacci lattice, whose points all differ in both coordinates.
const POINTS: usize = 987;
const STRIDE: usize = 610;
/// Cells that are sampled in one call.
const BATCH: usize = 16;
/// With more cut cells than this, each takes only some of the lattice's points.
const MOST_CELLS: usize = 20_000;

/// `values` are the start's, by field, at the nodes of `space`.
pub fn average_cut_cells(model: &Model, space: &Space, values: &mut [f64]) {
    let axes = space.axes([None; 2]);
    let [across, up] = [axes[0].len(), axes[1].len()];
    let roots = initial_values(model);
    let mut is_cut = vec![false; across * up];
    for switch in switches_in(model, &roots) {
        let sides = at_start(model, &[switch], &axes[0], &axes[1]);
        for node in 0..sides.len() {
            let next = [(node + up < sides.len()).then_some(node + up), ((node + 1) % up > 0).then_some(node + 1)];
            for other in next.into_iter().flatten().filter(|&other| sides[other] != sides[node]) {
                is_cut[node] = true;
                is_cut[other] = true;
            }
        }
    }
    let cut: Vec<usize> = (0..is_cut.len()).filter(|&node| is_cut[node]).collect();
    let lattice: Vec<usize> = (0..POINTS).step_by(cut.len().div_ceil(MOST_CELLS).clamp(1, POINTS)).collect();
    let offsets = [1, STRIDE].map(|stride| lattice.iter().map(|k| k * stride % POINTS).collect::<Vec<_>>());
    let [xs, ys] = [0, 1].map(|axis| samples(&axes[axis], model.extent(axis), &offsets[axis]));
    let count = lattice.len();
    for nodes in cut.chunks(BATCH) {
        let in_x: Vec<f64> = nodes.iter().flat_map(|node| &xs[node / up * count..][..count]).copied().collect();
        let in_y: Vec<f64> = nodes.iter().flat_map(|node| &ys[node % up * count..][..count]).copied().collect();
        for (k, cell) in at_points(model, &roots, &in_x, &in_y).chunks(count).enumerate() {
            let mean = cell.iter().sum::<f64>() / count as f64;
            if mean.is_finite() {
                values[k / nodes.len() * across * up + nodes[k % nodes.len()]] = mean;
            }
        }
    }
}

/// For each node of an axis, the lattice's coordinates in its cell. The cells are equal in the angle `acos x`.
fn samples(nodes: &[f64], [low, high]: [f64; 2], offsets: &[usize]) -> Vec<f64> {
    let width = PI / nodes.len() as f64;
    let in_cell = |&node: &f64| {
        let first = libm::acos(to_unit(node, low, high)) - 0.5 * width;
        let angles = offsets.iter().map(move |&offset| first + width * (offset as f64 + 0.5) / POINTS as f64);
        angles.map(move |angle| from_unit(libm::cos(angle), low, high))
    };
    nodes.iter().flat_map(in_cell).collect()
}
