//! A mistake in a model, with its place.

use serde::{Deserialize, Serialize};

/// A range of bytes in the model's text.
pub type Span = std::ops::Range<usize>;

/// Longest piece of the user's text that a message repeats, in characters.
const LONGEST_QUOTE: usize = 48;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct Diagnostic {
    pub message: String,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    pub span: Span,
}

/// A mistake whose line and column are not yet counted. An empty message marks one that follows from another.
#[derive(Clone, Debug)]
pub(super) struct Mistake(pub Span, pub String);

pub(super) type Checked<T> = Result<T, Mistake>;

pub(super) fn refuse<T>(span: &Span, message: impl Into<String>) -> Checked<T> {
    Err(Mistake(span.clone(), message.into()))
}

/// Most mistakes that are reported at once.
pub(super) const MOST_MISTAKES: usize = 50;

/// The mistakes in the order of the text, each with its line and column.
pub(super) fn locate(text: &str, mut mistakes: Vec<Mistake>) -> Vec<Diagnostic> {
    mistakes.retain(|mistake| !mistake.1.is_empty());
    mistakes.truncate(MOST_MISTAKES);
    // What is missing has no place of its own, and is often the result of a mistake that has one.
    mistakes.sort_by_key(|mistake| (mistake.0.is_empty(), mistake.0.start));
    mistakes.dedup_by(|a, b| a.0 == b.0 && a.1 == b.1);
    let place = |Mistake(span, message)| {
        let (line, column) = line_and_column(text, span.start);
        Diagnostic { message, line, column, span }
    };
    mistakes.into_iter().map(place).collect()
}

pub(super) fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = text[..offset].trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let lines = || before.split(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']);
    (lines().count(), lines().next_back().map_or(0, |line| line.chars().count()) + 1)
}

/// A piece of the text, on one line and cut to a readable length.
pub(super) fn quote(text: &str, span: &Span) -> String {
    let mut characters = text[span.clone()].trim().chars();
    let head: String = characters.by_ref().take(LONGEST_QUOTE).collect();
    head.split_whitespace().collect::<Vec<_>>().join(" ") + if characters.next().is_some() { "…" } else { "" }
}

/// A number with up to six significant digits, for messages.
pub fn readable(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) { format!("{rounded}") } else { format!("{rounded:e}") }
}
