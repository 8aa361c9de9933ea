//! Derivatives of expressions, by the chain rule.

use super::singular::{self, Singular};
use super::{DIVERGENCE, GRADIENT, INTEGRAL, LAPLACIAN, PARTIAL, VALUE};
use crate::inside::model::check::scope::{FIRST_RATE, Scope};
use crate::inside::model::check::survey::Derivative;
use crate::inside::model::read::syntax::Expr;
use crate::inside::model::remark::{Checked, Span, refuse};
use crate::inside::program::{Binary, Graph, Id, Node, Unary, Var};

/// Along such a direction, `∇` may be meant in polar or spherical coordinates.
const RADIUS: &str = "r";
/// Looking at this many nodes takes about as long as copying one.
const NODES_PER_OPERATION: usize = 16;
const TOO_LARGE: &str = "This expression is too large to differentiate.";

impl Scope<'_> {
    /// `None` unless the name is one of a PDE's operators.
    pub fn operator(&mut self, whole: &Expr, name: &str, arguments: &[Expr]) -> Option<Checked<Id>> {
        let span = &whole.span;
        if matches!(name, LAPLACIAN | DIVERGENCE) && self.survey.coordinate(RADIUS).is_some() {
            let mend = "Write it out: `u_rr + u_r/r` in a disc, `u_rr + 2u_r/r` in a sphere";
            return Some(refuse(span, format!("`∇` is Cartesian, and `r` may be a radius. {mend}.")));
        }
        Some(match (name, arguments) {
            _ if !self.survey.is_pde() => return None,
            (PARTIAL, [of, by @ ..]) => self.lower(of).and_then(|value| {
                by.iter().try_fold(value, |value, by| match by.as_name().and_then(|by| self.survey.coordinate(by)) {
                    Some(coordinate) => self.partial(value, coordinate, span),
                    None => refuse(span, format!("This is a derivative by `{by}`, which has no span.")),
                })
            }),
            (LAPLACIAN, [of]) => self
                .lower(of)
                .and_then(|value| self.divergence(span, |scope, coordinate| scope.partial(value, coordinate, span))),
            (DIVERGENCE, [of])
                if self.survey.coordinates.len() > 2 && !of.symbols().iter().any(|s| s.name == GRADIENT) =>
            {
                refuse(span, "A divergence takes a gradient, as in `∇·(k∇u)`. Else write `(p)_x + (q)_y`.")
            }
            (DIVERGENCE, [of]) => self.divergence(span, |scope, coordinate| {
                let outer = scope.fields.direction.replace(coordinate);
                let component = scope.lower(of);
                scope.fields.direction = outer;
                component
            }),
            (GRADIENT, [of]) => self.gradient(of, span),
            (VALUE, [of, at @ ..]) => self.lower(of).and_then(|value| self.placed(whole, value, at)),
            (INTEGRAL, _) => self.integral(whole, arguments),
            _ => return None,
        })
    }

    fn divergence(&mut self, span: &Span, component: impl Fn(&mut Self, usize) -> Checked<Id>) -> Checked<Id> {
        let zero = self.graph.constant(0.0);
        (1..self.survey.coordinates.len()).try_fold(zero, |sum, coordinate| {
            let component = component(self, coordinate)?;
            let term = self.partial(component, coordinate, span)?;
            Ok(self.graph.add(sum, term))
        })
    }

    fn gradient(&mut self, of: &Expr, span: &Span) -> Checked<Id> {
        let outer = self.fields.direction.take();
        let value = self.lower(of);
        self.fields.direction = outer;
        match outer.or((self.survey.coordinates.len() == 2).then_some(1)) {
            Some(coordinate) => self.partial(value?, coordinate, span),
            None => {
                refuse(span, "A gradient stands only in a divergence, as in `∇·(k∇u)`. Else write `u_x` and `u_y`.")
            }
        }
    }

    fn partial(&mut self, value: Id, coordinate: usize, span: &Span) -> Checked<Id> {
        self.by_parts(value, |scope, part| scope.real_partial(part, coordinate, span))
    }

    fn real_partial(&mut self, value: Id, coordinate: usize, span: &Span) -> Checked<Id> {
        if !self.arguments.is_empty() {
            return refuse(span, "A function cannot take a derivative. Name the expression, with no arguments.");
        }
        // A derivative looks through the whole graph, and a divergence in a plane lowers its operand twice.
        self.expanded += 1 + self.graph.size() / NODES_PER_OPERATION;
        if self.is_too_large() {
            return refuse(span, TOO_LARGE);
        }
        let terms = &self.fields.singular;
        let smooth = singular::regular(&mut self.graph, terms, &[value])[0];
        let guards = jumps(&self.graph, smooth, coordinate);
        let regular = self.chain_rule(smooth, coordinate, span)?;
        if guards.is_empty() && smooth == value {
            return Ok(regular);
        }
        let is_on_line = self.survey.coordinates.len() == 2 && coordinate == 1;
        let is_fixed = |var: &Var| matches!(var, Var::Space(_) | Var::Parameter(_));
        if !is_on_line || !self.graph.vars(&guards).iter().all(is_fixed) {
            let rule = "That can be taken only on a line, where the jump stands still";
            return refuse(
                span,
                format!("This is the derivative of a jump. {rule}. Smooth it, for instance with `tanh`."),
            );
        }
        Ok(self.singular(Singular { of: value, regular, delta: None, span: span.clone() }))
    }

    fn chain_rule(&mut self, value: Id, coordinate: usize, span: &Span) -> Checked<Id> {
        let own = variable(coordinate);
        let is_wanted = |var| var == own || matches!(var, Var::State(..) | Var::Placeholder(_));
        let Some(gradient) = self.graph.gradients(&[value], is_wanted).and_then(|mut all| all.pop()) else {
            return refuse(span, TOO_LARGE);
        };
        let zero = self.graph.constant(0.0);
        gradient.into_iter().try_fold(zero, |sum, (var, slope)| {
            let change = if var == own { self.graph.constant(1.0) } else { self.derived(var, coordinate, span)? };
            let term = self.graph.mul(slope, change);
            Ok(self.graph.add(sum, term))
        })
    }

    /// An unknown's derivative, with one more.
    fn derived(&mut self, var: Var, coordinate: usize, span: &Span) -> Checked<Id> {
        let dependents = &self.survey.dependents;
        let found = match var {
            Var::State(row, [x, y]) => {
                let row = row as usize;
                let of = dependents.iter().position(|d| (d.first_state..d.first_state + d.order).contains(&row));
                of.map(|of| Derivative { of, counts: [row - dependents[of].first_state, x.into(), y.into()] })
            }
            Var::Placeholder(rate) => {
                let of = Some(rate.wrapping_sub(FIRST_RATE) as usize).filter(|&of| of < dependents.len());
                of.map(|of| Derivative { of, counts: [dependents[of].order, 0, 0] })
            }
            _ => None,
        };
        let Some(mut derivative) = found else {
            let message = "A field's value or integral has no derivative in time here. Take that of the field instead.";
            return if coordinate == 0 { refuse(span, message) } else { Ok(self.graph.constant(0.0)) };
        };
        derivative.counts[coordinate] += 1;
        self.state(derivative, span)
    }
}

fn variable(coordinate: usize) -> Var {
    if coordinate == 0 { Var::Time } else { Var::Space(coordinate as u8 - 1) }
}

/// The guards at which an expression may jump along a coordinate. The kinks of `abs`, `min` and `max` are no jumps.
fn jumps(graph: &Graph, value: Id, coordinate: usize) -> Vec<Id> {
    let varies = graph.dependence(|var| var == variable(coordinate) || var.is_state());
    let mut guards = Vec::new();
    let mut is_seen = vec![false; graph.size()];
    let mut pending = vec![value];
    while let Some(id) = pending.pop() {
        if !varies[id.index()] || std::mem::replace(&mut is_seen[id.index()], true) {
            continue;
        }
        match graph.node(id) {
            Node::Unary(op, guard) if op.is_switch() => guards.push(guard),
            Node::Select(condition, a, b) if is_kink(graph, condition, [a, b]) => pending.extend([a, b]),
            node => pending.extend(node.operands()),
        }
    }
    guards
}

/// Whether a condition changes just where its two branches are equal.
fn is_kink(graph: &Graph, condition: Id, [a, b]: [Id; 2]) -> bool {
    let unsigned = |id: Id| if let Node::Unary(Unary::Neg, inner) = graph.node(id) { inner } else { id };
    let Node::Unary(Unary::Step, sign) = graph.node(condition) else { return false };
    let Node::Unary(Unary::Sign, guard) = graph.node(unsigned(sign)) else { return false };
    let is_difference = |p: Id, q: Id| match graph.node(guard) {
        Node::Binary(Binary::Sub, x, y) => [x, y] == [p, q] || [x, y] == [q, p],
        _ => false,
    };
    let vanishes = |id: Id| match graph.node(unsigned(id)) {
        _ if unsigned(id) == guard || graph.as_constant(id) == Some(0.0) => true,
        Node::Binary(Binary::Sub, x, y) => is_difference(x, y),
        _ => false,
    };
    is_difference(a, b) || vanishes(a) && vanishes(b)
}
