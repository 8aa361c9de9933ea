//! Whether sines and cosines suit a model, and its equations in the form that they take.

use super::parity::{Mirror, Parity, parities};
use super::symbol::{HIGHEST_POWER, Term};
use super::terms::{Terms, constants};
use crate::inside::gwrm::watch::{Axes, Lookout};
use crate::inside::model::Model;
use crate::inside::program::{Graph, Id, Node, Program, Var};
use crate::inside::result::waves::{Basis, Shape};

/// From this order on, a derivative that is only iterated makes the intervals too short.
const STIFF_ORDER: u8 = 3;

pub struct Plan<'a> {
    pub model: &'a Model,
    pub graph: Graph,
    pub parameters: Vec<f64>,
    /// Without modes.
    pub bases: [Basis; 2],
    pub terms: Terms,
    /// The first rows that the programs read: the fields, those of their derivatives that the products hold, and time.
    pub inputs: Vec<Var>,
    /// The other rows, which depend on the place alone.
    pub fixed: Vec<Id>,
    pub products: Program,
    /// Each derivative of a product that can be a term of a symbol, with that product in the place of the field.
    pub slopes: Vec<Term>,
    pub slope_program: Program,
}

impl<'a> Plan<'a> {
    pub fn of(model: &'a Model) -> Option<Self> {
        let [start, end] = model.span();
        if model.space.len() != 2 || !model.events.is_empty() || end <= start || !is_smooth(model) {
            return None;
        }
        let mut graph = model.graph.clone();
        let parameters = model.parameter_values();
        let values = constants(&graph, &parameters);
        let bases = [basis(model, &values, 0)?, basis(model, &values, 1)?];
        let terms = Terms::of(&mut graph, &model.rates(), &values);

        let mut inputs: Vec<Var> = (0..model.unknowns.len()).map(Var::state).collect();
        let is_derivative = |var: &Var| matches!(var, Var::State(_, orders) if *orders != [0, 0]);
        let read = graph.vars(&terms.products);
        inputs.extend(read.iter().copied().filter(is_derivative));
        inputs.extend(read.contains(&Var::Time).then_some(Var::Time));

        let mut slopes = Vec::new();
        let mut slope_nodes = Vec::new();
        let gradients = graph.gradients(&terms.products, |var| Term::of(0, var, 0.0).is_some())?;
        for (product, gradient) in gradients.into_iter().enumerate() {
            slopes.extend(gradient.iter().filter_map(|&(var, _)| Term::of(product, var, 1.0)));
            slope_nodes.extend(gradient.iter().map(|&(_, slope)| slope));
        }
        let fixed = fixed_terms(&graph, &[&terms.products[..], &slope_nodes].concat());
        let rows: Vec<Id> = inputs.iter().map(|&var| graph.var(var)).chain(fixed.iter().copied()).collect();
        let products = Program::new(&graph, &rows, &terms.products, &parameters);
        let slope_program = Program::new(&graph, &rows, &slope_nodes, &parameters);
        Some(Self { model, graph, parameters, bases, terms, inputs, fixed, products, slopes, slope_program })
    }

    pub fn fields(&self) -> usize {
        self.model.unknowns.len()
    }

    pub fn bases_of(&self, modes: [usize; 2]) -> [Basis; 2] {
        [0, 1].map(|axis| self.bases[axis].with_modes(modes[axis]))
    }

    /// The linear terms, and those of the products where their slopes have these values.
    pub fn linearized(&self, values: &[f64]) -> Vec<Term> {
        let mut terms = self.terms.linear.clone();
        for (field, shares) in self.terms.shares.iter().enumerate() {
            for &(product, share) in shares {
                let own = self.slopes.iter().zip(values).filter(|(slope, _)| slope.field == product);
                terms.extend(own.map(|(slope, value)| Term { field, coefficient: share * value, ..*slope }));
            }
        }
        terms
    }

    /// Expressions of time and place, each at every `y` for each `x`.
    pub fn sample(&self, roots: &[Id], t: f64, [xs, ys]: &[Vec<f64>; 2]) -> Vec<f64> {
        if roots.is_empty() {
            return Vec::new();
        }
        let mut graph = self.graph.clone();
        let coordinates = [Var::Time, Var::Space(0), Var::Space(1)].map(|var| graph.var(var));
        let points = xs.len() * ys.len();
        let mut inputs = vec![t; points];
        xs.iter().for_each(|&x| inputs.extend(ys.iter().map(|_| x)));
        xs.iter().for_each(|_| inputs.extend(ys));
        let mut values = vec![0.0; roots.len() * points];
        Program::new(&graph, &coordinates, roots, &self.parameters).run(&inputs, &mut values, points);
        values
    }
}

pub fn initial_values(model: &Model) -> Vec<Id> {
    model.unknowns.iter().map(|unknown| unknown.initial).collect()
}

/// Whether nothing jumps, nothing can be a pulse in time, and no stiff derivative has to be iterated.
fn is_smooth(model: &Model) -> bool {
    let graph = &model.graph;
    let rates = model.rates();
    let varies = graph.dependence(|var| !var.is_uniform());
    let is_switch = |id: &Id| matches!(graph.node(*id), Node::Unary(op, _) if op.is_switch()) && varies[id.index()];
    let has_switch = graph.reachable(&[rates.clone(), initial_values(model)].concat()).iter().any(is_switch);

    let axes = |var| match var {
        Var::Time => Some(Axes::only(0)),
        _ => (!var.is_state()).then_some(Axes::NONE),
    };
    let may_pulse = !Lookout::new(graph, &rates, axes, |_| true).is_idle();

    let orders = |var| if let Var::State(_, orders) = var { Some(orders) } else { None };
    let orders: Vec<[u8; 2]> = graph.vars(&rates).into_iter().filter_map(orders).collect();
    let highest = |is_even: bool| {
        let kind = orders.iter().filter(|[x, y]| (x | y).is_multiple_of(2) == is_even);
        kind.map(|[x, y]| x + y).max().unwrap_or(0)
    };
    let is_dispersive = highest(false) >= STIFF_ORDER && highest(false) > highest(true);
    let is_too_high = orders.as_flattened().iter().any(|&order| usize::from(order) > 2 * HIGHEST_POWER);
    !(has_switch || may_pulse || is_dispersive || is_too_high)
}

/// Cosines suit where the equations look the same in a mirror, and each condition is odd there, so that it holds by
/// itself. If the whole problem is its own image about the middle, they need only cover a half.
fn basis(model: &Model, constants: &[f64], axis: usize) -> Option<Basis> {
    let [low, high] = model.extent(axis);
    let middle = 0.5 * (low + high);
    let rates = model.rates();
    let at_side = parities(&model.graph, constants, axis, Mirror::Side);
    let at_middle = parities(&model.graph, constants, axis, Mirror::At(middle));
    let are_even = |parities: &[Parity], roots: &[Id]| roots.iter().all(|id| parities[id.index()] == Parity::Even);

    let conditions = || model.boundaries.iter().filter(|condition| condition.axis == axis);
    let lower = conditions().filter(|condition| condition.side == 0).count();
    let is_insulated = lower > 0
        && conditions().count() == 2 * lower
        && conditions().all(|condition| at_side[condition.residual.index()] == Parity::Odd);
    let is_periodic = model.space[axis].periodic;
    let has_mirror = are_even(&at_side, &rates) && (is_periodic || is_insulated);
    let (shape, origin) = match has_mirror {
        true if are_even(&at_middle, &rates) && are_even(&at_middle, &initial_values(model)) => (Shape::Even, middle),
        _ if is_periodic => (Shape::Periodic, low),
        true => (Shape::Even, low),
        false => return None,
    };
    (high > origin).then_some(Basis { shape, origin, length: high - origin, modes: 0 })
}

/// The largest parts of `roots` that depend on the place and on nothing else that varies.
fn fixed_terms(graph: &Graph, roots: &[Id]) -> Vec<Id> {
    let changes = graph.dependence(|var| var.is_state() || var == Var::Time);
    let has_place = graph.dependence(|var| matches!(var, Var::Space(_)));
    let parts = graph.reachable_until(roots, |id| !changes[id.index()]);
    parts.into_iter().filter(|id| has_place[id.index()] && !changes[id.index()]).collect()
}
