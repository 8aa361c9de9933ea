//! The model's text: its colours, its mistakes, and its equations typeset.

use web_sys::{Event, HtmlTextAreaElement};

use super::app::App;
use super::dom::{self, El};
use crate::inside::model::highlight::highlight;
use crate::inside::model::{self, Diagnostic, Model, mathml};
use crate::inside::study::Study;

/// A longer text is shown plain and is not typeset, because that would slow every keystroke.
const LONGEST_COLOURED: usize = 12_000;
const MOST_LISTED: usize = 8;
const MOST_TYPESET: usize = 40;

#[derive(Default)]
pub struct Editor {
    /// The text that the other fields speak of.
    text: Option<String>,
    pub model: Option<Model>,
    mistakes: Vec<Diagnostic>,
    /// From the last model without mistakes, so that colours hold while typing.
    unknowns: Vec<String>,
    typeset: String,
}

pub fn bind() {
    dom::on(&dom::id("text"), "input", |app, _: Event| {
        let text = dom::id("text").value();
        // The title, views and draft of a model that was replaced whole do not belong to the new one.
        let old: Vec<&str> = app.study.model.lines().filter(|line| !line.trim().is_empty()).collect();
        let is_replaced = old.len() > 1 && !text.lines().take(200).any(|line| old.contains(&line));
        app.drafts.begin(is_replaced);
        app.edit("typing", |study| {
            // A lesson asks the reader to try a model of their own in its views.
            if is_replaced && study.lesson.is_empty() {
                *study = Study { options: study.options.clone(), ghosts: study.ghosts.clone(), ..Study::default() };
            }
            study.model = text;
        });
    });
}

impl App {
    pub fn show_editor(&mut self) {
        let (editor, text) = (&mut self.editor, &self.study.model);
        if editor.text.as_ref() == Some(text) {
            return;
        }
        editor.text = Some(text.clone());
        (editor.model, editor.mistakes) = match model::parse(text) {
            Ok(model) => (Some(model), Vec::new()),
            Err(_) if text.trim().is_empty() => (None, Vec::new()),
            Err(mistakes) => (None, mistakes),
        };
        if let Some(model) = &editor.model {
            editor.unknowns = model.unknowns.iter().map(|unknown| unknown.name.clone()).collect();
        }
        replace_text(text);
        dom::id("text").state("aria-invalid", !editor.mistakes.is_empty());
        editor.colour(text);
        editor.list_mistakes();
        editor.typeset(text);
    }

    /// Selects the text of the mistake that `button` lists.
    pub fn go_to_mistake(&self, button: &El) {
        let Some(mistake) = button.value().parse().ok().and_then(|index: usize| self.editor.mistakes.get(index)) else {
            return;
        };
        let units =
            |offset: usize| self.study.model.get(..offset).map_or(0, |before| before.encode_utf16().count() as u32);
        let area: HtmlTextAreaElement = dom::id("text").cast();
        let _ = area.focus();
        let _ = area.set_selection_range(units(mistake.span.start), units(mistake.span.end));
    }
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

impl Editor {
    fn colour(&self, text: &str) {
        let copy = dom::id("highlight");
        copy.clear();
        if text.len() > LONGEST_COLOURED {
            copy.text(text);
        } else {
            let mistakes: Vec<_> = self.mistakes.iter().map(|mistake| mistake.span.clone()).collect();
            let runs = highlight(text, &self.unknowns, &mistakes);
            for alike in runs.chunk_by(|a, b| (a.style, a.mistaken) == (b.style, b.mistaken)) {
                let spelling: String = alike.iter().map(|run| run.text).collect();
                copy.add(
                    dom::create("span")
                        .set("class", alike[0].style)
                        .class("mistake", alike[0].mistaken)
                        .text(&spelling),
                );
            }
        }
        // A closing line break has no height without something after it.
        let _ = copy.append_with_str_1("\n");
    }

    fn list_mistakes(&self) {
        let buttons = dom::id("mistakes").repeat("mistake", self.mistakes.len().min(MOST_LISTED));
        for (index, (button, mistake)) in buttons.iter().zip(&self.mistakes).enumerate() {
            let place = if mistake.span.is_empty() { String::new() } else { format!("Line {}: ", mistake.line) };
            button.set_value(&index.to_string()).message(&format!("{place}{}", mistake.message));
        }
    }

    fn typeset(&mut self, text: &str) {
        let section = dom::id("equations");
        let equations = if text.len() > LONGEST_COLOURED { Vec::new() } else { mathml::equations(text) };
        let typeset = if equations.len() > MOST_TYPESET { String::new() } else { equations.concat() };
        section.show(!typeset.is_empty());
        if typeset != self.typeset {
            // The only markup made from the user's text. `mathml` escapes every name in it.
            section.set_inner_html(&typeset);
            self.typeset = typeset;
        }
    }
}
