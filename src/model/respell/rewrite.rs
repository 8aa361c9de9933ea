//! Changes to a text, and the way back from the new text to the old.

use crate::inside::model::remark::Span;
use crate::inside::sorting::SharedSort;

#[derive(Clone)]
pub enum Part {
    Written(String),
    /// What stands for a smaller part of the old text than the whole change.
    Standing(String, Span),
    /// A part of the old text, which may have moved.
    Copied(Span),
}

pub struct Change {
    pub span: Span,
    parts: Vec<Part>,
    /// What the user is told, where the reading is not the only one.
    pub note: Option<String>,
}

impl Change {
    pub fn write(span: Span, text: impl Into<String>) -> Self {
        Self::compose(span, vec![Part::Written(text.into())])
    }

    pub fn insert(at: usize, text: &str) -> Self {
        Self::write(at..at, text)
    }

    pub fn compose(span: Span, parts: Vec<Part>) -> Self {
        Self { span, parts, note: None }
    }

    /// `pattern` with each `@` replaced by the next of `copies`.
    pub fn fill(span: Span, pattern: &str, copies: impl IntoIterator<Item = Span>) -> Self {
        let mut copies = copies.into_iter().map(Part::Copied);
        let parts = pattern.split('@').flat_map(|text| [Part::Written(text.into())].into_iter().chain(copies.next()));
        Self::compose(span, parts.collect())
    }

    pub fn noting(self, note: String) -> Self {
        Self { note: Some(note), ..self }
    }
}

/// A stretch of the new text.
struct Stretch {
    start: usize,
    origin: Span,
    is_copy: bool,
}

pub struct Rewrite {
    stretches: Vec<Stretch>,
}

impl Rewrite {
    /// The new text, and the way back. A change that overlaps an earlier one is left for the next round.
    pub fn new(old: &str, mut changes: Vec<Change>) -> (String, Self) {
        let mut new = String::new();
        let mut stretches = Vec::new();
        let mut add = |text: &str, origin: Span, is_copy: bool| {
            stretches.extend((!text.is_empty()).then_some(Stretch { start: new.len(), origin, is_copy }));
            new += text;
        };
        changes.order_by_key(|change| (change.span.start, change.span.end));
        let mut done = 0;
        for Change { span, parts, .. } in changes {
            if span.start < done {
                continue;
            }
            add(&old[done..span.start], done..span.start, true);
            for part in parts {
                match part {
                    Part::Written(text) => add(&text, span.clone(), false),
                    Part::Standing(text, from) => add(&text, from, false),
                    Part::Copied(from) => add(&old[from.clone()], from, true),
                }
            }
            done = span.end;
        }
        add(&old[done..], done..old.len(), true);
        (new, Self { stretches })
    }

    pub fn origin(&self, span: &Span) -> Span {
        let holding = |place: usize| {
            let after = self.stretches.partition_point(|stretch| stretch.start <= place);
            self.stretches.get(after.checked_sub(1)?)
        };
        let (Some(first), Some(last)) = (holding(span.start), holding(span.end.saturating_sub(1).max(span.start)))
        else {
            return 0..0;
        };
        let within =
            |stretch: &Stretch, place: usize| (stretch.origin.start + place - stretch.start).min(stretch.origin.end);
        let start = if first.is_copy { within(first, span.start) } else { first.origin.start };
        let end = if last.is_copy { within(last, span.end) } else { last.origin.end };
        start.min(end)..end.max(start)
    }
}
