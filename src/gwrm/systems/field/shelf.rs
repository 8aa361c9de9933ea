//! The factors of a line's subdomains, kept for others with the same Jacobian.
//!
//! Where the coefficients are constant, that depends on the width alone. A grid that follows a kink has many
//! subdomains of few widths, and factoring each anew would be most of the work.

use crate::inside::linalg::{ComplexPair, Condensed, largest};

/// The iteration makes up for entries that differ by less than this share.
const ALIKE: f64 = 1e-7;
const ROUNDING: f64 = 1e-13;
const MOST_KEPT: usize = 40;

#[derive(Default)]
pub struct Shelf {
    pub is_open: bool,
    shifts: Vec<f64>,
    kept: Vec<Kept>,
}

struct Kept {
    jacobian: Vec<f64>,
    /// What its entries may differ by, however small they are.
    noise: f64,
    /// For each shift.
    factors: Vec<Condensed>,
}

fn are_alike(first: &[f64], second: &[f64], noise: f64) -> bool {
    first.len() == second.len() && first.iter().zip(second).all(|(a, b)| (a - b).abs() <= ALIKE * a.abs() + noise)
}

impl Shelf {
    /// Forgets what was factored for other shifts, and all if there is no more room.
    pub fn turn_to(&mut self, shifts: &[ComplexPair]) {
        if !self.is_open {
            return;
        }
        let shifts: Vec<f64> = shifts.iter().flat_map(|shift| shift.store()).collect();
        if !are_alike(&shifts, &self.shifts, 0.0) || self.kept.len() == MOST_KEPT {
            self.kept.clear();
            self.shifts = shifts;
        }
    }

    pub fn find(&self, jacobian: &[f64]) -> Option<&[Condensed]> {
        self.kept.iter().find(|kept| are_alike(&kept.jacobian, jacobian, kept.noise)).map(|kept| &kept.factors[..])
    }

    pub fn keep<'a>(&mut self, jacobian: &[f64], factors: impl Iterator<Item = &'a Condensed>) {
        if self.is_open && self.kept.len() < MOST_KEPT {
            let noise = ROUNDING * largest(jacobian);
            self.kept.push(Kept { jacobian: jacobian.to_vec(), noise, factors: factors.cloned().collect() });
        }
    }
}
