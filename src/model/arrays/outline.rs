//! Indices, loops and arrays as calls, which the core language can parse. They are for typesetting, and are not solved.
//!
//! `x[i]'` becomes `x'(i)` with a mark before its name, and `a for i = 1..N` becomes `FOR(a, i, 1, N)`.

use super::lines;
use super::loops::starts_loop;
use super::shapes::{Shapes, literal, undifferentiated};
use crate::inside::model::element::INDEX;
use crate::inside::model::read::lexer::Kind;
use crate::inside::model::respell::{Change, Line};

/// Each starts with the mark of an index, and then with a digit, as no family's name does.
pub const FOR: &str = "ǀ0";
pub const SUM: &str = "ǀ1";
/// Its arguments are rows, or single entries.
pub const MATRIX: &str = "ǀ2";
pub const ROW: &str = "ǀ3";

pub fn changes(text: &str) -> Vec<Change> {
    let lines = lines(text);
    let shapes = Shapes::new(&lines);
    let mut changes = Vec::new();
    for line in &lines {
        let mut rows = Vec::new();
        for k in 0..line.len() {
            if starts_loop(line, k) {
                changes.extend(looped(line, k));
            } else if !line.word(0).ends_with("span") && !rows.contains(&k) {
                changes.extend(element(line, &shapes, k).unwrap_or_default());
                if let Some(array) = array(line, k) {
                    // In `[[a, b], [c, d]]`, the inner brackets are no arrays of their own.
                    rows = line.top_level(k + 1..line.partner(k).unwrap_or(k));
                    changes.extend(array);
                }
            }
        }
    }
    changes
}

fn element(line: &Line, shapes: &Shapes, k: usize) -> Option<Vec<Change>> {
    let close = line.partner(k + 1).filter(|_| line.word(k + 1) == "[" && line.touches(k + 1))?;
    let name = line.name(k)?;
    let family = shapes.indexed.get(&undifferentiated(line, k, name.clone()))?;
    let is_quotient = *family != name;
    let primes = (close + 1..line.len()).take_while(|&j| line.is(j, Kind::Prime)).count();
    let derivatives = close + 1..close + 1 + if is_quotient { 2 } else { primes };
    let head = format!(" {}{INDEX}{family}@(", if is_quotient { "d" } else { "" });
    Some(vec![
        Change::fill(line.span(k..k + 2), &head, [line.span(derivatives.clone())]),
        Change::write(line.span(close..derivatives.end), ")"),
    ])
}

/// The clause that starts at token `k`. The first of several opens the call, and the last closes it.
fn looped(line: &Line, k: usize) -> Vec<Change> {
    let whole = line.extent(k, |_| false);
    let clause = line.extent(k, |j| starts_loop(line, j));
    let mut changes = vec![Change::write(line.at(k), ","), Change::write(line.at(k + 2), ",")];
    let dots = line.top_level(k..clause.end).into_iter().filter(|&j| line.is(j, Kind::Dots));
    changes.extend(dots.map(|j| Change::write(line.at(j), ",")));
    if clause.start == whole.start {
        let equals = line.top_level(clause.start..k).into_iter().rfind(|&j| line.is(j, Kind::Equals));
        let first = equals.map_or(whole.start, |equals| equals + 1);
        changes.push(Change::insert(line.at(first).start, &format!("{FOR}(")));
        if line.word(whole.start.wrapping_sub(2)) == "sum" {
            changes.push(Change::write(line.at(whole.start - 2), format!(" {SUM}")));
        }
    }
    if clause.end == whole.end {
        changes.push(Change::insert(line.span(whole).end, ")"));
    }
    changes
}

/// Writes over all that stands between the entries.
fn array(line: &Line, open: usize) -> Option<Vec<Change>> {
    let rows = literal(line, open).filter(|rows| rows.iter().flatten().all(|entry| !entry.is_empty()))?;
    let mut changes = Vec::new();
    let mut from = line.at(open).start;
    for (row, entries) in rows.into_iter().enumerate() {
        for (column, entry) in entries.into_iter().enumerate() {
            let before = match (row, column) {
                (0, 0) => format!(" {MATRIX}({ROW}("),
                (_, 0) => format!("), {ROW}("),
                _ => ", ".into(),
            };
            let entry = line.span(entry);
            changes.push(Change::write(from..entry.start, before));
            from = entry.end;
        }
    }
    changes.push(Change::write(from..line.at(line.partner(open)?).end, "))"));
    Some(changes)
}
