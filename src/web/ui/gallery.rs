//! The dialog of examples and drafts.

use super::markup;
use crate::inside::study::Study;
use crate::inside::study::gallery::{EXAMPLES, example};
use crate::inside::web::browser::{dom, host};
use crate::inside::web::state::document::Document;
use crate::inside::web::state::drafts::Draft;
use crate::inside::web::state::search::Search;

/// Characters of a draft on its button, and in its tooltip.
const LONGEST_LABEL: usize = 40;
const LONGEST_TOOLTIP: usize = 400;
/// The topic of the examples on the first shelf.
const FIRST_COURSE: &str = "First course";

pub fn open(document: &Document) {
    let search = dom::id("gallery-search");
    search.set_value("");
    show(document);
    dom::id("gallery").open_dialog();
    // On a touch screen, the keyboard would cover the examples.
    if !dom::matches_media("(pointer: coarse)") {
        let _ = search.focus();
    }
}

/// Lists what the search box finds.
pub fn show(document: &Document) {
    let search = Search::new(&dom::id("gallery-search").value());
    let is_found = |study: &Study| search.finds(&[&study.title, &study.topic, &study.note, &study.model]);
    let examples = EXAMPLES.iter().filter_map(|&(name, _)| Some((name, example(name).filter(is_found)?)));
    let (first, further): (Vec<_>, Vec<_>) = examples.partition(|(_, study)| study.topic == FIRST_COURSE);
    fill_shelf("first-shelf", &first);
    fill_shelf("further-shelf", &further);
    let mut drafts = document.drafts().list();
    drafts.retain(|draft| is_found(&draft.study));
    show_drafts(&drafts);
    dom::id("gallery-count").text(&match first.len() + further.len() {
        _ if search.is_empty() => String::new(),
        0 => "No example has all of those words.".into(),
        1 => "1 example".into(),
        count => format!("{count} examples"),
    });
}

fn fill_shelf(shelf: &str, examples: &[(&str, Study)]) {
    let cards = dom::id(shelf).show(!examples.is_empty()).find(".cards").repeat("card", examples.len());
    for (card, (name, study)) in cards.iter().zip(examples) {
        card.set_value(name).find("img").set("src", &host::picture(name));
        card.find("small").text(&study.topic);
        card.find("b").text(&study.title);
        markup::show(&card.find("span"), study.note.split("\n\n").next().unwrap_or(""));
    }
}

fn show_drafts(drafts: &[Draft]) {
    dom::id("drafts").show(!drafts.is_empty());
    for (button, draft) in dom::id("draft-list").repeat("draft", drafts.len()).iter().zip(drafts) {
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
