//! Other people's spellings, put into the core language.
//!
//! Each rule looks for something that the core language refuses, and says what to write for it. The rules are tried in
//! order, again and again, until none finds anything. All that is then said about the text is traced back to the place
//! in it that the user wrote.

mod calculus;
mod conditions;
mod foreign;
mod history;
mod latex;
mod letters;
mod line;
mod operators;
mod phrases;
mod rewrite;
mod sides;

use super::check::Assembled;
use super::remark::{Finding, NOWHERE, Span};
pub use line::Line;
use line::Text;
use rewrite::Rewrite;
pub use rewrite::{Change, Part};

/// More than any nesting of spellings that people write.
const MOST_ROUNDS: usize = 60;

type Rule = fn(&Text) -> Vec<Change>;

/// From characters, through statements, to names.
const RULES: [Rule; 21] = [
    latex::environments,
    latex::commands,
    foreign::symbols,
    foreign::solver_calls,
    history::histories,
    history::powers_of_delays,
    conditions::listed_cases,
    phrases::spans,
    sides::in_words,
    operators::in_space,
    phrases::joining_words,
    conditions::equalities,
    phrases::lists_and_labels,
    foreign::derivatives,
    calculus::orders_and_differentials,
    conditions::cases,
    foreign::functions,
    letters::products,
    letters::powers_before_unknowns,
    letters::bare_arguments,
    calculus::derivatives_of_expressions,
];

pub struct Respelled {
    text: String,
    rewrites: Vec<Rewrite>,
    /// Each with the number of rewrites before it.
    notes: Vec<(usize, Finding)>,
}

impl Respelled {
    /// With no change yet.
    pub fn new(text: &str) -> Self {
        Self { text: text.into(), rewrites: Vec::new(), notes: Vec::new() }
    }

    /// By the rules alone.
    pub fn of(text: &str) -> Self {
        let mut respelled = Self::new(text);
        respelled.follow_rules();
        respelled
    }

    pub fn follow_rules(&mut self) {
        for _ in 0..MOST_ROUNDS {
            let text = Text::new(&self.text);
            let Some(changes) = RULES.iter().map(|rule| rule(&text)).find(|changes| !changes.is_empty()) else { break };
            self.apply(changes);
            if self.text.len() > super::LONGEST_TEXT {
                break;
            }
        }
    }

    pub fn is_changed(&self) -> bool {
        !self.rewrites.is_empty()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn append(&mut self, statements: &[String]) {
        let end = self.text.len();
        self.apply(vec![Change::write(end..end, format!("\n{}", statements.join("\n")))]);
    }

    pub fn apply(&mut self, changes: Vec<Change>) {
        if changes.is_empty() {
            return;
        }
        let notes = changes.iter().filter_map(|change| Some(Finding::new(&change.span, change.note.clone()?)));
        self.notes.extend(notes.map(|note| (self.rewrites.len(), note)));
        let (text, rewrite) = Rewrite::new(&self.text, changes);
        self.text = text;
        self.rewrites.push(rewrite);
    }

    /// Where a part of the respelled text comes from.
    pub fn origin(&self, span: &Span) -> Span {
        self.origin_after(self.rewrites.len(), span)
    }

    fn origin_after(&self, rewrites: usize, span: &Span) -> Span {
        if *span == NOWHERE {
            return NOWHERE;
        }
        self.rewrites[..rewrites].iter().rev().fold(span.clone(), |span, rewrite| rewrite.origin(&span))
    }

    /// Moves every place in what was made of the respelled text to the `original` one, and adds the rules' notes.
    pub fn trace_back(&self, assembled: &mut Assembled, original: &str) {
        let mistakes = assembled.result.as_mut().err().into_iter().flatten();
        for finding in mistakes.chain(&mut assembled.notes) {
            finding.span = self.origin(&finding.span);
            // A fix of something that was respelled would not fit the original.
            finding.fixes.retain_mut(|fix| {
                fix.edits.iter_mut().all(|edit| {
                    let respelled = &self.text[edit.span.clone()];
                    let is_added = edit.span.start == self.text.len() && edit.text.contains('\n');
                    edit.span = if is_added { original.len()..original.len() } else { self.origin(&edit.span) };
                    original.get(edit.span.clone()) == Some(respelled)
                })
            });
        }
        if let Ok(problem) = &mut assembled.result {
            problem.spans_mut().for_each(|span| *span = self.origin(span));
        }
        for (rewrites, note) in &self.notes {
            if assembled.notes.iter().all(|other| other.message != note.message) {
                assembled.notes.push(Finding { span: self.origin_after(*rewrites, &note.span), ..note.clone() });
            }
        }
    }
}
