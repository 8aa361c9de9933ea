//! Boundary conditions in words: `u = 0 on the boundary`, `u_x = 0 at x = 1`, and `insulated` after a span.

use super::line::{Line, Text};
use super::rewrite::Change;
use crate::inside::model::check::{BOUNDARY, INSULATED};
use crate::inside::model::read::lexer::Kind;

const WHOLE_BOUNDARY: [&[&str]; 5] =
    [&["the", "boundary"], &["boundary"], &["∂", "Ω"], &["all", "sides"], &["the", "sides"]];

pub fn in_words(text: &Text) -> Vec<Change> {
    let statements = text.statements.iter().filter(|line| !line.is_event());
    statements.filter_map(|line| insulated(text, line).or_else(|| placed(text, line))).flatten().collect()
}

fn insulated(text: &Text, line: &Line) -> Option<Vec<Change>> {
    let last = line.len().checked_sub(1).filter(|&last| line.word(last) == "insulated" && text.is_free("insulated"))?;
    let is_bounded = |k: usize| matches!(line.kind(k + 1), Some(Kind::Equals | Kind::Less | Kind::AtMost));
    let axis = (0..last).find(|&k| text.spanned.contains(line.word(k)) && is_bounded(k))?;
    let first = last - usize::from(line.is(last - 1, Kind::Comma));
    Some(vec![Change::write(line.span(first..last + 1), format!("; {INSULATED}({}) = 0", line.word(axis)))])
}

fn placed(text: &Text, line: &Line) -> Option<Vec<Change>> {
    let top = line.top_level(0..line.len());
    let word = top.into_iter().rfind(|&k| matches!(line.word(k), "on" | "at") && text.is_free(line.word(k)))?;
    let is_whole =
        WHOLE_BOUNDARY.iter().any(|words| line.spells(word + 1, words) && word + 1 + words.len() == line.len());
    let is_place = text.spanned.len() > 1
        && text.spanned.contains(line.word(word + 1))
        && line.is(word + 2, Kind::Equals)
        && (word + 3..line.len()).all(|k| !line.is(k, Kind::Dots));
    let mut sides = line.split(0..word, |k| line.is(k, Kind::Equals));
    sides.pop();
    if sides.is_empty() || !is_whole && !is_place {
        return None;
    }
    let outward: Vec<Change> = (0..word).filter_map(|k| outward_derivative(text, line, k)).collect();
    if !outward.is_empty() {
        return Some(outward);
    }
    let wrapped = sides.into_iter().map(|side| match is_whole {
        true => Change::fill(line.span(side.clone()), &format!("{BOUNDARY}(@)"), [line.span(side)]),
        false => {
            let copies = [line.span(side.clone()), line.at(word + 1), line.span(word + 3..line.len())];
            Change::fill(line.span(side), &format!("{BOUNDARY}(@, @, @)"), copies)
        }
    });
    Some(wrapped.chain([Change::write(line.span(word..line.len()), "")]).collect())
}

/// `∂u/∂n`, as `u_n`.
fn outward_derivative(text: &Text, line: &Line, k: usize) -> Option<Change> {
    let (name, end) = if line.is(k, Kind::Partial) && line.spells(k + 2, &["/", "∂", "n"]) {
        (line.word(k + 1), k + 5)
    } else {
        let is_quotient = line.spells(k + 1, &["/", "dn"]) && text.is_free("dn");
        (line.word(k).strip_prefix('d').filter(|_| is_quotient)?, k + 3)
    };
    Some(Change::write(line.span(k..end), format!(" {name}_n")))
}
