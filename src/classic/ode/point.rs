//! A point of the solution, and the right-hand side with a count of what it has cost.

use crate::inside::model::Model;
use crate::inside::program::{Node, Program};
use crate::inside::result::Piece;

/// The work of one run of a program, beside its instructions.
const CALL_WORK: u64 = 20;
/// The work of one instruction, which handles a whole block of points.
pub(super) const INSTRUCTION_WORK: u64 = 8;

#[derive(Clone, Default)]
pub(super) struct Point {
    pub t: f64,
    pub state: Vec<f64>,
    pub rates: Vec<f64>,
    /// How far the step that ends here lies above its chord half way, going by its stages alone.
    pub bulge: Vec<f64>,
    /// From 0 to 1, how far the rates can be trusted as the curve's slopes. Stiffness magnifies their error.
    pub trust: f64,
    /// Whether the step was seen to lie outside the region of stability.
    pub is_unstable: bool,
    pub iterations: u32,
}

impl Point {
    /// The step from here as a series. It is a straight line for a formula of first order. Otherwise it is Hermite's
    /// cubic, or where the slopes cannot be trusted, the parabola through the stages.
    pub fn series_to(&self, to: &Self, order: i32) -> Piece {
        let h = to.t - self.t;
        let modes = if order == 1 { 2 } else { 4 };
        let mut coefficients = Vec::with_capacity(modes * self.state.len());
        for i in 0..self.state.len() {
            let mean = 0.5 * (self.state[i] + to.state[i]);
            let half = 0.5 * (to.state[i] - self.state[i]);
            let [first, last] = [self, to].map(|point| 0.5 * h * point.rates[i]);
            // T_2 - T_0 and T_3 - T_1 vanish at both ends, where their slopes are ∓4 and 8.
            let hermite = [(last - first) / 8.0, (first + last - 2.0 * half) / 16.0];
            let trust = if modes == 4 && hermite[0].is_finite() { to.trust } else { 0.0 };
            let [a2, a3] = if trust > 0.0 { hermite.map(|a| trust * a) } else { [0.0; 2] };
            let a2 = a2 - 0.5 * (1.0 - trust) * to.bulge[i];
            coefficients.extend_from_slice(&[mean - a2, half - a3, a2, a3][..modes]);
        }
        Piece { start: self.t, end: to.t, modes, coefficients, iterations: to.iterations, ..Piece::default() }
    }
}

pub(super) struct Rates {
    program: Program,
    /// The value of each switch in the rates.
    switches: Program,
    /// Time, then the unknowns.
    inputs: Vec<f64>,
    pub evaluations: usize,
    pub iterations: usize,
    /// Multiplications, roughly.
    pub work: u64,
}

impl Rates {
    pub fn new(model: &Model) -> Self {
        let compile = |outputs: &[_]| Program::new(&model.graph, &model.inputs(), outputs, &model.parameter_values());
        let mut switches = model.graph.reachable(&model.rates());
        switches.retain(|&id| matches!(model.graph.node(id), Node::Unary(op, _) if op.is_switch()));
        Self {
            program: compile(&model.rates()),
            switches: compile(&switches),
            inputs: vec![0.0; model.unknowns.len() + 1],
            evaluations: 0,
            iterations: 0,
            work: 0,
        }
    }

    /// `inputs` holds a row of `points` values for time and for each unknown.
    pub fn run(&mut self, inputs: &[f64], rates: &mut [f64], points: usize) {
        self.program.run(inputs, rates, points);
        self.count(points);
    }

    pub fn at(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        self.inputs[0] = t;
        self.inputs[1..].copy_from_slice(state);
        self.program.run(&self.inputs, rates, 1);
        self.count(1);
    }

    fn count(&mut self, points: usize) {
        self.evaluations += points;
        self.work += CALL_WORK + INSTRUCTION_WORK * self.program.cost() as u64;
    }

    /// Fills in a point's rates.
    pub fn complete(&mut self, point: &mut Point) {
        self.at(point.t, &point.state, &mut point.rates);
    }

    /// Whether the right-hand side has a jump or a kink between two points.
    pub fn is_switched(&mut self, from: &Point, to: &Point) -> bool {
        let count = self.switches.outputs();
        let mut modes = |point: &Point| {
            let mut modes = vec![0.0; count];
            self.switches.run(&[&[point.t], &point.state[..]].concat(), &mut modes, 1);
            modes
        };
        count > 0 && modes(from) != modes(to)
    }
}
