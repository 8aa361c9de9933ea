//! Equality as a condition, and cases in the order in which they are spoken.

use super::line::{Line, Text};
use super::rewrite::Change;
use crate::inside::model::check::EQUAL;
use crate::inside::model::read::lexer::{GUESS_SIGNS, Kind};

/// In one value or condition of a list of cases.
const MOST_TOKENS: usize = 100;

/// `==` between the sides of an equation, and `=` or `==` in a condition.
pub fn equalities(text: &Text) -> Vec<Change> {
    let mut changes = Vec::new();
    for line in &text.statements {
        let top = line.top_level(0..line.len());
        let colon = top.iter().copied().find(|&k| line.is(k, Kind::Colon)).filter(|_| line.is_event());
        let is_double = |k: usize| line.is(k + 1, Kind::Equals) && line.touches(k + 1);
        let is_bound = |k: usize| {
            let is_word = matches!(line.word(k), "when" | "and" | "or" | "if" | "else");
            is_word || matches!(line.kind(k), Some(Kind::Comma | Kind::Colon))
        };
        for k in (0..line.len())
            .filter(|&k| line.is(k, Kind::Equals) && !(line.is(k.wrapping_sub(1), Kind::Equals) && line.touches(k)))
        {
            // `~=` is MATLAB's "not equal".
            if line.word(k).contains(GUESS_SIGNS) {
                continue;
            }
            let last = k + usize::from(is_double(k));
            let is_spoken = top
                .iter()
                .rfind(|&&j| j < k && matches!(line.word(j), "if" | "else"))
                .is_some_and(|&j| line.word(j) == "if" && is_spoken_if(line, j));
            let is_inside = top.binary_search(&k).is_err() && is_closed(line, k);
            if colon.is_some_and(|colon| k < colon) || is_spoken || is_inside {
                let tokens = line.extent(k, is_bound);
                let sides = [tokens.start..k, last + 1..tokens.end];
                if sides.iter().all(|side| !side.is_empty()) && text.is_free(EQUAL) {
                    changes.push(Change::fill(
                        line.span(tokens),
                        &format!("{EQUAL}(@, @)"),
                        sides.map(|side| line.span(side)),
                    ));
                }
            } else if last > k {
                changes.push(Change::write(line.at(last), ""));
            }
        }
    }
    changes
}

/// Whether the brackets around token `k` are closed.
fn is_closed(line: &Line, k: usize) -> bool {
    line.is(line.extent(k, |_| false).end, Kind::Close)
}

/// Whether an `if` follows its value, and is not the function.
fn is_spoken_if(line: &Line, k: usize) -> bool {
    let follows_value =
        line.ends_operand(k.wrapping_sub(1)) && line.word(k - 1) != "else" || line.is(k.wrapping_sub(1), Kind::Comma);
    follows_value && line.arguments(k + 1).len() != 3
}

/// `a if condition else b`.
pub fn cases(text: &Text) -> Vec<Change> {
    let change = |line: &Line, k: usize| {
        let tokens = line.extent(k, |j| matches!(line.kind(j), Some(Kind::Equals | Kind::Comma | Kind::Colon)));
        let otherwise = line.top_level(k..tokens.end).into_iter().find(|&j| line.word(j) == "else")?;
        let parts = [k + 1..otherwise, tokens.start..k, otherwise + 1..tokens.end];
        let is_whole = parts.iter().all(|part| !part.is_empty());
        is_whole.then(|| Change::fill(line.span(tokens), "if(@, @, @)", parts.map(|part| line.span(part))))
    };
    let first = |line: &Line| {
        (0..line.len()).filter(|&k| line.word(k) == "if" && is_spoken_if(line, k)).find_map(|k| change(line, k))
    };
    text.statements.iter().filter(|_| text.is_free("else")).filter_map(first).collect()
}

/// `f(t) = 1 for t < 1, 2 - t for t < 2 and 0 otherwise`, with `for` or `if`. Where no case holds, the value is 0.
pub fn listed_cases(text: &Text) -> Vec<Change> {
    let line = &text.whole;
    let is_link = |k: usize| {
        matches!(line.word(k), "for" | "if" | "otherwise")
            && text.is_free(line.word(k))
            && line.ends_operand(k.wrapping_sub(1))
    };
    let ends_part = |k: usize| {
        let is_sign = matches!(line.kind(k), None | Some(Kind::Comma | Kind::Semicolon | Kind::Newline | Kind::Equals));
        is_sign || is_link(k) || matches!(line.word(k), "and" | "else")
    };
    let part = |start: usize| {
        let tokens = std::iter::successors(Some(start), |&k| Some(line.partner(k).unwrap_or(k) + 1));
        tokens.take(MOST_TOKENS).find(|&k| ends_part(k)).filter(|&end| end > start).map(|end| start..end)
    };
    let cases = |equals: usize| {
        let mut copies = Vec::new();
        let mut pattern = String::new();
        let mut last = "0";
        let mut end = equals;
        while let Some(value) = part(end + 1).filter(|value| is_link(value.end) && last == "0") {
            if line.word(value.end) == "otherwise" {
                last = "@";
                end = value.end + 1;
            } else {
                let condition = part(value.end + 1).filter(|condition| !line.is(condition.end, Kind::Equals))?;
                end = condition.end;
                pattern += "if(@, @, ";
                copies.push(line.span(condition));
            }
            copies.push(line.span(value));
            if !matches!(line.word(end), "," | "and") {
                break;
            }
        }
        // One case alone is a statement with its span, or the start of `a if c else b`.
        pattern += &format!("{last}{}", ")".repeat(copies.len() / 2));
        (copies.len() > 2).then(|| Change::fill(line.span(equals + 1..end), &pattern, copies))
    };
    (0..line.len()).filter(|&k| line.is(k, Kind::Equals)).filter_map(cases).collect()
}
