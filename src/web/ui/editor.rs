//! The model's text: its colours, its mistakes, and its equations typeset.

use web_sys::HtmlTextAreaElement;

use crate::inside::model::highlight::highlight;
use crate::inside::model::mathml;
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::document::Document;
use crate::inside::web::state::reading::Reading;

/// A longer text is shown plain and is not typeset, because that would slow every keystroke.
const LONGEST_COLOURED: usize = 12_000;
const MOST_LISTED: usize = 8;
const MOST_TYPESET: usize = 40;

#[derive(Default)]
pub struct Editor {
    /// The text that is shown.
    text: Option<String>,
    typeset: String,
}

impl Editor {
    pub fn show(&mut self, document: &Document, reading: &Reading) {
        dom::id("undo").flag("disabled", !document.can_undo());
        dom::id("redo").flag("disabled", !document.can_redo());
        let text = &document.study().model;
        if self.text.as_ref() == Some(text) {
            return;
        }
        self.text = Some(text.clone());
        replace_text(text);
        dom::id("text").state("aria-invalid", !reading.mistakes.is_empty());
        colour(text, reading);
        list_mistakes(reading);
        self.typeset(text);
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
}

pub fn typed(document: &mut Document) {
    document.type_text("typing", dom::id("text").value());
}

/// Selects the text of the mistake that `button` lists.
pub fn go_to_mistake(reading: &Reading, button: &El) {
    let Some(mistake) = button.index().and_then(|index| reading.mistakes.get(index)) else { return };
    let units = |offset: usize| reading.text.get(..offset).map_or(0, |before| before.encode_utf16().count() as u32);
    let area: HtmlTextAreaElement = dom::id("text").cast();
    let _ = area.focus();
    let _ = area.set_selection_range(units(mistake.span.start), units(mistake.span.end));
}

/// After an undo the caret goes to the change, and not to the end.
fn replace_text(text: &str) {
    let area = dom::id("text");
    let old = area.value();
    if old != text && area.set_value(text).has_focus() {
        let common_tail = old.chars().rev().zip(text.chars().rev()).take_while(|(a, b)| a == b);
        let caret = (text.encode_utf16().count() - common_tail.map(|(c, _)| c.len_utf16()).sum::<usize>()) as u32;
        let _ = area.cast::<HtmlTextAreaElement>().set_selection_range(caret, caret);
    }
}

fn colour(text: &str, reading: &Reading) {
    // A closing line break has no height without something after it.
    let copy = dom::id("highlight");
    copy.text(&format!("{text}\n"));
    if text.len() > LONGEST_COLOURED {
        return;
    }
    let mistakes: Vec<_> = reading.mistakes.iter().map(|mistake| mistake.span.clone()).collect();
    let runs = highlight(text, &reading.unknowns, &mistakes);
    copy.clear();
    for alike in runs.chunk_by(|a, b| a.style == b.style && a.mistaken == b.mistaken) {
        let spelling: String = alike.iter().map(|run| run.text).collect();
        copy.add(dom::create("span").set("class", alike[0].style).class("mistake", alike[0].mistaken).text(&spelling));
    }
    let _ = copy.append_with_str_1("\n");
}

fn list_mistakes(reading: &Reading) {
    let buttons = dom::id("mistakes").repeat("mistake", reading.mistakes.len().min(MOST_LISTED));
    for (index, (button, mistake)) in buttons.iter().zip(&reading.mistakes).enumerate() {
        let place = if mistake.span.is_empty() { String::new() } else { format!("Line {}: ", mistake.line) };
        button.set_value(&index.to_string()).message(&format!("{place}{}", mistake.message));
    }
}
