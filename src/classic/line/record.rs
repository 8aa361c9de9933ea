//! The nodes' values as cubics in space and time. Only as many nodes and steps are kept as the wanted detail needs,
//! since a fine grid over many steps would fill the memory.

use crate::inside::chebyshev::{Transform, from_unit};
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::result::{Grid, Piece, Solution};

const MODES: usize = 4;
/// Close points would spoil a cubic, so a gap is at least this share of the one before it, and at most the second.
const SHORTEST_GAP: f64 = 0.3;
const LONGEST_GAP: f64 = 2.0;
/// A cubic is checked at about this many nodes of the whole grid. On a finer one, nothing is that narrow.
const CHECKED_NODES: usize = 1000;

/// At `x`, the polynomial that is 1 at the `k`-th of `points` and 0 at the others.
pub(super) fn lagrange(points: &[f64], k: usize, x: f64) -> f64 {
    let others = points.iter().enumerate().filter(|&(j, _)| j != k);
    others.map(|(_, point)| (x - point) / (points[k] - point)).product()
}

pub(super) struct Record {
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
        Self {
            solution: Solution::default(),
            kept: 0,
            extent: model.extent(0),
            cells,
            fields: model.unknowns.len(),
            detail,
            transform: Transform::new(MODES),
            allowed: vec![0.0; model.unknowns.len()],
            states: Vec::new(),
            unwritten: 0,
            pending: None,
        }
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

    pub fn finish(mut self) -> Solution {
        if let Some((t, state)) = self.pending.take() {
            self.keep(t, state);
        }
        if self.unwritten > 0 {
            self.write();
        }
        self.solution
    }

    /// Whether a step from `before` to `t` is long beside the gap before it.
    fn is_apart(&self, before: f64, t: f64) -> bool {
        self.states.last().is_some_and(|(last, _)| (t - before) / (before - last) > SHORTEST_GAP)
    }

    fn is_foretold(&self, t: f64, state: &[f64]) -> bool {
        let [.., (t0, a), (t1, b), (t2, c)] = &self.states[..] else { return false };
        let [wa, wb, wc] = [0, 1, 2].map(|k| lagrange(&[*t0, *t1, *t2], k, t));
        let nodes = state.len() / self.fields;
        let is_near = |(field, &allowed): (usize, &f64)| {
            let [a, b, c, now] = [&a[..], b, c, state].map(|state| &state[field * nodes..][..nodes]);
            // Without a way out, so that it vectorizes.
            (0..nodes).fold(true, |all, k| all & ((wa * a[k] + wb * b[k] + wc * c[k] - now[k]).abs() <= allowed))
        };
        (t - t2) / (t2 - t1) < LONGEST_GAP && self.allowed.iter().enumerate().all(is_near)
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

    /// On a ring, the node after the last is the first.
    fn value(&self, state: &[f64], field: usize, node: usize) -> f64 {
        let nodes = state.len() / self.fields;
        state[field * nodes + if node == nodes { 0 } else { node }]
    }

    /// The nodes through which the cubic between two nodes passes.
    fn supports(&self, [from, to]: [usize; 2]) -> [usize; MODES] {
        if to - from >= MODES {
            let inset = (to - from + 1) / 4;
            return [from, from + inset, to - inset, to];
        }
        let first = from.min(self.cells - (MODES - 1));
        std::array::from_fn(|k| first + k)
    }

    /// Whether the cubic through `supports` passes near every field at `node`, in all the states.
    fn follows(&self, supports: [usize; MODES], node: usize) -> bool {
        let points = supports.map(|node| node as f64);
        let weights: [f64; MODES] = std::array::from_fn(|k| lagrange(&points, k, node as f64));
        self.allowed.iter().enumerate().all(|(field, &allowed)| {
            self.states.iter().all(|(_, state)| {
                let cubic: f64 = supports.iter().zip(weights).map(|(&k, w)| w * self.value(state, field, k)).sum();
                (cubic - self.value(state, field, node)).abs() <= allowed
            })
        })
    }

    /// Halves a stretch until cubics follow all of its nodes, and lists the parts.
    fn split(&self, [from, to]: [usize; 2], parts: &mut Vec<[usize; 2]>) {
        let supports = self.supports([from, to]);
        let middle = (from + to) / 2;
        let inner = (from + 1..to).step_by(1 + self.cells / CHECKED_NODES);
        if to - from < MODES || [middle].into_iter().chain(inner).all(|node| self.follows(supports, node)) {
            return parts.push([from, to]);
        }
        self.split([from, middle], parts);
        self.split([middle, to], parts);
    }

    /// For each of `points`, the series over `span` of the polynomial that is 1 there and 0 at the others.
    fn cardinals(&self, points: &[f64], [start, end]: [f64; 2]) -> Vec<Vec<f64>> {
        (0..points.len()).map(|k| self.transform.fit(|x| lagrange(points, k, from_unit(x, start, end)))).collect()
    }

    /// Adds the unwritten gaps to the solution, as one piece.
    fn write(&mut self) {
        let times: Vec<f64> = self.states.iter().map(|(t, _)| *t).collect();
        let [start, end] = [self.unwritten, 0].map(|back| times[times.len() - 1 - back]);
        let in_time = self.cardinals(&times, [start, end]);
        let mut parts = Vec::new();
        self.split([0, self.cells], &mut parts);

        let mut coefficients = vec![0.0; self.fields * parts.len() * MODES * MODES];
        for (index, &part) in parts.iter().enumerate() {
            let blocks = coefficients.chunks_mut(MODES * MODES).skip(index).step_by(parts.len());
            self.fit(part, &in_time, blocks);
        }
        let [left, right] = self.extent;
        let place = |node: usize| from_unit(2.0 * node as f64 / self.cells as f64 - 1.0, left, right);
        let breaks = parts.iter().map(|part| part[0]).chain([self.cells]).map(place).collect();
        let grid = Some(Grid { breaks, height: [-1.0, 1.0], modes: [MODES, 1] }.into());
        self.kept += coefficients.len();
        self.unwritten = 0;
        self.solution.pieces.push(Piece { start, end, modes: MODES, coefficients, grid, ..Piece::default() });
    }

    /// Writes each field's coefficients on one part of the grid.
    fn fit<'a>(&self, part: [usize; 2], in_time: &[Vec<f64>], blocks: impl Iterator<Item = &'a mut [f64]>) {
        let supports = self.supports(part);
        let in_space = self.cardinals(&supports.map(|node| node as f64), part.map(|node| node as f64));
        for (field, block) in blocks.enumerate() {
            for ((_, state), in_time) in self.states.iter().zip(in_time) {
                for (&node, in_space) in supports.iter().zip(&in_space) {
                    let value = self.value(state, field, node);
                    for (k, a) in block.iter_mut().enumerate() {
                        *a += value * in_space[k / MODES] * in_time[k % MODES];
                    }
                }
            }
        }
    }
}
