//! The rates of a model with two unknowns, at any point of its phase plane.

use crate::inside::model::Model;
use crate::inside::program::{Id, Program, Var};

/// The range of each of two unknowns.
pub type Window = [[f64; 2]; 2];

/// The two rates of a model and their Jacobian.
pub struct Plane {
    program: Program,
    is_linear: bool,
}

impl Plane {
    /// `None` unless the model is an ODE with two unknowns.
    pub fn new(model: &Model) -> Option<Self> {
        let mut graph = (model.unknowns.len() == 2 && model.space.is_empty()).then(|| model.graph.clone())?;
        let rates = model.rates();
        let zero = graph.constant(0.0);
        let gradients = graph.gradients(&rates, Var::is_state)?;
        let slope = |row: usize, column: usize| {
            gradients[row].iter().find(|(var, _)| *var == Var::state(column)).map_or(zero, |&(_, slope)| slope)
        };
        let jacobian = [slope(0, 0), slope(0, 1), slope(1, 0), slope(1, 1)];
        let is_switch =
            |id: &Id| matches!(graph.node(*id), crate::inside::program::Node::Unary(op, _) if op.is_switch());
        let is_linear =
            !graph.vars(&jacobian).into_iter().any(Var::is_state) && !graph.reachable(&rates).iter().any(is_switch);
        let outputs = [&rates[..], &jacobian].concat();
        Some(Self { program: Program::new(&graph, &model.inputs(), &outputs, &model.parameter_values()), is_linear })
    }

    /// The rates, and the Jacobian by rows.
    pub fn at(&mut self, t: f64, [x, y]: [f64; 2]) -> ([f64; 2], [f64; 4]) {
        let mut out = [0.0; 6];
        self.program.interpret(&[t, x, y], &mut out, 1);
        ([out[0], out[1]], [out[2], out[3], out[4], out[5]])
    }

    /// The rates at many points.
    pub(crate) fn rates(&mut self, t: f64, points: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let count = points.len();
        let mut inputs = vec![t; count];
        for axis in 0..2 {
            inputs.extend(points.iter().map(|point| point[axis]));
        }
        let mut outputs = vec![0.0; 6 * count];
        self.program.interpret(&inputs, &mut outputs, count);
        (0..count).map(|k| [outputs[k], outputs[count + k]]).collect()
    }

    /// Whether the rates are `A x + b`, so that the Jacobian tells all.
    pub(crate) fn is_linear(&self) -> bool {
        self.is_linear
    }

    /// Instructions for each point.
    pub(crate) fn cost(&self) -> usize {
        self.program.cost()
    }
}

pub fn widths(window: Window) -> [f64; 2] {
    window.map(|[low, high]| high - low)
}

/// The point at a share, from 0 to 1, of each side.
pub fn place(window: Window, shares: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| window[axis][0] + shares[axis] * widths(window)[axis])
}

/// `count` by `count` points that include the edges, with the first unknown running fastest.
pub fn grid(window: Window, count: usize) -> Vec<[f64; 2]> {
    let share = |index: usize| index as f64 / (count - 1).max(1) as f64;
    (0..count * count).map(|k| place(window, [share(k % count), share(k / count)])).collect()
}

/// `factor` times as wide and as high, about the same centre.
pub fn enlarged(window: Window, factor: f64) -> Window {
    window.map(|[low, high]| {
        let more = (factor - 1.0) * (high - low) / 2.0;
        [low - more, high + more]
    })
}

pub fn holds(window: Window, point: [f64; 2]) -> bool {
    (0..2).all(|axis| (window[axis][0]..=window[axis][1]).contains(&point[axis]))
}

/// The larger of the two distances, each as a share of the window's side.
pub fn apart(window: Window, a: [f64; 2], b: [f64; 2]) -> f64 {
    let [across, up] = [0, 1].map(|axis| ((a[axis] - b[axis]) / widths(window)[axis]).abs());
    across.max(up)
}
