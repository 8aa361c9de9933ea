//! Telling an `.ode` file from a model in our own language, which has many lines in common with it.

use super::lines::command;
use super::parse::name_length;

/// Commands that go on with `NAME=`, as they are usually spelled.
const ASSIGNING: [&str; 11] =
    ["p", "par", "param", "params", "parameter", "parameters", "i", "init", "aux", "num", "number"];

pub fn is_meant(name: &str, text: &str) -> bool {
    let lines = text.split(['\n', '\r']).map(|line| line.split('#').next().unwrap_or("").trim());
    let mut is_marked = name.ends_with(".ode");
    let mut has_equals = false;
    let mut is_continued = false;
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('"')) {
        let line = line.to_ascii_lowercase();
        if has_our_span(&line) {
            return false;
        } else if has_equals && (line == "done" || line == "d" && !is_continued) {
            return true;
        }
        is_marked |= line.starts_with('@') && line.contains('=') || assigns_numbers(&line);
        has_equals |= line.contains('=');
        is_continued = line.ends_with(['+', '-', '*', '/', '^', '=', '(', ',']);
    }
    is_marked && has_equals
}

/// XPPAUT has two dots only inside square brackets.
fn has_our_span(line: &str) -> bool {
    let is_code = command(line).is_none() && !line.starts_with('%');
    is_code && line.split_once("..").is_some_and(|(before, _)| before.contains('=') && !before.contains('['))
}

/// As `par a=1` does. In our language that would be a product, and an equation only with a derivative in it.
fn assigns_numbers(line: &str) -> bool {
    let Some((_, rest)) = command(line).filter(|(word, _)| ASSIGNING.contains(word)) else { return false };
    let (name, after) = rest.split_at(name_length(rest));
    let has_derivative = line.contains('\'') || line.contains("/d") || line.starts_with("i ") && name.ends_with("_t");
    !name.is_empty() && after.trim_start().starts_with(['=', '[']) && !has_derivative
}
