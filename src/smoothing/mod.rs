//! The paper's smoothing methods. Each rewrites a model into one for a smoother function, which GWRM then solves.
//!
//! | Method | Solves for | Equations |
//! |---|---|---|
//! | TI | `v = ∫ u dt + A t` | `v'' = F(t, v' - A)` |
//! | LTA | `W = ∫ u dt / t` | those of TI, which contains it |
//! | TA | `U`, the average of `u` over `t ± Δ` | two for each unknown; one where they are linear with constant coefficients |

mod average;
mod integral;

use crate::inside::gwrm::{self, Paper, Settings};
use crate::inside::model::{Model, Unknown};
use crate::inside::program::{Graph, Id, Var};
use crate::inside::result::{Counts, Pass};
use crate::inside::result::{Piece, Solution};

pub use average::has_constant_coefficients;

/// The highest derivative order n of TA.
pub const HIGHEST_DERIVATIVE: usize = 3;

/// With both parts, TI is applied to TA's equations.
#[derive(Clone, Copy, Debug, Default)]
pub struct Smoothing {
    pub average: Option<Average>,
    pub integral: Option<Shift>,
}

/// TA.
#[derive(Clone, Copy, Debug)]
pub struct Average {
    /// Δ.
    pub half_width: f64,
    /// n: the two-point average is this derivative of the unknown V.
    pub derivative: usize,
    /// Whether to use the short form for linear equations with constant coefficients.
    pub shortcut: bool,
}

/// TI's constant A.
#[derive(Clone, Copy, Debug)]
pub enum Shift {
    Given(f64),
    /// For each unknown the A that makes `v` least steep, found from a rough ordinary solve.
    LeastSteep,
}

/// Solves a rewritten model.
pub type Solver<'a> = dyn FnMut(&Model, Settings) -> Pass + 'a;

pub struct Smoothed {
    /// The solution `u`, recovered from what was solved for, with the counts of that solve. The short form of TA
    /// recovers only the stretch that it starts from.
    pub pass: Pass,
    /// TA's `U`, or else TI's `v`.
    pub smooth: Solution,
    /// TI's A for each unknown.
    pub shifts: Vec<f64>,
    /// Functions that are solved for. Their derivatives are not counted.
    pub functions: usize,
    /// Coefficients in those functions' series.
    pub modes: usize,
}

impl Smoothed {
    /// After TI alone: LTA's `W(t)`, the average of `u` from the start.
    pub fn long_time_average(&self, t: f64) -> Option<Vec<f64>> {
        let start = self.smooth.span()?[0];
        if t == start {
            return self.pass.solution.at(t);
        }
        Some(self.smooth.at(t)?.iter().zip(&self.shifts).map(|(v, shift)| v / (t - start) - shift).collect())
    }
}

/// One pass. In the paper's mode, criterion (28) judges the smooth functions, and not their derivatives.
/// An error says why the model is refused.
pub fn solve(model: &Model, smoothing: Smoothing, settings: Settings, solver: &mut Solver) -> Result<Smoothed, String> {
    if !model.space.is_empty() {
        return Err("Smoothing takes ordinary differential equations only. Use `gwrm` for a PDE.".into());
    }
    let unknowns = model.unknowns.len();
    let Some(average) = smoothing.average else {
        return Ok(solve_rewritten(model, unknowns, smoothing.integral, settings, solver));
    };
    let averaged = match average::rewrite(model, average, settings)? {
        Ok(averaged) => averaged,
        Err(pass) => {
            return Ok(Smoothed {
                pass: *pass,
                smooth: Solution::default(),
                shifts: Vec::new(),
                functions: 0,
                modes: 0,
            });
        }
    };
    let solved = solve_rewritten(&averaged.model, averaged.functions, smoothing.integral, settings, solver);
    let smooth = combine(&solved.pass.solution, unknowns, &|piece, i, k| coefficient(piece, i, k));
    let [first, main] = [averaged.opening.counts, solved.pass.counts];
    let counts = Counts {
        iterations: first.iterations + main.iterations,
        evaluations: first.evaluations + averaged.cost * main.evaluations,
        ..main
    };
    let solution = averaged.recover(&solved.pass.solution, model);
    Ok(Smoothed { pass: Pass { solution, counts, halt: solved.pass.halt, ..Pass::default() }, smooth, ..solved })
}

/// Solves a model whose first `functions` unknowns are the ones sought, by TI if there is a `shift`.
fn solve_rewritten(
    model: &Model,
    functions: usize,
    shift: Option<Shift>,
    settings: Settings,
    solver: &mut Solver,
) -> Smoothed {
    let settings = Settings { judged: functions, ..settings };
    let modes = |pass: &Pass| pass.solution.pieces.iter().map(|piece| functions * piece.modes).sum();
    let Some(shift) = shift else {
        let pass = solver(model, settings);
        return Smoothed { modes: modes(&pass), pass, smooth: Solution::default(), shifts: Vec::new(), functions };
    };
    let shifts = match shift {
        Shift::Given(value) => vec![value; functions],
        Shift::LeastSteep => integral::least_steep_shifts(model, functions, settings.budget),
    };
    // v takes one order more than u.
    let paper = settings.paper.map(|paper| Paper { order: (paper.order + 1).min(gwrm::HIGHEST_ORDER), ..paper });
    let pass = solver(&integral::rewrite(model, &shifts), Settings { paper, ..settings });
    let smooth = combine(&pass.solution, functions, &|piece, i, k| coefficient(piece, i, k));
    let solution = combine(&pass.solution, model.unknowns.len(), &|piece, i, k| coefficient(piece, functions + i, k));
    Smoothed { modes: modes(&pass), pass: Pass { solution, noise: Vec::new(), ..pass }, smooth, shifts, functions }
}

fn coefficient(piece: &Piece, unknown: usize, k: usize) -> f64 {
    piece.coefficients[unknown * piece.modes + k]
}

/// A solution on the same intervals, in which coefficient `k` of series `i` is `entry(piece, i, k)`.
fn combine(solution: &Solution, count: usize, entry: &dyn Fn(&Piece, usize, usize) -> f64) -> Solution {
    let piece = |piece: &Piece| Piece {
        coefficients: (0..count * piece.modes).map(|at| entry(piece, at / piece.modes, at % piece.modes)).collect(),
        ..piece.clone()
    };
    Solution { pieces: solution.pieces.iter().map(piece).collect() }
}

/// A model with the parameters of `model`, and unknowns given by their name, rate and initial value.
fn with_unknowns(model: &Model, mut graph: Graph, unknowns: Vec<(String, Id, f64)>) -> Model {
    let unknown = |(i, (name, rate, initial))| {
        graph.var(Var::state(i));
        Unknown { name, rate, initial: graph.constant(initial), derivative: 0, ..model.unknowns[0].clone() }
    };
    let unknowns = unknowns.into_iter().enumerate().map(unknown).collect();
    Model { graph, unknowns, expressions: Vec::new(), literals: Vec::new(), events: Vec::new(), ..model.clone() }
}
