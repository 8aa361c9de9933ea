//! Statements as a sentence has them.

use super::line::{Line, Text};
use super::rewrite::Change;
use crate::inside::model::read::lexer::Kind;
use std::ops::Range;

/// Words that may open a problem.
const OPENINGS: [&str; 9] = ["solve", "the", "initial", "value", "problem", "ivp", "ode", "equation", "system"];
/// Words that may stand between two statements.
const JOINTS: [&str; 8] = ["and", "with", "where", "for", "given", "on", "over", "subject"];

/// `t in [0, 5]`, `t from 0 to 5`, `{t, 0, 5}` and `tspan = [0 5]`.
pub fn spans(text: &Text) -> Vec<Change> {
    let mut changes = Vec::new();
    for line in text.statements.iter().filter(|line| !line.is_event()) {
        let top = line.top_level(0..line.len());
        let word = |word: &str| top.iter().copied().find(|&k| line.word(k) == word).filter(|_| text.is_free(word));
        let ranged = |replaced: Range<usize>, head: &str, ends: [Range<usize>; 2]| {
            Change::fill(line.span(replaced), &format!("{head}@ .. @"), ends.map(|end| line.span(end)))
        };
        let items = line.arguments(0);
        if let [name, from, to] = &items[..]
            && line.word(0) == "{"
            && top.len() == 1
        {
            let head = line.lone_name(name.clone()).map(|name| format!("{name} = "));
            changes.extend(head.map(|head| ranged(0..line.len(), &head, [from.clone(), to.clone()])));
        } else if matches!(line.word(0), "tspan" | "t_span" | "xspan") && line.is(1, Kind::Equals) {
            let head = format!("{} = ", &line.word(0)[..1]);
            changes.extend(pair(line, 2).map(|ends| ranged(0..line.len(), &head, ends)));
        } else if let Some(k) = word("in") {
            // After `a = 1`, it is that parameter's range.
            let is_span = line.is(k.wrapping_sub(1), Kind::Name)
                && !line.is(k.wrapping_sub(2), Kind::Equals)
                && (k == 1 || is_joint(text, line, k - 2));
            match pair(line, k + 1) {
                Some(ends) => changes.push(ranged(k..ends[1].end + 1, if is_span { "= " } else { "in " }, ends)),
                None => changes.extend(is_span.then(|| Change::write(line.at(k), "="))),
            }
        } else if let (Some(from), Some(to)) = (word("from"), top.iter().copied().rfind(|&k| line.word(k) == "to")) {
            let is_named = |k: usize| line.is(k + 1, Kind::Name) && line.is(k + 2, Kind::Equals);
            changes.push(Change::write(line.at(from), if is_named(from) { ";" } else { "=" }));
            changes.push(Change::write(line.span(to..if is_named(to) { to + 3 } else { to + 1 }), " .. "));
        }
    }
    changes
}

/// The two ends in the brackets at `open`, apart by a comma or a space.
fn pair(line: &Line, open: usize) -> Option<[Range<usize>; 2]> {
    let close = line.partner(open)?;
    line.arguments(open).try_into().ok().or_else(|| {
        let is_second = |&k: &usize| {
            line.ends_operand(k - 1) && !line.touches(k) && (line.is(k, Kind::Number) || line.is(k, Kind::Name))
        };
        let second = line.top_level(open + 1..close).into_iter().find(is_second)?;
        Some([open + 1..second, second..close])
    })
}

fn is_joint(text: &Text, line: &Line, k: usize) -> bool {
    JOINTS.contains(&line.word(k)) && text.is_free(line.word(k))
}

/// A leading `solve`, the words between statements, and a side remark such as `t > 0`.
pub fn joining_words(text: &Text) -> Vec<Change> {
    let mut changes = Vec::new();
    for line in text.statements.iter().filter(|line| !line.is_event()) {
        let is_opening =
            |k: usize| OPENINGS.contains(&line.word(k).to_lowercase().as_str()) && text.is_free(line.word(k));
        if line.word(0).eq_ignore_ascii_case("solve") && is_opening(0) {
            let is_filler = |&k: &usize| {
                is_opening(k) || line.is(k, Kind::Colon) || line.is(k, Kind::Minus) && line.word(k + 1) == "value"
            };
            changes.push(Change::write(line.span(0..(0..line.len()).take_while(is_filler).count()), ""));
            continue;
        }
        let top = line.top_level(0..line.len());
        let is_relation = |k: usize| {
            matches!(line.kind(k), Some(Kind::Equals | Kind::Less | Kind::AtMost | Kind::Greater | Kind::AtLeast))
        };
        let joints: Vec<usize> = top.iter().copied().filter(|&k| is_joint(text, line, k)).collect();
        for (&k, next) in joints.iter().zip(joints.iter().copied().skip(1).chain([line.len()])) {
            let relations: Vec<usize> = top.iter().copied().filter(|&j| k < j && j < next && is_relation(j)).collect();
            let is_in_condition = top.iter().any(|&j| j < k && line.word(j) == "if" && !line.is(j + 1, Kind::Open));
            let has_equals = relations.iter().any(|&j| line.is(j, Kind::Equals));
            // `a = x > 0 and y > 0` is one statement, and so are the cases `1 for t < 1`.
            let is_bounds = relations.len() == 2
                && (line.word(k) != "and" || line.is(k + 1, Kind::Number) && line.is(k.wrapping_sub(2), Kind::Equals));
            let is_remark = line.word(k) == "for" && is_side_remark(text, line, k + 1..next);
            if k == 0 && !relations.is_empty() || (has_equals || is_bounds || is_remark) && !is_in_condition {
                let words = if matches!(line.word(k + 1), "to" | "that") { 2 } else { 1 };
                let from = k - usize::from(line.is(k.wrapping_sub(1), Kind::Comma));
                changes.push(Change::write(line.span(from..k + words), ";"));
            }
        }
        let last = line.split(0..line.len(), |k| line.is(k, Kind::Comma)).pop().unwrap_or_default();
        if is_side_remark(text, line, last.clone()) {
            changes.push(Change::write(line.span(last.start.saturating_sub(1)..last.end), ""));
        }
    }
    changes
}

/// `t > 0`, which tells where the equation holds and gives no span.
fn is_side_remark(text: &Text, line: &Line, tokens: Range<usize>) -> bool {
    let k = tokens.start;
    let is_above = line.is(k + 1, Kind::Greater) || line.is(k + 1, Kind::AtLeast);
    tokens.len() == 3 && text.is_variable(line.word(k)) && is_above && line.word(k + 2) == "0"
}

/// `(x(0), y(0)) = (1, 0)`, and a label as in `ode := y' = y`.
pub fn lists_and_labels(text: &Text) -> Vec<Change> {
    let change = |line: &Line| {
        let sides = line.split(0..line.len(), |k| line.is(k, Kind::Equals));
        let is_used = |name: &str| (0..text.whole.len()).filter(|&k| text.whole.word(k) == name).count() > 1;
        let has_derivative = |k: usize| line.is(k, Kind::Prime) || line.word(k) == "diff" || line.is(k, Kind::Open);
        match &sides[..] {
            [label, left, _] if label.len() == 1 && line.word(0).len() > 1 && !is_used(line.word(0)) => {
                left.clone().any(has_derivative).then(|| Change::write(line.span(0..2), ""))
            }
            [left, right]
                if [left, right]
                    .iter()
                    .all(|side| line.partner(side.start).is_some_and(|close| close + 1 == side.end)) =>
            {
                let [names, values] = [left, right].map(|side| line.arguments(side.start));
                let pattern = vec![format!("@ {} @", line.word(left.end)); names.len()].join("; ");
                let is_paired = names.len() > 1 && names.len() == values.len();
                let copies = names.into_iter().zip(values).flat_map(|(name, value)| [name, value]);
                is_paired
                    .then(|| Change::fill(line.span(0..line.len()), &pattern, copies.map(|tokens| line.span(tokens))))
            }
            _ => None,
        }
    };
    text.statements.iter().filter(|line| !line.is_event()).filter_map(change).collect()
}
