//! The operators of a PDE course: `(k u_x)_x`, `∂/∂x(k u_x)`, `∇²u`, `Δu`, `∇·(k∇u)` and `∫_0^1 u dx`.

use super::line::{Line, Text};
use super::rewrite::Change;
use crate::inside::model::check::{DIVERGENCE, GRADIENT, INTEGRAL, LAPLACIAN, PARTIAL};
use crate::inside::model::read::lexer::{Kind, number_value};
use std::ops::Range;

const NAMED: [(&str, &str); 5] =
    [("laplacian", LAPLACIAN), ("Laplacian", LAPLACIAN), ("lap", LAPLACIAN), ("div", DIVERGENCE), ("grad", GRADIENT)];
/// The powers of `∇` that are read.
const ORDERS: [usize; 2] = [2, 4];

pub fn in_space(text: &Text) -> Vec<Change> {
    if text.spanned.iter().all(|name| name == "t") {
        return Vec::new();
    }
    let rules = [suffixed, quotient, nabla, capital_delta, by_name, integral_sign];
    (0..text.whole.len()).filter_map(|k| rules.iter().find_map(|rule| rule(text, k))).collect()
}

/// The variables that some letters spell, as further arguments.
fn spelled(text: &Text, letters: &str) -> Option<String> {
    let argument =
        |letter: char| (letter == 't' || text.is_variable(&letter.to_string())).then(|| format!(", {letter}"));
    letters.chars().map(argument).collect::<Option<String>>().filter(|arguments| !arguments.is_empty())
}

fn is_function(text: &Text, word: &str) -> bool {
    let defines = |line: &Line| line.word(0) == word && line.is(1, Kind::Open);
    word.starts_with('_')
        || text.is_builtin(word)
        || !text.conditioned.contains(word) && text.statements.iter().any(defines)
}

/// The bracket, name or call that starts at `k`, and the same without its own brackets.
fn operand(text: &Text, k: usize) -> Option<[Range<usize>; 2]> {
    let line = &text.whole;
    if let Some(close) = line.partner(k) {
        // In `∇²(u)_x` the suffix comes first.
        return suffixed(text, close + 1).is_none().then_some([k..close + 1, k + 1..close]);
    }
    line.name(k).filter(|name| !name.starts_with('Δ') || !text.is_free(name))?;
    let is_call = is_function(text, line.word(k)) || line.arguments(k + 1).len() > 1;
    let end = line.partner(k + 1).filter(|_| is_call).unwrap_or(k) + 1;
    Some([k..end, k..end])
}

/// The operator that stands from `start` up to `k`, with the operand that follows, in a `pattern`.
fn applied(text: &Text, start: usize, k: usize, pattern: &str) -> Option<Change> {
    let [whole, inner] = operand(text, k)?;
    Some(Change::fill(text.whole.span(start..whole.end), pattern, [text.whole.span(inner)]))
}

/// A power at `k`, and the token after it. With none it is 1.
fn power(line: &Line, k: usize) -> (usize, usize) {
    let value = |k: usize| number_value(line.word(k)) as usize;
    match line.kind(k) {
        Some(Kind::Superscript) => (value(k), k + 1),
        Some(Kind::Caret) if line.partner(k + 1) == Some(k + 3) => (value(k + 2), k + 4),
        Some(Kind::Caret) => (value(k + 1), k + 2),
        _ => (1, k),
    }
}

/// `(k u_x)_x` and `f(u)_x`, where `k` is the suffix.
fn suffixed(text: &Text, k: usize) -> Option<Change> {
    let line = &text.whole;
    let letters = line.word(k).strip_prefix('_').filter(|_| line.touches(k) && text.is_free(line.word(k)))?;
    let open = line.opener(k - 1)?;
    let is_call = line.touches(open) && is_function(text, line.word(open - 1));
    let inner = if is_call { open - 1..k } else { open + 1..k - 1 };
    let pattern = format!(" {PARTIAL}(@{})", spelled(text, letters)?);
    Some(Change::fill(line.span(open - usize::from(is_call)..k + 1), &pattern, [line.span(inner)]))
}

/// `∂/∂x(k u_x)`, `∂²/∂x²(D p)`, `∂(k u_x)/∂x` and `∂_x u`.
fn quotient(text: &Text, k: usize) -> Option<Change> {
    let line = &text.whole;
    let is_sign = |k: usize| line.is(k, Kind::Partial) || line.word(k) == "d" && text.is_free("d");
    if !is_sign(k) || text.spanned.len() < 2 && !line.is(k, Kind::Partial) {
        return None;
    } else if let Some(by) = line.word(k + 1).strip_prefix('_').and_then(|letters| spelled(text, letters)) {
        let (order, next) = power(line, k + 2);
        let by = by.repeat(Some(order).filter(|order| (1..=ORDERS[1]).contains(order))?);
        return applied(text, k, next, &format!(" {PARTIAL}(@{by})"));
    }
    let (order, above) = power(line, k + 1);
    let slash = line.partner(above).map_or(above, |close| close + 1);
    let mut by = String::new();
    let mut next = slash + 1;
    let mut count = 0;
    while count < order.min(ORDERS[1]) && line.is(slash, Kind::Slash) {
        let name = if is_sign(next) { line.word(next + 1) } else { line.word(next).strip_prefix('d')? };
        let (times, after) = power(line, next + 1 + usize::from(is_sign(next)));
        by += &spelled(text, name)?.repeat(Some(times).filter(|times| (1..=ORDERS[1]).contains(times))?);
        count += times;
        next = after;
    }
    let pattern = (count == order && count > 0).then(|| format!(" {PARTIAL}(@{by})"))?;
    if slash > above {
        return Some(Change::fill(line.span(k..next), &pattern, [line.span(above + 1..slash - 1)]));
    }
    // The core language reads `∂/∂x u`.
    line.partner(next).and_then(|_| applied(text, k, next, &pattern))
}

/// The pattern of the Laplacian's power that has this order.
fn laplacians(order: usize) -> Option<String> {
    let count = ORDERS.contains(&order).then_some(order / 2)?;
    Some(format!(" {}@{}", format!("{LAPLACIAN}(").repeat(count), ")".repeat(count)))
}

fn nabla(text: &Text, k: usize) -> Option<Change> {
    let line = &text.whole;
    if line.word(k) != "∇" {
        return None;
    } else if line.is(k + 1, Kind::Times) && line.word(k + 1) != "×" || line.word(k + 1) == "." {
        return applied(text, k, k + 2, &format!(" {DIVERGENCE}(@)"));
    }
    match power(line, k + 1) {
        (1, next) => applied(text, k, next, &format!(" {GRADIENT}(@)")),
        (order, next) => applied(text, k, next, &laplacians(order)?),
    }
}

/// `Δ` is a letter, so `DΔu` is one word.
fn capital_delta(text: &Text, k: usize) -> Option<Change> {
    let line = &text.whole;
    let word = line.word(k);
    let (factor, name) = word.split_once(['Δ', '∆']).filter(|_| text.is_free(word) && text.is_free("Δ"))?;
    let at = line.at(k);
    if !factor.is_empty() {
        let is_factor = text.spanned.len() > 1 && !text.is_variable(name);
        return is_factor.then(|| Change::insert(at.start + factor.len(), " "));
    } else if name.is_empty() {
        let (count, next) = power(line, k + 1);
        return applied(text, k, next, &laplacians(count.saturating_mul(2))?);
    }
    let is_field = text.spanned.len() > 1 && !text.is_variable(name) || text.conditioned.contains(name);
    is_field.then(|| Change::insert(at.end - name.len(), " "))
}

/// `laplacian(u)` and `div(k grad u)`.
fn by_name(text: &Text, k: usize) -> Option<Change> {
    let word = text.whole.word(k);
    let (_, function) = NAMED.iter().find(|entry| entry.0 == word && text.is_free(word))?;
    applied(text, k, k + 1, &format!(" {function}(@)"))
}

/// `∫_0^1 u dx`.
fn integral_sign(text: &Text, k: usize) -> Option<Change> {
    let line = &text.whole;
    if line.word(k) != "∫" || !line.word(k + 1).starts_with('_') {
        return None;
    }
    let is_bound = |j: &usize| !matches!(line.kind(*j), None | Some(Kind::Newline | Kind::Semicolon | Kind::Equals));
    let caret = (k + 2..).take_while(is_bound).find(|&j| line.is(j, Kind::Caret))?;
    let low = line.at(k + 1).start + 1..line.at(caret).start;
    let first = line.partner(caret + 1).unwrap_or(caret + 1) + 1;
    // An inner integral is read first.
    let mut rest = (first..).take_while(is_bound).take_while(|&j| line.word(j) != "∫");
    let (last, by) = rest.find_map(|j| Some((j, spelled(text, line.word(j).strip_prefix('d')?)?)))?;
    let copies = [line.span(first..last), low, line.span(caret + 1..first)];
    Some(Change::fill(line.span(k..last + 1), &format!(" {INTEGRAL}(@{by}, @, @)"), copies))
}
