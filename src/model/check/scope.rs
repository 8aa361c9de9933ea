//! Expression trees to graph nodes.

use super::columns::Columns;
use super::complex::{Complex, is_imaginary};
use super::delays::Lookups;
use super::extras::Impulse;
use super::fields::Gathered;
use super::survey::Survey;
use crate::inside::model::MOST_OPERATIONS;
use crate::inside::model::read::builtin::Builtin;
use crate::inside::model::read::expression::two_readings;
use crate::inside::model::read::syntax::{Expr, Operator, Shape, Symbol};
use crate::inside::model::remark::{Checked, Finding, Span, joined, quote, refuse};
use crate::inside::program::{Binary, Graph, Id, Node, Unary, Var};
use std::cell::OnceCell;
use std::collections::BTreeMap;

/// Placeholders from this one on stand for the unknowns' highest derivatives; those below, for arguments.
pub(crate) const FIRST_RATE: u32 = 1 << 20;

/// What an expression depends on, as bits.
pub(crate) const PARAMETERS: u8 = 1;
pub(crate) const COORDINATES: u8 = 2;
pub(crate) const UNKNOWNS: u8 = 4;

pub(crate) struct Scope<'a> {
    pub text: &'a str,
    pub survey: &'a Survey<'a>,
    pub damaged: &'a [String],
    pub graph: Graph,
    pub mistakes: Vec<Finding>,
    /// Each definition's value and size, once it is known and sound.
    pub values: Vec<Option<(Id, usize)>>,
    /// The arguments of the function being defined.
    pub arguments: &'a [&'a str],
    /// Inside a boundary condition: the coordinate and position of each field value met.
    pub places: Option<Vec<(usize, Id)>>,
    pub spellings: BTreeMap<Id, String>,
    pub impulses: Vec<Impulse>,
    pub lookups: Lookups,
    pub complex: Complex,
    pub fields: Gathered,
    pub columns: Columns<'a>,
    /// Those of the parameters that are defined so far.
    pub parameter_values: Vec<f64>,
    /// Where the text draws random values.
    pub draws: OnceCell<Vec<usize>>,
    dependence: Vec<u8>,
    /// Operations copied so far in expanding functions.
    pub expanded: usize,
}

impl<'a> Scope<'a> {
    pub fn new(text: &'a str, survey: &'a Survey<'a>, damaged: &'a [String], mistakes: Vec<Finding>) -> Self {
        let (graph, values) = (Graph::default(), vec![None; survey.definitions.len()]);
        let (spellings, dependence) = Default::default();
        Self {
            text,
            survey,
            damaged,
            graph,
            mistakes,
            values,
            arguments: &[],
            places: None,
            spellings,
            impulses: Vec::new(),
            complex: Complex::default(),
            fields: Gathered::default(),
            columns: Columns::default(),
            lookups: Lookups::default(),
            parameter_values: Vec::new(),
            draws: OnceCell::new(),
            dependence,
            expanded: 0,
        }
    }

    pub fn report<T>(&mut self, result: Checked<T>) -> Option<T> {
        let is_new = |mistake: &Finding| !mistake.is_silent() || self.mistakes.is_empty();
        match result {
            Err(mistake) if is_new(&mistake) => self.mistakes.push(mistake),
            result => return result.ok(),
        }
        None
    }

    pub fn quote(&self, expr: &Expr) -> String {
        quote(self.text, &expr.span)
    }

    pub fn dependence(&mut self, id: Id) -> u8 {
        for (_, node) in self.graph.nodes_from(self.dependence.len()) {
            self.dependence.push(match node {
                Node::Var(Var::Parameter(_)) => PARAMETERS,
                Node::Var(Var::Time | Var::Space(_)) => COORDINATES,
                Node::Var(var) if is_imaginary(var) => 0,
                Node::Var(Var::Mode(k)) if self.fields.singular.get(k as usize).is_some_and(|s| s.delta.is_some()) => {
                    COORDINATES
                }
                Node::Var(_) => UNKNOWNS,
                _ => node.operands().fold(0, |bits, a| bits | self.dependence[a.index()]),
            });
        }
        self.dependence[id.index()]
    }

    /// An expression of numbers and parameters only. `role` names it in the message.
    pub fn constant(&mut self, expr: &Expr, role: &str) -> Checked<Id> {
        let id = self.lower(expr)?;
        if self.dependence(id) & !PARAMETERS != 0 {
            return refuse(&expr.span, format!("{role} must be made of numbers and parameters."));
        } else if self.is_complex(id) {
            return refuse(&expr.span, format!("{role} must be real."));
        }
        Ok(id)
    }

    /// With the parameters as they are now. NaN if it depends on anything else.
    pub fn present_value(&self, id: Id) -> f64 {
        let of = |var| if let Var::Parameter(i) = var { self.parameter_values[i as usize] } else { f64::NAN };
        self.graph.as_constant(id).unwrap_or_else(|| self.graph.values(of)[id.index()])
    }

    pub fn lower(&mut self, expr: &Expr) -> Checked<Id> {
        let first_new = self.graph.size();
        let id = match &expr.shape {
            Shape::Number(value) => self.graph.constant(*value),
            Shape::Symbol(symbol) => return self.symbol(symbol, &expr.span, None),
            Shape::Apply(symbol, arguments) => self.apply(expr, symbol, arguments)?,
            Shape::Brackets(a) => return self.lower(a),
            Shape::Bars(a) => self.builtin(Builtin::Abs, a)?,
            Shape::Root(a) => {
                self.unambiguous(&expr.span, a, |b, c| [format!("√({b}*{c})"), format!("√({b})*{c}")], Self::root)?
            }
            Shape::Negative(a) => self.builtin(Builtin::Direct(Unary::Neg), a)?,
            Shape::Power(base, exponent) => self.power(expr, base, exponent)?,
            Shape::Chain(first, rest) => self.chain(first, rest)?,
        };
        let id = self.split_new(expr, id)?;
        if self.is_too_large() {
            let message = format!(
                "The model is too large once its functions are expanded; the limit is {MOST_OPERATIONS} operations."
            );
            return refuse(
                &expr.span,
                if self.mistakes.iter().any(|m| m.message == message) { String::new() } else { message },
            );
        }
        self.remember_spelling(first_new, expr);
        Ok(id)
    }

    pub fn is_too_large(&self) -> bool {
        let most = self.columns.most_operations();
        self.graph.size() > most || self.expanded > 4 * most
    }

    /// Operands are lowered first, so each operation that can fail keeps the innermost text that made it.
    fn remember_spelling(&mut self, first_new: usize, expr: &Expr) {
        let first = self.spellings.last_key_value().map_or(0, |last| last.0.index() + 1).max(first_new);
        for (id, node) in self.graph.nodes_from(first) {
            let is_plain = matches!(
                node,
                Node::Binary(Binary::Add | Binary::Sub | Binary::Mul, ..) | Node::Unary(Unary::Neg | Unary::Step, _)
            );
            if !is_plain && matches!(node, Node::Unary(..) | Node::Binary(..)) {
                self.spellings.insert(id, quote(self.text, &expr.span));
            }
        }
    }

    fn builtin(&mut self, builtin: Builtin, argument: &Expr) -> Checked<Id> {
        let argument = self.lower(argument)?;
        Ok(self.build(builtin, &[argument]))
    }

    fn root(&mut self, argument: &Expr) -> Checked<Id> {
        self.builtin(Builtin::Direct(Unary::Sqrt), argument)
    }

    /// Lowers all of the expressions, so that each one's mistake is reported.
    pub fn lower_all<'e>(&mut self, exprs: impl Iterator<Item = &'e Expr>) -> Checked<Vec<Id>> {
        let ids: Vec<Option<Id>> = exprs.map(|expr| self.lower_or_report(expr)).collect();
        ids.into_iter().collect::<Option<_>>().ok_or(Finding::silent())
    }

    pub fn lower_or_report(&mut self, expr: &Expr) -> Option<Id> {
        let result = self.lower(expr);
        self.report(result)
    }

    pub fn is_function(&self, name: &str) -> bool {
        match self.survey.definition_named.get(name) {
            _ if self.arguments.contains(&name) => false,
            Some(&k) => !self.survey.definitions[k].arguments.is_empty(),
            None => Builtin::named(name).is_some() && !self.survey.dependent_named.contains_key(name),
        }
    }

    /// The name and the bracket of `name(…)`, where that is a product.
    fn as_product<'e>(&mut self, expr: &'e Expr) -> Option<(&'e Symbol, &'e Expr)> {
        let Shape::Apply(symbol, arguments) = &expr.shape else { return None };
        let [argument] = arguments.as_slice() else { return None };
        let is_product = !self.is_function(&symbol.name)
            && !self.survey.are_coordinates(arguments)
            && !self.is_delayed(symbol, argument);
        (is_product && self.symbol(symbol, &expr.span, Some(arguments)).is_ok()).then_some((symbol, argument))
    }

    /// Lowers an operand that follows `/`, `^` or `√`, where a product such as `x(1 - x)` has two readings.
    fn unambiguous(
        &mut self,
        whole: &Span,
        operand: &Expr,
        readings: impl Fn(&str, &str) -> [String; 2],
        lower: fn(&mut Self, &Expr) -> Checked<Id>,
    ) -> Checked<Id> {
        let mut inner = operand;
        while let Shape::Negative(a) | Shape::Power(a, _) = &inner.shape {
            inner = a;
        }
        let id = lower(self, operand)?;
        if self.as_product(inner).is_some() {
            let written = self.quote(operand);
            let (b, c) = written.split_at(written.find(['(', '[', '{']).unwrap_or(0));
            let [first, second] = readings(b, c);
            return two_readings(self.text, whole, &first, &second);
        }
        Ok(id)
    }

    fn power(&mut self, whole: &Expr, base: &Expr, exponent: &Expr) -> Checked<Id> {
        let a = self.quote(base);
        let n = self.unambiguous(
            &whole.span,
            exponent,
            |b, c| [format!("{a}^({b}*{c})"), format!("{a}^({b})*{c}")],
            Self::lower,
        )?;
        // In `x(1 - x)^2` the power belongs to the bracket alone.
        let (factor, raised) = match self.as_product(base) {
            Some((symbol, argument)) => self.factors(base, symbol, argument)?,
            None => (self.graph.constant(1.0), self.lower(base)?),
        };
        let power = self.raise(raised, n);
        Ok(self.graph.mul(factor, power))
    }

    fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)]) -> Checked<Id> {
        let mut ids = vec![self.lower_or_report(first)];
        let mut previous = first;
        for (operator, operand) in rest {
            let id = if *operator == Operator::Over {
                let a = self.quote(previous);
                self.unambiguous(
                    &joined(&previous.span, &operand.span),
                    operand,
                    |b, c| [format!("{a}/({b}*{c})"), format!("({a}/{b})*{c}")],
                    Self::lower,
                )
            } else {
                self.lower(operand)
            };
            ids.push(self.report(id));
            previous = operand;
        }
        let ids: Vec<Id> = ids.into_iter().collect::<Option<_>>().ok_or(Finding::silent())?;
        let (graph, is_comparison) = (&mut self.graph, rest[0].0.is_comparison());
        let (zero, one) = (graph.constant(0.0), graph.constant(1.0));
        let mut value = if is_comparison { one } else { ids[0] };
        for ((operator, _), pair) in rest.iter().zip(ids.windows(2)) {
            let (a, b) = (pair[0], pair[1]);
            value = match operator {
                Operator::Plus => graph.add(value, b),
                Operator::Minus => graph.sub(value, b),
                Operator::Times | Operator::Beside => graph.mul(value, b),
                Operator::Over => graph.div(value, b),
                Operator::And | Operator::Or => {
                    let truth = graph.select(b, one, zero);
                    if *operator == Operator::And {
                        graph.select(value, truth, zero)
                    } else {
                        graph.select(value, one, truth)
                    }
                }
                // `a < b < c` is `a < b and b < c`, and `a < b` is the opposite of `a >= b`.
                _ => {
                    let is_upward = matches!(operator, Operator::AtLeast | Operator::Less);
                    let holds = if is_upward { graph.at_least(a, b) } else { graph.at_least(b, a) };
                    let is_strict = matches!(operator, Operator::Less | Operator::Greater);
                    let holds = if is_strict { graph.sub(one, holds) } else { holds };
                    graph.mul(value, holds)
                }
            };
        }
        Ok(value)
    }
}
