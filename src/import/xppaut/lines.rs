//! The file as statements: lines joined, comments set apart, and arrays written out, all on the text as XPPAUT does.

use super::super::system::System;
use super::super::{Checked, Remark, algebra, quote, refuse};
use super::parse;

/// In bytes, once arrays are written out.
const LONGEST_TEXT: usize = 4_000_000;
const MOST_STATEMENTS: usize = 100_000;

/// One statement, in lower case.
#[derive(Clone)]
pub struct Line {
    pub text: String,
    pub number: usize,
    pub is_from_array: bool,
    /// Whether that array is a `%` block.
    pub is_from_block: bool,
}

/// The first word and the rest, if this is a command such as `par a=1`, and no definition such as `b = 1`.
pub fn command(text: &str) -> Option<(&str, &str)> {
    let (word, rest) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
    let rest = rest.trim_start();
    let is_word = !word.is_empty() && word.chars().all(|c| c.is_ascii_alphabetic());
    (is_word && !rest.starts_with(['=', '\'', '/'])).then_some((word, rest))
}

pub fn read(text: &str, system: &mut System) -> Checked<Vec<Line>> {
    let lines = joined(text, system)?;
    let mut expanded = Expanded::default();
    let mut lines = lines.iter();
    while let Some(line) = lines.next() {
        match (range(&line.text, line.number)?, line.text.starts_with('%')) {
            (Some((indices, _)), true) => {
                let Some(length) = lines.as_slice().iter().position(|line| line.text.starts_with('%')) else {
                    return refuse(line.number, "This block of an array is never closed by a line with `%`.");
                };
                let block = &lines.as_slice()[..length];
                let first = expanded.lines.len();
                for j in indices {
                    system.spend(1, line.number)?;
                    block.iter().try_for_each(|line| expanded.push(&line.text, Some(j), line.number))?;
                }
                expanded.lines[first..].iter_mut().for_each(|line| line.is_from_block = true);
                lines.nth(length);
            }
            (Some((indices, text)), false) => {
                indices.into_iter().try_for_each(|j| expanded.push(&text, Some(j), line.number))?;
            }
            (None, true) => system.comments.push(Remark { line: line.number, message: line.text[1..].into() }),
            (None, false) => expanded.push(&line.text, None, line.number)?,
        }
    }
    system.sort_remarks();
    Ok(expanded.lines)
}

/// The statements up to `done`. All else goes to the comments.
fn joined(text: &str, system: &mut System) -> Checked<Vec<Line>> {
    if text.len() > LONGEST_TEXT || text.lines().count() > MOST_STATEMENTS {
        return too_large(1);
    }
    let mut statements = Vec::new();
    let mut lines = (1..).zip(text.lines().map(str::trim));
    let mut last = 1;
    while let Some((number, first)) = lines.next() {
        last = number;
        if first.starts_with("#include") {
            return refuse(number, "`#include` reads another file. Put that file's lines in its place.");
        } else if first.is_empty() || first.starts_with(['#', '"']) {
            system.comments.push(Remark { line: number, message: first.trim_start_matches(['#', '"']).into() });
            continue;
        }
        let mut whole = first.to_owned();
        while whole.ends_with('\\') {
            whole.pop();
            whole += lines.next().map_or("", |(_, next)| next);
        }
        let (code, comment) = whole.split_once('#').unwrap_or((&whole, ""));
        let code = code.trim().to_ascii_lowercase().replace(char::is_whitespace, " ");
        if command(&code).is_some_and(|(word, _)| word.starts_with('d')) {
            keep_prose(&code, number, &mut lines, system);
            return Ok(statements);
        } else if has_integral(&code) {
            return refuse(number, "This is an integral (Volterra) equation, which cannot be solved here.");
        } else if !comment.trim().is_empty() {
            system.comments.push(Remark { line: number, message: comment.into() });
        }
        statements.extend((!code.is_empty()).then_some(Line {
            text: code,
            number,
            is_from_array: false,
            is_from_block: false,
        }));
    }
    system.note(last, "The file ends without `done`. If it was cut off, values that it lacks are taken as 0.");
    Ok(statements)
}

fn has_integral(code: &str) -> bool {
    let starts_word = |at: usize| !code[..at].ends_with(|c: char| c.is_ascii_alphanumeric() || c == '_');
    let is_integral = |rest: &str| rest.starts_with('{') || rest.starts_with('[') && rest.contains("]{");
    code.match_indices("int").any(|(at, word)| starts_word(at) && is_integral(&code[at + word.len()..]))
}

/// Any command that starts with `d` ends the file, which is a surprise unless it is `done`.
fn keep_prose(end: &str, number: usize, rest: &mut dyn Iterator<Item = (usize, &str)>, system: &mut System) {
    let before = system.comments.len();
    system.comments.extend(rest.map(|(line, text)| Remark { line, message: text.into() }));
    if !"done".starts_with(end) && system.comments[before..].iter().any(|comment| comment.message.contains('=')) {
        system.note(number, format!("{} ends the file, as `done` does, and what follows is not read.", quote(end)));
    }
}

/// The indices of the first `[a..b]`, and the text with `[j]` in its place.
fn range(text: &str, number: usize) -> Checked<Option<(Vec<i64>, String)>> {
    let Some((before, after)) = text.split_once("..") else { return Ok(None) };
    let Some(((head, from), (to, tail))) = before.rsplit_once('[').zip(after.split_once(']')) else { return Ok(None) };
    let [Ok(from), Ok(to)] = [from, to].map(|end| end.trim().parse::<i32>().map(i64::from)) else {
        return refuse(number, "The ends of an array must be whole numbers, as in `x[1..10]`.");
    };
    if from.abs_diff(to) >= MOST_STATEMENTS as u64 {
        return too_large(number);
    }
    let indices = (0..=(to - from).abs()).map(|k| from + k * (to - from).signum());
    Ok(Some((indices.collect(), format!("{head}[j]{tail}"))))
}

fn too_large<T>(line: usize) -> Checked<T> {
    let limits = format!("{MOST_STATEMENTS} lines and {} MB", LONGEST_TEXT / 1_000_000);
    refuse(line, format!("The file is too large with its arrays written out; the limits are {limits}."))
}

#[derive(Default)]
struct Expanded {
    lines: Vec<Line>,
    length: usize,
}

impl Expanded {
    /// Adds a statement with each `[…]` replaced by its value.
    fn push(&mut self, mut rest: &str, j: Option<i64>, number: usize) -> Checked<()> {
        self.length += rest.len();
        if self.length > LONGEST_TEXT || self.lines.len() == MOST_STATEMENTS {
            return too_large(number);
        }
        let mut text = String::new();
        while let Some((before, after)) = rest.split_once('[') {
            let Some((inside, after)) = after.split_once(']') else { return refuse(number, "A `[` is never closed.") };
            let index = parse::expression(inside, &[], number).ok();
            let mut lookup = |name: &str| j.filter(|_| name == "j").map(|j| j as f64);
            let value = index.and_then(|index| algebra::value(&index, &mut lookup));
            let Some(value) = value.filter(|value| value.fract() == 0.0) else {
                let index = quote(&format!("[{inside}]"));
                return refuse(number, format!("The index {index} must be a whole number, or `j` of an array."));
            };
            text += before;
            text += &(value as i64).to_string();
            rest = after;
        }
        self.lines.push(Line { text: text + rest, number, is_from_array: j.is_some(), is_from_block: false });
        Ok(())
    }
}
