//! XPPAUT's expressions. All operators group from the left; comparisons bind as `^` does, `&` as `*`, and `|` as `+`.
//!
//! Every `name(…)` is left as a call, for `lower` to give its meaning.

use super::super::expr::{DEEPEST, Expr, MOST_NODES, Op, Relation, Shape};
use super::super::{Checked, quote, refuse};

/// The index of a sum.
pub const INDEX: &str = "i'";
/// The longer signs come first.
const RELATIONS: [(&str, Relation); 6] = [
    ("<=", Relation::AtMost),
    (">=", Relation::AtLeast),
    ("==", Relation::Equal),
    ("!=", Relation::Unequal),
    ("<", Relation::Less),
    (">", Relation::Greater),
];

/// `text` is in lower case.
pub fn expression(text: &str, arguments: &[String], line: usize) -> Checked<Expr> {
    let mut parser = Parser { rest: text.trim_start(), arguments, line, depth: 0, operands: 0 };
    let expr = parser.sum()?;
    if parser.rest.is_empty() { Ok(expr) } else { parser.unexpected() }
}

/// The length of the name that `text` starts with.
pub fn name_length(text: &str) -> usize {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    if text.starts_with(|c: char| c.is_ascii_digit()) { 0 } else { text.len() - rest.len() }
}

/// The number without a sign that `text` starts with, and the rest.
pub fn leading_number(text: &str) -> Option<(f64, &str)> {
    fn after_digits(text: &str) -> &str {
        text.trim_start_matches(|c: char| c.is_ascii_digit())
    }
    let mut rest = after_digits(text);
    rest = rest.strip_prefix('.').map_or(rest, after_digits);
    if let Some(exponent) = rest.strip_prefix('e') {
        let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if after_digits(digits).len() < digits.len() {
            rest = after_digits(digits);
        }
    }
    let value: f64 = text[..text.len() - rest.len()].parse().ok()?;
    value.is_finite().then_some((value, rest))
}

struct Parser<'a> {
    rest: &'a str,
    arguments: &'a [String],
    line: usize,
    depth: usize,
    /// Those read so far.
    operands: usize,
}

impl Parser<'_> {
    fn take(&mut self, sign: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(sign) else { return false };
        self.rest = rest.trim_start();
        true
    }

    fn expect(&mut self, sign: &str) -> Checked<()> {
        if self.take(sign) { Ok(()) } else { self.unexpected() }
    }

    fn unexpected<T>(&self) -> Checked<T> {
        match self.rest {
            "" => refuse(self.line, "This expression ends too early."),
            rest => refuse(self.line, format!("The expression cannot be read from {} on.", quote(rest))),
        }
    }

    fn sum(&mut self) -> Checked<Expr> {
        let mut terms = vec![self.product()?];
        loop {
            if self.take("+") {
                terms.push(self.product()?);
            } else if self.take("-") {
                terms.push(self.product()?.negated());
            } else if self.take("|") {
                terms = vec![Expr::apply(Op::Sum, terms).with(Op::Or, &self.product()?)];
            } else {
                return Ok(Expr::apply(Op::Sum, terms));
            }
        }
    }

    fn product(&mut self) -> Checked<Expr> {
        let mut factors = vec![self.signed(Self::power)?];
        loop {
            if self.take("*") {
                factors.push(self.signed(Self::power)?);
            } else if self.take("/") {
                factors = vec![Expr::apply(Op::Product, factors).over(&self.signed(Self::power)?)];
            } else if self.take("&") {
                factors = vec![Expr::apply(Op::Product, factors).with(Op::And, &self.signed(Self::power)?)];
            } else {
                return Ok(Expr::apply(Op::Product, factors));
            }
        }
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Checked<Expr>) -> Checked<Expr> {
        self.depth += 1;
        self.operands += 1;
        if self.depth > DEEPEST {
            return refuse(self.line, format!("This is nested too deeply; the limit is {DEEPEST} levels."));
        } else if self.operands > MOST_NODES {
            return refuse(self.line, format!("This expression is too long; the limit is {MOST_NODES} operations."));
        }
        let expr = if self.take("-") {
            self.signed(operand)?.negated()
        } else if self.take("+") {
            self.signed(operand)?
        } else if &self.rest[..name_length(self.rest)] == "not" && self.take("not") {
            self.signed(operand)?.not()
        } else {
            operand(self)?
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn power(&mut self) -> Checked<Expr> {
        let mut left = self.atom()?;
        loop {
            let op = if self.take("^") || self.take("**") {
                Op::Power
            } else if let Some(&(_, relation)) = RELATIONS.iter().find(|(sign, _)| self.take(sign)) {
                Op::Compare(relation)
            } else {
                return Ok(left);
            };
            left = left.with(op, &self.signed(Self::atom)?);
        }
    }

    fn atom(&mut self) -> Checked<Expr> {
        if let Some((value, rest)) = leading_number(self.rest) {
            self.rest = rest.trim_start();
            return Ok(Expr::number(value));
        } else if self.take(INDEX) {
            return Ok(Expr::leaf(Shape::Argument(INDEX.into())));
        }
        let name = self.rest[..name_length(self.rest)].to_owned();
        if name.is_empty() {
            return self.bracket("");
        }
        self.take(&name);
        if name == "if" {
            return Ok(self.bracket("")?.choose(&self.bracket("then")?, &self.bracket("else")?));
        } else if !self.take("(") {
            return Ok(Expr::leaf(if self.arguments.contains(&name) {
                Shape::Argument(name)
            } else {
                Shape::Name(name)
            }));
        }
        let mut values = vec![self.sum()?];
        while self.take(",") {
            values.push(self.sum()?);
        }
        self.expect(")")?;
        if name == "sum" && self.rest.starts_with("of") {
            values.push(self.bracket("of")?);
        }
        Ok(Expr::apply(Op::Call(name), values))
    }

    /// `word(…)`.
    fn bracket(&mut self, word: &str) -> Checked<Expr> {
        self.expect(word)?;
        self.expect("(")?;
        let inner = self.sum()?;
        self.expect(")").map(|()| inner)
    }
}
