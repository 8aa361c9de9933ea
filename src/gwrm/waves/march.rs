//! One round: two tracks go through the same intervals.
//!
//! The lead chooses them. The finer track has one node more, more modes and a stricter iteration, and takes the lead's
//! change as its guess. Each carries on from its own end, so that they drift apart as errors grow. The finer is kept,
//! and their distance, which is about the lead's error, bounds its own.

use super::arrays::{norm, scatter};
use super::grid::{self, Tails, edge};
use super::growth::Growth;
use super::ledger::Ledger;
use super::plan::{Plan, initial_values};
use super::rates::{Rates, Snapshot};
use super::reactions::Reactions;
use super::start::{Fit, least_grid};
use super::store::Store;
use super::track::{Goal, Track};
use crate::inside::gwrm::limits::{LARGEST_VALUE, UNDERFLOW, fair_length};
use crate::inside::linalg::largest;
use crate::inside::result::{Counts, Halt, Listener, MEMORY_BUDGET};

/// The shares of the tolerance that go to the lead's last coefficient in time, to the edge of its grid, to its sweeps,
/// to those of the finer track, and to packing. Empirical.
const TIME_SHARE: f64 = 1.0;
const SPACE_SHARE: f64 = 0.4;
const SWEEP_SHARES: [f64; 2] = [0.05, 0.008];
const PACKING_SHARE: f64 = 0.25;
/// No error is asked to be smaller than this share of a field's peak, and no sweep's than the second.
pub const ROUNDING: f64 = 2e-14;
const SWEEP_ROUNDING: f64 = 1e-15;
/// A picture needs this tolerance.
const PICTURE: f64 = 1e-2;
/// Nodes, and the sweeps that an interval should take: a least number, and more for each digit. Empirical.
const NODES: [f64; 2] = [1.7, 0.7];
const SWEEPS: [f64; 2] = [4.0, 0.7];
const FEWEST_NODES: usize = 3;
/// An interval is solved again if it misses a bound by this factor.
const REJECTED: f64 = 2.0;
/// Factors on an interval's length: the margin, the most, after too many sweeps, and after a failure.
const SAFETY: f64 = 0.9;
const MOST_GROWTH: f64 = 2.0;
const GROWTH_PER_SPARE_SWEEP: f64 = 0.12;
const AFTER_FAILURE: f64 = 0.5;
/// Shares of the span: the longest interval, one in which a field may rise from zero as it likes, and the shortest.
const LONGEST: f64 = 0.125;
const BRIEF: f64 = 1e-7;
const SHORTEST: f64 = 1e-10;
/// A grid shrinks if the edge of a smaller one is below this share of what it may be.
const SHRINK_BELOW: f64 = 0.1;
/// The check ends once the tracks are this far apart, but not within the second share of the span.
pub const SATURATED: f64 = 0.1;
const SETTLING: f64 = 1e-3;
/// Numbers that the tracks may hold: 200 MB. Each entry takes the second for each node, and the third besides.
const WORKING_MEMORY: usize = 25_000_000;
const ARRAYS_PER_NODE: usize = 5;
const OTHER_ARRAYS: usize = 10;
/// A larger budget raises the memory for the solution up to this many times.
const MOST_MEMORY_BUDGETS: f64 = 4.0;
/// From this share of that memory on, a solution that would not fit is kept only as a picture.
const CROWDED: f64 = 0.6;
/// An interval is stiff if its last coefficient is below this share of what it may be. Newton's iteration is
/// better after the second number of them, if the grid has at most the third number of modes along an axis.
const STIFF: f64 = 1e-3;
const MOST_STIFF_INTERVALS: usize = 500;
const SMALL_GRID: usize = 64;
/// A singularity is near if a grid of this many modes has doubled within the second share of the time so far.
const LARGE_GRID: usize = 200;
const SUDDEN: f64 = 0.1;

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

/// An interval that both tracks have solved.
struct Solved {
    sweeps: usize,
    snapshot: Snapshot,
    /// The lead's last coefficient in time over what it may be.
    excess: f64,
    /// The grid for the next interval.
    modes: [usize; 2],
    /// For each field, what the finer grid is likely to lack.
    beyond: Vec<f64>,
}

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
    packing: f64,
    pub ledger: Ledger,
    pub store: Store,
    pub counts: Counts,
    pub work: f64,
    /// The part of that until the check ended.
    pub checked_work: f64,
    pub caveat: Option<String>,
}

pub fn digits(tolerance: f64) -> f64 {
    -libm::log10(tolerance)
}

fn nodes(tolerance: f64) -> usize {
    FEWEST_NODES.max((NODES[0] + NODES[1] * digits(tolerance)) as usize)
}

/// The grid that checks `modes`, if both fit in memory.
fn finer_grid(plan: &Plan, nodes: usize, modes: [usize; 2]) -> Option<[usize; 2]> {
    let finer = [grid::finer(modes[0])?, grid::finer(modes[1])?];
    let numbers = finer[0] * finer[1] * plan.fields() * (ARRAYS_PER_NODE * nodes + OTHER_ARRAYS);
    (numbers <= WORKING_MEMORY).then_some(finer)
}

fn wider(a: [usize; 2], b: [usize; 2]) -> Option<[usize; 2]> {
    Some([grid::at_least(a[0].max(b[0]))?, grid::at_least(a[1].max(b[1]))?])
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
        let mut fit = Fit::new(plan, &initial_values(model), t, in_space)?;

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
            fit = Fit::new(plan, &initial_values(model), t, focus * in_space).unwrap_or(fit);
        }
        let modes = wider(wider(fit.needed, least_modes)?, growth.least_modes(plan))?;
        let nodes = nodes(request.tolerance);
        let finer_modes = finer_grid(plan, nodes, modes)?;

        // The lead starts off by rounding, so that the check sees whether that much would grow.
        let sizes = snapshot.sizes();
        let entries = modes[0] * modes[1];
        let mut state = fit.on(modes);
        for ((entry, mode), noise) in state.iter_mut().enumerate().zip(scatter()) {
            *mode += noise * f64::EPSILON * sizes[entry / entries] / (entries as f64).sqrt();
        }
        let times = sizes.iter().zip(&speeds).map(|(size, speed)| size / speed).filter(|&time| time > 0.0);
        Some(Self {
            plan,
            request,
            lead: Track::new(plan, nodes, modes, t, state),
            finer: Some(Track::new(plan, nodes + 1, finer_modes, t, fit.on(finer_modes))),
            scratch: Vec::new(),
            t,
            h: times.fold(LONGEST * model.length(), f64::min).max(BRIEF * model.length()) * AFTER_FAILURE,
            snapshot,
            growth,
            focus,
            reactions: Reactions::new(plan),
            crests: vec![2.0; fields],
            least_modes,
            refinements: Vec::new(),
            stiff_intervals: 0,
            first_misses: fit.misses,
            packing: request.tol,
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
        left / (SAFETY * left / h).ceil().max((left / h).floor()).max(1.0)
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
    fn attempt(&mut self) -> Option<Solved> {
        let solved = self.sweep(false).and_then(|sweeps| {
            let end = &self.lead.values[self.lead.rule.nodes()];
            Some((sweeps, self.lead.rates.snapshot(self.t + self.h, end, true)?))
        });
        let Some((sweeps, snapshot)) = solved else { return self.fail() };
        let excess = self.excess_in_time(&snapshot);
        self.growth.update(self.plan, &snapshot);
        if excess > REJECTED {
            return self.shorten(self.factor_for(excess).max(AFTER_FAILURE * AFTER_FAILURE));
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
        Some(Solved { sweeps, snapshot, excess, modes, beyond })
    }

    fn fail(&mut self) -> Option<Solved> {
        self.h = self.fitted(AFTER_FAILURE * self.h);
        self.lead.rest();
        None
    }

    fn shorten(&mut self, factor: f64) -> Option<Solved> {
        let h = self.fitted(factor.min(SAFETY * SAFETY) * self.h).min(SAFETY * self.h);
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

    /// The grid that the lead should have, by how much its own falls short, and [`Solved::beyond`].
    fn judge_grid(&mut self, snapshot: &Snapshot) -> ([usize; 2], f64, Vec<f64>) {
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
    fn regrid(&mut self, wanted: [usize; 2]) -> bool {
        let nodes = nodes(self.request.tolerance);
        let grids = wider(wanted, self.least_modes).and_then(|modes| Some((modes, finer_grid(self.plan, nodes, modes)?)));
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

    fn accept(&mut self, Solved { sweeps, snapshot, excess, modes, beyond }: Solved) {
        let [_, last] = self.plan.model.span();
        let end = if self.h > SAFETY * (last - self.t) { last } else { self.t + self.h };
        let mut misses = self.distances();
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

    fn check_budgets(&mut self) -> Option<Halt> {
        let Request { work, budget, .. } = self.request;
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

    fn is_unsuited(&self) -> bool {
        let size = largest(&self.snapshot.sizes());
        let is_stiff = self.stiff_intervals > MOST_STIFF_INTERVALS
            && self.lead.modes.iter().all(|&count| count <= SMALL_GRID)
            && self.work > SAFETY * AFTER_FAILURE * self.progress() * self.request.work;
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
