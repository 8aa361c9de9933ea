//! A PDE on an even grid. The state holds one field after another. Each boundary condition takes the place of a
//! field's equation at the outermost node that is still free.

use super::stencil::Stencils;
use crate::inside::linalg::largest;
use crate::inside::model::{Model, readable};
use crate::inside::program::{Graph, Id, Program, Var};
use crate::inside::result::{Counts, Halt};
use std::ops::Range;

/// Work for each entry of the state in an evaluation, beside the program's: stencils and the stepper's own sums.
const OVERHEAD: usize = 12;

/// Expressions in the fields and their derivatives, at some of the nodes.
struct Terms {
    vars: Vec<Var>,
    /// The first gives the expressions, and the second their slopes after them.
    programs: [Program; 2],
    /// For each slope: its expression, and the field and the order of the derivative that it is by.
    pattern: Vec<(usize, usize, usize)>,
    nodes: Range<usize>,
    inputs: Vec<f64>,
    outputs: Vec<f64>,
}

impl Terms {
    fn new(graph: &mut Graph, roots: &[Id], parameters: &[f64], nodes: Range<usize>) -> Self {
        let vars: Vec<Var> = graph.vars(roots).into_iter().filter(|var| !var.is_uniform()).collect();
        let (mut pattern, mut outputs) = (Vec::new(), roots.to_vec());
        for (root, gradient) in graph.gradients(roots, Var::is_state).unwrap_or_default().into_iter().enumerate() {
            for (var, slope) in gradient {
                if let Var::State(field, [order, _]) = var {
                    pattern.push((root, field as usize, usize::from(order)));
                    outputs.push(slope);
                }
            }
        }
        let inputs: Vec<Id> = vars.iter().map(|&var| graph.var(var)).collect();
        Self {
            programs: [roots, &outputs].map(|outputs| Program::new(graph, &inputs, outputs, parameters)),
            inputs: vec![0.0; inputs.len() * nodes.len()],
            outputs: vec![0.0; outputs.len() * nodes.len()],
            vars,
            pattern,
            nodes,
        }
    }

    fn evaluate(&mut self, stencils: Stencils, xs: &[f64], t: f64, state: &[f64], with_slopes: bool) {
        let (count, program) = (self.nodes.len(), &mut self.programs[usize::from(with_slopes)]);
        for (var, row) in self.vars.iter().zip(self.inputs.chunks_exact_mut(count)) {
            match *var {
                Var::State(field, [order, _]) => {
                    let values = &state[field as usize * stencils.nodes..][..stencils.nodes];
                    match row {
                        [only] => *only = stencils.at(order.into(), self.nodes.start, values),
                        _ => stencils.apply(order.into(), values, row),
                    }
                }
                Var::Space(_) => row.copy_from_slice(&xs[self.nodes.clone()]),
                _ => row.fill(t),
            }
        }
        program.run(&self.inputs, &mut self.outputs[..program.outputs() * count], count);
    }

    /// Each entry of `pattern` with its values, after an evaluation with slopes.
    fn slopes(&self) -> impl Iterator<Item = (&(usize, usize, usize), &[f64])> {
        self.pattern.iter().zip(self.outputs.chunks_exact(self.nodes.len()).skip(self.programs[0].outputs()))
    }
}

/// A field at a node.
pub type Entry = (usize, usize);

pub struct Lattice {
    pub stencils: Stencils,
    pub fields: usize,
    xs: Vec<f64>,
    rates: Terms,
    /// Each with the entry that it decides.
    conditions: Vec<(Entry, Terms)>,
    /// For each field, the nodes at which its equation holds.
    free: Vec<Range<usize>>,
    pub work: f64,
    pub counts: Counts,
}

impl Lattice {
    pub fn new(model: &Model, cells: usize) -> Result<Self, Halt> {
        let ([left, right], is_periodic, fields) = (model.extent(0), model.space[0].periodic, model.unknowns.len());
        let (nodes, spacing) = (cells + usize::from(!is_periodic), (right - left) / cells as f64);
        let (mut graph, parameters) = (model.graph.clone(), model.parameter_values());
        let mut at_walls: Vec<Terms> = Vec::new();
        for boundary in &model.boundaries {
            let node = boundary.side * cells;
            at_walls.push(Terms::new(&mut graph, &[boundary.residual], &parameters, node..node + 1));
        }
        // A condition on one field has no choice, so it goes first. Within a field, the value takes the wall's node.
        at_walls.sort_by_key(|terms| {
            let involves_several = terms.pattern.windows(2).any(|pair| pair[0].1 != pair[1].1);
            (involves_several, terms.pattern.iter().map(|entry| entry.2).max())
        });
        let (mut free, mut conditions) = (vec![0..nodes; fields], Vec::new());
        for terms in at_walls {
            let taken = |field: usize| [free[field].start, nodes - free[field].end];
            let has_room = |&field: &usize| taken(field).iter().sum::<usize>() < model.unknowns[field].orders[0].into();
            let side = usize::from(terms.nodes.start > 0);
            let field = terms.pattern.iter().map(|entry| entry.1).filter(has_room).min_by_key(|&f| taken(f)[side]);
            let field =
                field.ok_or_else(|| Halt::because("the boundary conditions cannot be shared among the fields"))?;
            let node = if side == 0 { free[field].next() } else { free[field].next_back() };
            conditions.extend(node.map(|node| ((field, node), terms)));
        }
        Ok(Self {
            stencils: Stencils { nodes, spacing, is_periodic },
            xs: (0..nodes).map(|node| if node == cells { right } else { left + spacing * node as f64 }).collect(),
            rates: Terms::new(&mut graph, &model.rates(), &parameters, 0..nodes),
            fields,
            conditions,
            free,
            work: 0.0,
            counts: Counts::default(),
        })
    }

    pub fn index(&self, (field, node): Entry) -> usize {
        field * self.stencils.nodes + node
    }

    /// The initial profiles, with the conditions met.
    pub fn initial_state(&mut self, model: &Model) -> Result<Vec<f64>, Halt> {
        let (t, roots) = (model.span()[0], model.unknowns.iter().map(|unknown| unknown.initial).collect::<Vec<_>>());
        let mut terms = Terms::new(&mut model.graph.clone(), &roots, &model.parameter_values(), 0..self.xs.len());
        terms.evaluate(self.stencils, &self.xs, t, &[], false);
        let mut state = terms.outputs;
        self.meet_conditions(t, &mut state);
        match state.iter().position(|value| !value.is_finite()).map(|index| readable(self.xs[index % self.xs.len()])) {
            Some(x) => {
                Err(Halt::because(format!("the initial profile is not finite at {} = {x}", model.space[0].name)))
            }
            None => Ok(state),
        }
    }

    /// The rates at every node. Those at the conditions' entries mean nothing.
    pub fn rates(&mut self, t: f64, state: &[f64], with_slopes: bool) -> &[f64] {
        self.rates.evaluate(self.stencils, &self.xs, t, state, with_slopes);
        let cost = self.rates.programs[usize::from(with_slopes)].cost();
        self.work += (self.xs.len() * (cost + OVERHEAD * self.fields)) as f64;
        self.counts.evaluations += 1;
        &self.rates.outputs[..state.len()]
    }

    /// Gives each condition's entry and residual to `visit`.
    pub fn residuals(&mut self, t: f64, state: &[f64], mut visit: impl FnMut(usize, f64)) {
        for ((field, node), terms) in &mut self.conditions {
            terms.evaluate(self.stencils, &self.xs, t, state, true);
            visit(*field * self.stencils.nodes + *node, terms.outputs[0]);
        }
    }

    /// Visits what must be added to the identity for the matrix of an implicit step: the rates' Jacobian times `-h`,
    /// and the conditions' in their rows. It is that of the last rates with slopes and the last residuals.
    #[inline]
    pub fn newton_matrix(&self, h: f64, mut add: impl FnMut(Entry, Entry, f64)) {
        for (&(field, by, order), slopes) in self.rates.slopes() {
            let visit = |node, other, weight: f64| add((field, node), (by, other), -h * weight * slopes[node]);
            self.stencils.each_of(order, self.free[field].clone(), visit);
        }
        self.conditions.iter().for_each(|&(entry, _)| add(entry, entry, -1.0));
        self.condition_slopes(|row, column, value| add(self.conditions[row].0, column, value));
    }

    fn condition_slopes(&self, mut visit: impl FnMut(usize, Entry, f64)) {
        for (row, (_, terms)) in self.conditions.iter().enumerate() {
            for (&(_, by, order), slope) in terms.slopes() {
                self.stencils.each(order, terms.nodes.start, |node, weight| visit(row, (by, node), weight * slope[0]));
            }
        }
    }

    /// Sets the conditions' entries so that they hold. They are linear, so one step of Newton's method does it.
    pub fn meet_conditions(&mut self, t: f64, state: &mut [f64]) {
        let (count, mut misses) = (self.conditions.len(), Vec::new());
        let Some(mut matrix) = crate::inside::steppers::BandedLu::new(count, count, count) else { return };
        self.residuals(t, state, |_, miss| misses.push(miss));
        self.condition_slopes(|row, entry, value| {
            let column = self.conditions.iter().position(|condition| condition.0 == entry);
            column.into_iter().for_each(|column| matrix.add(row, column, value));
        });
        matrix.factor();
        matrix.solve(&mut misses);
        self.conditions.iter().zip(misses).for_each(|(&(entry, _), change)| state[self.index(entry)] -= change);
    }

    /// A bound on the Jacobian's eigenvalues, after rates with slopes: the dominant one of the matrix that says how
    /// strongly each field can drive each other. A row sum would be far too large for a wave.
    pub fn spectral_radius(&self) -> f64 {
        const ROUNDS: usize = 12;
        let gains =
            self.rates.slopes().map(|(&(to, by, order), slopes)| (to, by, largest(slopes) * self.stencils.gain(order)));
        let (gains, mut sizes, mut growth) = (gains.collect::<Vec<_>>(), vec![1.0; self.fields], 0.0);
        for round in 0..2 * ROUNDS {
            let mut next = vec![0.0; self.fields];
            gains.iter().for_each(|&(to, by, gain)| next[to] += gain * sizes[by]);
            let size = largest(&next).max(f64::MIN_POSITIVE);
            sizes = next.iter().map(|entry| entry / size).collect();
            growth += if round >= ROUNDS { libm::log(size) } else { 0.0 };
        }
        libm::exp(growth / ROUNDS as f64)
    }
}
