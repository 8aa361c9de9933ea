//! The text area itself. It is an ordinary one, so that screen readers and input methods know it.

use web_sys::HtmlTextAreaElement;

use crate::inside::model::Span;
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::document::Document;
use crate::inside::web::state::offsets::{bytes_before, units_before};

fn area() -> HtmlTextAreaElement {
    dom::id("text").cast()
}

/// After an undo the caret goes to the change, and not to the end.
pub fn show(text: &str) {
    let old = area().value();
    if old != text && dom::id("text").set_value(text).has_focus() {
        let common_tail = old.chars().rev().zip(text.chars().rev()).take_while(|(a, b)| a == b);
        let change = text.len() - common_tail.map(|(letter, _)| letter.len_utf8()).sum::<usize>();
        select(text, &(change..change));
    }
}

/// In bytes. `None` if the area lacks the focus, or text is selected.
pub fn caret(text: &str) -> Option<usize> {
    let [start, end] = selection();
    (start == end && dom::id("text").has_focus()).then(|| bytes_before(text, start))
}

pub fn text_before_selection() -> String {
    let mut text = area().value();
    text.truncate(bytes_before(&text, selection()[0]));
    text
}

fn selection() -> [u32; 2] {
    [area().selection_start(), area().selection_end()].map(|place| place.ok().flatten().unwrap_or(0))
}

pub fn select(text: &str, span: &Span) {
    let _ = area().focus();
    let _ = area().set_selection_range(units_before(text, span.start), units_before(text, span.end));
}

/// Types `new` in place of `span`, or else of the selection. The caret stays inside a closing `()`.
pub fn type_over(document: &mut Document, span: Option<Span>, new: &str) {
    let mut text = area().value();
    let [start, end] = selection().map(|unit| bytes_before(&text, unit));
    let span = span.filter(|span| text.get(span.clone()).is_some()).unwrap_or(start..end);
    let caret = span.start + new.len() - usize::from(new.ends_with("()"));
    text.replace_range(span, new);
    area().set_value(&text);
    select(&text, &(caret..caret));
    document.type_text("typing", text);
}

/// For a button that is about to go. On a touch screen, the focus would bring up the keyboard.
pub fn take_focus_from(button: &El) {
    if button.has_focus() && !dom::matches_media("(pointer: coarse)") {
        let _ = area().focus();
    }
}
