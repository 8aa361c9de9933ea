//! One round: two tracks go through the same intervals.
//!
//! The lead chooses them. The finer track has one node more, more modes and a stricter iteration, and takes the lead's
//! change as its guess. Each carries on from its own end, so that they drift apart as errors grow. The finer is kept,
//! and their distance, which is about the lead's error, bounds its own.

mod attempt;
mod gridding;
mod limits;
pub(super) mod tuning;

use super::arrays::norm;
use super::growth::Growth;
use super::ledger::Ledger;
use super::plan::{Plan, initial_values};
use super::rates::{Rates, Snapshot};
use super::reactions::Reactions;
use super::start::{Fit, least_grid};
use super::store::Store;
use super::track::Track;
use crate::inside::gwrm::limits::{UNDERFLOW, fair_length};
use crate::inside::linalg::scatter;
use crate::inside::result::{Counts, Halt, Listener};
use gridding::{finer_grid, wider};
use tuning::*;

/// What a round is asked.
#[derive(Clone, Copy)]
pub struct Request {
    /// The global error that is wanted.
    pub tol: f64,
    /// That of the lead in each interval.
    pub tolerance: f64,
    /// Operations.
    pub work: f64,
    /// In units of the default.
    pub budget: f64,
}

/// The model is better left to Chebyshev modes and Newton's iteration, which can also name what goes wrong.
pub struct Unsuited;

pub struct March<'a> {
    plan: &'a Plan<'a>,
    request: Request,
    lead: Track<'a>,
    /// `None` once the check has ended.
    finer: Option<Track<'a>>,
    scratch: Vec<Vec<f64>>,
    t: f64,
    h: f64,
    /// At `t`.
    snapshot: Snapshot,
    growth: Growth,
    focus: f64,
    reactions: Reactions,
    /// For each field, the height of a correction over its norm.
    crests: Vec<f64>,
    least_modes: [usize; 2],
    /// The time, the most modes along an axis and the largest size, whenever the grid has grown.
    refinements: Vec<(f64, usize, f64)>,
    stiff_intervals: usize,
    /// For each field, how far its start is from the formula.
    first_misses: Vec<f64>,
    /// The tolerance that intervals are packed to.
    packing: f64,
    /// Those of the last interval, and how often the present one was solved again for its own.
    distances: Vec<f64>,
    retries: usize,
    pub ledger: Ledger,
    pub store: Store,
    pub counts: Counts,
    pub work: f64,
    /// The part of that until the check ended.
    pub checked_work: f64,
    pub caveat: Option<String>,
}

fn norms(state: &[f64], fields: usize) -> Vec<f64> {
    state.chunks_exact(state.len() / fields).map(norm).collect()
}

impl<'a> March<'a> {
    pub fn new(plan: &'a Plan<'a>, request: Request) -> Option<Self> {
        let model = plan.model;
        let fields = plan.fields();
        let [t, _] = model.span();
        let in_space = SPACE_SHARE * request.tolerance;
        let least_modes = least_grid(plan, in_space)?;
        let mut fit = Fit::new(plan, &initial_values(model), t, START_SHARE * in_space)?;

        let mut rates = Rates::new(plan, fit.modes);
        let mut slopes = fit.coefficients.clone();
        rates.evaluate(t, &fit.coefficients, &mut slopes);
        let snapshot = rates.snapshot(t, &fit.coefficients, true)?;
        let mut growth = Growth::default();
        growth.update(plan, &snapshot);
        if growth.is_ill_posed(plan) {
            return None;
        }
        let speeds = norms(&slopes, fields);
        let focus = growth.focus(plan, &snapshot, &speeds);
        if focus < 1.0 {
            fit = Fit::new(plan, &initial_values(model), t, focus * START_SHARE * in_space).unwrap_or(fit);
        }
        let modes = wider(wider(fit.needed, least_modes)?, growth.least_modes(plan))?;
        let nodes = nodes(request.tolerance);
        let finer_modes = finer_grid(plan, nodes, modes)?;

        // The lead starts off by rounding, so that the check sees whether that much would grow.
        let sizes = snapshot.sizes();
        let entries = modes[0] * modes[1];
        let mut state = fit.on(modes);
        for ((entry, mode), noise) in state.iter_mut().enumerate().zip(scatter(0)) {
            *mode += NUDGE.copysign(noise) * sizes[entry / entries] / (entries as f64).sqrt();
        }
        let times = sizes.iter().zip(&speeds).map(|(size, speed)| size / speed).filter(|&time| time > 0.0);
        Some(Self {
            plan,
            request,
            lead: Track::new(plan, nodes, modes, t, state),
            finer: Some(Track::new(plan, nodes + 1, finer_modes, t, fit.on(finer_modes))),
            scratch: Vec::new(),
            t,
            h: times.fold(LONGEST * model.length(), f64::min).max(BRIEF * model.length()) * FIRST_SHARE,
            snapshot,
            growth,
            focus,
            reactions: Reactions::new(plan),
            crests: vec![1.0; fields],
            least_modes,
            refinements: Vec::new(),
            stiff_intervals: 0,
            first_misses: fit.misses,
            packing: request.tol,
            distances: vec![0.0; fields],
            retries: 0,
            ledger: Ledger::new(sizes, request.tol),
            store: Store::new([model.extent(0), model.extent(1)], fields, entries),
            counts: Counts::default(),
            work: 0.0,
            checked_work: 0.0,
            caveat: None,
        })
    }

    /// Gives the reason if a budget ends it early.
    pub fn run(&mut self, listener: &mut Listener) -> Result<Option<Halt>, Unsuited> {
        let [start, end] = self.plan.model.span();
        self.h = self.fitted(self.h);
        while self.t < end {
            if self.h < (SHORTEST * (end - start)).max(fair_length(self.t, end - start)) || self.is_unsuited() {
                return Err(Unsuited);
            }
            match self.attempt() {
                Some(solved) => self.accept(solved),
                None => self.counts.rejected += 1,
            }
            self.count_work();
            listener(self.progress(), &self.store.solution);
            if let Some(halt) = self.check_budgets().filter(|_| self.t < end && self.counts.intervals > 0) {
                return Ok(Some(halt));
            }
        }
        Ok(None)
    }

    fn progress(&self) -> f64 {
        let [start, end] = self.plan.model.span();
        (self.t - start) / (end - start)
    }

    /// A length within all bounds, which leaves no sliver of the span.
    fn fitted(&self, h: f64) -> f64 {
        let [start, end] = self.plan.model.span();
        let h = h.min(LONGEST * (end - start)).min(self.growth.longest_interval());
        let left = end - self.t;
        left / (left / h - STRETCH).ceil().max(1.0)
    }

    /// What a field that ends with `size` may miss by, at a tolerance.
    fn allowed(ledger: &Ledger, tolerance: f64, rounding: f64, field: usize, size: f64) -> f64 {
        (tolerance * ledger.scale(field, size)).max(rounding * ledger.peaks[field].max(size)).max(UNDERFLOW)
    }

    fn all_allowed(&self, tolerance: f64, snapshot: &Snapshot) -> Vec<f64> {
        let allowed = |(field, size)| Self::allowed(&self.ledger, tolerance * self.focus, ROUNDING, field, size);
        snapshot.sizes().into_iter().enumerate().map(allowed).collect()
    }

    fn wanted_sweeps(&self) -> f64 {
        SWEEPS[0] + SWEEPS[1] * digits(self.request.tolerance)
    }

    /// Goes on from the finer track alone, as accurately as a picture needs.
    fn end_check(&mut self) {
        self.count_work();
        let Some(mut finer) = self.finer.take() else { return };
        self.request.tolerance = self.request.tolerance.max(PACKING_SHARE * PICTURE);
        self.packing = self.packing.max(PICTURE);
        let state = finer.values.swap_remove(0);
        self.lead = Track::new(self.plan, nodes(self.request.tolerance), finer.modes, self.t, state);
    }

    fn count_work(&mut self) {
        for track in [&mut self.lead].into_iter().chain(&mut self.finer) {
            self.work += std::mem::take(&mut track.rates.work);
            self.counts.evaluations += std::mem::take(&mut track.evaluations);
        }
        if self.finer.is_some() {
            self.checked_work = self.work;
        }
    }
}
