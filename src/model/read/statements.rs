//! Tokens to statements: where each one ends, and which form it has.

use super::expression::{Parser, Vocabulary};
use super::lexer::{Kind, Token, plain_name, tokenize};
use super::syntax::{Expr, Form, Operator, Shape, Slider, Statement};
use crate::inside::model::LONGEST_TEXT;
use crate::inside::model::remark::{Checked, Diagnostic, Finding, MOST_REMARKS, NOWHERE, Remark, locate, refuse};

const KIB: usize = 1024;
const SPAN_OR_RANGE: &str = "Write a span as `t = 0..10`, and a parameter with its range as `a = 1 in 0..10`.";

/// The statements that could be read, and the mistakes in the others.
pub fn parse(text: &str) -> (Vec<Statement>, Vec<Diagnostic>) {
    let reading = read(text);
    (reading.statements, locate(text, reading.mistakes).iter().map(Remark::diagnostic).collect())
}

#[derive(Default)]
pub(crate) struct Reading {
    pub statements: Vec<Statement>,
    pub mistakes: Vec<Finding>,
    /// The names on the left of statements that could not be read. Their absence is no further mistake.
    pub damaged: Vec<String>,
}

pub(crate) fn read(text: &str) -> Reading {
    let mut reading = Reading::default();
    if text.len() > LONGEST_TEXT {
        let message =
            format!("The model has {} KiB of text; the limit is {} KiB.", text.len().div_ceil(KIB), LONGEST_TEXT / KIB);
        reading.mistakes.push(Finding::new(&NOWHERE, message));
        return reading;
    }
    let groups = split(text, tokenize(text));
    let vocabulary = vocabulary(text, &groups);
    for tokens in &groups {
        match statement(text, tokens, &vocabulary) {
            Ok(statements) => reading.statements.extend(statements),
            Err(_) if reading.mistakes.len() >= MOST_REMARKS => break,
            Err(mistake) => {
                reading.mistakes.push(mistake);
                let left = tokens.iter().take_while(|token| token.kind != Kind::Equals);
                for token in left.filter(|token| token.kind == Kind::Name).take(16) {
                    let name = plain_name(&text[token.span.clone()]).0;
                    let stems = [name.strip_prefix('d'), name.rsplit_once('_').map(|parts| parts.0), Some(&name)];
                    reading.damaged.extend(stems.into_iter().flatten().map(String::from));
                }
            }
        }
    }
    reading
}

/// The tokens of each statement, without comments and line ends.
pub(crate) fn split(text: &str, mut tokens: Vec<Token>) -> Vec<Vec<Token>> {
    use Kind::*;
    tokens.retain(|token| token.kind != Comment);
    let (mut groups, mut current, mut depth, mut has_equals) = (Vec::new(), Vec::<Token>::new(), 0usize, false);
    for (k, token) in tokens.iter().enumerate() {
        let ahead = || tokens[k + 1..].iter().map(|token| token.kind);
        let is_event = current.first().is_some_and(|first| &text[first.span.clone()] == "when");
        let ends = match token.kind {
            Semicolon => true,
            // `y(0) = 1, y'(0) = 0` is two statements; `a = 0,5` is one mistake.
            Comma => {
                let next_statement = ahead().take_while(|kind| !matches!(kind, Newline | Semicolon)).take(64);
                let is_decimal = ahead().next() == Some(Number) && tokens[k + 1].span.start == token.span.end;
                let is_word = |token: &Token| matches!(&text[token.span.clone()], "in" | "from" | "∈");
                let next_is_span = tokens.get(k + 1).is_some_and(|next| &text[next.span.clone()] == "{")
                    || tokens[k + 1..].iter().take(3).any(is_word);
                let ends_line = ahead().next().is_none_or(|kind| matches!(kind, Newline | Semicolon));
                depth == 0
                    && !is_event
                    && !is_decimal
                    && (ends_line
                        || next_is_span
                        || next_statement.into_iter().any(|kind| matches!(kind, Equals | Less | AtMost)))
            }
            Newline => {
                let last = current.last().map(|token| token.kind);
                let is_open = depth > 0
                    || matches!(last, Some(Plus | Minus | Times | Slash | Caret | Equals | Comma | Colon | Dots))
                    || matches!(last, Some(Less | AtMost | Greater | AtLeast))
                    || current.last().is_some_and(|token| matches!(&text[token.span.clone()], "and" | "or"));
                // A second `=` shows that the bracket or operator was left open by mistake.
                let next_is_new = has_equals && !is_event && ahead().take_while(|&k| k != Newline).any(|k| k == Equals);
                !is_open || next_is_new
            }
            _ => false,
        };
        if ends {
            groups.extend((!current.is_empty()).then(|| std::mem::take(&mut current)));
            (depth, has_equals) = (0, false);
        } else if token.kind != Newline {
            depth = (depth + usize::from(token.kind == Open)).saturating_sub(usize::from(token.kind == Close));
            has_equals |= token.kind == Equals;
            current.push(token.clone());
        }
    }
    groups.extend((!current.is_empty()).then_some(current));
    groups
}

fn vocabulary(text: &str, groups: &[Vec<Token>]) -> Vocabulary {
    let mut vocabulary = Vocabulary::default();
    for tokens in groups {
        let is_below = |token: &Token| matches!(token.kind, Kind::Less | Kind::AtMost);
        if tokens.iter().all(|token| !matches!(token.kind, Kind::Equals | Kind::Colon)) {
            let bounded = tokens.windows(3).filter(|three| is_below(&three[0]) && is_below(&three[2]));
            vocabulary.coordinates.extend(bounded.map(|three| plain_name(&text[three[1].span.clone()]).0));
        }
        let [head, next, ..] = tokens.as_slice() else { continue };
        let name = plain_name(&text[head.span.clone()]).0;
        if head.kind != Kind::Name || !matches!(next.kind, Kind::Equals | Kind::Prime | Kind::Open) {
            continue;
        }
        let has_dots = tokens.iter().any(|token| token.kind == Kind::Dots);
        if has_dots && !tokens.iter().any(|token| &text[token.span.clone()] == "in") {
            vocabulary.coordinates.insert(name);
        } else {
            vocabulary.defined.insert(name);
        }
    }
    vocabulary
}

fn statement(text: &str, mut tokens: &[Token], vocabulary: &Vocabulary) -> Checked<Vec<Statement>> {
    let span = tokens[0].span.start..tokens[tokens.len() - 1].span.end;
    let has_range = tokens.iter().any(|token| token.kind == Kind::Dots);
    let mut marks = Vec::new();
    while let [rest @ .., last] = tokens
        && let word @ ("log" | "spectral" | "periodic") = &text[last.span.clone()]
        && (has_range || word == "spectral")
    {
        marks.push(word);
        tokens = rest;
    }
    if marks.contains(&"spectral") && !has_range {
        return refuse(&span, "A spectral parameter needs its range, as in `F = 8 in 7..9 spectral`.");
    }
    let mut parser = Parser::new(text, tokens, vocabulary, has_range);
    if parser.take_word("when") {
        return Ok(vec![Statement { form: event(&mut parser)?, span }]);
    }
    let mut sides = vec![parser.expression()?];
    while parser.take(Kind::Equals) {
        sides.push(parser.expression()?);
    }
    if let ([side], None) = (sides.as_slice(), parser.kind())
        && let Some((name, ends)) = as_bounds(side)
    {
        return Ok(vec![Statement { form: Form::Extent { name, ends, periodic: marks.contains(&"periodic") }, span }]);
    }
    let Some(right) = sides.pop().filter(|_| !sides.is_empty()) else {
        if tokens.iter().any(|token| matches!(&text[token.span.clone()], "in" | "∈")) {
            return refuse(&span, SPAN_OR_RANGE);
        }
        parser.finish()?;
        return refuse(&span, "This line has no `=`. To continue the line above, end that one with the operator.");
    };
    if parser.take(Kind::Dots) {
        let ends = [right, parser.expression()?];
        parser.finish()?;
        return match (sides.as_slice(), marks.iter().all(|&mark| mark == "periodic")) {
            ([left], true) if left.as_name().is_some() => {
                let form = Form::Extent { name: left.to_string(), ends, periodic: !marks.is_empty() };
                Ok(vec![Statement { form, span }])
            }
            _ => refuse(&span, SPAN_OR_RANGE),
        };
    }
    let slider = if parser.take_word("in") { Some(slider(&mut parser, &marks)?) } else { None };
    parser.finish()?;
    if sides.len() > 16 {
        return refuse(&span, "Too many `=` in one statement; the limit is 16.");
    }
    // `x(0) = y(0) = 1` gives both the last value.
    let equality = |left| Form::Equality { left, right: right.clone(), slider: slider.clone() };
    Ok(sides.into_iter().map(|left| Statement { form: equality(left), span: span.clone() }).collect())
}

/// A span written as `0 <= t <= 2`.
fn as_bounds(expr: &Expr) -> Option<(String, [Expr; 2])> {
    let Shape::Chain(low, rest) = &expr.shape else { return None };
    let [(Operator::Less | Operator::AtMost, name), (Operator::Less | Operator::AtMost, high)] = &rest[..] else {
        return None;
    };
    Some((name.as_name()?.into(), [(**low).clone(), high.clone()]))
}

fn slider(parser: &mut Parser, marks: &[&str]) -> Checked<Slider> {
    let low = parser.expression()?;
    if !parser.take(Kind::Dots) || marks.contains(&"periodic") {
        return refuse(
            &low.span,
            "Write a parameter's range as `in 0..10`, followed by `log` or `spectral` if wanted.",
        );
    }
    Ok(Slider { ends: [low, parser.expression()?], log: marks.contains(&"log"), spectral: marks.contains(&"spectral") })
}

fn event(parser: &mut Parser) -> Checked<Form> {
    let condition = parser.expression()?;
    if !parser.take(Kind::Colon) {
        return refuse(&condition.span, "An event is a comparison, a colon and what happens: `when y < 0: stop`.");
    }
    let (mut assignments, mut stop): (Vec<(Expr, Expr)>, bool) = (Vec::new(), false);
    loop {
        if parser.take_word("stop") {
            stop = true;
        } else {
            let target = parser.expression()?;
            if !parser.take(Kind::Equals) {
                return refuse(&target.span, "After the colon comes `stop`, or assignments such as `y' = -y'`.");
            }
            assignments.push((target, parser.expression()?));
        }
        if parser.at_decimal_comma() || !parser.take(Kind::Comma) {
            parser.finish()?;
            return Ok(Form::Event { condition, assignments, stop });
        }
    }
}
