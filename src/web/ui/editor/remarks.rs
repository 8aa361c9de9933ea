//! The mistakes and notes under the text, each with its fixes.

use crate::inside::model::{Fix, Remark, Span};
use crate::inside::study::Solved;
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::reading::Reading;
use crate::inside::web::workers::Solves;

const MOST_LISTED: usize = 8;

#[derive(Default, PartialEq)]
pub struct Remarks {
    mistakes: Vec<Remark>,
    notes: Vec<Remark>,
    /// Whether the notes are of an earlier text, so that their places are not known.
    is_outdated: bool,
}

impl Remarks {
    /// Says whether anything changed.
    pub fn follow(&mut self, reading: &Reading, solves: &Solves) -> bool {
        // The solver's own notes stay through a quick solve, or they would flicker under a dragged slider.
        let is_pending = reading.problem.is_some() && solves.ending().is_none() && solves.progress().is_none();
        let is_outdated = is_pending && solves.solved().is_some() && self.notes.len() > reading.notes.len();
        let notes = match solves.current().and_then(Solved::outcome) {
            Some(outcome) => &outcome.notes,
            None if is_outdated => &self.notes,
            None => &reading.notes,
        };
        let new = Self { mistakes: reading.mistakes.clone(), notes: notes.clone(), is_outdated };
        let has_changed = new != *self;
        if has_changed {
            *self = new;
            self.list();
        }
        has_changed
    }

    /// Those of the mistakes, and those of the notes.
    pub fn spans(&self) -> [Vec<Span>; 2] {
        let notes = if self.is_outdated { &[] } else { self.notes.as_slice() };
        [&self.mistakes, notes].map(|remarks| remarks.iter().map(|remark| remark.span.clone()).collect())
    }

    pub fn span_of(&self, button: &El) -> Option<&Span> {
        Some(&self.remark_of(button)?.span)
    }

    pub fn fix_of(&self, button: &El) -> Option<&Fix> {
        self.remark_of(button)?.fixes.get(button.index()?)
    }

    fn remark_of(&self, button: &El) -> Option<&Remark> {
        let index = button.closest(".remark")?.get("data-index").parse().ok()?;
        self.all().nth(index).filter(|_| !self.is_outdated)
    }

    fn all(&self) -> impl Iterator<Item = &Remark> {
        self.mistakes.iter().chain(&self.notes)
    }

    fn list(&self) {
        let rows = dom::id("mistakes").repeat("remark", self.all().count().min(MOST_LISTED));
        for (index, (row, remark)) in rows.iter().zip(self.all()).enumerate() {
            let is_note = index >= self.mistakes.len();
            let place = match (is_note, remark.span.is_empty()) {
                (false, true) => String::new(),
                (false, false) => format!("Line {}: ", remark.line),
                (true, true) => "Note: ".into(),
                (true, false) => format!("Note on line {}: ", remark.line),
            };
            row.set("data-index", &index.to_string()).class("note", is_note);
            row.find("button").message(&format!("{place}{}", remark.message));
            let buttons = row.find(".fixes").repeat("fix", remark.fixes.len());
            for (index, (button, fix)) in buttons.iter().zip(&remark.fixes).enumerate() {
                button.set_value(&index.to_string()).message(&fix.label);
            }
        }
    }
}
