//! What is said about a text that cannot be solved, or may not mean what was intended.

use std::fmt;

use crate::inside::model;
use crate::inside::study::Outcome;

/// Why a request was refused. It prints as a sentence that names the cause.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    message: String,
    mistakes: Vec<Remark>,
}

/// A mistake in a model's text, or a note on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Remark {
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// What is the matter.
    pub message: String,
    /// The changes that would answer it, if any are known.
    pub fixes: Vec<Fix>,
}

/// A change of a model's text.
#[derive(Clone, Debug, PartialEq)]
pub struct Fix(model::Fix);

impl Error {
    /// All mistakes in the model's text. Empty where something else is wrong, such as an option.
    pub fn mistakes(&self) -> &[Remark] {
        &self.mistakes
    }

    pub(super) fn because(reason: impl ToString) -> Self {
        Self { message: reason.to_string(), mistakes: Vec::new() }
    }

    pub(super) fn of(refusal: &Outcome) -> Self {
        Self { message: refusal.message.clone(), mistakes: refusal.mistakes.iter().map(Remark::of).collect() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.mistakes.first() {
            Some(first) => first.fmt(formatter),
            None => formatter.write_str(&self.message),
        }
    }
}

impl std::error::Error for Error {}

impl Remark {
    pub(super) fn of(remark: &model::Remark) -> Self {
        let fixes = remark.fixes.iter().cloned().map(Fix).collect();
        Self { line: remark.line, column: remark.column, message: remark.message.clone(), fixes }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "line {}, column {}: {}", self.line, self.column, self.message)
    }
}

impl Fix {
    /// What it does, in a few words.
    pub fn label(&self) -> &str {
        &self.0.label
    }

    /// The mended text, given the one that the remark was about.
    pub fn apply(&self, text: &str) -> String {
        self.0.apply(text)
    }
}
