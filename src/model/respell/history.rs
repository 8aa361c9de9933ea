//! A delay equation's history: `x(t) = sin(t) for t < 0`.

use super::line::{Line, Text};
use super::rewrite::Change;
use crate::inside::model::check::HISTORY;
use crate::inside::model::read::lexer::{Kind, plain_name};
use crate::inside::model::remark::Span;
use std::ops::Range;

/// Words that may stand before the times for which it holds.
const JOINTS: [&str; 4] = ["for", "on", "if", "when"];

pub fn histories(text: &Text) -> Vec<Change> {
    let change = |(number, line): (usize, &Line)| {
        let equals = head(text, line)?;
        let is_joint =
            |&k: &usize| JOINTS.contains(&line.word(k)) && text.is_free(line.word(k)) || line.is(k, Kind::Comma);
        let (value, ends, last) = match line.top_level(equals + 2..line.len()).into_iter().rfind(is_joint) {
            Some(joint) => {
                let value = equals + 1..joint - usize::from(line.is(joint - 1, Kind::Comma));
                (value, ends_of(text, line, joint + 1..line.len())?, line.at(line.len() - 1))
            }
            // A comma has made the times a statement of their own.
            None => {
                let next = text.statements.get(number + 1)?;
                let between = &text.source[line.at(line.len() - 1).end..next.at(0).start];
                let times = usize::from(JOINTS.contains(&next.word(0)))..next.len();
                let ends = ends_of(text, next, times).filter(|_| between.trim() == ",")?;
                (equals + 1..line.len(), ends, next.at(next.len() - 1))
            }
        };
        let value = line.span(value);
        let pattern = format!("{HISTORY}(@{})", ", @".repeat(ends.len()));
        Some(Change::fill(value.start..last.end, &pattern, [value].into_iter().chain(ends)))
    };
    text.statements.iter().enumerate().filter(|_| text.is_free(HISTORY)).filter_map(change).collect()
}

/// The place of the `=` after `x(t)`, `x'(t)` or `x`, where `x` is an unknown.
fn head(text: &Text, line: &Line) -> Option<usize> {
    let name = line.name(0)?;
    let after = (1..line.len()).find(|&k| !line.is(k, Kind::Prime))?;
    let is_applied = line.partner(after) == Some(after + 2) && text.is_variable(line.word(after + 1));
    let equals = if is_applied { after + 3 } else { after };
    let has_times = line.top_level(0..line.len()).into_iter().any(|k| JOINTS.contains(&line.word(k)));
    let may_be_one = line.is(equals, Kind::Equals) && (is_applied || after == 1 && has_times);
    // In `x'(t) = 1 for t < 1`, the derivative is that of the equation itself.
    let is_derived_elsewhere =
        |other: &Line| !std::ptr::eq(other, line) && (0..other.len()).any(|k| derivatives(other, k, &name) >= after);
    (may_be_one && line.word(equals + 1) != HISTORY && text.statements.iter().any(is_derived_elsewhere))
        .then_some(equals)
}

/// How many derivatives of `name` token `k` stands for, as `x''`, `ẋ` and `dx/dt` do.
fn derivatives(line: &Line, k: usize, name: &str) -> usize {
    let word = line.word(k);
    if !line.is(k, Kind::Name) || word.is_ascii() && !word.ends_with(name) {
        return 0;
    }
    let (own, dots) = plain_name(word);
    let primes = (k + 1..line.len()).take_while(|&j| line.is(j, Kind::Prime)).count();
    let is_quotient = line.is(k + 1, Kind::Slash) && line.word(k + 2).starts_with('d');
    match own.strip_suffix(name) {
        Some("") => dots + primes + usize::from(is_quotient),
        Some("d") => usize::from(is_quotient),
        _ => 0,
    }
}

/// The upper end, and then the lower if there is one, in `t < 0`, `-1 <= t <= 0`, `t in [-1, 0]` or `t = -1..0`.
fn ends_of(text: &Text, line: &Line, tokens: Range<usize>) -> Option<Vec<Span>> {
    let is_time = |part: &Range<usize>| part.len() == 1 && text.is_variable(line.word(part.start));
    let parts = line.split(tokens.clone(), |k| line.is(k, Kind::Less) || line.is(k, Kind::AtMost));
    let ends = match &parts[..] {
        [time, end] if is_time(time) => vec![end.clone()],
        [start, time, end] if is_time(time) => vec![start.clone(), end.clone()],
        [_] if text.is_variable(line.word(tokens.start)) && matches!(line.word(tokens.start + 1), "in" | "∈" | "=") =>
        {
            let ends = line.split(tokens.start + 2..tokens.end, |k| line.is(k, Kind::Dots));
            Some(if ends.len() == 2 { ends } else { line.arguments(tokens.start + 2) })
                .filter(|ends| ends.len() == 2)?
        }
        _ => return None,
    };
    ends.into_iter().rev().map(|end| (!end.is_empty()).then(|| line.span(end))).collect()
}

/// `x^10(t - 2)` and `x²(t - 2)`, where a history shows that the model has delays.
pub fn powers_of_delays(text: &Text) -> Vec<Change> {
    let line = &text.whole;
    let with_history = text.statements.iter().filter(|own| (0..own.len()).any(|k| own.word(k) == HISTORY));
    let names: Vec<&str> = with_history.map(|own| own.word(0)).filter(|_| text.is_free(HISTORY)).collect();
    let change = |k: usize| {
        let open = k + if line.is(k + 1, Kind::Caret) { 3 } else { 2 };
        let is_power = line.is(k + 1, Kind::Superscript) || line.is(k + 1, Kind::Caret) && line.ends_operand(k + 2);
        let close =
            line.partner(open).filter(|_| is_power && line.touches(open) && text.is_variable(line.word(open + 1)))?;
        Some(Change::fill(line.span(k + 1..close + 1), "@@", [line.span(open..close + 1), line.span(k + 1..open)]))
    };
    (0..line.len()).filter(|&k| names.contains(&line.word(k))).filter_map(change).collect()
}
