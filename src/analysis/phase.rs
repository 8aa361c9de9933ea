//! The phase plane of a model with two unknowns: its direction field and its equilibria.

use crate::inside::model::Model;
use crate::inside::program::{Id, Program, Var};
use crate::inside::sir::{self, Variant};
use serde::{Deserialize, Serialize};

/// SIR starts from this many points along each side of the window.
const STARTS: usize = 9;
/// More than this many are a curve of equilibria, which the nullclines show better.
const MOST_EQUILIBRIA: usize = 40;

/// By the linearization.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    StableNode,
    UnstableNode,
    StableSpiral,
    UnstableSpiral,
    Saddle,
    Centre,
    /// An eigenvalue is zero, so the linearization does not decide.
    Degenerate,
}

impl Kind {
    pub fn label(self) -> &'static str {
        match self {
            Self::StableNode => "stable node",
            Self::UnstableNode => "unstable node",
            Self::StableSpiral => "stable spiral",
            Self::UnstableSpiral => "unstable spiral",
            Self::Saddle => "saddle",
            Self::Centre => "centre",
            Self::Degenerate => "degenerate",
        }
    }

    /// `rate` is a typical rate of change in the window, beside which an eigenvalue may count as zero.
    fn of([a, b, c, d]: [f64; 4], rate: f64) -> Self {
        let (trace, determinant) = (a + d, a * d - b * c);
        let size = a.abs() + d.abs() + (b * c).abs().sqrt();
        match (trace < 0.0, trace * trace < 4.0 * determinant * (1.0 - 1e-9)) {
            _ if determinant.abs() <= 1e-9 * size * size || size <= 1e-5 * rate => Self::Degenerate,
            _ if determinant < 0.0 => Self::Saddle,
            _ if trace.abs() <= 1e-8 * size => Self::Centre,
            (true, true) => Self::StableSpiral,
            (true, false) => Self::StableNode,
            (false, true) => Self::UnstableSpiral,
            (false, false) => Self::UnstableNode,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Equilibrium {
    pub state: [f64; 2],
    pub kind: Kind,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Portrait {
    /// On an even grid that includes the window's edges, with the first unknown running fastest.
    pub rates: Vec<[f64; 2]>,
    pub equilibria: Vec<Equilibrium>,
}

/// The two rates of a model and their Jacobian, at any point of the plane.
pub struct Plane(Program);

impl Plane {
    /// `None` unless the model is an ODE with two unknowns.
    pub fn new(model: &Model) -> Option<Self> {
        let mut graph = (model.unknowns.len() == 2 && model.space.is_empty()).then(|| model.graph.clone())?;
        let (zero, gradients) = (graph.constant(0.0), graph.gradients(&model.rates(), Var::is_state)?);
        let entry =
            |k: usize| gradients[k / 2].iter().find(|entry| entry.0 == Var::state(k % 2)).map_or(zero, |entry| entry.1);
        let outputs: Vec<Id> = model.rates().into_iter().chain((0..4).map(entry)).collect();
        Some(Self(Program::new(&graph, &model.inputs(), &outputs, &model.parameter_values())))
    }

    /// The rates, and the Jacobian by rows.
    pub fn at(&mut self, t: f64, [x, y]: [f64; 2]) -> ([f64; 2], [f64; 4]) {
        let mut out = [0.0; 6];
        self.0.run(&[t, x, y], &mut out, 1);
        ([out[0], out[1]], [out[2], out[3], out[4], out[5]])
    }
}

/// The portrait at time `t`, on `count` by `count` points of `window`, which holds each unknown's range.
pub fn portrait(model: &Model, t: f64, window: [[f64; 2]; 2], count: usize) -> Portrait {
    let Some(mut plane) = Plane::new(model) else { return Portrait::default() };
    let widths = window.map(|[low, high]| high - low);
    let place = |unit: &[f64]| [0, 1].map(|i| window[i][0] + widths[i] * unit[i]);
    let on_grid = |k: usize, count: usize| [k % count, k / count].map(|i| i as f64 / (count - 1).max(1) as f64);
    let rates: Vec<[f64; 2]> = (0..count * count).map(|k| plane.at(t, place(&on_grid(k, count))).0).collect();
    // SIR's thresholds suppose unknowns and residuals of size 1.
    let speeds =
        [0, 1].map(|i| rates.iter().map(|rate| rate[i].abs()).filter(|s| s.is_finite()).fold(1e-300, f64::max));
    let mut found: Vec<Vec<f64>> = Vec::new();
    for k in 0..STARTS * STARTS {
        let mut equations = |unit: &[f64], residual: &mut [f64], jacobian: Option<&mut [f64]>| {
            let (rates, slopes) = plane.at(t, place(unit));
            (0..2).for_each(|i| residual[i] = rates[i] / speeds[i]);
            jacobian
                .into_iter()
                .flatten()
                .enumerate()
                .for_each(|(k, entry)| *entry = slopes[k] * widths[k % 2] / speeds[k / 2]);
        };
        // Off the grid, whose lines of symmetry are often where the Jacobian is singular.
        let start = on_grid(k, STARTS).map(|unit| 0.013 + 0.97 * unit);
        let variants = [Variant::Plain, Variant::SubIterations].into_iter();
        let root =
            variants.map(|variant| sir::solve(&mut equations, &start, variant, 1e-11, 100)).find(|root| root.converged);
        let is_new = |x: &Vec<f64>| found.iter().all(|other| (0..2).any(|i| (x[i] - other[i]).abs() > 1e-6));
        found.extend(
            root.map(|root| root.x).filter(|x| x.iter().all(|unit| (-1e-9..=1.0 + 1e-9).contains(unit)) && is_new(x)),
        );
    }
    let rate = (speeds[0] / widths[0].abs()).min(speeds[1] / widths[1].abs());
    let classify = |unit: &Vec<f64>| {
        let state = place(unit);
        let state = [0, 1].map(|i| if state[i].abs() < 1e-10 * widths[i].abs() { 0.0 } else { state[i] });
        Equilibrium { state, kind: Kind::of(plane.at(t, state).1, rate) }
    };
    Portrait { rates, equilibria: found.iter().filter(|_| found.len() <= MOST_EQUILIBRIA).map(classify).collect() }
}
