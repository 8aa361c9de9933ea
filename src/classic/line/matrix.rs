//! The matrix of an implicit step on a lattice.

use super::lattice::{Entry, Lattice};
use crate::inside::linalg::Band;

/// The work for each row, beside the factors' own.
const TRIDIAGONAL_WORK: u64 = 30;
const BANDED_WORK: u64 = 60;

pub(super) enum Matrix {
    /// For one field between walls: the diagonals below, on and above the main one. This is Crank-Nicolson at its
    /// best, which is what GWRM is raced against.
    Tridiagonal(Vec<f64>),
    /// With the right-hand side in the band's order.
    Banded(Band<f64>, Vec<f64>),
}

/// Node by node, and round a ring from both ends in turn, so that neighbours stay near the diagonal.
fn place(lattice: &Lattice, (field, node): Entry) -> usize {
    let folded = (2 * node).min(2 * (lattice.stencils.nodes - node) - 1);
    let position = if lattice.stencils.is_periodic { folded } else { node };
    lattice.fields * position + field
}

impl Matrix {
    /// `None` if it is too large.
    pub fn new(lattice: &Lattice) -> Option<Self> {
        let size = lattice.fields * lattice.stencils.nodes;
        let mut reach = 0;
        lattice.newton_matrix(0.0, |row, column, _| {
            reach = reach.max(place(lattice, row).abs_diff(place(lattice, column)));
        });
        if lattice.fields == 1 && reach <= 1 && !lattice.stencils.is_periodic {
            return Some(Self::Tridiagonal(vec![0.0; 3 * size]));
        }
        Some(Self::Banded(Band::new(size, reach, reach)?, vec![0.0; size]))
    }

    /// Builds the matrix and solves in place. Gives the work that this took.
    pub fn solve(&mut self, lattice: &Lattice, h: f64, values: &mut [f64]) -> f64 {
        let size = values.len();
        match self {
            Self::Tridiagonal(diagonals) => {
                for (diagonal, value) in diagonals.chunks_mut(size).zip([0.0, 1.0, 0.0]) {
                    diagonal.fill(value);
                }
                lattice.newton_matrix(h, |(_, row), (_, column), value| {
                    diagonals[(1 + column - row) * size + row] += value;
                });
                thomas(diagonals, values);
                (TRIDIAGONAL_WORK * size as u64) as f64
            }
            Self::Banded(band, ordered) => {
                band.set_identity();
                lattice.newton_matrix(h, |row, column, value| {
                    band.add(place(lattice, row), place(lattice, column), value);
                });
                band.factor();
                let nodes = lattice.stencils.nodes;
                let entries = (0..lattice.fields).flat_map(|field| (0..nodes).map(move |node| (field, node)));
                entries.clone().zip(&*values).for_each(|(entry, &value)| ordered[place(lattice, entry)] = value);
                band.solve(ordered);
                entries.zip(values).for_each(|(entry, value)| *value = ordered[place(lattice, entry)]);
                (BANDED_WORK * size as u64 + 2 * (band.factor_work() + band.solve_work())) as f64
            }
        }
    }
}

/// Elimination without pivoting, which the matrices of diffusion and of centred advection do not need.
fn thomas(diagonals: &mut [f64], values: &mut [f64]) {
    let (below, rest) = diagonals.split_at_mut(values.len());
    let (main, above) = rest.split_at_mut(values.len());
    let mut ratio = 0.0;
    let mut last = 0.0;
    for ((below, main), (above, value)) in below.iter().zip(&*main).zip(above.iter_mut().zip(&mut *values)) {
        let pivot = main - below * ratio;
        ratio = *above / pivot;
        last = (*value - below * last) * (1.0 / pivot);
        *above = ratio;
        *value = last;
    }
    for (ratio, value) in above.iter().zip(values).rev().skip(1) {
        last = *value - ratio * last;
        *value = last;
    }
}
