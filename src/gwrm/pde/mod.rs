//! A PDE as a system: Chebyshev modes in space, on subdomains of a line or on a rectangle, are its unknowns.
//!
//! ```text
//! basis ─> space ─> site ─> operator ─ rates and Jacobian ─> line, plane ─ Newton systems
//! profile, mesh, sizes, character ─> adaptation ─ the grid
//! ```

mod adaptation;
mod basis;
mod character;
mod line;
mod mesh;
mod operator;
mod plane;
mod profile;
mod resampler;
mod site;
mod sizes;
mod space;

pub use resampler::Resampler;

use super::interval::Interval;
use super::march::{Course, march};
use super::rule::MOST_SPLIT_NODES;
use super::settings::Settings;
use super::switches::Switches;
use super::system::{Review, System};
use crate::inside::linalg::{ComplexPair, largest};
use crate::inside::model::{Model, readable};
use crate::inside::program::{Id, Var};
use crate::inside::result::Grid;
use crate::inside::result::{Halt, Listener, Pass};
use operator::Operator;
use space::Space;
use std::sync::Arc;

pub fn solve(model: &Model, course: &mut Course, settings: Settings, listener: &mut Listener) -> Pass {
    let mut system = Pde::new(model, settings);
    let mut pass = march(course, &mut system, settings, None, listener);
    if system.caveat.is_some() {
        pass.solution.pieces.iter_mut().for_each(mesh::damp_ripples);
    }
    Pass {
        noise: system.sizes.noise,
        layer: system.layer.map_or(0.0, |layer| layer.length),
        caveat: system.caveat,
        ..pass
    }
}

struct Pde<'a> {
    model: &'a Model,
    settings: Settings,
    switches: Switches,
    operator: Operator,
    line: line::LineSolver,
    plane: plane::PlaneSolver,
    sizes: sizes::Sizes,
    /// What each field may miss by in the present interval.
    allowed: Vec<f64>,
    /// Breaks that the equations call for, which are never merged away.
    pinned: Vec<f64>,
    finest_at_start: f64,
    modes_at_start: usize,
    can_steepen: bool,
    layer: Option<adaptation::Layer>,
    /// Whether the grid is fixed although it does not resolve the fields.
    is_unresolved: bool,
    caveat: Option<String>,
    h: f64,
}

/// A few nodes more than modes keep most of a product's aliasing out of the kept modes. A plane cannot afford them.
fn space_on(grid: Grid) -> Space {
    let extra = if grid.modes[1] > 1 { 0 } else { 4 };
    Space::new(grid, |modes| modes + extra)
}

fn first_grid(model: &Model, settings: Settings) -> Grid {
    let ([left, right], is_plane) = (model.extent(0), model.space.len() > 1);
    let by_tolerance = match settings.tolerance {
        _ if is_plane => 16,
        1e-5.. => 16,
        1e-10.. => 20,
        _ => 24,
    };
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

impl<'a> Pde<'a> {
    fn new(model: &'a Model, settings: Settings) -> Self {
        let (mut graph, fields) = (model.graph.clone(), model.unknowns.len());
        let roots: Vec<Id> =
            model.rates().into_iter().chain(model.boundaries.iter().map(|side| side.residual)).collect();
        let switches = Switches::new(model, &mut graph, &roots, settings.tolerance);
        let operator = Operator::new(model, &mut graph, &switches, space_on(first_grid(model, settings)));
        Self {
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
            model,
            settings,
            switches,
            operator,
        }
    }

    /// The operation that is undefined at the first node where a rate is.
    fn undefined(&self, t: f64, state: &[f64]) -> Option<String> {
        let (grid, [xs, ys]) = (&self.operator.space.grid, self.operator.space.axes([None; 2]));
        let roots: Vec<Id> =
            self.model.rates().into_iter().chain(self.model.boundaries.iter().map(|side| side.residual)).collect();
        let every = (xs.len() * ys.len()).div_ceil(500);
        xs.iter().flat_map(|&x| ys.iter().map(move |&y| (x, y))).step_by(every).find_map(|(x, y)| {
            let values = self.model.graph.values(|var| match var {
                Var::State(field, orders) => {
                    grid.sample(&state[field as usize * grid.entries()..], orders, &[x], &[y])[0]
                }
                Var::Space(axis) => [x, y][usize::from(axis)],
                Var::Parameter(i) => self.model.parameters[i as usize].value,
                _ => t,
            });
            let cause = super::diagnosis::undefined(self.model, &roots, &values)?;
            Some(format!("at {} = {}, {cause}", self.model.space[0].name, readable(x)))
        })
    }
}

impl System for Pde<'_> {
    fn start(&mut self) -> Result<Vec<f64>, Halt> {
        if self.settings.paper.is_some_and(|paper| paper.order >= MOST_SPLIT_NODES) {
            return Err(Halt::because(format!(
                "for a PDE, the limit on the order in time is {}",
                MOST_SPLIT_NODES - 1
            )));
        }
        let (t, mut state) = (self.model.span()[0], self.resolve_profile()?);
        self.switches.start(t, &[]);
        self.rebind(t, &mut state)?;
        self.operator.linearize(t, &state);
        character::ill_posedness(self.model, &self.operator).map_or(Ok(state), |cause| Err(Halt::because(cause)))
    }

    fn first_length(&self) -> Option<f64> {
        self.layer.as_ref().filter(|_| !self.is_unresolved).map(|layer| layer.first)
    }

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

    fn linearize(&mut self, t: f64, state: &[f64]) -> bool {
        self.operator.linearize(t, state);
        self.sizes.measure_rounding(&self.operator, self.h);
        true
    }

    fn factor(&mut self, shifts: &[ComplexPair]) {
        self.operator.work += if self.operator.space.is_plane() {
            let is_rate: Vec<bool> = self.model.unknowns.iter().map(|unknown| unknown.derivative > 0).collect();
            self.plane.factor(&self.operator, &is_rate, shifts)
        } else {
            self.line.factor(&self.operator, &self.sizes.reaches, shifts)
        } as u64;
    }

    fn solve(&mut self, rows: &mut [f64]) {
        let is_plane = self.operator.space.is_plane();
        self.operator.work +=
            if is_plane { self.plane.solve(&self.operator, rows) } else { self.line.solve(&self.operator, rows) }
                as u64;
    }

    fn weigh(&mut self, interval: &Interval, weights: &mut [f64]) -> bool {
        let (grid, lanes) = (&self.operator.space.grid, interval.rule.lanes);
        let relaxation =
            self.layer.as_ref().map_or(1.0, |layer| layer.relaxation(interval.t + interval.h, self.settings.tolerance));
        let mut is_settled = true;
        let fields = interval.values.chunks_exact(grid.entries() * lanes).zip(weights.chunks_exact_mut(grid.entries()));
        for (field, (rows, weights)) in fields.enumerate() {
            let (size, last) =
                (largest(rows), rows[lanes - 1..].iter().step_by(lanes).fold(0.0, |size: f64, a| size.max(a.abs())));
            self.allowed[field] =
                self.sizes.allowed(field, size, last) * if self.is_unresolved { 1.0 } else { relaxation };
            // Time need not be resolved far better than space is.
            let tails = if self.is_unresolved { mesh::tails(grid, rows, lanes, 0) } else { Vec::new() };
            weights.fill(self.allowed[field].max(0.5 * largest(tails.as_flattened())));
            is_settled &= size > 0.0 && size <= 3.0 * self.sizes.reaches[field];
        }
        is_settled
    }

    fn reject(&mut self, interval: &Interval) {
        self.sizes.note_trial(&sizes::measure(&self.operator.space.grid, &interval.values, interval.rule.lanes));
    }

    fn review(&mut self, interval: &Interval, state: &mut Vec<f64>) -> Result<Review, Halt> {
        self.review_space(interval, state)
    }

    fn accept(&mut self, _interval: &Interval, state: &mut Vec<f64>) -> bool {
        self.sizes.accept(&sizes::measure(&self.operator.space.grid, state, 1));
        self.adapt(state)
    }

    fn switches(&mut self) -> &mut Switches {
        &mut self.switches
    }

    fn rebind(&mut self, t: f64, state: &mut Vec<f64>) -> Result<(), Halt> {
        let parameters = self.model.parameter_values();
        self.operator.sites().for_each(|site| site.bind(&parameters, &self.switches.modes));
        self.meet_roughness(t, state);
        Ok(())
    }

    fn grid(&self) -> Option<Arc<Grid>> {
        Some(self.operator.space.grid.clone())
    }

    fn diagnose(&mut self, t: f64, state: &[f64], _earlier: Option<(f64, &[f64])>) -> Halt {
        self.operator.linearize(t, state);
        let (sizes, [start, end]) = (sizes::measure(&self.operator.space.grid, state, 1), self.model.span());
        let blow_up = self
            .sizes
            .runaway(&sizes)
            .map(|field| super::diagnosis::blow_up(&self.model.unknowns[field].name, sizes[field]));
        let undefined = || [0.0, 1e-9].iter().find_map(|share| self.undefined(t + share * (end - start), state));
        let cause = character::ill_posedness(self.model, &self.operator).or(blow_up).or_else(undefined);
        Halt::because(cause.unwrap_or("the fields change too fast to follow, and may be singular here".into()))
    }

    /// A plane's products run about three times as fast as the small ones that the budget is set for.
    fn work(&self) -> u64 {
        self.operator.work / if self.operator.space.is_plane() { 3 } else { 1 }
    }
}
