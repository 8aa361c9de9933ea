//! The list of lessons, and the bar that leads through one.

use crate::inside::study::Study;
use crate::inside::study::lessons::{self, LESSONS};
use crate::inside::web::browser::dom;
use crate::inside::web::state::document::Document;

/// Opens a step. Past the last one comes the list.
pub fn open(document: &mut Document, place: &str) {
    let Some(study) = lessons::step(place) else { return open_list() };
    dom::id("lessons").close_dialog();
    document.visit(study);
}

fn open_list() {
    for (card, (name, _)) in dom::id("lesson-list").repeat("lesson", LESSONS.len()).iter().zip(LESSONS) {
        if let Some(lesson) = lessons::lesson(name) {
            card.set_value(name).find("small").text(&format!("{} steps", lesson.steps.len()));
            card.find("b").text(lesson.title);
            card.find("span").text(lesson.summary);
        }
    }
    dom::id("lessons").open_dialog();
}

pub fn show(study: &Study) {
    let place = lessons::locate(&study.lesson);
    dom::id("lesson").show(place.is_some());
    dom::id("heading").class("lesson", place.is_some());
    let Some((lesson, index)) = place else { return };
    let count = lesson.steps.len();
    let place_of = |index: usize| lesson.steps.get(index).map_or("", |step| &step.lesson);
    dom::id("lesson-place").text(&format!("{} ·\u{a0}{}/{count}", lesson.title, index + 1));
    dom::id("lesson-back").set_value(index.checked_sub(1).map_or("", place_of)).flag("disabled", index == 0);
    dom::id("lesson-next").set_value(place_of(index + 1)).text(if index + 1 < count { "Next" } else { "Finish" });
}
