//! Expressions in the fields and their derivatives, evaluated at all nodes of the domain or of one side.

use super::space::{Jet, Sides, Space, doubled};
use crate::inside::linalg::largest;
use crate::inside::program::{Graph, Id, Program, Var};

pub struct Site {
    pub sides: Sides,
    jets: Vec<Jet>,
    /// From the coordinates to the terms that hold no field.
    forcing: Program,
    /// From the jets and those terms to the expressions, and to their derivatives.
    expressions: Program,
    derivatives: Program,
    /// For each derivative, which expression it is of, and by what.
    pub pattern: Vec<(usize, Jet)>,
    /// For each derivative, its value at each point.
    slopes: Vec<f64>,
    /// The jets there.
    frozen: Vec<f64>,
    /// The unknowns that [`Self::slopes`] leaves out.
    pub hidden: Vec<usize>,
    points: usize,
    /// Of the points and lanes together.
    count: usize,
    lanes: usize,
    inputs: Vec<f64>,
    /// By expression, point and lane.
    pub outputs: Vec<f64>,
    scratch: Vec<f64>,
}

impl Site {
    pub fn new(graph: &mut Graph, roots: &[Id], sides: Sides, parameters: &[f64]) -> Self {
        let as_jet = |var| if let Var::State(field, orders) = var { Some((field as usize, orders)) } else { None };
        let states: Vec<Var> = graph.vars(roots).into_iter().filter(|var| var.is_state()).collect();
        let gradients = graph.gradients(roots, Var::is_state).unwrap_or_default();
        let entries =
            gradients.iter().enumerate().flat_map(|(root, gradient)| gradient.iter().map(move |&entry| (root, entry)));
        let (pattern, slopes): (Vec<_>, Vec<Id>) =
            entries.filter_map(|(root, (var, id))| Some(((root, as_jet(var)?), id))).unzip();
        let coordinates = [Var::Time, Var::Space(0), Var::Space(1)].map(|var| graph.var(var));
        let (jets, known): (Vec<Id>, _) =
            (states.iter().map(|&var| graph.var(var)).collect(), graph.known_terms(roots));
        Self {
            sides,
            jets: states.into_iter().filter_map(as_jet).collect(),
            forcing: Program::new(graph, &coordinates, &known, parameters),
            expressions: Program::new(graph, &[&jets[..], &known].concat(), roots, parameters),
            derivatives: Program::new(graph, &[&jets[..], &coordinates].concat(), &slopes, parameters),
            pattern,
            slopes: Vec::new(),
            frozen: Vec::new(),
            hidden: Vec::new(),
            points: 0,
            count: 0,
            lanes: 0,
            inputs: Vec::new(),
            outputs: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub fn bind(&mut self, parameters: &[f64], modes: &[f64]) {
        [&mut self.forcing, &mut self.expressions, &mut self.derivatives]
            .into_iter()
            .for_each(|p| p.bind(parameters, modes));
    }

    /// The rows of t, x and y, by point and lane.
    fn coordinates(&self, space: &Space, times: &[f64]) -> Vec<f64> {
        let ([xs, ys], lanes) = (space.axes(self.sides), times.len());
        let mut rows = times.repeat(xs.len() * ys.len());
        xs.iter().for_each(|&x| rows.extend(std::iter::repeat_n(x, ys.len() * lanes)));
        xs.iter().flat_map(|_| &ys).for_each(|&y| rows.extend(std::iter::repeat_n(y, lanes)));
        rows
    }

    pub fn set_times(&mut self, space: &Space, times: &[f64]) {
        let coordinates = self.coordinates(space, times);
        let count = coordinates.len() / 3;
        self.lanes = times.len();
        self.count = count;
        self.inputs.resize((self.jets.len() + self.forcing.outputs()) * count, 0.0);
        self.forcing.run(&coordinates, &mut self.inputs[self.jets.len() * count..], count);
    }

    /// A field's values by point and lane, as of the last evaluation. Empty if no expression reads it.
    pub fn values_of(&self, field: usize) -> &[f64] {
        let count = self.count;
        self.jets.iter().position(|&jet| jet == (field, [0, 0])).map_or(&[], |row| &self.inputs[row * count..][..count])
    }

    /// Fills `outputs`, from the fields' rows at the times that were set. Gives the work that this took.
    pub fn evaluate(&mut self, space: &Space, rows: &[f64]) -> usize {
        let count = self.count;
        self.outputs.resize(self.expressions.outputs() * count, 0.0);
        for (&jet, values) in self.jets.iter().zip(self.inputs.chunks_exact_mut(count)) {
            space.synthesize(jet, self.sides, rows, self.lanes, &mut self.scratch, values);
        }
        self.expressions.run(&self.inputs, &mut self.outputs, count);
        let transforms = (self.jets.len() + self.expressions.outputs()) * (space.grid.modes[0] + space.grid.modes[1]);
        count * (transforms + 2 * self.expressions.cost())
    }

    pub fn linearize(&mut self, space: &Space, t: f64, state: &[f64]) {
        let (coordinates, rows) = (self.coordinates(space, &[t]), doubled(state));
        self.points = coordinates.len() / 3;
        let (mut inputs, mut values) = (Vec::new(), vec![0.0; 2 * self.points]);
        for &jet in &self.jets {
            space.synthesize(jet, self.sides, &rows, 2, &mut self.scratch, &mut values);
            inputs.extend(values.iter().step_by(2));
        }
        inputs.extend(coordinates);
        self.slopes.resize(self.pattern.len() * self.points, 0.0);
        self.derivatives.run(&inputs, &mut self.slopes, self.points);
        self.slopes.iter_mut().filter(|slope| !slope.is_finite()).for_each(|slope| *slope = 0.0);
        self.frozen = inputs;
    }

    /// Fills `outputs` with the expressions' changes when the unknowns change by `rows`, by the frozen derivatives. Gives
    /// the work that this took.
    pub fn vary(&mut self, space: &Space, rows: &[f64], lanes: usize) -> usize {
        let count = self.points * lanes;
        self.outputs.clear();
        self.outputs.resize(self.expressions.outputs() * count, 0.0);
        let mut values = vec![0.0; count];
        for &jet in &self.jets {
            space.synthesize(jet, self.sides, rows, lanes, &mut self.scratch, &mut values);
            for (&(root, _), slopes) in
                self.pattern.iter().zip(self.slopes.chunks_exact(self.points)).filter(|entry| entry.0.1 == jet)
            {
                let changes = self.outputs[root * count..].chunks_exact_mut(lanes);
                for ((changes, values), slope) in changes.zip(values.chunks_exact(lanes)).zip(slopes) {
                    changes.iter_mut().zip(values).for_each(|(change, value)| *change += slope * value);
                }
            }
        }
        count * (self.jets.len() + self.expressions.outputs()) * (space.grid.modes[0] + space.grid.modes[1])
    }

    /// The largest product of a frozen derivative of an expression and its jet.
    pub fn largest_term(&self, root: usize) -> f64 {
        let jets = || self.jets.iter().zip(self.frozen.chunks_exact(self.points));
        let size = |jet: Jet| jets().find(|entry| *entry.0 == jet).map_or(0.0, |entry| largest(entry.1));
        self.all_slopes()
            .filter(|entry| entry.0 == root)
            .map(|(_, jet, slopes)| largest(slopes) * size(jet))
            .fold(0.0, f64::max)
    }

    /// As [`Self::all_slopes`], with the hidden unknowns held fixed.
    pub fn slopes(&self) -> impl Iterator<Item = (usize, Jet, &[f64])> + Clone {
        self.all_slopes().filter(|(root, (by, _), _)| !self.hidden.contains(root) && !self.hidden.contains(by))
    }

    /// Each derivative's expression and jet, with its frozen value at each point.
    pub fn all_slopes(&self) -> impl Iterator<Item = (usize, Jet, &[f64])> + Clone {
        self.pattern
            .iter()
            .zip(self.slopes.chunks_exact(self.points.max(1)))
            .map(|(&(root, jet), values)| (root, jet, values))
    }
}
