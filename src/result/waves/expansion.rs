//! Packed intervals as Chebyshev series, which is the form that exports and the library promise.

use super::basis::{Basis, apply};
use super::packed::Packed;
use crate::inside::chebyshev::{self, Transform};
use crate::inside::linalg::multiply;
use crate::inside::result::{Grid, MEMORY_BUDGET, Piece, Solution};
use std::sync::Arc;

/// The most coefficients that an expansion may have.
pub(crate) const MOST_EXPANDED: f64 = 2.0 * MEMORY_BUDGET;
/// The coefficients of `cos(z x)` are `2 J_n(z)`, which are below rounding from `n = z + 11 ∛z + 4` on.
const DEGREES_PER_CUBE_ROOT: f64 = 11.0;
const SPARE_DEGREES: f64 = 4.0;
/// The highest degrees are dropped while their sizes add up to less than this many quanta.
const DROPPED_QUANTA: f64 = 0.5;

/// The Chebyshev form of a solution's first pieces.
#[derive(Default)]
pub(crate) struct Expansion {
    pub solution: Solution,
    /// Coefficients, with those of a piece that did not fit.
    size: usize,
    /// The last bases, and each one's modes as Chebyshev series.
    conversion: Option<([Basis; 2], [Vec<f64>; 2])>,
}

impl Expansion {
    /// `None` unless the solution is packed. It ends early where it would have more than [`MOST_EXPANDED`] numbers.
    pub fn of(solution: &Solution) -> Option<Solution> {
        Packed::of(solution.pieces.first()?)?;
        let mut expansion = Self::default();
        expansion.catch_up(solution);
        Some(expansion.solution)
    }

    /// Adds the pieces that a packed solution has gained.
    pub fn catch_up(&mut self, solution: &Solution) {
        for piece in solution.pieces.iter().skip(self.solution.pieces.len()) {
            let Some(expanded) = self.has_room().then(|| self.expand(piece)).flatten() else { return };
            self.size += expanded.coefficients.len();
            if self.has_room() || self.solution.pieces.is_empty() {
                self.solution.pieces.push(expanded);
            }
        }
    }

    fn has_room(&self) -> bool {
        self.size as f64 <= MOST_EXPANDED
    }

    fn expand(&mut self, piece: &Piece) -> Option<Piece> {
        let packed = Packed::of(piece)?;
        let grid = piece.grid.as_deref()?;
        let domain = [[grid.breaks[0], grid.breaks[1]], grid.height];
        self.conversion.take_if(|(bases, _)| *bases != packed.bases);
        let convert = || (packed.bases, [0, 1].map(|axis| conversion(packed.bases[axis], domain[axis])));
        let (_, [left, right]) = self.conversion.get_or_insert_with(convert);
        let waves = packed.bases.map(|basis| basis.modes);
        let width = right.len() / waves[1];

        // By field and degree in time.
        let mut planes = Vec::new();
        let mut modes = [2; 2];
        for field in 0..packed.fields() {
            packed.for_each_degree(field, |_, entries| {
                let plane = apply(left, entries, right, waves);
                let needed = needed_modes(&plane, width, DROPPED_QUANTA * packed.quantum(field));
                modes = [0, 1].map(|axis| modes[axis].max(needed[axis]));
                planes.push(plane);
            });
        }
        let mut coefficients = Vec::with_capacity(planes.len() * modes[0] * modes[1]);
        for field in planes.chunks(piece.modes) {
            for entry in (0..modes[0]).flat_map(|i| i * width..i * width + modes[1]) {
                coefficients.extend(field.iter().map(|plane| plane[entry]));
            }
        }
        Some(Piece { coefficients, grid: Some(Arc::new(Grid { modes, ..grid.clone() })), ..*piece })
    }
}

/// For each Chebyshev degree, its coefficient in each mode.
fn conversion(basis: Basis, [low, high]: [f64; 2]) -> Vec<f64> {
    let phase = basis.wavenumber(basis.modes - 1) * 0.5 * (high - low);
    let count = (phase + DEGREES_PER_CUBE_ROOT * libm::cbrt(phase) + SPARE_DEGREES) as usize;
    let transform = Transform::new(count);
    let places: Vec<f64> = transform.nodes.iter().map(|&x| chebyshev::from_unit(x, low, high)).collect();
    let weights: Vec<f64> = (0..count * count).map(|k| transform.weight(k / count, k % count)).collect();
    let mut matrix = vec![0.0; count * basis.modes];
    multiply(&weights, count, &basis.table(0, &places), basis.modes, &mut matrix);
    matrix
}

/// Along each axis, the modes beyond which a plane's sizes add up to less than `negligible`.
fn needed_modes(plane: &[f64], width: usize, negligible: f64) -> [usize; 2] {
    let mut sums = [vec![0.0; plane.len() / width], vec![0.0; width]];
    for (entry, coefficient) in plane.iter().enumerate() {
        sums[0][entry / width] += coefficient.abs();
        sums[1][entry % width] += coefficient.abs();
    }
    sums.map(|sums| {
        let mut dropped = 0.0;
        let is_needed = |sum: &f64| {
            dropped += sum;
            dropped > negligible
        };
        sums.iter().rposition(is_needed).map_or(0, |last| last + 1)
    })
}
