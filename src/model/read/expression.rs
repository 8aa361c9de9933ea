//! Tokens to an expression tree. Where a text has two readings, it is refused with both.

use super::builtin::Builtin;
use super::lexer::{Kind, Token, number_value, plain_name, prime_count};
use super::syntax::{Expr, Operator, Shape, Symbol};
use crate::inside::model::remark::{Checked, Finding, Fix, Span, quote, refuse};
use crate::inside::model::seed::is_random;
use std::collections::HashSet;

/// The little that the parser must know about names: to tell `dx/dt` from a quotient, and `sin x` from a product.
#[derive(Default)]
pub(crate) struct Vocabulary {
    pub coordinates: HashSet<String>,
    pub defined: HashSet<String>,
}

pub(crate) struct Parser<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub vocabulary: &'a Vocabulary,
    pub position: usize,
    has_range: bool,
    depth: usize,
    inside_bars: bool,
}

pub(crate) fn two_readings<T>(text: &str, span: &Span, first: &str, second: &str) -> Checked<T> {
    let message = format!("`{}` has two readings: write `{first}` or `{second}`.", quote(text, span));
    // A reading that leaves something out is only a pattern.
    let readings = [first, second].into_iter().filter(|reading| !reading.contains('…'));
    Err(Finding { fixes: readings.map(|reading| Fix::write(span, reading)).collect(), ..Finding::new(span, message) })
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, tokens: &'a [Token], vocabulary: &'a Vocabulary, has_range: bool) -> Self {
        Self { text, tokens, vocabulary, position: 0, has_range, depth: 0, inside_bars: false }
    }

    pub fn kind(&self) -> Option<Kind> {
        self.tokens.get(self.position).map(|token| token.kind)
    }

    pub fn spelling(&self) -> &'a str {
        self.tokens.get(self.position).map_or("", |token| &self.text[token.span.clone()])
    }

    pub fn take(&mut self, kind: Kind) -> bool {
        let found = self.kind() == Some(kind);
        self.position += usize::from(found);
        found
    }

    pub fn take_word(&mut self, word: &str) -> bool {
        self.spelling() == word && self.take(Kind::Name)
    }

    /// The next token's place, or the last one's at the end.
    fn here(&self) -> Span {
        self.tokens.get(self.position).or(self.tokens.last()).map_or(0..0, |token| token.span.clone())
    }

    fn since(&self, start: usize, shape: Shape) -> Expr {
        Expr { shape, span: start..self.tokens[self.position - 1].span.end }
    }

    fn quote(&self, expr: &Expr) -> String {
        quote(self.text, &expr.span)
    }

    fn touches_last(&self) -> bool {
        self.position > 0 && self.tokens[self.position - 1].span.end == self.here().start
    }

    pub fn at_decimal_comma(&self) -> bool {
        matches!(self.tokens.get(self.position.wrapping_sub(1)..), Some([a, comma, b, ..])
            if [a.kind, comma.kind, b.kind] == [Kind::Number, Kind::Comma, Kind::Number] && a.span.end + 1 == b.span.start)
    }

    pub fn finish(&self) -> Checked<()> {
        if self.kind().is_some() { self.unexpected() } else { Ok(()) }
    }

    fn unexpected<T>(&self) -> Checked<T> {
        // In `[1,2]` the comma parts two numbers.
        let opener = self.tokens[..self.position.min(self.tokens.len())]
            .iter()
            .rfind(|token| matches!(token.kind, Kind::Open | Kind::Close));
        if matches!(self.kind(), Some(Kind::Comma | Kind::Number))
            && opener.is_some_and(|token| &self.text[token.span.clone()] == "[")
        {
            return refuse(&self.here(), "A vector cannot stand here. Give it a name, as in `b = [1, 2]`.");
        }
        if self.at_decimal_comma() {
            let span = self.tokens[self.position - 1].span.start..self.tokens[self.position + 1].span.end;
            let written = quote(self.text, &span);
            let (pointed, joined) = (written.replace(',', "."), written.replace(',', ""));
            let thousands =
                if self.tokens[self.position + 1].span.len() == 3 { format!(", or `{joined}`") } else { String::new() };
            let message = format!("Numbers take a decimal point and no comma: write `{pointed}`{thousands}.");
            return Err(Finding::new(&span, message).with_fix(Fix::write(&span, pointed)));
        }
        let message = match (self.kind(), self.spelling()) {
            (None, _) => "Something is missing at the end of this statement.".into(),
            (_, "%") => "`%` is no operator here: write `mod(a, b)` for a remainder, or `#` to start a comment.".into(),
            (_, "//") => "`//` is no operator here: write `floor(a/b)` to divide, or `#` to start a comment.".into(),
            (_, "\\") => "This LaTeX command is not known here.".into(),
            (_, "\u{fffd}" | "\0") => "This character was lost in the file's encoding: save the file as UTF-8.".into(),
            (_, "in") => "Write a parameter's range as `in 0..10`.".into(),
            (Some(Kind::Close), _) if self.depth == 0 => "This bracket closes nothing.".into(),
            (Some(Kind::Prime), _) => "A prime goes straight after the name of an unknown, as in `x'`.".into(),
            (Some(Kind::Number), number) => format!("An operator is missing before `{number}`."),
            (Some(Kind::Equals), _) => "`=` cannot stand here. To compare, use `<`, `<=`, `>` or `>=`.".into(),
            (Some(Kind::Unknown), other) => format!("The character `{}` has no meaning here.", other.escape_debug()),
            (_, other) => format!("`{other}` cannot stand here."),
        };
        refuse(&self.here(), message)
    }

    pub fn expression(&mut self) -> Checked<Expr> {
        self.chain(0)
    }

    /// Operands joined by the operators of one level: `or`, `and`, comparisons, or sums.
    fn chain(&mut self, level: usize) -> Checked<Expr> {
        let operand = |parser: &mut Self| if level == 3 { parser.product() } else { parser.chain(level + 1) };
        let (first, mut rest) = (operand(self)?, Vec::new());
        loop {
            let operator = match (level, self.kind(), self.spelling()) {
                (0, _, "or") => Operator::Or,
                (1, _, "and") => Operator::And,
                (2, Some(Kind::Less), _) => Operator::Less,
                (2, Some(Kind::AtMost), _) => Operator::AtMost,
                (2, Some(Kind::Greater), _) => Operator::Greater,
                (2, Some(Kind::AtLeast), _) => Operator::AtLeast,
                (3, Some(Kind::Plus), _) => Operator::Plus,
                (3, Some(Kind::Minus), _) => Operator::Minus,
                _ => return Ok(self.joined(first, rest)),
            };
            self.position += 1;
            rest.push((operator, operand(self)?));
        }
    }

    fn joined(&self, first: Expr, rest: Vec<(Operator, Expr)>) -> Expr {
        if rest.is_empty() { first } else { self.since(first.span.start, Shape::Chain(Box::new(first), rest)) }
    }

    /// Whether the next token starts a factor that multiplies with no sign.
    fn at_factor(&self) -> bool {
        match self.kind() {
            Some(Kind::Name) => !(matches!(self.spelling(), "and" | "or") || self.has_range && self.spelling() == "in"),
            Some(Kind::Bar) => !self.inside_bars,
            kind => matches!(kind, Some(Kind::Open | Kind::Root | Kind::Partial)),
        }
    }

    fn product(&mut self) -> Checked<Expr> {
        let (mut first, mut rest): (Expr, Vec<(Operator, Expr)>) = (self.signed()?, Vec::new());
        loop {
            let is_cross = self.spelling() == "×";
            let operator = match () {
                _ if self.take(Kind::Times) => Operator::Times,
                _ if self.take(Kind::Slash) => Operator::Over,
                _ if self.at_factor() => Operator::Beside,
                _ => return Ok(self.joined(first, rest)),
            };
            let factor = self.signed()?;
            let scientific =
                is_cross.then(|| scientific(rest.last().map_or(&first, |last| &last.1), &factor)).flatten();
            match (rest.last(), scientific) {
                (Some((Operator::Over, below)), _) if operator == Operator::Beside || scientific.is_some() => {
                    let above = self.quote(rest.len().checked_sub(2).map_or(&first, |k| &rest[k].1));
                    let start = rest.len().checked_sub(2).map_or(&first, |k| &rest[k].1).span.start;
                    let (span, b, c) = (start..factor.span.end, self.quote(below), self.quote(&factor));
                    return two_readings(
                        self.text,
                        &span,
                        &format!("{above}/({b}*{c})"),
                        &format!("({above}/{b})*{c}"),
                    );
                }
                (None, Some(value)) => first = self.since(first.span.start, Shape::Number(value)),
                _ => rest.push((operator, factor)),
            }
        }
    }

    fn signed(&mut self) -> Checked<Expr> {
        if self.depth > crate::inside::model::DEEPEST_NESTING {
            return refuse(
                &self.here(),
                format!("This is nested too deeply; the limit is {} levels.", crate::inside::model::DEEPEST_NESTING),
            );
        }
        self.depth += 1;
        let start = self.here().start;
        let expr = match () {
            _ if self.take(Kind::Minus) => self.signed().map(|a| self.since(start, Shape::Negative(Box::new(a)))),
            _ if self.take(Kind::Plus) => self.signed(),
            _ => self.power(),
        };
        self.depth -= 1;
        expr
    }

    fn power(&mut self) -> Checked<Expr> {
        let base = self.atom()?;
        let is_caret = self.kind() == Some(Kind::Caret);
        let Some(exponent) = self.exponent()? else { return Ok(base) };
        let is_signed = matches!(exponent.shape, Shape::Negative(_));
        // A rate law such as `[A]^2[B]` has one reading.
        let is_concentration = base.as_name().is_some() && self.text[base.span.clone()].starts_with('[');
        let is_unclear = self.touches_last() && !is_concentration || is_signed && base.as_name() == Some("e");
        if is_caret && !matches!(exponent.shape, Shape::Brackets(_)) && self.at_factor() && is_unclear {
            let next = self.signed()?;
            let (span, a, b, c) =
                (base.span.start..next.span.end, self.quote(&base), self.quote(&exponent), self.quote(&next));
            return two_readings(self.text, &span, &format!("{a}^({b}*{c})"), &format!("{a}^({b})*{c}"));
        }
        Ok(self.since(base.span.start, Shape::Power(Box::new(base), Box::new(exponent))))
    }

    fn exponent(&mut self) -> Checked<Option<Expr>> {
        let (span, spelling) = (self.here(), self.spelling());
        if self.take(Kind::Superscript) {
            return Ok(Some(Expr { shape: Shape::Number(number_value(spelling)), span }));
        }
        self.take(Kind::Caret).then(|| self.signed()).transpose()
    }

    fn atom(&mut self) -> Checked<Expr> {
        let (span, spelling) = (self.here(), self.spelling());
        let shape = match self.kind() {
            Some(Kind::Number) => {
                self.position += 1;
                if !number_value(spelling).is_finite() {
                    return refuse(&span, "This number is too large to be finite; the limit is about 1.8e308.");
                }
                Shape::Number(number_value(spelling))
            }
            Some(Kind::Open) => Shape::Brackets(Box::new(self.bracketed(false)?.remove(0))),
            Some(Kind::Bar) => {
                self.position += 1;
                let outer = std::mem::replace(&mut self.inside_bars, true);
                let inner = self.expression()?;
                self.inside_bars = outer;
                if !self.take(Kind::Bar) {
                    return refuse(&span, "This `|` is never closed. `abs(x)` says the same as `|x|`.");
                }
                Shape::Bars(Box::new(inner))
            }
            Some(Kind::Root) => {
                self.position += 1;
                Shape::Root(Box::new(self.bare_argument("sqrt", span.start)?))
            }
            Some(Kind::Name | Kind::Partial) => return self.named(),
            _ => return self.unexpected(),
        };
        Ok(self.since(span.start, shape))
    }

    fn bracketed(&mut self, is_list: bool) -> Checked<Vec<Expr>> {
        let (open, closer) = (self.here(), ")]}".chars().nth("([{".find(self.spelling()).unwrap_or(0)).unwrap_or(')'));
        self.position += 1;
        let outer = std::mem::replace(&mut self.inside_bars, false);
        let mut items = vec![self.expression()?];
        while is_list && self.take(Kind::Comma) {
            items.push(self.expression()?);
        }
        self.inside_bars = outer;
        match self.kind() {
            Some(Kind::Close) if self.spelling().starts_with(closer) => self.position += 1,
            None | Some(Kind::Close) => {
                return refuse(&open, format!("This bracket is never closed: `{closer}` is missing."));
            }
            _ => return self.unexpected(),
        }
        Ok(items)
    }

    /// Every call has an argument, so `rand()` gets a zero with an empty span.
    fn optional_argument(&mut self) -> Checked<Vec<Expr>> {
        let open = self.position;
        let end = self.here().end;
        self.position += 1;
        if self.take(Kind::Close) {
            return Ok(vec![Expr { shape: Shape::Number(0.0), span: end..end }]);
        }
        self.position = open;
        self.bracketed(true)
    }

    fn at_builtin(&self) -> bool {
        !self.vocabulary.defined.contains(self.spelling()) && Builtin::named(self.spelling()).is_some()
    }

    /// The argument in `sin x` or `√x`, where nothing that follows could belong to it.
    fn bare_argument(&mut self, function: &str, start: usize) -> Checked<Expr> {
        if self.kind() == Some(Kind::Open) {
            return self.atom();
        }
        let argument = self.signed()?;
        let is_root = function == "sqrt";
        let (sign, rest) = match &argument.shape {
            Shape::Power(base, exponent) => {
                let (a, b) = (self.quote(base), self.quote(exponent));
                let span = start..argument.span.end;
                return two_readings(
                    self.text,
                    &span,
                    &format!("{function}({a}^{b})"),
                    &format!("{function}({a})^{b}"),
                );
            }
            _ if self.at_factor() && (is_root || !self.at_builtin()) => ('*', self.signed()?),
            _ if !is_root && self.take(Kind::Slash) => ('/', self.signed()?),
            _ => return Ok(argument),
        };
        let (span, a, b) = (start..rest.span.end, self.quote(&argument), self.quote(&rest));
        two_readings(self.text, &span, &format!("{function}({a}{sign}{b})"), &format!("{function}({a}){sign}{b}"))
    }

    fn named(&mut self) -> Checked<Expr> {
        let start = self.here().start;
        let is_builtin = self.at_builtin();
        let symbol = match self.leibniz() {
            Some(symbol) => symbol,
            None if self.kind() == Some(Kind::Partial) => {
                return refuse(
                    &self.here(),
                    "Write a partial derivative of an unknown as `∂u/∂x`, `∂²u/∂x²` or `u_xx`.",
                );
            }
            None => self.primed(),
        };
        let is_function = is_builtin && symbol.is_plain();
        let before_exponent = self.position;
        let mut exponent = None;
        if is_function && (self.take(Kind::Caret) || self.kind() == Some(Kind::Superscript)) {
            let sign = if self.take(Kind::Minus) { -1.0 } else { 1.0 };
            let (span, value) = (self.here(), sign * number_value(self.spelling()));
            let is_number = self.take(Kind::Number) || self.take(Kind::Superscript);
            if !is_number || !self.at_factor() {
                self.position = before_exponent;
            } else if value < 0.0 {
                let (name, span) = (&symbol.name, start..span.end);
                return two_readings(self.text, &span, &format!("a{name}(…)"), &format!("{name}(…)^({value})"));
            } else {
                exponent = Some(Expr { shape: Shape::Number(value), span });
            }
        }
        let arguments = match self.kind() {
            Some(Kind::Open) if is_random(&symbol.name) && !self.vocabulary.defined.contains(&symbol.name) => {
                self.optional_argument()?
            }
            Some(Kind::Open) => self.bracketed(true)?,
            kind if is_function && (self.at_factor() || kind == Some(Kind::Number)) => {
                vec![self.bare_argument(&symbol.name, start)?]
            }
            _ => return Ok(self.since(start, Shape::Symbol(symbol))),
        };
        let call = self.since(start, Shape::Apply(symbol, arguments));
        Ok(match exponent {
            Some(exponent) => self.since(start, Shape::Power(Box::new(call), Box::new(exponent))),
            None => call,
        })
    }

    fn primed(&mut self) -> Symbol {
        let (name, mut primes) = plain_name(self.spelling());
        self.position += 1;
        while self.kind() == Some(Kind::Prime) {
            primes += prime_count(self.spelling());
            self.position += 1;
        }
        Symbol { name, primes, by: Vec::new() }
    }
}

/// `3×10^7` as the number `3e7`, to the last bit.
fn scientific(mantissa: &Expr, factor: &Expr) -> Option<f64> {
    let Shape::Power(base, exponent) = &factor.shape else { return None };
    let text = format!("{mantissa}e{}", exponent.to_string().trim_matches(['(', ')']));
    text.parse().ok().filter(|value: &f64| value.is_finite() && matches!(base.shape, Shape::Number(10.0)))
}
