//! What keeps a solution from being smooth, and what a pass does about it.
//!
//! A series converges only slowly to such a solution, so a tolerance on each interval says little about the error. An
//! ordinary pass therefore reports it and ends, and `verify/ladder` makes passes on ever finer rungs instead.

use super::basis::HIGHEST_DERIVATIVE;
use super::fields::Fields;
use super::site::Site;
use super::space::doubled;
use super::{character, compatibility, profile};
use crate::inside::gwrm::systems::System;
use crate::inside::model::Model;
use crate::inside::program::{Id, Node, Var};
use crate::inside::result::{Halt, WORK_BUDGET};

/// As shares of its budget: once a pass has spent the first and is heading for the second, it asks why.
const SPENT: f64 = 0.03;
const FORESEEN: f64 = 0.3;
/// It asks again when it has spent this many times as much.
const SEARCH_GROWTH: f64 = 2.0;
/// A start that misses a condition by less than this share is taken to meet it, whatever the tolerance.
const LEAST_MISMATCH: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Roughness {
    /// A jump or a kink that no diffusion smooths.
    Kink,
    /// The start disagrees with a condition in a higher derivative, and no diffusion smooths that.
    Mismatch,
    /// A term switches at a place that moves.
    MovingSwitch,
    /// Diffusion vanishes with the field, as at the edge of a porous medium's wet part.
    Front,
    /// A start in a plane that is made of pieces. Diffusion smooths it, but keeps any error in where they meet.
    Edges,
    /// Another start that is at odds with itself or with a side, which diffusion then smooths.
    SharpStart,
    /// A start with neither, which is too narrow for the grid until diffusion has widened it.
    NarrowStart,
}

impl Roughness {
    pub fn cause(self) -> &'static str {
        match self {
            Self::Kink => "the solution has a jump or a kink that nothing smooths, and a series resolves that slowly",
            Self::Mismatch => {
                "the start disagrees with a boundary condition in a higher derivative, which nothing smooths"
            }
            Self::MovingSwitch => "a term switches at a place that moves, and a series resolves that slowly",
            Self::Front => {
                "diffusion vanishes at a front, which therefore stays sharp, and a series resolves that slowly"
            }
            Self::Edges => "the start has a jump or a kink, which a series in two dimensions resolves slowly",
            Self::SharpStart => {
                "the start and the sides disagree along a side or at a corner, and a series resolves that slowly"
            }
            Self::NarrowStart => "the start has a feature that is too narrow or too pointed for the grid",
        }
    }

    /// Whether it is gone after an initial layer, so that an ordinary pass may do.
    pub fn fades(self) -> bool {
        matches!(self, Self::SharpStart | Self::NarrowStart)
    }
}

/// What a pass does with a solution that is not smooth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Stance {
    /// Goes on with a fixed grid, and whatever error that gives.
    #[default]
    Persist,
    /// Ends, unless the roughness fades.
    Report,
    /// Resolves it as far as its tolerance and, in a plane, these modes allow.
    Climb { roughness: Roughness, modes: usize },
}

#[derive(Default)]
pub struct Rough {
    pub stance: Stance,
    pub found: Option<Roughness>,
    /// The share of the budget that was spent when roughness was last looked for.
    spent_at_search: f64,
    pub(super) is_diffusive: bool,
    /// Why a wave that can break is given up, if its start has a jump.
    pub(super) jump: Option<String>,
    /// Whether the start was well posed, with a diffusion that vanishes somewhere.
    pub(super) starts_with_front: bool,
    /// For each field, the one whose rate of change it is.
    pub(super) rate_of: Vec<Option<usize>>,
    /// While climbing on a line: the breaks at the start, between which all others are found by halving.
    pub(super) roots: Vec<f64>,
    /// For each rate, the largest coefficient of each of its field's derivatives in its equation.
    pub(super) stiffnesses: Vec<[f64; HIGHEST_DERIVATIVE + 1]>,
}

/// For each field, the one whose rate of change it is.
pub fn rate_of(model: &Model) -> Vec<Option<usize>> {
    let parent = |field: usize| {
        let has_it_as_rate = |rate: &Id| model.graph.node(*rate) == Node::Var(Var::state(field));
        model.rates()[..field].iter().position(has_it_as_rate)
    };
    (0..model.unknowns.len()).map(parent).collect()
}

/// The switches in `roots` that depend on a variable for which `first` holds, and on one for which `second` does.
fn switches(model: &Model, roots: &[Id], first: fn(Var) -> bool, second: fn(Var) -> bool) -> Vec<Id> {
    let graph = &model.graph;
    let dependences = [first, second].map(|test| graph.dependence(test));
    let is_switch = |id: &Id| matches!(graph.node(*id), Node::Unary(op, _) if op.is_switch());
    let nodes = graph.reachable(roots).into_iter();
    nodes.filter(is_switch).filter(|id| dependences.iter().all(|of| of[id.index()])).collect()
}

fn varies_in_space(var: Var) -> bool {
    matches!(var, Var::Space(_) | Var::State(..))
}

fn varies_in_time(var: Var) -> bool {
    matches!(var, Var::Time | Var::State(..))
}

impl Fields<'_> {
    pub fn take_stance(&mut self, stance: Stance) {
        self.rough = Rough { stance, rate_of: rate_of(self.model), ..Rough::default() };
        self.line.shelf.is_open = self.is_climbing();
        self.sizes.keeps_own_digits = !self.is_climbing();
    }

    pub(super) fn is_climbing(&self) -> bool {
        matches!(self.rough.stance, Stance::Climb { .. })
    }

    /// Ends a pass that is to report roughness, if it has met some.
    pub(super) fn report_roughness(&self) -> Result<(), Halt> {
        let lasting = self.rough.found.filter(|found| self.rough.stance == Stance::Report && !found.fades());
        lasting.map_or(Ok(()), |roughness| Err(Halt::because(roughness.cause())))
    }

    /// Looks for the reason why a pass that has come to `t` is so costly, if it is.
    pub(super) fn heed_cost(&mut self, t: f64, state: &[f64]) {
        let [start, end] = self.model.span();
        let spent = self.work() as f64 / (WORK_BUDGET * self.settings.budget);
        let is_due = spent > SPENT.max(SEARCH_GROWTH * self.rough.spent_at_search);
        if is_due && spent > FORESEEN * (t - start) / (end - start) {
            self.rough.spent_at_search = spent;
            self.search_for_roughness(t, state);
        }
    }

    /// Whether a switch that can move is on in a part of the domain, and off in another.
    fn is_switching(&self, t: f64, state: &[f64]) -> bool {
        let (model, space) = (self.model, &self.operator.space);
        let moving = switches(model, &model.rates(), varies_in_space, varies_in_time);
        if moving.is_empty() {
            return false;
        }
        let mut site = Site::new(&mut model.graph.clone(), &moving, [None; 2], &model.parameter_values());
        site.set_times(space, &[t; 2]);
        site.evaluate(space, &doubled(state));
        let mut sides = site.outputs.chunks(site.outputs.len() / moving.len());
        sides.any(|sides| sides.iter().any(|side| *side != sides[0]))
    }

    /// Reads it from the model's formulas. They may only allow for it, so this is for a pass that is in trouble.
    pub(super) fn search_for_roughness(&mut self, t: f64, state: &[f64]) {
        if self.rough.stance != Stance::Report {
            return;
        }
        let model = self.model;
        let conditions = model.boundaries.iter().map(|side| side.residual);
        let terms = model.graph.known_terms(&model.rates().into_iter().chain(conditions).collect::<Vec<Id>>());
        let varies = |var: Var| !var.is_uniform();
        let found = if self.is_switching(t, state) {
            Some(Roughness::MovingSwitch)
        } else if character::diffusion(&self.operator).is_some() {
            (self.rough.starts_with_front || character::has_front(model, &self.operator)).then_some(Roughness::Front)
        } else if profile::has_switch(model) || !switches(model, &terms, varies, varies).is_empty() {
            Some(Roughness::Kink)
        } else {
            compatibility::is_at_odds(model, self.settings.tolerance.max(LEAST_MISMATCH)).then_some(Roughness::Mismatch)
        };
        self.rough.found = found.or(self.rough.found);
    }
}
