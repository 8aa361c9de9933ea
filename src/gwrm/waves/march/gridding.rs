//! Keeps the tracks' grids fit for the fields.

use super::March;
use super::tuning::*;
use crate::inside::gwrm::waves::grid::{self, Tails, edge};
use crate::inside::gwrm::waves::plan::Plan;
use crate::inside::gwrm::waves::rates::Snapshot;
use crate::inside::linalg::largest;

/// The grid that checks `modes`, if both fit in memory.
pub(super) fn finer_grid(plan: &Plan, nodes: usize, modes: [usize; 2]) -> Option<[usize; 2]> {
    let finer = [grid::finer(modes[0])?, grid::finer(modes[1])?];
    let numbers = finer[0] * finer[1] * plan.fields() * (ARRAYS_PER_NODE * nodes + OTHER_ARRAYS);
    (numbers <= WORKING_MEMORY).then_some(finer)
}

pub(super) fn wider(a: [usize; 2], b: [usize; 2]) -> Option<[usize; 2]> {
    Some([grid::at_least(a[0].max(b[0]))?, grid::at_least(a[1].max(b[1]))?])
}

impl March<'_> {
    /// The grid that the lead should have, by how much its own falls short, and what each field is likely to lack.
    pub(super) fn judge_grid(&mut self, snapshot: &Snapshot) -> ([usize; 2], f64, Vec<f64>) {
        let allowed = self.all_allowed(SPACE_SHARE * self.request.tolerance, snapshot);
        let own = self.lead.modes;
        let kept = self.finer.as_mut().unwrap_or(&mut self.lead);
        let end = kept.values[kept.rule.nodes()].chunks_exact(kept.entries());
        let tails: Vec<Tails> =
            end.zip(&allowed).map(|(field, &unit)| Tails::new(field, unit, own.map(edge), &mut kept.rates)).collect();
        let least = self.growth.least_modes(self.plan);
        let mut worst: f64 = 0.0;
        let modes = [0, 1].map(|axis| {
            let count = own[axis];
            let excesses = tails.iter().map(|tails| tails.from(axis, edge(count)) + tails.beyond(axis, count));
            let excess = excesses.fold(0.0, f64::max);
            worst = worst.max(excess);
            let enough = tails.iter().map(|tails| tails.count_for(axis, SHRINK_BELOW).unwrap_or(count));
            let wanted = match excess {
                _ if excess > REJECTED => grid::finer(count).unwrap_or(count + 1),
                _ if excess > 1.0 => count + 1,
                _ => enough.max().unwrap_or(count).min(count),
            };
            wanted.max(least[axis])
        });
        let beyond = |(tails, unit): (&Tails, &f64)| unit * tails.beyond(0, own[0]).max(tails.beyond(1, own[1]));
        (modes, worst, tails.iter().zip(&allowed).map(beyond).collect())
    }

    /// False if the grid stays as it is.
    pub(super) fn regrid(&mut self, wanted: [usize; 2]) -> bool {
        let nodes = nodes(self.request.tolerance);
        let grids =
            wider(wanted, self.least_modes).and_then(|modes| Some((modes, finer_grid(self.plan, nodes, modes)?)));
        let own = self.lead.modes;
        let Some((modes, finer_modes)) = grids else {
            let [across, up] = self.finer.as_ref().map_or(own, |finer| finer.modes);
            self.caveat.get_or_insert(format!("the fields have finer detail than {across} × {up} modes can hold"));
            return false;
        };
        if modes == own {
            return false;
        } else if modes[0] > own[0] || modes[1] > own[1] {
            self.refinements.push((self.progress(), modes[0].max(modes[1]), largest(&self.snapshot.sizes())));
        }
        self.lead.regrid(modes);
        self.finer.iter_mut().for_each(|finer| finer.regrid(finer_modes));
        true
    }
}
