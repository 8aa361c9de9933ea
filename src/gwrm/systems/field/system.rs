//! A PDE's part in a pass: its start, its changes of grid, and its end.

use super::fields::Fields;
use super::{character, mesh, sizes};
use crate::inside::gwrm::interval::{Interval, MOST_SPLIT_NODES, Rule};
use crate::inside::gwrm::systems::diagnosis;
use crate::inside::gwrm::systems::system::{Review, System};
use crate::inside::gwrm::watch::Switches;
use crate::inside::model::readable;
use crate::inside::program::{Id, Var};
use crate::inside::result::{Grid, Halt, Pass};
use std::sync::Arc;

/// A diagnosis looks at no more nodes than this.
const MOST_EXAMINED: usize = 500;
/// It looks at the present time, and at this share of the span ahead.
const LOOK_AHEAD: f64 = 1e-9;
/// A plane's products run this many times as fast as the small ones that the budget is set for.
const PLANE_SPEED: u64 = 3;

impl Fields<'_> {
    /// The operation that is undefined at the first node where a rate is.
    fn undefined(&self, t: f64, state: &[f64]) -> Option<String> {
        let grid = &self.operator.space.grid;
        let [xs, ys] = self.operator.space.axes([None; 2]);
        let roots: Vec<Id> =
            self.model.rates().into_iter().chain(self.model.boundaries.iter().map(|side| side.residual)).collect();
        let every = (xs.len() * ys.len()).div_ceil(MOST_EXAMINED);
        xs.iter().flat_map(|&x| ys.iter().map(move |&y| (x, y))).step_by(every).find_map(|(x, y)| {
            let values = self.model.graph.values(|var| match var {
                Var::State(field, orders) => {
                    grid.sample(&state[field as usize * grid.entries()..], orders, &[x], &[y])[0]
                }
                Var::Space(axis) => [x, y][usize::from(axis)],
                Var::Parameter(i) => self.model.parameters[i as usize].value,
                _ => t,
            });
            let cause = diagnosis::undefined(self.model, &roots, &values)?;
            Some(format!("at {} = {}, {cause}", self.model.space[0].name, readable(x)))
        })
    }
}

impl System for Fields<'_> {
    fn initial_state(&mut self) -> Result<Vec<f64>, Halt> {
        if self.settings.paper.is_some_and(|paper| paper.order >= MOST_SPLIT_NODES) {
            let highest = MOST_SPLIT_NODES - 1;
            return Err(Halt::because(format!("for a PDE, the limit on the order in time is {highest}")));
        }
        let mut state = self.resolve_profile()?;
        if !self.couplings.is_plain() {
            // The switches' guards may read algebraic numbers. Whatever fails is tried again with their true modes.
            self.settle(self.model.span()[0], &mut state).ok();
        }
        Ok(state)
    }

    fn hold(&mut self, switches: &Switches, t: f64, state: &mut Vec<f64>) {
        let parameters = self.model.parameter_values();
        self.operator.sites().chain(&mut self.outlets).for_each(|site| site.bind(&parameters, &switches.modes));
        self.sources.bind(&switches.modes);
        self.reactions.bind(&switches.modes);
        self.failure = self.settle(t, state).err();
        self.meet_roughness(t, state);
    }

    fn restart(&mut self, _t: f64, _weights: &[f64], _state: &mut [f64]) -> Result<bool, Halt> {
        self.failure.take().map_or(Ok(false), Err)
    }

    fn check_start(&mut self, t: f64, state: &mut Vec<f64>) -> Result<(), Halt> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.operator.linearize(t, state);
        if let Some(cause) = character::ill_posedness(self.model, &self.operator) {
            return Err(Halt::because(cause));
        }
        self.rough.starts_with_front = character::has_front(self.model, &self.operator);
        self.report_roughness()?;
        if self.layer.is_none() && !self.is_climbing() && !self.is_unresolved && self.follow_seeds(t, state) {
            *state = self.resolve_profile()?;
            self.settle(t, state)?;
        }
        Ok(())
    }

    fn limit(&mut self, t: f64, h: f64, rule: &Rule) -> f64 {
        let h = self.rounded_length(t, self.seeds.limit(h));
        self.sources.clear_length(t, h, rule)
    }

    fn first_length(&self) -> Option<f64> {
        self.layer.as_ref().filter(|_| !self.is_unresolved).map(|layer| layer.first)
    }

    fn review(&mut self, interval: &Interval, state: &mut Vec<f64>) -> Result<Review, Halt> {
        self.heed_cost(interval.t, state);
        self.report_roughness()?;
        let review = match self.review_sources(interval, state) {
            Review::Unchanged => self.review_space(interval, state)?,
            changed => changed,
        };
        if review != Review::Unchanged {
            return Ok(review);
        }
        self.check_balance(&interval.values, interval.rule.lanes)?;
        self.check_outlets(interval)
    }

    fn accept(&mut self, interval: &Interval, state: &mut Vec<f64>) -> Review {
        self.sizes.accept(&sizes::measure(&self.operator.space.grid, state, 1));
        self.reactions.accept();
        self.follow_seeds(interval.t + interval.h, state);
        if self.adapt(state) { Review::Regridded } else { Review::Unchanged }
    }

    fn grid(&self) -> Option<Arc<Grid>> {
        Some(self.operator.space.grid.clone())
    }

    fn diagnose(&mut self, t: f64, state: &[f64], _earlier: Option<(f64, &[f64])>) -> Halt {
        self.operator.linearize(t, state);
        let sizes = sizes::measure(&self.operator.space.grid, state, 1);
        let [start, end] = self.model.span();
        let runaway = self.sizes.runaway(&sizes);
        let blow_up = runaway.map(|field| diagnosis::blow_up(&self.model.unknowns[field].name, sizes[field]));
        let undefined = || [0.0, LOOK_AHEAD].iter().find_map(|share| self.undefined(t + share * (end - start), state));
        let cause = match self.rough.starts_with_front {
            true => blow_up.or_else(undefined).or_else(|| self.breakdown()),
            false => self.breakdown().or(blow_up).or_else(undefined),
        };
        self.search_for_roughness(t, state);
        Halt::because(cause.unwrap_or("the fields change too fast to follow, and may be singular here".into()))
    }

    fn work(&self) -> u64 {
        self.operator.work / if self.operator.space.is_plane() { PLANE_SPEED } else { 1 } + self.sources.work()
    }

    fn finish(&mut self, pass: &mut Pass) {
        if self.caveat.is_some() {
            pass.solution.pieces.iter_mut().for_each(mesh::damp_ripples);
        }
        self.doubt =
            self.doubt.take().or_else(|| self.centre.doubt(self.model, &pass.solution, self.settings.tolerance));
        pass.noise = self.noise();
        let of_spikes = self.couplings.spikes.as_ref().map_or(0.0, |spikes| spikes.layer);
        pass.layer = self.layer.as_ref().map_or(of_spikes, |layer| layer.length);
        pass.caveat = self.caveat.take();
    }
}
