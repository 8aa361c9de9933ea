//! What the reader took for granted, and a solution may come to break.

use super::fields::Fields;
use super::numbers::{ANCHOR, Floating};
use crate::inside::gwrm::interval::Interval;
use crate::inside::gwrm::systems::system::Review;
use crate::inside::linalg::largest;
use crate::inside::model::readable;
use crate::inside::result::Halt;

/// A breach is real above this many times the tolerance, within these bounds.
const CLEAR_OF_ERROR: f64 = 100.0;
const BREACHES: [f64; 2] = [1e-8, 1e-2];
/// The time at which a flow turns is found within this share of the span.
const SHORT: f64 = 1e-4;

impl Fields<'_> {
    fn least_breach(&self) -> f64 {
        (CLEAR_OF_ERROR * self.settings.tolerance).clamp(BREACHES[0], BREACHES[1])
    }

    /// A floating field exists only if its sources and the flux through its sides cancel.
    pub(super) fn check_balance(&self, rows: &[f64], lanes: usize) -> Result<(), Halt> {
        let (numbers, block) = (&self.operator.numbers, self.operator.space.grid.entries() * lanes);
        for &Floating { field, unit } in &numbers.floating {
            let own = &rows[field * block..][..block];
            let excess = ANCHOR * unit * largest(&numbers.mean.of(own, lanes));
            let terms = self.operator.interior.largest_term(field).max(unit * largest(own));
            if excess > terms * if self.is_unresolved { BREACHES[1] } else { self.least_breach() } {
                let name = &self.model.unknowns[field].name;
                let mend = "Subtract their mean, or fix its value on a side";
                return Err(Halt::because(format!(
                    "`{name}` has no solution, since its sources do not cancel, and nothing can leave the domain. {mend}"
                )));
            }
        }
        Ok(())
    }

    /// An end with no condition must let nothing in.
    pub(super) fn check_outlets(&mut self, interval: &Interval) -> Result<Review, Halt> {
        let least = self.least_breach() / self.model.length();
        let space = &self.operator.space;
        for (outlet, site) in self.couplings.outlets.iter().zip(&mut self.outlets) {
            site.set_times(space, &interval.times);
            site.evaluate(space, &interval.values);
            if site.outputs.iter().any(|&inflow| inflow > least * space.length(outlet.axis)) {
                if interval.h.abs() > SHORT * self.model.length() {
                    return Ok(Review::TooLong);
                }
                let name = &self.model.space[outlet.axis].name;
                let place = readable(self.model.extent(outlet.axis)[outlet.side]);
                return Err(Halt::because(format!(
                    "the flow turns to enter at {name} = {place}, which has no boundary condition"
                )));
            }
        }
        Ok(Review::Unchanged)
    }
}
