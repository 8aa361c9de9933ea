//! The states that meet a model's constraints, and Newton's method for getting there.

use super::supplement::Constraints;
use super::system::Model;
use crate::inside::linalg::{Echelon, SparseRow, larger, largest};
use crate::inside::program::{Graph, Id, Program, Var};

/// Residuals up to the first multiple of their terms' size need no step, and up to the second they hold.
const SETTLED: f64 = 2.0 * f64::EPSILON;
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// On an exponential each step gains one unit of the exponent, and a finite one has this many.
const MOST_STEPS: usize = 800;
/// A large system gets fewer: this many over its entries, but no fewer than the second number.
const MOST_STEPS_TIMES_ENTRIES: usize = 500_000;
const FEWEST_STEPS: usize = 40;
const MOST_HALVINGS: i32 = 40;
/// A share `λ` of a step must shorten the next one by this many times `λ`.
const LEAST_GAIN: f64 = 0.25;
/// A written start may miss by this share of itself, and by the second share of the largest one.
const WRITTEN_DIGITS: f64 = 1e-12;
const SHARE_OF_LARGEST: f64 = 1e-15;
/// Where a guess is not needed to meet the constraints it is kept. Algebraic unknowns yield first, then derivatives.
const EASE_OF_ALGEBRAIC: f64 = 1e8;
const EASE_PER_DERIVATIVE: f64 = 1e3;
/// Guesses at which Newton's method gets nowhere, as 0 is for `z² = 1`, are moved by about these shares of their size.
const SHIFTS: [f64; 4] = [0.0, 0.1, -0.7, 3.0];
/// Its multiples have fractions that are all different, so that no two guesses move alike.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

pub struct Manifold {
    /// From time and the unknowns to the invariants, and then the sizes of their terms.
    residuals: Program,
    /// To the entries of the rows: the continuous combinations, and then the invariants' gradients.
    entries: Program,
    columns: Vec<Vec<usize>>,
    continuous: usize,
    inputs: Vec<f64>,
    outputs: Vec<f64>,
}

impl Manifold {
    /// `hold` gives the expressions as they are to be computed. `None` if the gradients are too many to hold.
    pub fn new(
        model: &Model,
        constraints: &Constraints,
        mut graph: Graph,
        hold: impl Fn(&mut Graph, &[Id]) -> Vec<Id>,
    ) -> Option<Self> {
        let residuals: Vec<Id> = constraints.invariants.iter().map(|invariant| invariant.residual).collect();
        let residuals = hold(&mut graph, &residuals);
        let by_column = |gradient: Vec<(Var, Id)>| {
            let entry = |(var, id)| if let Var::State(column, _) = var { Some((column as usize, id)) } else { None };
            gradient.into_iter().filter_map(entry).collect()
        };
        let mut rows = constraints.continuous.clone();
        rows.extend(graph.gradients(&residuals, Var::is_state)?.into_iter().map(by_column));
        let entries: Vec<Id> = rows.iter().flatten().map(|entry| entry.1).collect();
        let entries = hold(&mut graph, &entries);
        let sizes = graph.magnitudes(&residuals, None);
        let compile = |outputs: &[Id]| Program::new(&graph, &model.inputs(), outputs, &model.parameter_values());
        Some(Self {
            residuals: compile(&[residuals, sizes].concat()),
            entries: compile(&entries),
            columns: rows.iter().map(|row| row.iter().map(|entry| entry.0).collect()).collect(),
            continuous: constraints.continuous.len(),
            inputs: Vec::new(),
            outputs: Vec::new(),
        })
    }

    pub fn bind(&mut self, parameters: &[f64], modes: &[f64]) {
        self.residuals.bind(parameters, modes);
        self.entries.bind(parameters, modes);
    }

    /// Instructions for one step.
    pub fn cost(&self) -> usize {
        self.residuals.cost() + self.entries.cost()
    }

    /// The invariants at a point, and the sizes of their terms. The point is kept for [`Self::rows`].
    fn evaluate(&mut self, t: f64, state: &[f64]) -> (&[f64], &[f64]) {
        self.inputs.clear();
        self.inputs.push(t);
        self.inputs.extend(state);
        self.outputs.resize(self.residuals.outputs(), 0.0);
        self.residuals.run(&self.inputs, &mut self.outputs, 1);
        self.outputs.split_at(self.outputs.len() / 2)
    }

    /// At the last point.
    fn rows(&mut self) -> Vec<SparseRow> {
        let mut entries = vec![0.0; self.entries.outputs()];
        self.entries.run(&self.inputs, &mut entries, 1);
        let mut entries = entries.into_iter();
        self.columns.iter().map(|columns| columns.iter().copied().zip(&mut entries).collect()).collect()
    }

    /// The invariants at a point, with those that are mere rounding as zero.
    fn misses(&mut self, t: f64, state: &[f64]) -> Vec<f64> {
        let (values, sizes) = self.evaluate(t, state);
        let miss =
            |(&value, size): (&f64, &f64)| if value.abs() <= SETTLED * size && size.is_finite() { 0.0 } else { value };
        values.iter().zip(sizes).map(miss).collect()
    }

    /// The change that takes a state which is all but consistent onto the constraints: one step of Newton's method.
    /// `ease` says how readily each unknown is moved. `None` if there is nothing to change.
    pub fn correction(&mut self, t: f64, state: &[f64], ease: impl FnOnce() -> Vec<f64>) -> Option<Vec<f64>> {
        let misses = self.misses(t, state);
        misses.iter().find(|&&miss| miss != 0.0)?;
        let step = Echelon::new(self.rows().split_off(self.continuous), &ease()).solve(&misses);
        step.iter().all(|change| change.is_finite()).then(|| step.into_iter().map(|change| -change).collect())
    }

    /// Moves a state as near to the constraints as Newton's method gets, damped by Deuflhard's natural monotonicity.
    /// With `is_jump`, the continuous combinations stay as they are.
    pub fn approach(&mut self, t: f64, state: &mut Vec<f64>, ease: &[f64], is_jump: bool) {
        let kept = vec![0.0; if is_jump { self.continuous } else { 0 }];
        let steps = (MOST_STEPS_TIMES_ENTRIES / self.entries.outputs().max(1)).clamp(FEWEST_STEPS, MOST_STEPS);
        for _ in 0..steps {
            let misses = self.misses(t, state);
            let echelon = Echelon::new(self.rows().split_off(self.continuous - kept.len()), ease);
            let step = echelon.solve(&[&kept[..], &misses].concat());
            let length = |other: &[f64]| {
                let scales = state.iter().zip(&step).map(|(value, change)| value.abs() + change.abs());
                let shares = other.iter().zip(scales).filter(|entry| entry.1 > 0.0).map(|(a, scale)| a.abs() / scale);
                if other.iter().all(|a| a.is_finite()) { shares.fold(0.0, larger) } else { f64::NAN }
            };
            let full = length(&step);
            if full <= f64::EPSILON || full.is_nan() {
                return;
            }
            let better = (0..MOST_HALVINGS).find_map(|halvings| {
                let share = libm::ldexp(1.0, -halvings);
                let trial: Vec<f64> = state.iter().zip(&step).map(|(value, change)| value - share * change).collect();
                let next = echelon.solve(&[&kept[..], &self.misses(t, &trial)].concat());
                (length(&next) <= (1.0 - LEAST_GAIN * share) * full).then_some(trial)
            });
            let Some(better) = better else { return };
            *state = better;
        }
    }

    /// The first invariant that misses by more than moving each unknown by its `slack` explains, and its value.
    pub fn broken(&mut self, t: f64, state: &[f64], slack: &[f64]) -> Option<(usize, f64)> {
        self.evaluate(t, state);
        let rows = self.rows().split_off(self.continuous);
        let (values, sizes) = self.outputs.split_at(rows.len());
        let finite = |bound: f64| if bound.is_finite() { bound } else { 0.0 };
        let holds = |k: usize| {
            let explained: f64 = rows[k].iter().map(|&(column, slope)| finite(slope.abs() * slack[column])).sum();
            values[k].abs() <= explained + finite(ROUNDING * sizes[k])
        };
        (0..rows.len()).find(|&k| !holds(k)).map(|k| (k, values[k]))
    }

    /// Whether a jump leaves the continuous combinations as they were, with their coefficients as they are after it.
    pub fn allows_jump(&mut self, t: f64, [before, after]: [&[f64]; 2], slack: &[f64]) -> bool {
        self.evaluate(t, after);
        self.rows().iter().take(self.continuous).all(|row| {
            let change: f64 = row.iter().map(|&(k, factor)| factor * (after[k] - before[k])).sum();
            let doubt = |k: usize| slack[k] + ROUNDING * (after[k].abs() + before[k].abs());
            change.abs() <= row.iter().map(|&(k, factor)| factor.abs() * doubt(k)).sum()
        })
    }
}

/// The start that meets the constraints, from the given values and the `guesses`. An error holds the invariant that
/// could not be met, and how far it misses.
pub fn consistent_start(model: &Model, constraints: &Constraints, guesses: &[f64]) -> Result<Vec<f64>, (usize, f64)> {
    let unheld = |_: &mut Graph, roots: &[Id]| roots.to_vec();
    let mut manifold = Manifold::new(model, constraints, model.graph.clone(), unheld).ok_or((0, f64::NAN))?;
    let ease = |row: usize| match (constraints.is_guessed[row], constraints.is_algebraic[row]) {
        (false, _) => 0.0,
        (true, true) => EASE_OF_ALGEBRAIC,
        (true, false) => 1.0 + EASE_PER_DERIVATIVE * model.unknowns[row].derivative as f64,
    };
    let ease: Vec<f64> = (0..guesses.len()).map(ease).collect();
    let [t, _] = model.span();
    let mut first_miss = None;
    for shift in SHIFTS {
        let mut state = guesses.to_vec();
        for (row, value) in state.iter_mut().enumerate().filter(|entry| ease[entry.0] > 0.0) {
            let size = if *value == 0.0 { 1.0 } else { value.abs() };
            *value += shift * size * (1.0 + (row as f64 * GOLDEN_RATIO).fract());
        }
        manifold.approach(t, &mut state, &ease, false);
        let least = SHARE_OF_LARGEST * largest(guesses);
        let slack: Vec<f64> = state.iter().map(|value| WRITTEN_DIGITS * value.abs() + least).collect();
        let Some(miss) = manifold.broken(t, &state, &slack) else { return Ok(state) };
        first_miss.get_or_insert(miss);
    }
    Err(first_miss.unwrap_or_default())
}
