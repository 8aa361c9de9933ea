//! The model's text, and all that is said about it.

mod area;
pub mod assumed;
mod colours;
mod completions;
mod remarks;

use web_sys::{Event, KeyboardEvent};

use crate::inside::model::mathml;
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::document::Document;
use crate::inside::web::state::reading::Reading;
use crate::inside::web::workers::Solves;
pub use area::text_before_selection;
use completions::Completions;
use remarks::Remarks;

/// A longer text is shown plain and is not typeset, because that would slow every keystroke.
const LONGEST_COLOURED: usize = 12_000;
const MOST_TYPESET: usize = 40;

#[derive(Default)]
pub struct Editor {
    /// The text that is shown.
    text: Option<String>,
    typeset: String,
    remarks: Remarks,
    completions: Completions,
}

impl Editor {
    pub fn show(&mut self, document: &Document, reading: &Reading, solves: &Solves) {
        dom::id("undo").flag("disabled", !document.can_undo());
        dom::id("redo").flag("disabled", !document.can_redo());
        let text = &document.study().model;
        let is_new_text = self.text.as_ref() != Some(text);
        if is_new_text {
            self.text = Some(text.clone());
            area::show(text);
            self.typeset(text);
        }
        if self.remarks.follow(reading, solves) || is_new_text {
            dom::id("text").state("aria-invalid", !reading.mistakes.is_empty());
            colours::paint(text, &reading.unknowns, &self.remarks);
            self.follow_caret();
        }
    }

    fn typeset(&mut self, text: &str) {
        let section = dom::id("equations");
        let equations = if text.len() > LONGEST_COLOURED { Vec::new() } else { mathml::equations(text) };
        let typeset = if equations.len() > MOST_TYPESET { String::new() } else { equations.concat() };
        section.show(!typeset.is_empty());
        if typeset != self.typeset {
            // `mathml` escapes every name in it.
            section.set_inner_html(&typeset);
            self.typeset = typeset;
        }
    }

    pub fn typed(&mut self, document: &mut Document, event: &Event) {
        let text = dom::id("text").value();
        // An input method has a list of its own, but a phone's keyboard composes every plain word too.
        let is_letter = dom::property(event, "data").as_string().is_some_and(|data| data.is_ascii());
        self.completions.open_at(area::caret(&text).filter(|_| is_letter));
        document.type_text("typing", text);
    }

    /// Marks the bracket at the caret and its partner, and keeps the completions at the caret.
    pub fn follow_caret(&mut self) {
        let text = self.text.as_deref().filter(|text| text.len() <= LONGEST_COLOURED).unwrap_or("");
        let caret = area::caret(text);
        let mark = colours::mark_caret(text, caret);
        self.completions.follow(text, caret, mark.as_ref());
    }

    pub fn key(&mut self, document: &mut Document, event: &KeyboardEvent) {
        let is_plain = !(event.shift_key() || event.ctrl_key() || event.alt_key() || event.meta_key());
        if is_plain && !is_composing(event) && self.completions.press(document, &event.key()) {
            event.prevent_default();
        }
    }

    pub fn complete(&mut self, document: &mut Document, row: &El) {
        self.completions.accept(document, row.index().unwrap_or(0));
    }

    /// Selects the text of the remark that `button` lists.
    pub fn go_to_remark(&self, button: &El) {
        if let (Some(text), Some(span)) = (&self.text, self.remarks.span_of(button)) {
            area::select(text, span);
        }
    }

    pub fn fix(&self, document: &mut Document, button: &El) {
        if let Some(fix) = self.remarks.fix_of(button) {
            document.fix(fix);
            area::take_focus_from(button);
        }
    }
}

/// A key of the row that a touch screen has above the text.
pub fn press_key(document: &mut Document, button: &El) {
    area::type_over(document, None, &button.value());
}

/// While an input method composes, the text area shows its own text, with the method's underlines.
pub fn set_composing(is_on: bool) {
    dom::id("editor").class("composing", is_on);
}

pub fn is_composing(event: &Event) -> bool {
    dom::property(event, "isComposing").is_truthy()
}
