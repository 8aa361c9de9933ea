//! What ends a march early: a budget, or signs that these modes do not suit the model after all.

use super::March;
use super::tuning::*;
use crate::inside::gwrm::limits::LARGEST_VALUE;
use crate::inside::linalg::largest;
use crate::inside::result::{Halt, MEMORY_BUDGET};

impl March<'_> {
    pub(super) fn check_budgets(&mut self) -> Option<Halt> {
        let super::Request { work, budget, .. } = self.request;
        let intervals = self.counts.intervals;
        let filled = self.store.size as f64 / (MEMORY_BUDGET * budget.min(MOST_MEMORY_BUDGETS));
        if filled > CROWDED.max(self.progress()) && self.packing < PICTURE && budget >= 1.0 {
            self.packing = PICTURE;
            self.caveat = Some("the rest is kept with fewer digits, to fit in memory".into());
        }
        if self.work > work {
            Some(Halt::budget(format!("the budget for work is used up, after {intervals} intervals")))
        } else if filled > 1.0 {
            let cause = format!("the budget for memory is used up, after {intervals} intervals");
            Some(Halt { cause, out_of_budget: budget < MOST_MEMORY_BUDGETS })
        } else {
            None
        }
    }

    pub(super) fn is_unsuited(&self) -> bool {
        let size = largest(&self.snapshot.sizes());
        let is_stiff = self.stiff_intervals > MOST_STIFF_INTERVALS
            && self.lead.modes.iter().all(|&count| count <= SMALL_GRID)
            && self.work > self.progress() * STIFF_BUDGET * self.request.work;
        is_stiff || size > LARGEST_VALUE || self.growth.is_ill_posed(self.plan) || self.nears_a_singularity()
    }

    /// Whether the grid has suddenly doubled, while the fields have too or while nothing damps its shortest waves.
    fn nears_a_singularity(&self) -> bool {
        let Some(&(now, count, size)) = self.refinements.last().filter(|last| last.1 >= LARGE_GRID) else {
            return false;
        };
        let Some(&(then, _, earlier_size)) = self.refinements.iter().rfind(|earlier| 2 * earlier.1 <= count) else {
            return false;
        };
        let shortest = self.lead.rates.transform.bases().map(|basis| basis.wavenumber(basis.modes));
        let terms = self.plan.linearized(&self.snapshot.middles);
        let diffusion = terms.iter().filter(|term| term.field == term.by && term.powers != [0, 0]);
        let damping = -diffusion.map(|term| term.at(shortest)).sum::<f64>() * now * self.plan.model.length();
        now - then < SUDDEN * now && (size > 2.0 * earlier_size || damping < 1.0)
    }
}
