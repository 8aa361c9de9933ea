//! Derivatives as a first course prints them.

use super::line::{Line, Text};
use super::rewrite::Change;
use crate::inside::model::check::DERIVATIVE;
use crate::inside::model::read::lexer::{Kind, prime_count};
use crate::inside::sorting::SharedSort;
use std::collections::BTreeSet;

/// `y^(n)` may be a derivative from this order on. Below it, it is a power.
const LOWEST_ORDER: usize = 3;
const HIGHEST_ORDER: usize = 64;

pub fn orders_and_differentials(text: &Text) -> Vec<Change> {
    let mut changes = bracketed_orders(text);
    changes.extend(text.statements.iter().filter_map(|line| differentials(text, line)).flatten());
    changes
}

/// `y^(4)`. It is a derivative where it takes a value or opens an equation, and no prime of that name goes as high.
fn bracketed_orders(text: &Text) -> Vec<Change> {
    let order_at = |line: &Line, k: usize| {
        let is_raised = line.is(k, Kind::Name) && line.is(k + 1, Kind::Caret) && line.partner(k + 2).is_some();
        let doubled = usize::from(line.is(k + 3, Kind::Open));
        let is_alone =
            is_raised && line.partner(k + 2) == Some(k + 4 + 2 * doubled) && !text.defined.contains(line.word(k));
        let order =
            line.word(k + 3 + doubled).parse().ok().filter(|order| is_alone && (1..=HIGHEST_ORDER).contains(order));
        order.map(|order: usize| (order, k + 5 + 2 * doubled))
    };
    let whole = &text.whole;
    let primes = |k: usize| {
        (k + 1..).take_while(|&j| whole.is(j, Kind::Prime)).map(|j| prime_count(whole.word(j))).sum::<usize>()
    };
    let mut derived = BTreeSet::new();
    for line in &text.statements {
        let left = line.top_level(0..line.len()).into_iter().take_while(|&k| !line.is(k, Kind::Equals));
        for (k, (order, _)) in left.filter_map(|k| Some((k, order_at(line, k)?))) {
            let highest = (0..whole.len()).filter(|&j| whole.word(j) == line.word(k)).map(primes).max().unwrap_or(0);
            let is_first = (0..k).all(|j| !line.is(j, Kind::Prime));
            derived.extend((order >= LOWEST_ORDER && order > highest && is_first).then_some(line.word(k)));
        }
    }
    let change = |k: usize| {
        let (order, end) = order_at(whole, k).filter(|_| derived.contains(whole.word(k)))?;
        Some(Change::write(whole.span(k + 1..end), "'".repeat(order)))
    };
    (0..whole.len()).filter_map(change).collect()
}

/// `M dx + N dy = 0`, divided by the differential of the independent variable.
fn differentials(text: &Text, line: &Line) -> Option<Vec<Change>> {
    let stem = |k: usize| line.name(k)?.strip_prefix('d').filter(|stem| stem.chars().count() == 1).map(String::from);
    let found: Vec<(usize, String)> = (0..line.len()).filter_map(|k| Some((k, stem(k)?))).collect();
    let is_quotient = |&(k, _): &(usize, String)| {
        line.is(k + 1, Kind::Slash) && line.word(k + 2).starts_with('d') || line.is(k.wrapping_sub(1), Kind::Slash)
    };
    // `dx = x dt` is an equation, though it looks like a definition.
    let is_taken = |(k, _): &(usize, String)| *k > 0 && !text.is_free(line.word(*k));
    let mut stems: Vec<&str> =
        found.iter().map(|entry| entry.1.as_str()).collect::<BTreeSet<_>>().into_iter().collect();
    if stems.len() != 2 || found.iter().any(|entry| is_quotient(entry) || is_taken(entry)) {
        return None;
    }
    stems.order_by_key(|&stem| {
        (!text.spanned.contains(stem), text.conditioned.contains(stem), stem != "t", stem != "x")
    });
    if !text.is_variable(stems[0]) && !text.conditioned.contains(stems[1]) {
        return None;
    }
    let change = |(k, stem): &(usize, String)| {
        let times = if line.ends_operand(k.wrapping_sub(1)) { "*" } else { "" };
        Change::write(line.at(*k), if stem == stems[0] { format!("{times}1") } else { format!("{times}{stem}'") })
    };
    Some(found.iter().map(change).collect())
}

/// `(x y)'` and `d/dt(m v)`.
pub fn derivatives_of_expressions(text: &Text) -> Vec<Change> {
    let line = &text.whole;
    let change = |k: usize| {
        let is_operator =
            line.spells(k, &["d", "/"]) && line.word(k + 2).strip_prefix('d').is_some_and(|by| text.is_variable(by));
        let open = if is_operator { k + 3 } else { k };
        let close = line.partner(open).filter(|&close| close > open + 2 || !is_operator)?;
        let is_applied = line.is(open.wrapping_sub(1), Kind::Name) && line.touches(open);
        let is_primed = line.is(close + 1, Kind::Prime)
            && prime_count(line.word(close + 1)) == 1
            && !line.is(close + 2, Kind::Prime);
        if !is_operator && (!is_primed || is_applied) {
            return None;
        }
        let rates = rates_within(text, open + 1..close)?;
        let whole = line.span(k..close + 1 + usize::from(!is_operator));
        Some(Change::fill(whole, &format!(" {DERIVATIVE}(@, {rates})"), [line.span(open + 1..close)]))
    };
    (0..line.len()).filter(|_| text.is_free(DERIVATIVE)).filter_map(change).collect()
}

/// The derivatives of the unknowns among some tokens. Where none has a condition, the last free name is the unknown.
fn rates_within(text: &Text, tokens: std::ops::Range<usize>) -> Option<String> {
    let line = &text.whole;
    let is_candidate = |&k: &usize| {
        let word = line.word(k);
        line.is(k, Kind::Name)
            && !text.defined.contains(word)
            && !text.is_variable(word)
            && !text.is_builtin(word)
            && word != "e"
    };
    let candidates: Vec<usize> = tokens.filter(is_candidate).collect();
    let mut unknowns: Vec<usize> =
        candidates.iter().copied().filter(|&k| text.conditioned.contains(line.word(k))).collect();
    if unknowns.is_empty() {
        unknowns.push(*candidates.last()?);
    }
    let rate = |k: usize| {
        format!("{}'", &text.source[line.span(k..(k + 1..).find(|&j| !line.is(j, Kind::Prime)).unwrap_or(k + 1))])
    };
    Some(unknowns.into_iter().map(rate).collect::<Vec<String>>().join(", "))
}
