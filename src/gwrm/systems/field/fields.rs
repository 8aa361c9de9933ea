//! A PDE's fields on their present grid, as equations for one interval.

use super::centre::Centre;
use super::coupled::Border;
use super::krylov::Effort;
use super::operator::Operator;
use super::reactions::Reactions;
use super::roughness::Rough;
use super::seeds::Seeds;
use super::site::Site;
use super::sources::Sources;
use super::space::Space;
use super::{character, line, mesh, plane, profile, sizes};
use crate::inside::gwrm::interval::{Equations, Interval, Jacobian, Weights};
use crate::inside::gwrm::settings::Settings;
use crate::inside::gwrm::watch::Switches;
use crate::inside::linalg::{ComplexPair, largest};
use crate::inside::model::{Couplings, Model};
use crate::inside::program::{Id, Var};
use crate::inside::result::{Doubt, Grid, Halt};

/// The modes in x to start with, from each tolerance up. A plane starts with the fewest.
const FIRST_MODES: [(f64, usize); 3] = [(1e-5, 16), (1e-10, 20), (0.0, 24)];
/// Where space is not resolved, time may miss by this share of the tails in space.
const SHARE_OF_TAILS: f64 = 0.5;
/// A field's weight may still change while it is above this many times its size so far.
const SETTLED_GROWTH: f64 = 3.0;
/// For a plane's Newton systems, where they are iterated. The Jacobian is no better than this.
const EFFORT: Effort = Effort { reduction: 0.1, most_steps: 12 };

/// A stretch of time after a jump, in which the tolerance starts loose and tightens.
pub struct Layer {
    pub start: f64,
    /// The first interval, in which anything goes.
    pub first: f64,
    pub length: f64,
}

impl Layer {
    pub fn relaxation(&self, t: f64, tolerance: f64) -> f64 {
        let elapsed = (t - self.start).abs().max(self.first);
        (self.length.abs() / elapsed).max((self.first / elapsed) * (self.first / elapsed) / tolerance).max(1.0)
    }
}

pub struct Fields<'a> {
    pub(super) model: &'a Model,
    pub(super) couplings: &'a Couplings,
    /// Whether the couplings say more than the model does.
    is_coupled: bool,
    pub(super) border: Border,
    /// The inflow at each of the couplings' outlets.
    pub(super) outlets: Vec<Site>,
    /// Why the algebraic unknowns could not be found after the last switch.
    pub(super) failure: Option<Halt>,
    pub(super) settings: Settings,
    pub(super) operator: Operator,
    pub(super) line: line::LineSolver,
    pub(super) plane: plane::PlaneSolver,
    pub(super) sizes: sizes::Sizes,
    /// What each field may miss by in the present interval.
    pub(super) allowed: Vec<f64>,
    /// Breaks that the equations call for, which are never merged away.
    pub(super) pinned: Vec<f64>,
    pub(super) finest_at_start: f64,
    pub(super) modes_at_start: usize,
    pub(super) can_steepen: bool,
    pub(super) layer: Option<Layer>,
    /// Whether the grid is fixed although it does not resolve the fields.
    pub(super) is_unresolved: bool,
    pub(super) caveat: Option<String>,
    pub(super) h: f64,
    pub(super) sources: Sources,
    pub(super) reactions: Reactions,
    pub(super) seeds: Seeds,
    pub(super) centre: Centre,
    pub rough: Rough,
    pub doubt: Option<Doubt>,
}

fn first_grid(model: &Model, settings: Settings) -> Grid {
    let [left, right] = model.extent(0);
    let is_plane = model.space.len() > 1;
    let [.., tightest] = FIRST_MODES;
    let suits = |&(least, _): &(f64, usize)| is_plane || settings.tolerance >= least;
    let (_, by_tolerance) = FIRST_MODES.into_iter().find(suits).unwrap_or(tightest);
    // The products take two modes at a time, and a periodic third order needs the highest mode to be odd.
    let modes =
        settings.paper.map_or(by_tolerance + settings.extra_nodes, |paper| paper.space_order + 1).next_multiple_of(2);
    let count = settings.paper.filter(|_| !is_plane).map_or(1, |paper| paper.subdomains);
    let breaks =
        (0..=count).map(|k| if k == count { right } else { left + (right - left) * k as f64 / count as f64 }).collect();
    Grid {
        breaks,
        height: if is_plane { model.extent(1) } else { [-1.0, 1.0] },
        modes: [modes, if is_plane { modes } else { 1 }],
    }
}

impl<'a> Fields<'a> {
    pub fn new(model: &'a Model, couplings: &'a Couplings, switches: &Switches, settings: Settings) -> Self {
        let fields = model.unknowns.len();
        let mut graph = switches.graph.clone();
        let roots: Vec<Id> =
            model.rates().into_iter().chain(model.boundaries.iter().map(|side| side.residual)).collect();
        let roots = [roots, couplings.jump_terms()].concat();
        let roots = [switches.hold(&mut graph, &roots), switches.held.guards.clone()].concat();
        let rates = switches.hold(&mut graph, &model.rates());
        let mut imposed = model.clone();
        let centre = Centre::take(&mut imposed, &mut graph);
        let mut operator =
            Operator::new(&imposed, couplings, &mut graph, switches, Space::on(first_grid(model, settings)));
        if !couplings.jumps.is_empty() {
            let jumps =
                profile::landmarks(model, &couplings.jump_terms(), |var| var.is_uniform() || var == Var::Space(0));
            operator.set_space(Space::on(mesh::with_breaks(&operator.space.grid, jumps)));
        }
        let outlets = couplings.outlets.iter().map(|outlet| {
            let inflow = switches.hold(&mut graph, &[outlet.inflow]);
            let sides = [0, 1].map(|axis| (axis == outlet.axis).then_some(outlet.side));
            Site::new(&mut graph, &inflow, sides, &model.parameter_values())
        });
        Self {
            outlets: outlets.collect(),
            couplings,
            is_coupled: !couplings.is_plain(),
            border: Border::default(),
            failure: None,
            pinned: operator.space.grid.breaks.clone(),
            line: Default::default(),
            plane: Default::default(),
            sizes: sizes::Sizes::new(settings, fields),
            allowed: vec![0.0; fields],
            finest_at_start: 0.0,
            modes_at_start: 0,
            can_steepen: character::can_steepen(model),
            layer: None,
            is_unresolved: false,
            caveat: None,
            h: 0.0,
            sources: Sources::new(model, &graph, &roots),
            reactions: Reactions::new(&graph, &rates, fields, model.parameter_values()),
            seeds: Seeds::default(),
            centre,
            rough: Rough::default(),
            doubt: None,
            model,
            settings,
            operator,
        }
    }
}

impl Fields<'_> {
    /// Solves Newton's systems for the fields alone.
    pub(super) fn solve_fields(&mut self, rows: &mut [f64]) {
        let is_plane = self.operator.space.is_plane();
        self.operator.work +=
            if is_plane { self.plane.solve(&self.operator, rows) } else { self.line.solve(&self.operator, rows) }
                as u64;
    }
}

impl Equations for Fields<'_> {
    fn mass(&self) -> &[f64] {
        &self.operator.mass
    }

    fn set_times(&mut self, times: &[f64], _known: &mut [f64]) {
        self.h = times[times.len() - 1] - times[0];
        self.operator.set_times(times);
    }

    fn rates(&mut self, values: &[f64], rates: &mut [f64]) {
        self.operator.rates(values, rates);
    }
}

impl Jacobian for Fields<'_> {
    fn linearize(&mut self, t: f64, state: &[f64]) -> bool {
        self.operator.linearize(t, state);
        self.sizes.measure_rounding(&self.operator, self.h);
        true
    }

    fn factor(&mut self, shifts: &[ComplexPair]) {
        let fields = self.operator.fields();
        self.operator.work += if self.operator.space.is_plane() {
            let is_rate: Vec<bool> =
                self.model.unknowns[..fields].iter().map(|unknown| unknown.derivative > 0).collect();
            self.plane.factor(&self.operator, &is_rate, shifts)
        } else {
            self.line.factor(&self.operator, &self.sizes.reaches[..fields], shifts)
        } as u64;
        if self.is_coupled {
            self.factor_border(shifts);
        }
    }

    fn solve(&mut self, rows: &mut [f64]) {
        if self.is_coupled { self.solve_coupled(rows, EFFORT) } else { self.solve_fields(rows) }
    }
}

impl Weights for Fields<'_> {
    fn weigh(&mut self, interval: &Interval, weights: &mut [f64]) -> bool {
        let grid = &self.operator.space.grid;
        let lanes = interval.rule.lanes;
        let layer = self.layer.as_ref().filter(|_| !self.is_unresolved);
        let relaxation = layer.map_or(1.0, |layer| layer.relaxation(interval.t + interval.h, self.settings.tolerance));
        let mut is_settled = true;
        let fields = interval.values.chunks_exact(grid.entries() * lanes).zip(weights.chunks_exact_mut(grid.entries()));
        for (field, (rows, weights)) in fields.enumerate() {
            let size = largest(rows);
            let last = rows[lanes - 1..].iter().step_by(lanes).fold(0.0, |size: f64, a| size.max(a.abs()));
            self.allowed[field] = self.sizes.allowed(field, size, last) * relaxation;
            let tails = if self.is_unresolved { mesh::tails(grid, rows, lanes, 0) } else { Vec::new() };
            weights.fill(self.allowed[field].max(SHARE_OF_TAILS * largest(tails.as_flattened())));
            is_settled &= size > 0.0 && size <= SETTLED_GROWTH * self.sizes.reaches[field];
        }
        if self.is_climbing() {
            self.weigh_rung(interval, weights);
        }
        self.allow_for_numbers(interval.h, weights);
        is_settled
    }

    fn note_rejected(&mut self, interval: &Interval) {
        self.sizes.note_trial(&sizes::measure(&self.operator.space.grid, &interval.values, interval.rule.lanes));
    }
}
