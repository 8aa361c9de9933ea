//! Newton systems of a model with couplings.
//!
//! The fields' own solver leaves the numbers out. They border its matrix, and are found from their Schur complement. In
//! a plane that solver is approximate, and no shorter interval makes up for that where a field has no rate, so GMRES does.

use super::fields::Fields;
use super::functional::constant_terms;
use super::krylov::{Effort, gmres};
use crate::inside::linalg::{ComplexPair, Condensed};

/// A pair of shifts takes this many numbers in a row.
const CELL: usize = 4;

#[derive(Default)]
pub struct Border {
    shifts: Vec<ComplexPair>,
    /// For each number, how all unknowns change with it while the fields' equations hold.
    responses: Vec<Vec<f64>>,
    /// For each pair of shifts.
    complements: Vec<Condensed>,
}

fn cell(rows: &[f64], start: usize, pair: usize) -> ComplexPair {
    ComplexPair::load(rows[start..].as_chunks().0[pair])
}

impl Fields<'_> {
    fn width(&self) -> usize {
        CELL * self.border.shifts.len()
    }

    /// Where each number's row starts.
    fn number_starts(&self) -> Vec<usize> {
        let block = self.operator.space.grid.entries() * self.width();
        self.operator.numbers.rows.clone().map(|number| number * block).collect()
    }

    /// `(mass - s J) rows`.
    fn product(&mut self, rows: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; rows.len()];
        self.operator.changes(rows, self.width(), &mut product);
        let shifts = &self.border.shifts;
        for (k, (change, &value)) in product.as_chunks_mut().0.iter_mut().zip(rows.as_chunks().0).enumerate() {
            let kept = ComplexPair::load(value).scaled(self.operator.mass[k / shifts.len()]);
            *change = (kept - shifts[k % shifts.len()] * ComplexPair::load(*change)).store();
        }
        product
    }

    /// Solves for the fields, and sets the numbers to zero.
    fn solve_with_numbers_held(&mut self, rows: &mut [f64]) {
        let width = self.width();
        self.solve_fields(rows);
        let (numbers, grid) = (&self.operator.numbers, &self.operator.space.grid);
        numbers.level(grid, rows, width);
        rows[numbers.rows.start * grid.entries() * width..].fill(0.0);
    }

    /// After the fields' own solver has been factored.
    pub(super) fn factor_border(&mut self, shifts: &[ComplexPair]) {
        shifts.clone_into(&mut self.border.shifts);
        self.border.responses.clear();
        let (width, starts, grid) = (self.width(), self.number_starts(), self.operator.space.grid.clone());
        let mut images = Vec::new();
        for number in self.operator.numbers.rows.clone() {
            let set = |rows: &mut [f64], value: f64| {
                for start in constant_terms(&grid, number, width) {
                    rows[start..][..width].as_chunks_mut().0.fill(ComplexPair::ONE.scaled(value).store());
                }
            };
            let mut response = vec![0.0; self.operator.mass.len() * width];
            set(&mut response, -1.0);
            response = self.product(&response);
            self.solve_with_numbers_held(&mut response);
            set(&mut response, 1.0);
            images.push(self.product(&response));
            self.border.responses.push(response);
        }
        let units = vec![1.0; starts.len()];
        self.border.complements.resize_with(if starts.is_empty() { 0 } else { shifts.len() }, Condensed::default);
        for (pair, complement) in self.border.complements.iter_mut().enumerate() {
            let entries = starts.iter().flat_map(|&start| images.iter().map(move |image| cell(image, start, pair)));
            complement.factor(entries, &units, &mut Vec::new());
        }
    }

    fn precondition(&mut self, rows: &mut [f64]) {
        let (starts, pairs) = (self.number_starts(), self.border.shifts.len());
        let wanted: Vec<Vec<ComplexPair>> =
            (0..pairs).map(|pair| starts.iter().map(|&start| cell(rows, start, pair)).collect()).collect();
        self.solve_with_numbers_held(rows);
        if starts.is_empty() {
            return;
        }
        let image = self.product(rows);
        let mut amounts = vec![ComplexPair::default(); starts.len()];
        for (pair, mut right) in wanted.into_iter().enumerate() {
            right.iter_mut().zip(&starts).for_each(|(right, &start)| *right = *right - cell(&image, start, pair));
            self.border.complements[pair].solve(&mut right, &mut amounts);
            for (response, &amount) in self.border.responses.iter().zip(&amounts) {
                for (value, &change) in
                    rows.as_chunks_mut().0.iter_mut().zip(response.as_chunks().0).skip(pair).step_by(pairs)
                {
                    *value = (ComplexPair::load(*value) + amount * ComplexPair::load(change)).store();
                }
            }
        }
    }

    pub(super) fn solve_coupled(&mut self, rows: &mut [f64], effort: Effort) {
        self.precondition(rows);
        if !self.operator.space.is_plane() {
            return;
        }
        // Each field counts by its own size.
        let block = self.operator.space.grid.entries() * self.width();
        let units = self.sizes.units();
        let rescale = |rows: &mut [f64], is_to_units: bool| {
            for (field, unit) in rows.chunks_exact_mut(block).zip(&units) {
                let factor = if is_to_units { 1.0 / unit } else { *unit };
                field.iter_mut().for_each(|value| *value *= factor);
            }
        };
        rescale(rows, true);
        let steps = gmres(rows, effort, |direction| {
            let mut direction = direction.to_vec();
            rescale(&mut direction, false);
            let mut image = self.product(&direction);
            self.precondition(&mut image);
            rescale(&mut image, true);
            image
        });
        rescale(rows, false);
        self.operator.work += (2 * steps * steps * rows.len()) as u64;
    }
}
