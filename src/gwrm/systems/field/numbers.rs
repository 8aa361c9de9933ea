//! The parts of the equations that reach over the whole domain: numbers beside the fields, and the mean of a field that
//! floats.
//!
//! A number is held as a field that is the same everywhere, so that it is stored, checked and drawn as one.

use super::functional::{Functional, Over, constant_terms};
use super::site::Site;
use super::space::Space;
use crate::inside::linalg::largest;
use crate::inside::model::{Model, Reach, Role};
use crate::inside::result::Grid;

/// A floating field's equation gains its mean times this, in units of its slowest mode. Whatever keeps that equation
/// from having a solution then shows in the mean, and only this much weaker.
pub const ANCHOR: f64 = 1e3;
/// Newton's systems take the field itself times this in its place, which keeps them local.
pub const LOCAL_ANCHOR: f64 = 1e-2;

pub struct Measured {
    pub row: usize,
    over: [Over; 2],
    pub functional: Functional,
}

pub struct Floating {
    pub field: usize,
    /// About the rate of its slowest mode.
    pub unit: f64,
}

pub struct Numbers {
    /// Among the unknowns.
    pub rows: std::ops::Range<usize>,
    pub measured: Vec<Measured>,
    pub floating: Vec<Floating>,
    pub mean: Functional,
}

impl Numbers {
    pub fn new(model: &Model, roles: &[Role]) -> Self {
        let mut numbers = Self {
            rows: roles.iter().filter(|role| role.is_field()).count()..roles.len(),
            measured: Vec::new(),
            floating: Vec::new(),
            mean: Functional::default(),
        };
        for (row, role) in roles.iter().enumerate() {
            match role {
                Role::Constrained { floats: true } => numbers.floating.push(Floating { field: row, unit: 1.0 }),
                Role::Measured { reaches, .. } => {
                    let values = model.values_at(f64::NAN, &[]);
                    let over = [0, 1].map(|axis| match reaches.get(axis) {
                        Some(Reach::At(place)) => Over::Point(values[place.index()]),
                        Some(Reach::Between(ends)) => Over::Range(ends.map(|end| values[end.index()])),
                        None => Over::Mean,
                    });
                    numbers.measured.push(Measured { row, over, functional: Functional::default() });
                }
                _ => {}
            }
        }
        numbers
    }

    pub fn set_grid(&mut self, grid: &Grid) {
        self.measured.iter_mut().for_each(|measured| measured.functional = Functional::new(grid, measured.over));
        if !self.floating.is_empty() {
            self.mean = Functional::new(grid, [Over::Mean; 2]);
        }
    }

    pub fn linearize(&mut self, space: &Space, interior: &Site) {
        let length = space.length(0).max(if space.is_plane() { space.length(1) } else { 0.0 });
        for Floating { field, unit } in &mut self.floating {
            let own = interior.all_slopes().filter(|&(root, (by, _), _)| root == *field && by == *field);
            let rates = own.map(|(_, (_, [x, y]), slopes)| largest(slopes) / libm::pow(length, f64::from(x + y)));
            *unit = Some(rates.fold(0.0, f64::max)).filter(|rate| rate.is_normal()).unwrap_or(1.0);
        }
    }

    /// Turns the series of the numbers' expressions into their rates or residuals, and anchors the floating fields. This
    /// is linear in both arguments.
    pub fn complete(&self, grid: &Grid, rows: &[f64], lanes: usize, rates: &mut [f64]) {
        let block = grid.entries() * lanes;
        for number in self.rows.clone() {
            let own = &mut rates[number * block..][..block];
            let rate = match self.measured.iter().find(|measured| measured.row == number) {
                Some(measured) => {
                    let values = measured.functional.of(own, lanes).into_iter().zip(&rows[number * block..]);
                    values.map(|(wanted, value)| wanted - value).collect()
                }
                None => own[..lanes].to_vec(),
            };
            own.fill(0.0);
            constant_terms(grid, number, lanes).for_each(|start| rates[start..][..lanes].copy_from_slice(&rate));
        }
        for &Floating { field, unit } in &self.floating {
            let means = self.mean.of(&rows[field * block..], lanes);
            for start in constant_terms(grid, field, lanes) {
                rates[start..].iter_mut().zip(&means).for_each(|(rate, mean)| *rate -= ANCHOR * unit * mean);
            }
        }
    }

    /// What Newton's systems add to a field's derivative by itself.
    pub fn local_anchor(&self, field: usize) -> f64 {
        self.floating.iter().find(|floating| floating.field == field).map_or(0.0, |own| -LOCAL_ANCHOR * own.unit)
    }

    /// Makes up for that in a solution. A constant is an eigenvector with either anchor.
    pub fn level(&self, grid: &Grid, rows: &mut [f64], lanes: usize) {
        for &Floating { field, .. } in &self.floating {
            let means = self.mean.of(&rows[field * grid.entries() * lanes..], lanes);
            for start in constant_terms(grid, field, lanes) {
                rows[start..]
                    .iter_mut()
                    .zip(&means)
                    .for_each(|(row, mean)| *row -= (1.0 - LOCAL_ANCHOR / ANCHOR) * mean);
            }
        }
    }

    /// Copies each number from its first subdomain to the others. An event changes only the first.
    pub fn spread(&self, grid: &Grid, state: &mut [f64]) {
        for number in self.rows.clone() {
            let value = state[number * grid.entries()];
            constant_terms(grid, number, 1).for_each(|row| state[row] = value);
        }
    }
}
