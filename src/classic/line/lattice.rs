//! A PDE on an even grid. The state holds one field after another. Each boundary condition takes the place of a
//! field's equation at the outermost node that is still free.

use super::stencil::Stencils;
use crate::inside::classic::terms::{Slope, Terms};
use crate::inside::linalg::{Band, largest};
use crate::inside::model::{Model, readable};
use crate::inside::program::{Graph, Id, Var};
use crate::inside::result::{Counts, Halt};
use crate::inside::sorting::SharedSort;
use std::ops::Range;

/// Work for each entry of the state in an evaluation, beside the program's: stencils and the stepper's own sums.
const OVERHEAD: usize = 12;
/// Of the power method: to settle, and then as many to average the growth over.
const POWER_ROUNDS: usize = 12;

/// A field at a node.
pub(super) type Entry = (usize, usize);

/// Expressions at some of the nodes.
struct Sampled {
    terms: Terms,
    nodes: Range<usize>,
}

impl Sampled {
    fn new(model: &Model, graph: &mut Graph, roots: &[Id], nodes: Range<usize>) -> Result<Self, Halt> {
        let terms = Terms::new(graph, roots, &model.parameter_values());
        Ok(Self { terms: terms.ok_or_else(|| Halt::because("the equations have too many derivatives"))?, nodes })
    }

    fn evaluate(&mut self, stencils: Stencils, xs: &[f64], t: f64, state: &[f64], with_slopes: bool) -> &[f64] {
        self.terms.evaluate(self.nodes.len(), with_slopes, |var, row| match var {
            Var::State(field, [order, _]) => {
                let values = &state[field as usize * stencils.nodes..][..stencils.nodes];
                match row {
                    [only] => *only = stencils.at(order.into(), self.nodes.start, values),
                    _ => stencils.apply(order.into(), values, row),
                }
            }
            Var::Space(_) => row.copy_from_slice(&xs[self.nodes.clone()]),
            _ => row.fill(t),
        });
        self.terms.values()
    }
}

pub(super) struct Lattice {
    pub stencils: Stencils,
    pub fields: usize,
    xs: Vec<f64>,
    rates: Sampled,
    /// Each with the entry that it decides.
    conditions: Vec<(Entry, Sampled)>,
    /// For each field, the nodes at which its equation holds.
    free: Vec<Range<usize>>,
    pub work: f64,
    pub counts: Counts,
}

impl Lattice {
    pub fn new(model: &Model, cells: usize) -> Result<Self, Halt> {
        let [left, right] = model.extent(0);
        let is_periodic = model.space[0].periodic;
        let nodes = cells + usize::from(!is_periodic);
        let spacing = (right - left) / cells as f64;
        let mut graph = model.graph.clone();
        let mut at_walls = Vec::new();
        for boundary in &model.boundaries {
            let node = boundary.side * cells;
            at_walls.push(Sampled::new(model, &mut graph, &[boundary.residual], node..node + 1)?);
        }
        let mut lattice = Self {
            stencils: Stencils { nodes, spacing, is_periodic },
            fields: model.unknowns.len(),
            xs: (0..nodes).map(|node| if node == cells { right } else { left + spacing * node as f64 }).collect(),
            rates: Sampled::new(model, &mut graph, &model.rates(), 0..nodes)?,
            conditions: Vec::new(),
            free: vec![0..nodes; model.unknowns.len()],
            work: 0.0,
            counts: Counts::default(),
        };
        // A condition on one field has no choice, so it goes first. Within a field, the value takes the wall's node.
        at_walls.order_by_key(|condition| {
            let pattern = &condition.terms.pattern;
            let involves_several = pattern.windows(2).any(|pair| pair[0].by != pair[1].by);
            (involves_several, pattern.iter().map(|slope| slope.order).max())
        });
        for condition in at_walls {
            lattice.impose(model, condition)?;
        }
        Ok(lattice)
    }

    /// Gives a condition a node of the field, among those in it, that has the fewest at that wall.
    fn impose(&mut self, model: &Model, condition: Sampled) -> Result<(), Halt> {
        let side = usize::from(condition.nodes.start > 0);
        let taken = |field: usize| [self.free[field].start, self.stencils.nodes - self.free[field].end];
        let has_room = |&field: &usize| taken(field).iter().sum::<usize>() < model.unknowns[field].orders[0].into();
        let candidates = condition.terms.pattern.iter().map(|slope| slope.by).filter(has_room);
        let Some(field) = candidates.min_by_key(|&field| taken(field)[side]) else {
            return Err(Halt::because("the boundary conditions cannot be shared among the fields"));
        };
        let node = if side == 0 { self.free[field].next() } else { self.free[field].next_back() };
        self.conditions.extend(node.map(|node| ((field, node), condition)));
        Ok(())
    }

    /// The initial profiles, with the conditions met.
    pub fn initial_state(&mut self, model: &Model) -> Result<Vec<f64>, Halt> {
        let t = model.span()[0];
        let roots: Vec<Id> = model.unknowns.iter().map(|unknown| unknown.initial).collect();
        let mut profiles = Sampled::new(model, &mut model.graph.clone(), &roots, 0..self.xs.len())?;
        let mut state = profiles.evaluate(self.stencils, &self.xs, t, &[], false).to_vec();
        self.meet_conditions(t, &mut state);
        let Some(index) = state.iter().position(|value| !value.is_finite()) else { return Ok(state) };
        let x = readable(self.xs[index % self.xs.len()]);
        Err(Halt::because(format!("the initial profile is not finite at {} = {x}", model.space[0].name)))
    }

    /// The rates at every node. Those at the conditions' entries mean nothing.
    pub fn rates(&mut self, t: f64, state: &[f64], with_slopes: bool) -> &[f64] {
        let cost = self.rates.terms.cost(with_slopes) + OVERHEAD * self.fields;
        self.work += (self.xs.len() * cost) as f64;
        self.counts.evaluations += 1;
        self.rates.evaluate(self.stencils, &self.xs, t, state, with_slopes)
    }

    /// Gives each condition's place in the state, and its residual, to `visit`.
    pub fn residuals(&mut self, t: f64, state: &[f64], mut visit: impl FnMut(usize, f64)) {
        for ((field, node), condition) in &mut self.conditions {
            let residual = condition.evaluate(self.stencils, &self.xs, t, state, true)[0];
            visit(*field * self.stencils.nodes + *node, residual);
        }
    }

    /// Visits what must be added to the identity for the matrix of an implicit step: the rates' Jacobian times `-h`,
    /// and the conditions' in their rows. It is that of the last rates with slopes and the last residuals.
    #[inline]
    pub fn newton_matrix(&self, h: f64, mut add: impl FnMut(Entry, Entry, f64)) {
        for (Slope { of, by, order }, slopes) in self.rates.terms.slopes() {
            let visit = |node, other, weight: f64| add((of, node), (by, other), -h * weight * slopes[node]);
            self.stencils.each_of(order, self.free[of].clone(), visit);
        }
        for &(entry, _) in &self.conditions {
            add(entry, entry, -1.0);
        }
        self.condition_slopes(|row, column, value| add(self.conditions[row].0, column, value));
    }

    fn condition_slopes(&self, mut visit: impl FnMut(usize, Entry, f64)) {
        for (row, (_, condition)) in self.conditions.iter().enumerate() {
            for (Slope { by, order, .. }, slope) in condition.terms.slopes() {
                let wall = condition.nodes.start;
                self.stencils.each(order, wall, |node, weight| visit(row, (by, node), weight * slope[0]));
            }
        }
    }

    /// Sets the conditions' entries so that they hold. They are linear, so one step of Newton's method does it.
    pub fn meet_conditions(&mut self, t: f64, state: &mut [f64]) {
        let count = self.conditions.len();
        let Some(mut matrix) = Band::new(count, count, count) else { return };
        let mut changes = Vec::new();
        self.residuals(t, state, |_, miss| changes.push(miss));
        self.condition_slopes(|row, entry, value| {
            if let Some(column) = self.conditions.iter().position(|condition| condition.0 == entry) {
                matrix.add(row, column, value);
            }
        });
        matrix.factor();
        matrix.solve(&mut changes);
        for (&((field, node), _), change) in self.conditions.iter().zip(changes) {
            state[field * self.stencils.nodes + node] -= change;
        }
    }

    /// A bound on the Jacobian's eigenvalues, after rates with slopes: the dominant one of the matrix that says how
    /// strongly each field can drive each other. A row sum would be far too large for a wave.
    pub fn spectral_radius(&self) -> f64 {
        let gain = |(slope, values): (Slope, &[f64])| (slope, largest(values) * self.stencils.gain(slope.order));
        let gains: Vec<(Slope, f64)> = self.rates.terms.slopes().map(gain).collect();
        let mut sizes = vec![1.0; self.fields];
        let mut growth = 0.0;
        for round in 0..2 * POWER_ROUNDS {
            let mut next = vec![0.0; self.fields];
            for &(slope, gain) in &gains {
                next[slope.of] += gain * sizes[slope.by];
            }
            let size = largest(&next).max(f64::MIN_POSITIVE);
            sizes = next.iter().map(|entry| entry / size).collect();
            if round >= POWER_ROUNDS {
                growth += libm::log(size);
            }
        }
        libm::exp(growth / POWER_ROUNDS as f64)
    }
}
