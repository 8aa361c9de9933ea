//! A mistake in a model, with its place.

pub(super) use super::remark::{Diagnostic, Span, line_and_column, quote, readable};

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
