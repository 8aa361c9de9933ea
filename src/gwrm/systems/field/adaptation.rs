//! Keeps the grid fit for the fields: at the start, after each interval, and where they are not smooth.

use super::fields::{Fields, Layer};
use super::roughness::{Roughness, Stance};
use super::sources::Need;
use super::space::{Space, doubled};
use super::{character, mesh, profile, sizes};
use crate::inside::gwrm::interval::Interval;
use crate::inside::gwrm::systems::system::Review;
use crate::inside::linalg::largest;
use crate::inside::model::readable;
use crate::inside::program::Var;
use crate::inside::result::Grid;
use crate::inside::result::{Doubt, Halt};

/// The initial layer's share of the span, on a line and in a plane.
const LAYER: [f64; 2] = [1e-4, 1e-2];
/// The narrowest subdomain, as a share of the domain: where diffusion smooths, where a wave steepens, and otherwise.
const NARROWEST: [f64; 3] = [1e-9, 1e-5, 2e-3];
/// A moving switch is seen only at the nodes, so it gets more of them: on a line, and in a plane.
const NODES_PER_MODE_AT_SWITCH: [usize; 2] = [6, 2];
/// A field that has decayed keeps its own digits on a grid of up to this many times the size that it needed before.
const GROWTH_FOR_OWN_DIGITS: usize = 2;
const MOST_SUBDOMAINS: usize = 1000;
/// Along one axis of a plane.
const MOST_MODES: usize = 128;

impl Fields<'_> {
    fn set_grid(&mut self, grid: Grid) {
        let space = &self.operator.space;
        let same = Space { grid: grid.clone().into(), bases: space.bases.clone() };
        let density = NODES_PER_MODE_AT_SWITCH[usize::from(space.is_plane())];
        self.operator.set_space(match self.follows_switch() {
            true if grid.modes != space.grid.modes || space.bases[0].nodes() != density * grid.modes[0] => {
                Space::new(grid, |modes| density * modes)
            }
            _ if grid.modes == space.grid.modes => same,
            _ => Space::on(grid),
        });
    }

    /// Moves the state to another grid. False if it is the same one.
    pub(super) fn regrid(&mut self, grid: Grid, state: &mut Vec<f64>) -> bool {
        let old = self.operator.space.grid.clone();
        if grid != *old {
            self.set_grid(grid);
            *state = self.operator.space.resample(&old, state);
        }
        self.operator.space.grid != old
    }

    /// The state at the start, on a grid that resolves it if one can.
    pub(super) fn resolve_profile(&mut self) -> Result<Vec<f64>, Halt> {
        let (model, is_line) = (self.model, !self.operator.space.is_plane());
        if is_line && self.settings.paper.is_none() {
            let in_rates = profile::landmarks(model, &model.rates(), |var| var.is_uniform() || var == Var::Space(0));
            let grid = mesh::with_breaks(&self.operator.space.grid, in_rates);
            self.pinned = grid.breaks.clone();
            self.set_grid(mesh::with_breaks(
                &grid,
                profile::landmarks(model, &profile::initial_values(model), |_| true),
            ));
        }
        self.rough.roots = self.operator.space.grid.breaks.clone();
        let is_fixed = !is_line && self.is_climbing();
        if self.is_climbing() {
            let modes = if is_line { [self.modes_on_line(), 1] } else { [self.rough_modes(); 2] };
            self.set_grid(Grid { modes, ..(*self.operator.space.grid).clone() });
        }
        loop {
            let state = profile::fit(model, &self.operator.space, is_fixed && profile::has_switch(model))?;
            let grid = self.operator.space.grid.clone();
            let sizes = sizes::measure(&grid, &state, 1);
            let mut excesses = mesh::excesses(&grid, &mesh::tails(&grid, &state, 1, 0), &self.sizes.allowed_at(&sizes));
            let is_narrow = |j: &usize| self.operator.space.width(*j) < 1e-6 * self.operator.space.length(0);
            (0..grid.subdomains()).filter(is_narrow).for_each(|j| excesses[j] = [0.0; 2]);
            let finer = mesh::refined(&grid, &excesses, 0.2);
            if finer == *grid || is_too_fine(&finer) || self.settings.paper.is_some() || is_fixed {
                self.sizes.accept(&sizes);
                self.is_unresolved = is_fixed || finer != *grid && self.settings.paper.is_none();
                self.sizes.most_entries = grid.entries();
                self.modes_at_start = grid.modes[0].max(grid.modes[1]);
                self.finest_at_start =
                    (0..grid.subdomains()).map(|j| self.operator.space.width(j)).fold(f64::INFINITY, f64::min);
                return Ok(state);
            }
            self.set_grid(finer);
        }
    }

    /// The breaks at which the state is at odds with a condition or with continuity. In a plane, any break will do.
    fn rough_places(&mut self, t: f64, state: &[f64]) -> Vec<f64> {
        let mut residuals = vec![0.0; 2 * state.len()];
        self.operator.set_times(&[t; 2]);
        self.operator.rates(&doubled(state), &mut residuals);
        let (operator, grid) = (&self.operator, &self.operator.space.grid);
        let (count, block) = (grid.subdomains(), grid.modes[0] * grid.modes[1]);
        let allowed = self.sizes.allowed_at(&sizes::measure(grid, state, 1));
        let mut places = Vec::new();
        for (axis, (slot, &(field, derivative))) in
            (0..2).flat_map(|axis| operator.slots[axis].iter().enumerate().map(move |s| (axis, s)))
        {
            for j in 0..count {
                let mode = operator.mode_of(axis, (field, derivative));
                let is_in_slot = |k: &usize| {
                    [k / grid.modes[1], k % grid.modes[1]][axis] == mode
                        && (axis == 0 || k / grid.modes[1] + operator.orders[field][0] < grid.modes[0])
                };
                let miss = (0..block)
                    .filter(is_in_slot)
                    .map(|k| residuals[2 * ((field * count + j) * block + k)].abs())
                    .fold(0.0, f64::max);
                let (unit, ends) = match operator.conditions[axis].get(slot).filter(|_| j + 1 == count) {
                    Some(site) => {
                        let unit = (0..allowed.len())
                            .map(|field| largest(&operator.condition_weights(axis, slot, field)) * allowed[field]);
                        (unit.sum(), [site.sides[axis].unwrap_or(0) * count; 2])
                    }
                    None => (allowed[field], [j + 1, (j + 1) % count]),
                };
                places.extend(ends.iter().filter(|_| miss > 4.0 * unit).map(|&k| grid.breaks[k]));
            }
        }
        places.sort_by(f64::total_cmp);
        places.dedup();
        places
    }

    /// Prepares for a state that is not smooth at time `t`, if this one is not.
    pub(super) fn meet_roughness(&mut self, t: f64, state: &mut Vec<f64>) {
        self.operator.linearize(t, state);
        let places = self.rough_places(t, state);
        self.rough.is_diffusive = character::diffusion(&self.operator).is_some();
        if self.is_climbing() && !self.operator.space.is_plane() && !self.rough.is_diffusive {
            return self.expect_kinks(&places, state);
        }
        if self.settings.paper.is_some() || places.is_empty() && !self.is_unresolved {
            return;
        }
        let ([start, end], space) = (self.model.span(), &self.operator.space);
        let Some((order, coefficient)) = character::diffusion(&self.operator) else {
            self.rough.jump = character::jump(self.model, &self.operator, state).filter(|_| self.can_steepen);
            return self.give_up_resolving(Roughness::Kink, state);
        };
        let roughness = match self.rough.stance {
            _ if space.is_plane() && profile::has_switch(self.model) => Roughness::Edges,
            Stance::Climb { roughness, .. } if places.is_empty() && !roughness.fades() => return,
            _ if self.is_unresolved && t == start => Roughness::NarrowStart,
            _ => Roughness::SharpStart,
        };
        let length = LAYER[usize::from(space.is_plane())] * (end - start);
        let first = (self.settings.tolerance.clamp(1e-10, 1e-3) * length.abs()).max(1e4 * f64::EPSILON * t.abs());
        self.layer = Some(Layer { start: t, first, length });
        if space.is_plane() || self.is_unresolved {
            self.operator.has_rough_corners = true;
            return self.give_up_resolving(roughness, state);
        }
        // What the first interval smears out is this wide.
        let narrowest =
            (4.0 * libm::pow(coefficient * first, 1.0 / f64::from(order))).max(10.0 * NARROWEST[0] * space.length(0));
        let grid = mesh::with_breaks(&space.grid, places.iter().flat_map(|&x| mesh::graded(&space.grid, x, narrowest)));
        self.regrid(grid, state);
    }

    /// A plane's orders where no order would do.
    fn rough_modes(&self) -> usize {
        if let Stance::Climb { modes, .. } = self.rough.stance { modes } else { 44 + 6 * self.settings.extra_nodes }
    }

    /// Goes on with a fixed grid and whatever error that gives, since no grid within the budget would do.
    fn give_up_resolving(&mut self, roughness: Roughness, state: &mut Vec<f64>) {
        if self.is_climbing() {
            return;
        }
        self.rough.found = Some(roughness);
        self.caveat = Some(roughness.cause().into());
        let (grid, extra) = (self.operator.space.grid.clone(), self.settings.extra_nodes);
        let fixed = if self.operator.space.is_plane() {
            Grid { modes: [self.rough_modes(); 2], ..(*grid).clone() }
        } else {
            let (left, length, count) = (grid.breaks[0], self.operator.space.length(0), 16 + 4 * extra);
            let pinned = Grid { breaks: self.pinned.clone(), modes: [12 + extra.next_multiple_of(2), 1], ..*grid };
            let even = (1..count).map(|k| left + length * k as f64 / count as f64);
            mesh::with_breaks(
                &pinned,
                even.filter(|x| self.pinned.iter().all(|other| (x - other).abs() > 0.3 * length / count as f64)),
            )
        };
        self.is_unresolved = true;
        self.regrid(fixed, state);
    }

    /// Makes the nodes see each narrow feature of the terms, or takes note that they cannot.
    pub(super) fn review_sources(&mut self, interval: &Interval, state: &mut Vec<f64>) -> Review {
        if self.doubt.is_some() || self.settings.paper.is_some() {
            return Review::Unchanged;
        }
        match self.reactions.need(&self.operator.interior, interval.rule.lanes) {
            Need::Nothing => {}
            Need::ShorterInterval if !interval.is_brief => return Review::TooLong,
            _ => {
                let cause = "a term has a peak at values of a field that fall between the grid's nodes";
                self.doubt = Some(Doubt { from: interval.t, cause: cause.into() });
                return Review::Unchanged;
            }
        }
        match self.sources.need(interval, &self.operator.space) {
            Need::Nothing => Review::Unchanged,
            Need::ShorterInterval => Review::TooLong,
            Need::Grid(grid) if !self.is_unresolved && !is_too_fine(&grid) && self.regrid(grid.clone(), state) => {
                Review::Regridded
            }
            Need::Grid(_) | Need::TooMuch => {
                let cause = "a source or a coefficient has a spot too narrow or too sharp for the grid to follow";
                self.doubt = Some(Doubt { from: self.sources.first_seen(interval), cause: cause.into() });
                Review::Unchanged
            }
        }
    }

    pub(super) fn review_space(&mut self, interval: &Interval, state: &mut Vec<f64>) -> Result<Review, Halt> {
        if self.is_climbing() && !self.operator.space.is_plane() {
            return self.review_tracks(interval, state);
        }
        let (grid, lanes) = (self.operator.space.grid.clone(), interval.rule.lanes);
        let tails = mesh::tails(&grid, &interval.values, lanes, 0);
        let worst = |allowed: &[f64]| {
            let excesses = mesh::excesses(&grid, &tails, allowed);
            (0..grid.subdomains())
                .map(|j| (j, largest(&excesses[j])))
                .fold((0, 0.0), |a, b| if b.1 > a.1 { b } else { a })
        };
        let is_diffusive = character::diffusion(&self.operator).is_some();
        if self.is_unresolved && self.can_steepen && !is_diffusive {
            let (j, excess) = worst(&self.sizes.reaches.iter().map(|reach| 0.01 * reach).collect::<Vec<f64>>());
            return if excess > 1.0 { Err(self.shock(j)) } else { Ok(Review::Unchanged) };
        }
        let excesses = mesh::excesses(&grid, &tails, &self.allowed);
        let finer = mesh::refined(&grid, &excesses, 1.0);
        if self.is_unresolved || self.settings.paper.is_some() || excesses.iter().all(|excess| largest(excess) <= 1.0) {
            return Ok(Review::Unchanged);
        }
        self.sizes.note_trial(&sizes::measure(&grid, &interval.values, lanes));
        if worst(&self.sizes.allowed_by_reach()).1 > 1.0 {
            self.sizes.most_entries = self.sizes.most_entries.max(finer.entries());
        } else if !is_diffusive && finer.entries() > GROWTH_FOR_OWN_DIGITS * self.sizes.most_entries {
            // A wave has left, and what stays behind is the error that was allowed while it was here.
            self.sizes.keeps_own_digits = false;
            return Ok(Review::Unchanged);
        }
        // Orders that shoot up at once show a corner at which the conditions are at odds with the equation.
        let [start, end] = self.model.span();
        let is_early = (interval.t - start) / (end - start) < LAYER[1];
        if grid.modes[1] > 1
            && is_diffusive
            && is_early
            && finer.modes.iter().any(|&modes| modes > self.rough_modes().max(3 * self.modes_at_start / 2))
        {
            self.layer = Some(Layer { start, first: 0.0, length: LAYER[1] * (end - start) });
            self.give_up_resolving(Roughness::SharpStart, state);
            return Ok(Review::Regridded);
        }
        self.check_limit(&finer).inspect_err(|_| self.search_for_roughness(interval.t, state))?;
        let (space, block) = (&self.operator.space, grid.modes[0]);
        let is_steep = |j: usize| {
            state
                .chunks(grid.entries())
                .zip(&self.sizes.reaches)
                .any(|(field, reach)| field[j * block + 1].abs() > 1e-3 * reach)
        };
        for j in (0..grid.subdomains()).filter(|&j| excesses[j][0] > 1.0 && !space.is_plane()) {
            let share = space.width(j) / space.length(0);
            let is_diffusive = !character::is_degenerate(&self.operator, j);
            if is_diffusive || self.can_steepen && is_steep(j) {
                if share < NARROWEST[usize::from(!is_diffusive)] || finer == *grid {
                    if is_diffusive {
                        self.search_for_roughness(interval.t, state);
                    }
                    return Err(self.shock(j));
                }
            } else if share < NARROWEST[2] && space.width(j) < 0.2 * self.finest_at_start || finer == *grid {
                self.search_for_roughness(interval.t, state);
                let is_front = character::has_front(self.model, &self.operator);
                let seen = if is_front { Roughness::Front } else { Roughness::Kink };
                self.give_up_resolving(self.rough.found.filter(|found| !found.fades()).unwrap_or(seen), state);
                return Ok(Review::Regridded);
            }
        }
        self.regrid(finer, state);
        Ok(Review::Regridded)
    }

    pub(super) fn check_limit(&self, grid: &Grid) -> Result<(), Halt> {
        if !is_too_fine(grid) {
            return Ok(());
        }
        let limit = match grid.modes[1] {
            1 => format!("{MOST_SUBDOMAINS} subdomains"),
            _ => format!("{MOST_MODES} modes along an axis"),
        };
        let cause =
            format!("the solution has become too fine for the budget of {limit}. A larger tolerance may get further");
        // It ends a ladder as its budget does.
        Err(Halt { cause, out_of_budget: self.is_climbing() })
    }

    pub(super) fn shock(&self, subdomain: usize) -> Halt {
        let x = readable(self.operator.space.grid.breaks[subdomain] + 0.5 * self.operator.space.width(subdomain));
        let place = format!("near {} = {x}", self.model.space[0].name);
        Halt::because(self.rough.jump.clone().or_else(|| self.breakdown()).unwrap_or_else(|| {
            let mend = "A little diffusion, such as `0.001*u_xx`, would give it a width";
            format!("a shock or another singularity forms {place}: the slope grows without bound. {mend}")
        }))
    }

    /// Why the equations themselves allow no further step, if that is so.
    pub(super) fn breakdown(&self) -> Option<String> {
        let front = "diffusion vanishes at a front, which is too sharp to follow. \
            A small constant added to the diffusion, such as 0.001, would give it a width";
        self.rough
            .starts_with_front
            .then(|| front.into())
            .or_else(|| character::ill_posedness(self.model, &self.operator))
    }

    /// Splits what is about to fail, and merges what has room. True if the grid changed.
    pub(super) fn adapt(&mut self, state: &mut Vec<f64>) -> bool {
        if self.is_climbing() {
            return !self.operator.space.is_plane() && self.follow_tracks(state);
        }
        let (grid, space) = (self.operator.space.grid.clone(), &self.operator.space);
        let strict = self.sizes.allowed_at(&sizes::measure(&grid, state, 1));
        let tails = mesh::tails(&grid, state, 1, 0);
        let is_resolved = || mesh::excesses(&grid, &tails, &strict).iter().all(|excess| largest(excess) < 0.1);
        self.is_unresolved &= !(character::diffusion(&self.operator).is_some() && is_resolved());
        if self.is_unresolved || self.settings.paper.is_some() {
            return false;
        }
        let finer = mesh::refined(&grid, &mesh::excesses(&grid, &tails, &self.allowed), 0.5);
        let may_refine = finer != *grid && !is_too_fine(&finer);
        let wanted = if may_refine { finer } else { mesh::coarsened(space, state, &strict, &self.pinned) };
        self.regrid(wanted, state)
    }
}

pub fn is_too_fine(grid: &Grid) -> bool {
    grid.subdomains() > MOST_SUBDOMAINS || grid.modes.iter().any(|&modes| modes > MOST_MODES)
}
