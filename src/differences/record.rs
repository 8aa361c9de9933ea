//! The nodes' values as cubics in space and time. Only as many nodes and steps are kept as the wanted detail needs,
//! since a fine grid over many steps would fill the memory.

use crate::inside::chebyshev::{Transform, from_unit};
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::result::{Grid, Piece, Solution};

const MODES: usize = 4;

/// At `x`, the polynomial that is 1 at the `k`-th of `points` and 0 at the others.
pub fn lagrange(points: &[f64], k: usize, x: f64) -> f64 {
    let others = points.iter().enumerate().filter(|&(j, _)| j != k);
    others.map(|(_, point)| (x - point) / (points[k] - point)).product()
}

pub struct Record {
    pub solution: Solution,
    /// Coefficients in the solution.
    pub kept: usize,
    extent: [f64; 2],
    cells: usize,
    fields: usize,
    detail: f64,
    transform: Transform,
    /// What each field may be off by.
    allowed: Vec<f64>,
    /// The last few times and states that were kept. The solution lacks the last `unwritten` gaps between them.
    states: Vec<(f64, Vec<f64>)>,
    unwritten: usize,
    /// The latest step, if it was not kept.
    pending: Option<(f64, Vec<f64>)>,
}

impl Record {
    pub fn new(model: &Model, cells: usize, detail: f64) -> Self {
        let fields = model.unknowns.len();
        let (solution, states, kept, unwritten, pending) = Default::default();
        let (extent, transform, allowed) = (model.extent(0), Transform::new(MODES), vec![0.0; fields]);
        Self { solution, kept, extent, cells, fields, detail, transform, allowed, states, unwritten, pending }
    }

    /// Keeps a step once the parabola through the last ones that were kept no longer foretells it.
    pub fn note(&mut self, t: f64, state: &[f64]) {
        if self.is_foretold(t, state) {
            let (time, values) = self.pending.get_or_insert_default();
            *time = t;
            return state.clone_into(values);
        }
        // The step before bounds the quiet stretch, in case this one is a jump.
        if let Some((time, values)) = self.pending.take().filter(|(time, _)| self.is_apart(*time, t)) {
            self.keep(time, values);
        }
        self.keep(t, state.to_vec());
    }

    /// Whether a step from `before` to `t` is long beside the gap before it. Close points would spoil a cubic.
    fn is_apart(&self, before: f64, t: f64) -> bool {
        self.states.last().is_some_and(|(last, _)| (t - before) / (before - last) > 0.3)
    }

    fn is_foretold(&self, t: f64, state: &[f64]) -> bool {
        let [.., (t0, a), (t1, b), (t2, c)] = &self.states[..] else { return false };
        let ([wa, wb, wc], nodes) = ([0, 1, 2].map(|k| lagrange(&[*t0, *t1, *t2], k, t)), state.len() / self.fields);
        let is_near = |(field, &allowed): (usize, &f64)| {
            let [a, b, c, now] = [&a[..], b, c, state].map(|state| &state[field * nodes..][..nodes]);
            (0..nodes).fold(true, |all, k| all & ((wa * a[k] + wb * b[k] + wc * c[k] - now[k]).abs() <= allowed))
        };
        (t - t2) / (t2 - t1) < 2.0 && self.allowed.iter().enumerate().all(is_near)
    }

    fn keep(&mut self, t: f64, state: Vec<f64>) {
        for (allowed, field) in self.allowed.iter_mut().zip(state.chunks(state.len() / self.fields)) {
            *allowed = allowed.max(self.detail * largest(field));
        }
        self.unwritten += usize::from(!self.states.is_empty());
        self.states.push((t, state));
        self.states.drain(..self.states.len().saturating_sub(MODES));
        if self.unwritten == MODES - 1 {
            self.write();
        }
    }

    pub fn finish(mut self) -> Solution {
        if let Some((t, state)) = self.pending.take() {
            self.keep(t, state);
        }
        if self.unwritten > 0 {
            self.write();
        }
        self.solution
    }

    /// On a ring, the node after the last is the first.
    fn value(&self, state: &[f64], field: usize, node: usize) -> f64 {
        let nodes = state.len() / self.fields;
        state[field * nodes + if node == nodes { 0 } else { node }]
    }

    /// The nodes through which the cubic between two nodes passes.
    fn supports(&self, [from, to]: [usize; 2]) -> [usize; MODES] {
        let (inset, first) = ((to - from + 1) / 4, from.min(self.cells - 3));
        if to - from > 3 { [from, from + inset, to - inset, to] } else { [0, 1, 2, 3].map(|k| first + k) }
    }

    /// Halves a stretch until cubics follow all of its nodes, and lists the parts.
    fn split(&self, [from, to]: [usize; 2], parts: &mut Vec<[usize; 2]>) {
        let supports = self.supports([from, to]);
        let is_followed = |node: usize| {
            let weights = [0, 1, 2, 3].map(|k| lagrange(&supports.map(|node| node as f64), k, node as f64));
            self.allowed.iter().enumerate().all(|(field, &allowed)| {
                self.states.iter().all(|(_, state)| {
                    let cubic: f64 = supports.iter().zip(weights).map(|(&k, w)| w * self.value(state, field, k)).sum();
                    (cubic - self.value(state, field, node)).abs() <= allowed
                })
            })
        };
        let middle = (from + to) / 2;
        // Every few nodes will do on a fine grid, where nothing is that narrow.
        if to - from <= 3 || is_followed(middle) && (from + 1..to).step_by(1 + self.cells / 1000).all(is_followed) {
            return parts.push([from, to]);
        }
        self.split([from, middle], parts);
        self.split([middle, to], parts);
    }

    /// For each of `points`, the series over `span` of the polynomial that is 1 there and 0 at the others.
    fn series(&self, points: &[f64], [start, end]: [f64; 2]) -> Vec<Vec<f64>> {
        (0..points.len()).map(|k| self.transform.fit(|x| lagrange(points, k, from_unit(x, start, end)))).collect()
    }

    fn write(&mut self) {
        let times: Vec<f64> = self.states.iter().map(|(t, _)| *t).collect();
        let [start, end] = [self.unwritten, 0].map(|back| times[times.len() - 1 - back]);
        let (in_time, mut parts) = (self.series(&times, [start, end]), Vec::new());
        self.split([0, self.cells], &mut parts);
        let mut coefficients = vec![0.0; self.fields * parts.len() * MODES * MODES];
        for (index, &part) in parts.iter().enumerate() {
            let supports = self.supports(part);
            let in_space = self.series(&supports.map(|node| node as f64), part.map(|node| node as f64));
            for (field, block) in coefficients.chunks_mut(MODES * MODES).skip(index).step_by(parts.len()).enumerate() {
                for ((_, state), in_time) in self.states.iter().zip(&in_time) {
                    for (&node, in_space) in supports.iter().zip(&in_space) {
                        let value = self.value(state, field, node);
                        block
                            .iter_mut()
                            .enumerate()
                            .for_each(|(k, a)| *a += value * in_space[k / MODES] * in_time[k % MODES]);
                    }
                }
            }
        }
        let place =
            |node: usize| from_unit(2.0 * node as f64 / self.cells as f64 - 1.0, self.extent[0], self.extent[1]);
        let breaks = parts.iter().map(|part| part[0]).chain([self.cells]).map(place).collect();
        let grid = Some(Grid { breaks, height: [-1.0, 1.0], modes: [MODES, 1] }.into());
        (self.kept, self.unwritten) = (self.kept + coefficients.len(), 0);
        self.solution.pieces.push(Piece { start, end, modes: MODES, coefficients, grid, ..Piece::default() });
    }
}
