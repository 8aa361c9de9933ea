//! Expressions in our language, with no more brackets than they need.

use std::collections::HashSet;

use super::expr::{Expr, Op, Relation, Shape};
use super::names::{Names, legal};

/// How tightly an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

pub struct Printer<'a> {
    names: &'a Names,
    /// Inside a function: each argument, and its spelling.
    arguments: Vec<(&'a str, String)>,
}

/// The shortest spelling that reads back as `value`.
pub fn number(value: f64) -> String {
    if value.is_nan() {
        "(0/0)".into()
    } else if value == 0.0 || (1e-4..1e7).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{:e}", value.clamp(f64::MIN, f64::MAX))
    }
}

impl<'a> Printer<'a> {
    pub fn new(names: &'a Names) -> Self {
        Self { names, arguments: Vec::new() }
    }

    /// For the body of a function. An argument must not hide a name that the body uses.
    pub fn inside(names: &'a Names, arguments: &'a [String], body: &Expr) -> Self {
        let mut used: HashSet<String> = body.mentions().into_iter().map(|id| names.spelling(id).into()).collect();
        let spell = |argument: &'a String| {
            let mut spelling = legal(argument);
            while !used.insert(spelling.clone()) {
                spelling.push('_');
            }
            (argument.as_str(), spelling)
        };
        Self { names, arguments: arguments.iter().map(spell).collect() }
    }

    pub fn argument_list(&self) -> String {
        self.arguments.iter().map(|(_, spelling)| spelling.as_str()).collect::<Vec<_>>().join(", ")
    }

    pub fn text(&self, expr: &Expr) -> String {
        self.at(Level::Or, expr)
    }

    fn at(&self, needed: Level, expr: &Expr) -> String {
        let (level, text) = self.spell(expr);
        if level < needed { format!("({text})") } else { text }
    }

    fn list(&self, needed: Level, operands: &[Expr], separator: &str) -> String {
        operands.iter().map(|operand| self.at(needed, operand)).collect::<Vec<_>>().join(separator)
    }

    fn spell(&self, expr: &Expr) -> (Level, String) {
        if let Some(positive) = expr.as_negative() {
            return (Level::Sum, format!("-{}", self.at(Level::Product, &positive)));
        }
        let atom = match expr.shape() {
            Shape::Apply(op, operands) => return self.operation(op, operands),
            Shape::Number(value) => number(*value),
            Shape::Pi => if self.is_hidden("pi") { "π" } else { "pi" }.into(),
            Shape::Name(id) => self.names.spelling(id).into(),
            Shape::Argument(name) => {
                self.arguments.iter().find(|(own, _)| own == name).map_or(name, |(_, spelling)| spelling).clone()
            }
            Shape::TooLarge => number(f64::NAN),
        };
        (Level::Atom, atom)
    }

    fn operation(&self, op: &Op, operands: &[Expr]) -> (Level, String) {
        let call = |name: &str| (Level::Atom, format!("{name}({})", self.list(Level::Or, operands, ", ")));
        match op {
            Op::Or => (Level::Or, self.list(Level::And, operands, " or ")),
            Op::And => (Level::And, self.list(Level::And, operands, " and ")),
            Op::Compare(relation) => self.comparison(*relation, operands),
            Op::Sum | Op::Negate => (Level::Sum, self.sum(operands)),
            Op::Product => {
                let first = self.at(Level::Product, &operands[0]);
                (Level::Product, format!("{first}*{}", self.list(Level::Power, &operands[1..], "*")))
            }
            Op::Divide => (Level::Product, self.quotient(&operands[0], &operands[1])),
            Op::Power => (Level::Power, self.list(Level::Atom, operands, "^")),
            Op::If => call("if"),
            Op::Builtin(name) => call(&self.builtin(name)),
            Op::Call(id) => call(self.names.spelling(id)),
        }
    }

    fn sum(&self, terms: &[Expr]) -> String {
        let mut text = self.at(Level::Sum, &terms[0]);
        for term in &terms[1..] {
            let positive = term.as_negative();
            text += if positive.is_some() { " - " } else { " + " };
            text += &self.at(Level::Product, positive.as_ref().unwrap_or(term));
        }
        text
    }

    fn quotient(&self, above: &Expr, below: &Expr) -> String {
        let above = self.at(Level::Product, above);
        let below = self.at(Level::Power, below);
        // With arguments for names, `dv/dt` would be read as a derivative.
        let last_word = above.rsplit(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().unwrap_or("");
        let is_leibniz = !self.arguments.is_empty() && last_word.starts_with('d') && below.starts_with('d');
        if is_leibniz { format!("{above}/({below})") } else { format!("{above}/{below}") }
    }

    fn comparison(&self, relation: Relation, sides: &[Expr]) -> (Level, String) {
        let a = self.at(Level::Sum, &sides[0]);
        let b = self.at(Level::Sum, &sides[1]);
        let sign = match relation {
            Relation::Equal => return (Level::And, format!("{a} >= {b} and {a} <= {b}")),
            Relation::Unequal => return (Level::Or, format!("{a} < {b} or {a} > {b}")),
            Relation::Less => "<",
            Relation::AtMost => "<=",
            Relation::Greater => ">",
            Relation::AtLeast => ">=",
        };
        (Level::Comparison, format!("{a} {sign} {b}"))
    }

    fn is_hidden(&self, spelling: &str) -> bool {
        self.names.is_taken(spelling) || self.arguments.iter().any(|(_, argument)| argument == spelling)
    }

    /// A built-in function answers to any case, so it can be reached where the model has a `max` of its own.
    fn builtin(&self, name: &str) -> String {
        let capitals = |count: usize| name[..count].to_uppercase() + &name[count..];
        (0..=name.len()).map(capitals).find(|spelling| !self.is_hidden(spelling)).unwrap_or_else(|| name.into())
    }
}
