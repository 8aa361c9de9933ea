//! Sorts the statements of a text into conditions, guesses, unknown constants and all the rest.

use crate::inside::model::Span;
use crate::inside::model::check::survey::Survey;
use crate::inside::model::read::lexer::GUESS_SIGNS;
use crate::inside::model::read::syntax::{Expr, Form, Operator, Shape, Statement, Symbol};
use std::collections::HashSet;

pub const EIGENVALUE: &str = "eigenvalue";

/// A quantity at a place, such as `y'(1)`.
pub struct Probe {
    pub quantity: Symbol,
    pub place: Expr,
    pub span: Span,
}

/// A relation between probes. In `residual`, probe number k is the name `names[k]`.
pub struct Condition {
    pub residual: Expr,
    pub probes: Vec<Probe>,
    pub names: Vec<String>,
    pub is_guess: bool,
    /// The right side, if the left is one probe alone.
    pub value: Option<Expr>,
}

pub struct Constant {
    pub name: String,
    pub guess: Option<Expr>,
    pub is_eigenvalue: bool,
    pub span: Span,
}

#[derive(Default)]
pub struct Parts {
    /// With each unknown constant as a parameter.
    pub rest: Vec<Statement>,
    pub conditions: Vec<Condition>,
    pub constants: Vec<Constant>,
    /// The two sides of each guess for a function.
    pub guesses: Vec<[Expr; 2]>,
}

impl Parts {
    /// `survey` is that of all the statements.
    pub fn of(text: &str, statements: &[Statement], survey: &Survey) -> Self {
        let names = Names::new(survey);
        let mut parts = Self::default();
        for statement in statements {
            match &statement.form {
                Form::Equality { left, right, slider: None } => {
                    let is_guess = text[left.span.end..].trim_start().starts_with(GUESS_SIGNS);
                    parts.sort(statement, [left, right], is_guess, &names);
                }
                _ => parts.rest.push(statement.clone()),
            }
        }
        parts.declare(survey);
        parts
    }

    fn sort(&mut self, statement: &Statement, [left, right]: [&Expr; 2], is_guess: bool, names: &Names) {
        let free_name =
            left.as_name().filter(|name| !names.is_unknown(name) && names.survey.coordinate(name).is_none());
        let mut declare = |name: &str, guess: Option<&Expr>, is_eigenvalue| {
            let span = statement.span.clone();
            self.constants.push(Constant { name: name.into(), guess: guess.cloned(), is_eigenvalue, span });
        };
        match (free_name, names.condition([left, right], is_guess)) {
            (Some(name), _) if right.as_name() == Some(EIGENVALUE) && !names.is_taken(EIGENVALUE) => {
                declare(name, None, true)
            }
            (Some(name), _) if is_guess => declare(name, Some(right), false),
            // `c = y'(0)` names a constant, and is the condition for it.
            (name, Some(condition)) => {
                name.inspect(|name| declare(name, None, false));
                self.conditions.push(condition);
            }
            (_, None) if is_guess => self.guesses.push([left.clone(), right.clone()]),
            (_, None) => self.rest.push(statement.clone()),
        }
    }

    /// Adds the statements that keep the names' meanings without the conditions.
    fn declare(&mut self, survey: &Survey) {
        // A constant that a condition names may have its guess, or be the eigenvalue, as well.
        let is_bare = |constant: &Constant| constant.guess.is_none() && !constant.is_eigenvalue;
        let mut named: HashSet<String> =
            self.constants.iter().filter(|c| !is_bare(c)).map(|c| c.name.clone()).collect();
        self.constants.retain(|constant| !is_bare(constant) || named.insert(constant.name.clone()));

        let mut equate = |left: Shape, span: &Span| {
            let [left, right] = [left, Shape::Number(1.0)].map(|shape| Expr { shape, span: span.clone() });
            self.rest.push(Statement { form: Form::Equality { left, right, slider: None }, span: span.clone() });
        };
        for constant in &self.constants {
            equate(Shape::Symbol(plain(&constant.name)), &constant.span);
        }
        // `u_xx` is a derivative only beside some other form of `u`.
        for dependent in survey.dependents.iter().filter(|dependent| dependent.order > 0 && !dependent.is_algebraic) {
            let zero = Expr { shape: Shape::Number(0.0), span: dependent.span.clone() };
            equate(Shape::Apply(plain(&dependent.name), vec![zero]), &dependent.span);
        }
    }

    /// Whether the conditions are written at more than one place, or there is an eigenvalue.
    pub fn may_span(&self) -> bool {
        let probes =
            self.conditions.iter().filter(|condition| !condition.is_guess).flat_map(|condition| &condition.probes);
        let places: HashSet<String> = probes.map(|probe| probe.place.to_string()).collect();
        places.len() > 1 || self.has_eigenvalue()
    }

    pub fn has_eigenvalue(&self) -> bool {
        self.constants.iter().any(|constant| constant.is_eigenvalue)
    }
}

fn plain(name: &str) -> Symbol {
    Symbol { name: name.into(), ..Symbol::default() }
}

struct Names<'a> {
    survey: &'a Survey<'a>,
    /// The definitions that follow the unknowns, as a flux does.
    varying: HashSet<&'a str>,
}

impl<'a> Names<'a> {
    fn new(survey: &'a Survey<'a>) -> Self {
        const LONGEST_CHAIN: usize = 50;
        let mut names = Self { survey, varying: HashSet::new() };
        for _ in 0..LONGEST_CHAIN {
            let plain = survey.definitions.iter().filter(|definition| definition.arguments.is_empty());
            let varying: HashSet<&str> = plain.filter(|d| names.varies(d.body)).map(|d| d.name).collect();
            if varying.len() == names.varying.len() {
                break;
            }
            names.varying = varying;
        }
        names
    }

    fn is_unknown(&self, name: &str) -> bool {
        self.survey.derivative(&plain(name)).is_some()
    }

    fn is_taken(&self, name: &str) -> bool {
        self.is_unknown(name) || self.survey.definition_named.contains_key(name)
    }

    fn is_quantity(&self, symbol: &Symbol) -> bool {
        self.survey.derivative(symbol).is_some() || self.varying.contains(symbol.name.as_str())
    }

    /// The quantity and the place, if the expression is one at the other.
    fn as_probe<'e>(&self, expr: &'e Expr) -> Option<(&'e Symbol, &'e Expr)> {
        let Shape::Apply(symbol, arguments) = &expr.shape else { return None };
        let [place] = &arguments[..] else { return None };
        let moves = |symbol: &&Symbol| self.is_quantity(symbol) || self.survey.coordinate(&symbol.name).is_some();
        (self.is_quantity(symbol) && !place.symbols().iter().any(moves)).then_some((symbol, place))
    }

    /// Whether a quantity stands in it with no place.
    fn varies(&self, expr: &Expr) -> bool {
        let mut varies = false;
        expr.walk(&mut |part| {
            let (Shape::Symbol(symbol) | Shape::Apply(symbol, _)) = &part.shape else { return };
            varies |= self.is_quantity(symbol) && self.as_probe(part).is_none();
        });
        varies
    }

    fn condition(&self, [left, right]: [&Expr; 2], is_guess: bool) -> Option<Condition> {
        let defines_function = matches!(&left.shape, Shape::Apply(symbol, arguments)
            if !self.is_quantity(symbol) && arguments.iter().all(|argument| argument.as_name().is_some()));
        if defines_function || self.varies(left) || self.varies(right) {
            return None;
        }
        let shape = Shape::Chain(Box::new(left.clone()), vec![(Operator::Minus, right.clone())]);
        let mut condition = Condition {
            residual: Expr { shape: Shape::Number(0.0), span: left.span.clone() },
            probes: Vec::new(),
            names: Vec::new(),
            is_guess,
            value: self.as_probe(left).map(|_| right.clone()),
        };
        let mut residual = Expr { shape, span: left.span.start..right.span.end };
        self.take_probes(&mut residual, &mut condition);
        (!condition.probes.is_empty()).then_some(Condition { residual, ..condition })
    }

    /// Puts a name that no text can hold in the place of each.
    fn take_probes(&self, expr: &mut Expr, condition: &mut Condition) {
        if let Some((quantity, place)) = self.as_probe(expr) {
            let name = format!("#{}", condition.probes.len());
            condition.probes.push(Probe { quantity: quantity.clone(), place: place.clone(), span: expr.span.clone() });
            expr.shape = Shape::Symbol(plain(&name));
            condition.names.push(name);
        }
        let inner: Vec<&mut Expr> = match &mut expr.shape {
            Shape::Number(_) | Shape::Symbol(_) => Vec::new(),
            Shape::Apply(_, arguments) => arguments.iter_mut().collect(),
            Shape::Brackets(a) | Shape::Bars(a) | Shape::Root(a) | Shape::Negative(a) => vec![a],
            Shape::Power(a, b) => vec![a, b],
            Shape::Chain(first, rest) => {
                [&mut **first].into_iter().chain(rest.iter_mut().map(|entry| &mut entry.1)).collect()
            }
        };
        inner.into_iter().for_each(|part| self.take_probes(part, condition));
    }
}
