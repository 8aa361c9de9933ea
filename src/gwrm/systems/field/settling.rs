//! Finds the unknowns that have no rate, at the start and after each switch. A steady problem has no others.

use super::fields::Fields;
use super::functional::constant_terms;
use super::krylov::Effort;
use super::space::{Space, doubled};
use super::{mesh, sizes};
use crate::inside::gwrm::interval::Jacobian;
use crate::inside::linalg::{ComplexPair, largest};
use crate::inside::model::Role;
use crate::inside::result::{Counts, Grid, Halt, Pass, Piece, Solution};

/// As a share of the span, a shift so small that no evolving field moves.
const INSTANT: f64 = 1e-20;
const EFFORT: Effort = Effort { reduction: 1e-4, most_steps: 120 };
const MOST_STEPS: usize = 50;
/// Newton's method stops at a step of this share of the tolerance.
const SHARE_OF_TOLERANCE: f64 = 0.02;
/// A step below this share of the largest field that does not shrink is rounding.
const ROUNDING: f64 = 1e-9;
const LEAST_DAMPING: f64 = 1e-4;
/// A damped step must gain this share of what it would in a linear problem.
const LEAST_GAIN: f64 = 0.25;
/// The grid is refined while a tail is above this share of what is allowed.
const SHARE_OF_TAIL: f64 = 0.3;
/// A steady plane starts with enough modes to see a narrow source, and any plane ends with these. Each pass has more
/// by its extra nodes times the last, so that two unresolved passes differ.
const FIRST_STEADY_MODES: usize = 32;
const MOST_MODES: usize = 80;
const MODES_PER_EXTRA_NODE: usize = 12;
const MOST_SUBDOMAINS: usize = 400;
/// As a share of the line.
const NARROWEST: f64 = 1e-8;

impl Fields<'_> {
    fn algebraic(&self) -> Vec<usize> {
        (0..self.couplings.roles.len()).filter(|&row| self.couplings.roles[row].is_algebraic()).collect()
    }

    fn residuals(&mut self, t: f64, state: &[f64]) -> Vec<f64> {
        let mut residuals = vec![0.0; 2 * state.len()];
        self.operator.set_times(&[t; 2]);
        self.operator.rates(&doubled(state), &mut residuals);
        residuals.into_iter().step_by(2).collect()
    }

    /// Each measured number may read those before it.
    fn measure(&mut self, t: f64, state: &mut [f64]) {
        for number in self.couplings.roles.len() - self.couplings.measured()..self.couplings.roles.len() {
            let residuals = self.residuals(t, state);
            constant_terms(&self.operator.space.grid, number, 1).for_each(|row| state[row] += residuals[row]);
        }
    }

    /// Newton's step, with the Jacobian as it was last factored.
    fn correction(&mut self, t: f64, state: &[f64]) -> Vec<f64> {
        let entries = self.operator.space.grid.entries();
        let shift = INSTANT * self.model.length();
        let residuals = self.residuals(t, state);
        let roles = &self.couplings.roles;
        let is_free = |row: usize| roles[row / entries].is_algebraic();
        let right =
            |(row, residual): (usize, &f64)| ComplexPair::ONE.scaled(if is_free(row) { shift * residual } else { 0.0 });
        let mut rows: Vec<f64> = residuals.iter().enumerate().map(right).flat_map(ComplexPair::store).collect();
        self.solve_coupled(&mut rows, EFFORT);
        rows.as_chunks::<4>().0.iter().enumerate().map(|(row, cell)| if is_free(row) { cell[0] } else { 0.0 }).collect()
    }

    /// Damped Newton's method on the present grid, with Deuflhard's test of each step. False if it fails.
    fn relax(&mut self, t: f64, state: &mut Vec<f64>) -> bool {
        let grid = self.operator.space.grid.clone();
        let moved = |state: &[f64], step: &[f64], share: f64| {
            Vec::from_iter(state.iter().zip(step).map(|(a, b)| a + share * b))
        };
        let fields = self.couplings.fields();
        let goal = (SHARE_OF_TOLERANCE * self.settings.tolerance).max(f64::EPSILON);
        for _ in 0..MOST_STEPS {
            self.operator.linearize(t, state);
            self.factor(&[ComplexPair::ONE.scaled(INSTANT * self.model.length())]);
            let step = self.correction(t, state);
            let whole = moved(state, &step, 1.0);
            let [before, after] = [&*state, &whole].map(|state| sizes::measure(&grid, state, 1));
            let length = |step: &[f64]| {
                let sizes = sizes::measure(&grid, step, 1).into_iter().enumerate().take(fields);
                largest(&Vec::from_iter(sizes.map(|(k, size)| size / before[k].max(after[k]).max(f64::MIN_POSITIVE))))
            };
            let first = length(&step);
            let mut share = 1.0;
            while first > goal || first.is_nan() {
                let next = length(&self.correction(t, &moved(state, &step, share)));
                if next <= (1.0 - LEAST_GAIN * share) * first {
                    break;
                } else if largest(&step) <= ROUNDING * largest(&after[..fields]) {
                    return true;
                }
                share *= 0.5;
                if share < LEAST_DAMPING || first.is_nan() {
                    return false;
                }
            }
            *state = moved(state, &step, share);
            if first <= goal {
                return true;
            }
        }
        false
    }

    /// The grid that would resolve the algebraic fields better, if they need one.
    fn finer_grid(&self, state: &[f64]) -> Option<Grid> {
        let space = &self.operator.space;
        let sizes = sizes::measure(&space.grid, state, 1);
        let mut allowed = self.sizes.allowed_at(&sizes);
        let overall = self.settings.tolerance * ROUNDING * largest(&sizes[..self.couplings.fields()]);
        for (allowed, role) in allowed.iter_mut().zip(&self.couplings.roles) {
            *allowed = if matches!(role, Role::Constrained { .. }) { allowed.max(overall) } else { f64::INFINITY };
        }
        let mut excesses = mesh::excesses(&space.grid, &mesh::tails(&space.grid, state, 1, 0), &allowed);
        let is_narrow = |j: &usize| space.width(*j) < NARROWEST * space.length(0);
        (0..excesses.len()).filter(is_narrow).for_each(|j| excesses[j] = [0.0; 2]);
        Some(mesh::refined(&space.grid, &excesses, SHARE_OF_TAIL)).filter(|finer| *finer != *space.grid)
    }

    fn move_to(&mut self, grid: Grid, state: &mut Vec<f64>) {
        let old = self.operator.space.grid.clone();
        self.operator.set_space(Space::on(grid));
        *state = self.operator.space.resample(&old, state);
    }

    /// Makes the algebraic unknowns fit the others, on a grid that resolves them if one can. Tells whether it does.
    pub(super) fn settle(&mut self, t: f64, state: &mut Vec<f64>) -> Result<bool, Halt> {
        self.operator.numbers.spread(&self.operator.space.grid, state);
        self.measure(t, state);
        let fields = self.algebraic().into_iter().filter(|&row| row < self.couplings.fields());
        let names: Vec<String> = fields.map(|field| format!("`{}`", self.model.unknowns[field].name)).collect();
        let most_modes = MOST_MODES + MODES_PER_EXTRA_NODE * self.settings.extra_nodes;
        let mut is_resolved = true;
        while !names.is_empty() {
            if !self.relax(t, state) {
                let hint = "There may be none, or many. A guess such as `u ~ 1` may lead to one";
                return Err(Halt::because(format!("no solution for {} was found. {hint}", names.join(" and "))));
            }
            let Some(mut finer) = self.finer_grid(state) else { break };
            let grid = &self.operator.space.grid;
            finer.modes = [0, 1].map(|axis| finer.modes[axis].min(most_modes.max(grid.modes[axis])));
            if finer == **grid || finer.subdomains() > MOST_SUBDOMAINS || self.is_unresolved {
                is_resolved = false;
                break;
            }
            self.move_to(finer, state);
        }
        self.measure(t, state);
        if !self.algebraic().is_empty() {
            self.sizes.accept(&sizes::measure(&self.operator.space.grid, state, 1));
            self.operator.linearize(t, state);
        }
        self.check_balance(state, 1).map(|()| is_resolved)
    }

    /// A steady problem, as one interval in which nothing changes.
    pub fn steady_pass(&mut self) -> Pass {
        let [start, end] = self.model.span();
        if self.operator.space.is_plane() {
            let modes = [FIRST_STEADY_MODES + 2 * self.settings.extra_nodes; 2];
            self.operator.set_space(Space::on(Grid { modes, ..(*self.operator.space.grid).clone() }));
        }
        let solved = self.resolve_profile().and_then(|mut state| Ok((self.settle(start, &mut state)?, state)));
        let (is_resolved, state) = match solved {
            Ok(solved) => solved,
            Err(halt) => return Pass { halt: Some(halt), ..Pass::default() },
        };
        let coefficients = state.iter().flat_map(|&entry| [entry, 0.0]).collect();
        let grid = Some(self.operator.space.grid.clone());
        let caveat = "the solution has a jump or a corner, which a series resolves slowly";
        Pass {
            solution: Solution { pieces: vec![Piece { start, end, modes: 2, coefficients, iterations: 1, grid }] },
            counts: Counts { intervals: 1, ..Counts::default() },
            caveat: (!is_resolved).then(|| caveat.into()),
            noise: self.noise(),
            ..Pass::default()
        }
    }
}
