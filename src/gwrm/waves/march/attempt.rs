//! One interval: solved by both tracks, judged, and kept.

use super::tuning::*;
use super::{March, norms};
use crate::inside::gwrm::waves::arrays::norm;
use crate::inside::gwrm::waves::grid;
use crate::inside::gwrm::waves::rates::Snapshot;
use crate::inside::gwrm::waves::track::{Goal, Track};

/// An interval that both tracks have solved.
pub(super) struct Solved {
    sweeps: usize,
    snapshot: Snapshot,
    /// The lead's last coefficient in time over what it may be.
    excess: f64,
    /// The grid for the next interval.
    modes: [usize; 2],
    /// For each field, what the finer grid is likely to lack.
    beyond: Vec<f64>,
    /// For each field, between the tracks. `None` if there is only one.
    distances: Option<Vec<f64>>,
}

impl March<'_> {
    fn sweep(&mut self, is_finer: bool) -> Option<usize> {
        let tolerance = SWEEP_SHARES[usize::from(is_finer)] * self.request.tolerance * self.focus;
        let goal = Goal {
            symbol: &self.plan.linearized(&self.snapshot.middles),
            allowed: &|field, size| {
                let crest = self.crests[field];
                Self::allowed(&self.ledger, tolerance / crest, SWEEP_ROUNDING, field, size)
            },
            most_sweeps: (REJECTED * self.wanted_sweeps()) as usize,
        };
        let track = match &mut self.finer {
            Some(finer) if is_finer => {
                finer.follow(&self.lead);
                finer
            }
            _ => &mut self.lead,
        };
        track.solve(self.t, self.h, &goal, &mut self.scratch)
    }

    /// Solves the interval, or else prepares another attempt.
    pub(super) fn attempt(&mut self) -> Option<Solved> {
        let solved = self.sweep(false).and_then(|sweeps| {
            let end = &self.lead.values[self.lead.rule.nodes()];
            Some((sweeps, self.lead.rates.snapshot(self.t + self.h, end, true)?))
        });
        let Some((sweeps, snapshot)) = solved else { return self.fail() };
        let excess = self.excess_in_time(&snapshot);
        self.growth.update(self.plan, &snapshot);
        if excess > REJECTED {
            return self.shorten(self.factor_for(excess).max(LEAST_FACTOR));
        } else if self.h > REJECTED * self.growth.longest_interval()
            || self.reactions.hide_something(self.plan, &self.snapshot.ranges, &snapshot.ranges)
        {
            return self.shorten(AFTER_FAILURE);
        } else if self.finer.is_some() && self.sweep(true).is_none() {
            return self.fail();
        }
        let (modes, in_space, beyond) = self.judge_grid(&snapshot);
        if in_space > REJECTED && self.regrid(modes) {
            return None;
        }
        let distances = self.distances();
        if distances.as_ref().is_some_and(|distances| self.have_parted(distances, &snapshot)) {
            self.retries += 1;
            // Harmonics that skip the edge of a grid show only here.
            let wider = self.lead.modes.map(|count| grid::finer(count).unwrap_or(count));
            if excess > in_space {
                return self.shorten(MOST_FACTOR);
            } else if self.regrid(wider) {
                return None;
            }
        }
        Some(Solved { sweeps, snapshot, excess, modes, beyond, distances })
    }

    /// Whether tracks that were close are much further apart than an interval should leave them.
    fn have_parted(&self, distances: &[f64], snapshot: &Snapshot) -> bool {
        let allowed = self.all_allowed(self.request.tolerance, snapshot);
        let fields = || distances.iter().zip(&self.distances).zip(&allowed);
        let were_close = fields().all(|((_, last), allowed)| last < allowed);
        let is_apart = fields().any(|((now, last), allowed)| now - DRIFT * last > PARTING_SHARE * allowed);
        self.retries < MOST_RETRIES && were_close && is_apart
    }

    fn fail(&mut self) -> Option<Solved> {
        self.h = self.fitted(AFTER_FAILURE * self.h);
        self.lead.rest();
        None
    }

    fn shorten(&mut self, factor: f64) -> Option<Solved> {
        let h = self.fitted(factor.min(MOST_FACTOR) * self.h);
        let rule = &self.lead.rule;
        let matrix: Vec<Vec<f64>> = rule.fractions.iter().map(|fraction| rule.at(fraction * h / self.h)).collect();
        self.lead.guess(&matrix);
        self.h = h;
        None
    }

    fn factor_for(&self, excess: f64) -> f64 {
        SAFETY * libm::pow(excess, -1.0 / self.lead.rule.nodes() as f64)
    }

    fn excess_in_time(&mut self, snapshot: &Snapshot) -> f64 {
        let is_brief = self.h <= BRIEF * self.plan.model.length();
        let mut last = vec![0.0; self.lead.entries()];
        let mut excess: f64 = 0.0;
        for (field, allowed) in self.all_allowed(TIME_SHARE * self.request.tolerance, snapshot).iter().enumerate() {
            self.lead.mix(&self.lead.rule.series[self.lead.rule.nodes()], field, &mut last);
            let height = self.lead.rates.height(&last);
            self.crests[field] = (height / norm(&last)).max(1.0);
            if !(is_brief && self.ledger.peaks[field] == 0.0) {
                excess = excess.max(height / allowed);
            }
        }
        excess
    }

    /// For each field, the largest distance between the tracks, at the end and where the lead has no node.
    fn distances(&mut self) -> Option<Vec<f64>> {
        let finer = self.finer.as_mut()?;
        let lead = &self.lead;
        let between = 0.5 * (lead.rule.fractions[1] + lead.rule.fractions[2]);
        let mut own = vec![0.0; lead.entries()];
        let mut difference = vec![0.0; finer.entries()];
        let mut distance = |field: usize, fraction: f64| {
            lead.mix(&lead.rule.at(fraction), field, &mut own);
            finer.mix(&finer.rule.at(fraction), field, &mut difference);
            grid::add(-1.0, &own, lead.modes, &mut difference, finer.modes);
            finer.rates.height(&difference)
        };
        Some((0..self.plan.fields()).map(|field| distance(field, between).max(distance(field, 1.0))).collect())
    }

    pub(super) fn accept(&mut self, Solved { sweeps, snapshot, excess, modes, beyond, distances }: Solved) {
        let [_, last] = self.plan.model.span();
        let end = if self.h >= last - self.t { last } else { self.t + self.h };
        self.distances = distances.clone().unwrap_or_default();
        self.retries = 0;
        let mut misses = distances;
        let allowed = self.all_allowed(PACKING_SHARE * self.packing, &snapshot);
        let losses = self.store.keep(self.finer.as_mut().unwrap_or(&mut self.lead), [self.t, end], sweeps, &allowed);
        for (field, miss) in misses.iter_mut().flatten().enumerate() {
            *miss += losses[field] + beyond[field] + std::mem::take(&mut self.first_misses[field]);
        }
        self.ledger.note(self.t, &snapshot.sizes(), misses);
        self.counts.intervals += 1;
        self.counts.iterations += sweeps;
        self.stiff_intervals += usize::from(excess < STIFF);
        self.t = end;
        self.snapshot = snapshot;
        if self.t == last {
            return;
        }

        let speeds = norms(&self.lead.slopes[self.lead.rule.nodes()], self.plan.fields());
        self.focus = self.growth.focus(self.plan, &self.snapshot, &speeds);
        let by_sweeps = 1.0 + GROWTH_PER_SPARE_SWEEP * (self.wanted_sweeps() - sweeps as f64);
        let h = self.fitted(self.h * self.factor_for(excess).min(by_sweeps).clamp(AFTER_FAILURE, MOST_GROWTH));
        self.lead.guess(&self.lead.rule.continuation(h / self.h, self.lead.rule.nodes().div_ceil(2)));
        self.h = h;
        self.finer.iter_mut().for_each(Track::advance);
        if self.ledger.last_error() > SATURATED.max(self.request.tol) && self.progress() > SETTLING {
            self.end_check();
        }
        self.regrid(modes);
    }
}
