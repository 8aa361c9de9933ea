//! The tree of a model as it was written, before any name is looked up.

pub use super::statements::parse;
use crate::inside::model::Span;
use std::fmt;

#[derive(Clone, Debug)]
pub struct Statement {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Form {
    /// `left = right`: an equation, a definition or a condition.
    Equality { left: Expr, right: Expr, slider: Option<Slider> },
    /// `t = 0..40`.
    Extent { name: String, ends: [Expr; 2], periodic: bool },
    /// `when condition: target = value, stop`.
    Event { condition: Expr, assignments: Vec<(Expr, Expr)>, stop: bool },
}

/// `in 0..10 log spectral`.
#[derive(Clone, Debug)]
pub struct Slider {
    pub ends: [Expr; 2],
    pub log: bool,
    pub spectral: bool,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub shape: Shape,
    pub span: Span,
}

/// A name with its derivatives.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Symbol {
    pub name: String,
    /// Primes, or dots above.
    pub primes: usize,
    /// The coordinates under a Leibniz quotient, once for each derivative.
    pub by: Vec<String>,
}

/// Sums and products are lists, so that a long one is not a deep tree.
#[derive(Clone, Debug)]
pub enum Shape {
    Number(f64),
    Symbol(Symbol),
    /// `name(...)`: a call, a condition or a product, according to what the name is.
    Apply(Symbol, Vec<Expr>),
    Brackets(Box<Expr>),
    /// `|x|`.
    Bars(Box<Expr>),
    /// `√x`.
    Root(Box<Expr>),
    Negative(Box<Expr>),
    Power(Box<Expr>, Box<Expr>),
    /// Operands joined from the left by operators of one precedence.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Plus,
    Minus,
    Times,
    /// A product with no sign.
    Beside,
    Over,
}

impl Operator {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Or => " or ",
            Self::And => " and ",
            Self::Less => " < ",
            Self::AtMost => " <= ",
            Self::Greater => " > ",
            Self::AtLeast => " >= ",
            Self::Plus => " + ",
            Self::Minus => " - ",
            Self::Times | Self::Beside => "*",
            Self::Over => "/",
        }
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::AtMost | Self::Greater | Self::AtLeast)
    }
}

impl Symbol {
    pub fn is_plain(&self) -> bool {
        self.primes == 0 && self.by.is_empty()
    }
}

impl Expr {
    /// The name, if the expression is nothing else.
    pub fn as_name(&self) -> Option<&str> {
        match &self.shape {
            Shape::Symbol(symbol) if symbol.is_plain() => Some(&symbol.name),
            _ => None,
        }
    }

    /// Whether it is a name with a bracket that holds more than the independent variables, as `y'(0)` is.
    pub(crate) fn is_value_at_a_place(&self, is_variable: impl Fn(&str) -> bool) -> bool {
        matches!(&self.shape, Shape::Apply(_, at) if !at.iter().all(|a| a.as_name().is_some_and(&is_variable)))
    }

    /// Calls `visit` on the expression and on everything inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        match &self.shape {
            Shape::Number(_) | Shape::Symbol(_) => {}
            Shape::Apply(_, arguments) => arguments.iter().for_each(|a| a.walk(visit)),
            Shape::Brackets(a) | Shape::Bars(a) | Shape::Root(a) | Shape::Negative(a) => a.walk(visit),
            Shape::Power(a, b) => [a, b].iter().for_each(|a| a.walk(visit)),
            Shape::Chain(first, rest) => {
                first.walk(visit);
                rest.iter().for_each(|(_, a)| a.walk(visit));
            }
        }
    }

    /// The expressions straight inside it.
    pub(crate) fn operands(&self) -> Vec<&Expr> {
        match &self.shape {
            Shape::Number(_) | Shape::Symbol(_) => Vec::new(),
            Shape::Apply(_, arguments) => arguments.iter().collect(),
            Shape::Brackets(a) | Shape::Bars(a) | Shape::Root(a) | Shape::Negative(a) => vec![a],
            Shape::Power(a, b) => vec![a, b],
            Shape::Chain(first, rest) => [&**first].into_iter().chain(rest.iter().map(|entry| &entry.1)).collect(),
        }
    }

    pub(crate) fn operands_mut(&mut self) -> Vec<&mut Expr> {
        match &mut self.shape {
            Shape::Number(_) | Shape::Symbol(_) => Vec::new(),
            Shape::Apply(_, arguments) => arguments.iter_mut().collect(),
            Shape::Brackets(a) | Shape::Bars(a) | Shape::Root(a) | Shape::Negative(a) => vec![a],
            Shape::Power(a, b) => vec![a, b],
            Shape::Chain(first, rest) => [&mut **first].into_iter().chain(rest.iter_mut().map(|e| &mut e.1)).collect(),
        }
    }

    /// Every name in the expression, applied or not.
    pub fn symbols(&self) -> Vec<&Symbol> {
        let mut symbols = Vec::new();
        self.walk(&mut |expr| {
            if let Shape::Symbol(symbol) | Shape::Apply(symbol, _) = &expr.shape {
                symbols.push(symbol);
            }
        });
        symbols
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let suffix = if self.by.is_empty() { String::new() } else { format!("_{}", self.by.concat()) };
        write!(f, "{}{suffix}{}", self.name, "'".repeat(self.primes))
    }
}

/// The plain spelling, which parses to the same expression.
impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.shape {
            Shape::Number(value) if *value == 0.0 || (1e-4..1e7).contains(&value.abs()) => write!(f, "{value}"),
            Shape::Number(value) => write!(f, "{value:e}"),
            Shape::Symbol(symbol) => write!(f, "{symbol}"),
            Shape::Apply(symbol, arguments) => {
                write!(f, "{symbol}({})", arguments.iter().map(Expr::to_string).collect::<Vec<_>>().join(", "))
            }
            Shape::Brackets(a) => write!(f, "({a})"),
            Shape::Bars(a) => write!(f, "abs({a})"),
            Shape::Root(a) => write!(f, "sqrt({a})"),
            Shape::Negative(a) => write!(f, "-{a}"),
            Shape::Power(a, b) => write!(f, "{a}^{b}"),
            Shape::Chain(first, rest) => {
                write!(f, "{first}")?;
                rest.iter().try_for_each(|(operator, a)| write!(f, "{}{a}", operator.spelling()))
            }
        }
    }
}
