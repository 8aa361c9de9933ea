//! LaTeX mathematics.

use super::line::{Line, Text};
use super::rewrite::Change;
use crate::inside::model::check::suggest::greek_letter;
use crate::inside::model::read::builtin::Builtin;
use crate::inside::model::read::lexer::Kind;

/// Commands that stand for a sign, or for nothing but looks.
#[rustfmt::skip]
const SIGNS: [(&str, &str); 26] = [
    ("cdot", "*"), ("times", "×"), ("div", "/"), ("le", "<="), ("leq", "<="), ("leqslant", "<="), ("ge", ">="),
    ("geq", ">="), ("geqslant", ">="), ("lt", "<"), ("gt", ">"), ("in", " in "), ("partial", "∂"), ("pi", " π"),
    ("left", ""), ("right", ""), ("big", ""), ("Big", ""), ("displaystyle", ""), ("ldots", ".."), ("dots", ".."),
    ("lvert", "|"), ("rvert", "|"), ("nonumber", ""), ("nabla", "∇"), ("int", "∫"),
];
/// Commands whose argument stands for itself.
const WRAPPERS: [&str; 7] = ["mathrm", "text", "operatorname", "mathit", "mathbf", "textrm", "mbox"];
/// The characters that follow a backslash to make a space, or to open or close a formula.
const SPACES: [&str; 8] = [",", ";", ":", "!", "(", ")", "[", "]"];

/// `\begin{…}` and `\end{…}` around lines of equations, or around the cases of one.
pub fn environments(text: &Text) -> Vec<Change> {
    let line = &text.whole;
    let mut changes = Vec::new();
    for k in (0..line.len()).filter(|&k| line.word(k) == "\\" && matches!(line.word(k + 1), "begin" | "end")) {
        let Some(mut last) = line.partner(k + 2) else { continue };
        if line.spells(k + 1, &["begin", "{", "array"]) {
            last = line.partner(last + 1).unwrap_or(last);
        }
        let before = (0..k).rfind(|&j| !line.is(j, Kind::Newline));
        if line.spells(k + 1, &["begin", "{", "cases"]) && before.is_some_and(|j| line.is(j, Kind::Equals)) {
            return cases(line, k, last + 1).into_iter().collect();
        }
        changes.push(Change::write(line.span(k..last + 1), " "));
    }
    changes
}

/// Rows of `value & condition`, as `if(condition, value, …)`. Where no condition holds, the value is 0.
fn cases(line: &Line, begin: usize, first: usize) -> Option<Change> {
    let end = (first..line.len()).find(|&k| line.spells(k, &["\\", "end", "{", "cases", "}"]))?;
    let trimmed = |mut tokens: std::ops::Range<usize>| {
        let is_filler = |k: usize| matches!(line.kind(k), Some(Kind::Newline | Kind::Comma)) || line.word(k) == ".";
        while !tokens.is_empty() && is_filler(tokens.end - 1) {
            tokens.end -= 1;
        }
        while !tokens.is_empty() && is_filler(tokens.start) {
            tokens.start += 1;
        }
        let says_if =
            line.spells(tokens.start, &["\\", "text", "{"]) && matches!(line.word(tokens.start + 3), "if" | "for");
        tokens.start =
            if says_if { line.partner(tokens.start + 2).map_or(tokens.start, |close| close + 1) } else { tokens.start };
        tokens
    };
    let is_break =
        |k: usize| line.spells(k, &["\\", "\\"]) || line.spells(k.wrapping_sub(1), &["\\", "\\"]) && line.touches(k);
    let mut pattern = String::new();
    let mut copies = Vec::new();
    let mut otherwise = None;
    for row in line.split(first..end, is_break).into_iter().filter(|row| !trimmed(row.clone()).is_empty()) {
        let [value, condition] = line.split(row, |k| line.word(k) == "&").try_into().ok()?;
        if condition.clone().any(|k| matches!(line.word(k), "otherwise" | "else")) {
            otherwise = Some(line.span(trimmed(value)));
        } else {
            pattern += "if(@, @, ";
            copies.extend([condition, value].map(|tokens| line.span(trimmed(tokens))));
        }
    }
    pattern += &format!("{}{}", if otherwise.is_some() { "@" } else { "0" }, ")".repeat(copies.len() / 2));
    Some(Change::fill(line.span(begin..end + 5), &pattern, copies.into_iter().chain(otherwise)))
}

pub fn commands(text: &Text) -> Vec<Change> {
    let line = &text.whole;
    let count = |word: &str| (0..line.len()).filter(|&k| line.word(k) == word).count();
    let has_dollars = count("$") % 2 == 0;
    let has_commands = count("\\") > 0;
    let mut changes = Vec::new();
    let mut k = 0;
    while k < line.len() {
        let is_maple =
            line.is(k + 1, Kind::Number) && line.is(k + 2, Kind::Close) && line.is(k.wrapping_sub(2), Kind::Comma);
        match line.word(k) {
            "$" if has_dollars && !is_maple => changes.push(Change::write(line.at(k), " ")),
            "&" if has_commands => changes.push(Change::write(line.at(k), " ")),
            "\\" if line.word(k + 1) == "\\" && line.touches(k + 1) => {
                changes.push(Change::write(line.span(k..k + 2), ";"));
                k += 1;
            }
            "\\" => changes.extend(command(line, k)),
            word if word.ends_with('_') && line.word(k + 1) == "{" => changes.extend(unwrap(line, k + 1, "", "")),
            _ => {}
        }
        k += 1;
    }
    changes
}

/// Writes the two braces of a group otherwise.
fn unwrap(line: &Line, open: usize, before: &str, after: &str) -> Vec<Change> {
    let close = line.partner(open).filter(|_| line.word(open) == "{");
    close.map_or(Vec::new(), |close| vec![Change::write(line.at(open), before), Change::write(line.at(close), after)])
}

fn command(line: &Line, k: usize) -> Vec<Change> {
    if !line.touches(k + 1) {
        return vec![Change::write(line.at(k), " ")];
    } else if SPACES.contains(&line.word(k + 1)) || matches!(line.word(k + 1), "{" | "}") {
        return vec![Change::write(line.span(k..k + 2), " ")];
    }
    let word = line.word(k + 1);
    let name = &word[..word.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(word.len())];
    let start = line.at(k).start;
    let write = |text: &str| Change::write(start..start + 1 + name.len(), text);
    let around = |head: &str, before: &str, after: &str| {
        let braces = unwrap(line, k + 2, before, after);
        if braces.is_empty() { braces } else { braces.into_iter().chain([write(head)]).collect() }
    };
    let primes = "'".repeat(name.len().saturating_sub(2));
    match name {
        "frac" | "dfrac" | "tfrac" => fraction(line, k + 2).map_or(Vec::new(), |mut changes| {
            changes.push(write(""));
            changes
        }),
        "dot" | "ddot" | "dddot" if line.word(k + 2) == "{" => around("", " ", &primes),
        "dot" | "ddot" | "dddot" => {
            let dotted = k + 2 + usize::from(line.word(k + 2) == "\\");
            line.is(dotted, Kind::Name)
                .then(|| [write(" "), Change::insert(line.at(dotted).end, &primes)])
                .into_iter()
                .flatten()
                .collect()
        }
        "sqrt" => around(" sqrt", "(", ")"),
        "prime" | "circ" if line.is(k.wrapping_sub(1), Kind::Caret) => {
            vec![Change::write(line.span(k - 1..k + 2), if name == "prime" { "'" } else { "°" })]
        }
        "quad" | "qquad" => vec![write(if line.ends_operand(k.wrapping_sub(1)) { "; " } else { " " })],
        _ if WRAPPERS.contains(&name) => around("", " ", " "),
        _ if Builtin::named(name).is_some() => vec![write(&format!(" {name}"))],
        _ => {
            let sign = SIGNS.iter().find(|entry| entry.0 == name).map(|entry| entry.1.to_string());
            let letter = || greek_letter(name.strip_prefix("var").unwrap_or(name)).map(|letter| format!(" {letter}"));
            sign.or_else(letter).iter().map(|text| write(text)).collect()
        }
    }
}

/// A quotient in brackets, or a derivative as the core language writes it.
fn fraction(line: &Line, above: usize) -> Option<Vec<Change>> {
    let below = line.partner(above)? + 1;
    let last = line.partner(below)?;
    let is_differential = |open: usize| {
        let first = if line.spells(open + 1, &["\\", "mathrm"]) { open + 4 } else { open + 1 };
        line.word(first).starts_with(['d', '∂']) || line.spells(first, &["\\", "partial"])
    };
    if !is_differential(above) || !is_differential(below) {
        // Brackets straight after a name would be its argument.
        let opening = if line.ends_operand(above.wrapping_sub(3)) && !line.is(above.wrapping_sub(4), Kind::Unknown) {
            "*(("
        } else {
            "(("
        };
        return Some(
            [unwrap(line, above, opening, ")/"), unwrap(line, below, "(", "))")].into_iter().flatten().collect(),
        );
    }
    let orders = (above..last).filter(|&k| line.is(k, Kind::Caret)).flat_map(|k| unwrap(line, k + 1, "", " "));
    Some(orders.chain(unwrap(line, above, " ", "/")).chain(unwrap(line, below, "", " ")).collect())
}
