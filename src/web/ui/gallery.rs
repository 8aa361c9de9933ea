//! The dialog of examples and drafts.

use crate::inside::study::gallery::{EXAMPLES, example};
use crate::inside::web::browser::{dom, host};
use crate::inside::web::state::document::Document;

/// Characters of a draft on its button, and in its tooltip.
const LONGEST_LABEL: usize = 40;
const LONGEST_TOOLTIP: usize = 400;

pub fn open(document: &Document) {
    for (card, (name, _)) in dom::id("cards").repeat("card", EXAMPLES.len()).iter().zip(EXAMPLES) {
        let study = example(name).unwrap_or_default();
        card.set_value(name).find("img").set("src", &host::picture(name));
        for (part, text) in [("small", &study.topic), ("b", &study.title), ("span", &study.note)] {
            card.find(part).text(text);
        }
    }
    show_drafts(document);
    dom::id("gallery").open_dialog();
}

fn show_drafts(document: &Document) {
    let drafts = document.drafts().list();
    dom::id("drafts").show(!drafts.is_empty());
    for (button, draft) in dom::id("draft-list").repeat("draft", drafts.len()).iter().zip(&drafts) {
        let model = &draft.study.model;
        let equation = model.lines().find(|line| line.contains('\'')).or(model.lines().next()).unwrap_or("");
        let label: String = equation.chars().take(LONGEST_LABEL).collect();
        let tooltip: String = model.chars().take(LONGEST_TOOLTIP).collect();
        button.set_value(&draft.key).set("title", &tooltip).text(&label);
    }
}

pub fn open_example(document: &mut Document, name: &str) {
    dom::id("gallery").close_dialog();
    document.visit(example(name).unwrap_or_default());
}

pub fn open_draft(document: &mut Document, key: &str) {
    dom::id("gallery").close_dialog();
    if let Some(draft) = document.drafts().list().into_iter().find(|draft| draft.key == key) {
        document.visit(draft.study);
    }
}
