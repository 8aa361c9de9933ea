//! Functions that stand for a notation: an impulse, an equality, a delay, and the derivative of an expression.

use super::complex::is_complex_function;
use super::delays::DELAY;
use super::scope::{FIRST_RATE, Scope};
use super::special::is_bessel;
use crate::inside::model::read::syntax::Expr;
use crate::inside::model::remark::{Checked, Span, refuse};
use crate::inside::model::seed::is_random;
use crate::inside::program::{Id, Var};

/// `equal(a, b)` is 1 where the two are equal.
pub const EQUAL: &str = "equal";
/// `derivative(x y, y')` is that of its first argument. The others name the unknowns' derivatives that it brings in.
pub const DERIVATIVE: &str = "derivative";
const IMPULSES: [&str; 4] = ["δ", "delta", "dirac", "Dirac"];

/// One `δ(argument)`. It stands in the graph as `Var::Mode` of its number, until the rates are known.
pub struct Impulse {
    pub argument: Id,
    pub span: Span,
}

/// Whether it names a function of mathematics wherever the model has no such name of its own.
pub fn is_unreserved_function(name: &str) -> bool {
    is_complex_function(name) || is_bessel(name) || is_random(name)
}

impl Scope<'_> {
    /// `None` unless the name is one of these functions, and the model does not define it.
    pub fn extra(&mut self, whole: &Expr, name: &str, arguments: &[Expr]) -> Option<Checked<Id>> {
        let survey = self.survey;
        let is_own = survey.definition_named.contains_key(name) || survey.dependent_named.contains_key(name);
        if is_own || self.arguments.contains(&name) || survey.coordinate(name).is_some() {
            return None;
        }
        match arguments {
            [a, b] if name == EQUAL => {
                Some(self.lower_all([a, b].into_iter()).map(|sides| self.equal(sides[0], sides[1])))
            }
            [of, lag] if name.eq_ignore_ascii_case(DELAY) => Some(self.delay(whole, of, lag)),
            [of, _, ..] if name == DERIVATIVE => Some(self.total_derivative(whole, of)),
            [argument] if IMPULSES.contains(&name) && self.is_in_time(argument) => Some(self.impulse(whole, argument)),
            [argument] if is_complex_function(name) => self.complex_function(name, argument),
            _ if is_bessel(name) => Some(self.bessel(whole, name, arguments)),
            _ if is_random(name) => Some(self.random(whole, name, arguments)),
            _ => self.operator(whole, name, arguments).or_else(|| self.column(whole, name, arguments)),
        }
    }

    /// `δ(1 - x)` may be a product, with `δ` still to be defined.
    fn is_in_time(&self, argument: &Expr) -> bool {
        let is_variable = |name: &str| self.survey.coordinate(name).is_some() || self.arguments.contains(&name);
        argument.symbols().iter().any(|symbol| is_variable(&symbol.name))
    }

    fn equal(&mut self, a: Id, b: Id) -> Id {
        let [above, below] = [(a, b), (b, a)].map(|(a, b)| self.graph.at_least(a, b));
        self.graph.mul(above, below)
    }

    fn impulse(&mut self, whole: &Expr, argument: &Expr) -> Checked<Id> {
        if self.survey.is_pde() {
            return self.point_source(whole, argument);
        }
        let mut argument = self.lower(argument)?;
        // In `f(t) = δ(t - 1)`, the argument is time itself.
        if self.arguments == [self.survey.coordinates[0].name] {
            let time = self.graph.var(Var::Time);
            argument = self.graph.assign(&[argument], &[(Var::Placeholder(0), time)])[0];
        }
        let known = self.impulses.iter().position(|impulse| impulse.argument == argument);
        let number = known.unwrap_or(self.impulses.len());
        self.impulses.extend(known.is_none().then(|| Impulse { argument, span: whole.span.clone() }));
        Ok(self.graph.var(Var::Mode(number as u32)))
    }

    /// By the chain rule.
    fn total_derivative(&mut self, whole: &Expr, of: &Expr) -> Checked<Id> {
        let value = self.lower(of)?;
        self.by_parts(value, |scope, part| scope.real_derivative(whole, part))
    }

    fn real_derivative(&mut self, whole: &Expr, value: Id) -> Checked<Id> {
        let is_plain = |var: &Var| match *var {
            Var::State(row, _) => (row as usize) < self.survey.states(),
            _ => !matches!(var, Var::Placeholder(_) | Var::Mode(_)),
        };
        let is_smooth =
            |id: Id| !matches!(self.graph.node(id), crate::inside::program::Node::Unary(op, _) if op.is_switch());
        if self.survey.is_pde()
            || !self.graph.vars(&[value]).iter().all(is_plain)
            || !self.graph.reachable(&[value]).into_iter().all(is_smooth)
        {
            return refuse(&whole.span, "This derivative cannot be taken here. Write it out by the product rule.");
        }
        let mut rates = Vec::new();
        for (number, dependent) in self.survey.dependents.iter().enumerate() {
            let lower = (1..dependent.order).map(|order| Var::state(dependent.first_state + order));
            let highest = (dependent.order > 0).then_some(Var::Placeholder(FIRST_RATE + number as u32));
            rates.extend(lower.chain(highest).map(|var| self.graph.var(var)));
        }
        match self.graph.time_derivatives(&[value], &rates) {
            Some(slopes) => Ok(slopes[0]),
            None => refuse(&whole.span, "This expression is too large to differentiate."),
        }
    }
}
