//! What is said about a text: mistakes and notes, each with its place and its fixes.

use crate::inside::sorting::SharedSort;
use serde::{Deserialize, Serialize};

/// A range of bytes in the model's text.
pub type Span = std::ops::Range<usize>;

/// Longest piece of the user's text that a message repeats, in characters.
const LONGEST_QUOTE: usize = 48;
/// Most mistakes, and most notes, that are reported at once.
pub(crate) const MOST_REMARKS: usize = 50;
/// The characters that end a line.
pub(crate) const LINE_ENDS: [char; 5] = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];
/// The place of what is missing from the text.
pub(crate) const NOWHERE: Span = 0..0;

/// A mistake in a model, with its place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct Diagnostic {
    /// What is wrong, and how to mend it.
    pub message: String,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// The bytes that are meant. Empty for something that is missing.
    pub span: Span,
}

/// A mistake or a note, with its place and its fixes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remark {
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    pub message: String,
    pub fixes: Vec<Fix>,
    /// Empty for something that is missing.
    pub span: Span,
}

/// A change of the text that answers a remark.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fix {
    pub label: String,
    /// In the order of the text, and apart from each other.
    pub edits: Vec<Edit>,
}

/// `text` in place of the bytes of `span`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// Why a text is no model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    /// At least one.
    pub mistakes: Vec<Remark>,
    pub notes: Vec<Remark>,
}

impl Remark {
    pub(crate) fn diagnostic(&self) -> Diagnostic {
        Diagnostic { message: self.message.clone(), line: self.line, column: self.column, span: self.span.clone() }
    }
}

impl Refusal {
    pub(crate) fn diagnostics(&self) -> Vec<Diagnostic> {
        self.mistakes.iter().map(Remark::diagnostic).collect()
    }
}

impl Fix {
    /// The mended text. An edit that does not fit `text`, because that has changed since, is left out.
    pub(crate) fn apply(&self, text: &str) -> String {
        let mut mended = text.to_owned();
        for edit in self.edits.iter().rev() {
            if mended.get(edit.span.clone()).is_some() {
                mended.replace_range(edit.span.clone(), &edit.text);
            }
        }
        mended
    }

    pub(crate) fn write(span: &Span, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { label: format!("Write `{text}`"), edits: vec![Edit { span: span.clone(), text }] }
    }

    pub(crate) fn remove(text: &str, span: &Span) -> Self {
        Self::write(span, "").labelled(format!("Remove `{}`", quote(text, span)))
    }

    /// A new statement at the end of the text.
    pub(crate) fn add(text: &str, statement: &str) -> Self {
        let line = if text.ends_with(LINE_ENDS) { format!("{statement}\n") } else { format!("\n{statement}") };
        Self::write(&(text.len()..text.len()), line).labelled(format!("Add `{statement}`"))
    }

    /// Brackets round `span`, after which the text reads as `result`.
    pub(crate) fn bracket(span: &Span, result: &str) -> Self {
        let insert = |at: usize, bracket: &str| Edit { span: at..at, text: bracket.into() };
        Self { label: format!("Write `{result}`"), edits: vec![insert(span.start, "("), insert(span.end, ")")] }
    }

    pub(crate) fn labelled(self, label: String) -> Self {
        Self { label, ..self }
    }
}

/// Something that a text lacks, with a statement that would supply it.
#[derive(Clone, Debug)]
pub(crate) enum Gap {
    Span {
        statement: String,
    },
    Start {
        statement: String,
    },
    Value {
        statement: String,
    },
    /// A start that the text gives by a name such as `x0`.
    Named {
        statement: String,
    },
}

impl Gap {
    pub fn statement(&self) -> &str {
        let (Self::Span { statement }
        | Self::Start { statement }
        | Self::Value { statement }
        | Self::Named { statement }) = self;
        statement
    }

    pub fn statement_mut(&mut self) -> &mut String {
        let (Self::Span { statement }
        | Self::Start { statement }
        | Self::Value { statement }
        | Self::Named { statement }) = self;
        statement
    }
}

/// A remark whose line and column are not yet counted.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub span: Span,
    /// Empty for a mistake that follows from another.
    pub message: String,
    pub fixes: Vec<Fix>,
    pub gap: Option<Box<Gap>>,
}

pub(crate) type Checked<T> = Result<T, Finding>;

impl Finding {
    pub fn new(span: &Span, message: impl Into<String>) -> Self {
        Self { span: span.clone(), message: message.into(), fixes: Vec::new(), gap: None }
    }

    /// A mistake that follows from another, and is not shown.
    pub fn silent() -> Self {
        Self::new(&NOWHERE, "")
    }

    pub fn with_fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    /// For something that `text` lacks.
    pub fn lacking(self, text: &str, gap: Gap) -> Self {
        Self { gap: Some(Box::new(gap.clone())), ..self }.with_fix(Fix::add(text, gap.statement()))
    }

    pub fn is_silent(&self) -> bool {
        self.message.is_empty()
    }

    pub fn located(self, text: &str) -> Remark {
        let (line, column) = line_and_column(text, self.span.start);
        Remark { line, column, message: self.message, fixes: self.fixes, span: self.span }
    }
}

pub(crate) fn refuse<T>(span: &Span, message: impl Into<String>) -> Checked<T> {
    Err(Finding::new(span, message))
}

/// The findings in the order of the text, each with its line and column.
pub(crate) fn locate(text: &str, mut findings: Vec<Finding>) -> Vec<Remark> {
    findings.retain(|finding| !finding.is_silent());
    findings.truncate(MOST_REMARKS);
    // What is missing has no place of its own, and is often the result of a mistake that has one.
    findings.order_by_key(|finding| (finding.span.is_empty(), finding.span.start));
    // A name that is missing in many places is one mistake.
    findings.dedup_by(|a, b| (a.span == b.span || a.gap.is_some()) && a.message == b.message);
    findings.into_iter().map(|finding| finding.located(text)).collect()
}

pub(crate) fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = text[..offset].trim_start_matches('\u{feff}');
    let line_ends = before.matches(LINE_ENDS).count() - before.matches("\r\n").count();
    let column = before.rsplit(LINE_ENDS).next().map_or(0, |line| line.chars().count());
    (line_ends + 1, column + 1)
}

/// The smallest span that holds both.
pub(crate) fn joined(a: &Span, b: &Span) -> Span {
    a.start.min(b.start)..a.end.max(b.end)
}

/// A piece of the text, on one line and cut to a readable length.
pub(crate) fn quote(text: &str, span: &Span) -> String {
    let mut characters = text[span.clone()].trim().chars();
    let head: String = characters.by_ref().take(LONGEST_QUOTE).collect();
    let ellipsis = if characters.next().is_some() { "…" } else { "" };
    head.split_whitespace().collect::<Vec<_>>().join(" ") + ellipsis
}

/// A number with up to six significant digits, for messages.
pub fn readable(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) { format!("{rounded}") } else { format!("{rounded:e}") }
}

/// The shortest spelling that reads back as `value`.
pub fn spell(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { format!("{}", value + 0.0) } else { format!("{value:e}") }
}
