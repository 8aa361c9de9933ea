//! The whole numbers that indices and ranges come to, before the model is read.

use crate::inside::model::read::expression::{Parser, Vocabulary};
use crate::inside::model::read::lexer::Kind;
use crate::inside::model::read::syntax::{Expr, Operator, Shape};
use crate::inside::model::remark::{Checked, quote, readable, refuse};
use crate::inside::model::respell::Line;
use std::collections::BTreeMap;
use std::ops::Range;

/// Constants may be defined by others to this depth.
const DEEPEST: usize = 16;
/// Beyond this, whole numbers are not told apart.
const LARGEST: f64 = 1e15;
/// The most names that one index may look up.
const MOST_STEPS: usize = 1000;

/// The loops' variables, the innermost last.
pub type Bound = Vec<(String, i64)>;

pub struct Numbers<'a> {
    text: &'a str,
    set: &'a BTreeMap<String, f64>,
    definitions: BTreeMap<String, Expr>,
    /// By where they start in the text.
    parsed: BTreeMap<usize, Expr>,
}

impl<'a> Numbers<'a> {
    pub fn new(text: &'a str, lines: &[Line], set: &'a BTreeMap<String, f64>) -> Self {
        let definition = |line: &Line| {
            let name = line.name(0).filter(|_| line.is(1, Kind::Equals))?;
            let end = (2..line.len()).find(|&k| line.word(k) == "in").unwrap_or(line.len());
            Some((name, parse(text, line, 2..end).ok()?))
        };
        Self { text, set, definitions: lines.iter().filter_map(definition).collect(), parsed: BTreeMap::new() }
    }

    pub fn whole(&mut self, line: &Line, tokens: Range<usize>, bound: &Bound) -> Checked<i64> {
        let span = line.span(tokens.clone());
        if !self.parsed.contains_key(&span.start) {
            self.parsed.insert(span.start, parse(self.text, line, tokens)?);
        }
        let written = || quote(self.text, &span);
        match self.value(&self.parsed[&span.start], bound, 0, &mut 0) {
            Some(value) if value.fract() == 0.0 && value.abs() < LARGEST => Ok(value as i64),
            Some(value) => {
                refuse(&span, format!("`{}` is {}, and must be a whole number.", written(), readable(value)))
            }
            None => refuse(&span, format!("`{}` must be made of numbers, indices and parameters.", written())),
        }
    }

    fn value(&self, expr: &Expr, bound: &[(String, i64)], depth: usize, steps: &mut usize) -> Option<f64> {
        let mut of = |expr: &Expr| self.value(expr, bound, depth, steps);
        Some(match &expr.shape {
            Shape::Number(value) => *value,
            Shape::Brackets(a) => of(a)?,
            Shape::Negative(a) => -of(a)?,
            Shape::Power(a, b) => libm::pow(of(a)?, of(b)?),
            Shape::Apply(function, arguments) => {
                match (function.name.as_str(), &arguments.iter().map(of).collect::<Option<Vec<f64>>>()?[..]) {
                    ("mod", &[a, b]) => a - b * (a / b).floor(),
                    ("min", &[a, b]) => a.min(b),
                    ("max", &[a, b]) => a.max(b),
                    ("floor", &[a]) => a.floor(),
                    ("abs", &[a]) => a.abs(),
                    _ => return None,
                }
            }
            Shape::Chain(first, rest) => {
                let first = of(first)?;
                rest.iter().try_fold(first, |value, (operator, operand)| match operator {
                    Operator::Plus => Some(value + of(operand)?),
                    Operator::Minus => Some(value - of(operand)?),
                    Operator::Times | Operator::Beside => Some(value * of(operand)?),
                    Operator::Over => Some(value / of(operand)?),
                    _ => None,
                })?
            }
            _ => {
                let name = expr.as_name()?;
                *steps += 1;
                let given = bound.iter().rfind(|entry| entry.0 == name).map(|entry| entry.1 as f64);
                let definition = self.definitions.get(name).filter(|_| depth < DEEPEST && *steps < MOST_STEPS);
                given.or(self.set.get(name).copied()).or_else(|| self.value(definition?, &[], depth + 1, steps))?
            }
        })
    }
}

fn parse(text: &str, line: &Line, tokens: Range<usize>) -> Checked<Expr> {
    if tokens.is_empty() {
        return refuse(&line.span(tokens), "A number is missing here.");
    }
    let vocabulary = Vocabulary::default();
    let mut parser = Parser::new(text, line.tokens(tokens), &vocabulary, false);
    let expr = parser.expression()?;
    parser.finish().map(|()| expr)
}
