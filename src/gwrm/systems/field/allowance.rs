//! The error that a number may have. Its own size is no guide where it is zero by symmetry, or has only begun to grow.

use super::basis::stretch;
use super::fields::Fields;
use crate::inside::linalg::largest;
use crate::inside::model::Role;

/// A number with a rate may miss by this share of what the errors in that rate could add up to.
const SHARE_OF_INHERITED: f64 = 1e-6;
/// The check takes an unknown for noise up to some hundred times what it is told.
const SHARE_OF_ERROR: f64 = 1e-2;

impl Fields<'_> {
    /// How much a number or its rate changes when the other unknowns do by `changes`, over `widths` along each axis.
    fn inherited(&self, number: usize, changes: &[f64], widths: [f64; 2]) -> f64 {
        let operator = &self.operator;
        let own = operator.interior.all_slopes().filter(|&(root, (by, _), _)| root == number && by != number);
        let terms = own.map(|(_, (by, [x, y]), slopes)| {
            largest(slopes) * stretch(widths[0], x) * stretch(widths[1], y) * changes[by]
        });
        let measured = operator.numbers.measured.iter().find(|measured| measured.row == number);
        terms.sum::<f64>() * measured.map_or(1.0, |measured| measured.functional.of_one(&operator.space.grid).abs())
    }

    /// The measured numbers come first, since the others read them.
    fn numbers(&self) -> impl Iterator<Item = usize> + use<> {
        let rows = self.operator.numbers.rows.clone();
        let first_measured = rows.end - self.couplings.measured();
        (first_measured..rows.end).chain(rows.start..first_measured)
    }

    /// Raises what the numbers may miss by in an interval of length `h`, and their `weights`.
    pub(super) fn allow_for_numbers(&mut self, h: f64, weights: &mut [f64]) {
        let space = &self.operator.space;
        let narrowest = (0..space.grid.subdomains()).map(|j| space.width(j)).fold(f64::INFINITY, f64::min);
        let ripples = [narrowest / space.grid.modes[0] as f64, space.length(1) / space.grid.modes[1] as f64];
        for number in self.numbers() {
            let share = if self.couplings.roles[number] == Role::Number { SHARE_OF_INHERITED * h.abs() } else { 1.0 };
            self.allowed[number] = self.allowed[number].max(share * self.inherited(number, &self.allowed, ripples));
            weights[number * space.grid.entries()..][..space.grid.entries()].fill(self.allowed[number]);
        }
    }

    /// For each unknown, the size below which it may be nothing but the others' errors. A measured number that the text
    /// does not name is no result, and is checked only through those that read it.
    pub(super) fn noise(&mut self) -> Vec<f64> {
        let mut noise = std::mem::take(&mut self.sizes.noise);
        let mut errors: Vec<f64> = self.sizes.reaches.iter().map(|reach| self.settings.tolerance * reach).collect();
        let lengths = [0, 1].map(|axis| self.operator.space.length(axis));
        for number in self.numbers() {
            let role = &self.couplings.roles[number];
            let time = if *role == Role::Number { self.model.length() } else { 1.0 };
            errors[number] = time * self.inherited(number, &errors, lengths);
            noise[number] = match role {
                Role::Measured { is_named: false, .. } => f64::INFINITY,
                _ => SHARE_OF_ERROR * errors[number],
            };
        }
        noise
    }
}
