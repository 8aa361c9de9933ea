//! The list of lessons, and the bar that leads through one.

use super::app::App;
use super::dom;
use crate::inside::study::lessons::{self, LESSONS};

pub fn show_list() {
    for (card, (name, _)) in dom::id("lesson-list").repeat("lesson", LESSONS.len()).iter().zip(LESSONS) {
        if let Some(lesson) = lessons::lesson(name) {
            card.set_value(name).find("small").text(&format!("{} steps", lesson.steps.len()));
            card.find("b").text(lesson.title);
            card.find("span").text(lesson.summary);
        }
    }
    dom::id("lessons").open_dialog();
}

impl App {
    /// Opens a step. Past the last one comes the list.
    pub fn open_lesson(&mut self, place: &str) {
        let Some(study) = lessons::step(place) else { return show_list() };
        dom::id("lessons").close_dialog();
        self.panels.current = 0;
        self.visit(study);
    }

    pub fn show_lesson(&self) {
        let place = lessons::locate(&self.study.lesson);
        dom::id("lesson").show(place.is_some());
        dom::id("heading").class("lesson", place.is_some());
        let Some((lesson, index)) = place else { return };
        let (count, place_of) =
            (lesson.steps.len(), |index: usize| lesson.steps.get(index).map_or("", |step| &step.lesson));
        dom::id("lesson-place").text(&format!("{} ·\u{a0}{}/{count}", lesson.title, index + 1));
        dom::id("lesson-back").set_value(place_of(index.wrapping_sub(1))).flag("disabled", index == 0);
        dom::id("lesson-next").set_value(place_of(index + 1)).text(if index + 1 < count { "Next" } else { "Finish" });
    }
}
