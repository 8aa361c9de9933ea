//! Undo and redo of whole studies. A text area's own undo is lost when a slider rewrites its text.

use web_sys::{Event, KeyboardEvent};

use super::app::App;
use super::dom;
use crate::inside::study::Study;

/// A pause this long, in milliseconds, ends a step unless a pointer is held down.
const PAUSE: f64 = 900.0;
const MOST_STEPS: usize = 200;

#[derive(Default)]
pub struct Undo {
    past: Vec<Study>,
    future: Vec<Study>,
    /// The source and time of the last edit.
    last: Option<(String, f64)>,
    is_pressed: bool,
}

impl Undo {
    /// Notes the study as it was before an edit, and says whether that edit starts a new step.
    pub fn record(&mut self, source: &str, before: Study) -> bool {
        let now = dom::now();
        let last = self.last.replace((source.into(), now));
        self.future.clear();
        if last.is_some_and(|(last, time)| last == source && (self.is_pressed || now - time < PAUSE)) {
            return false;
        }
        if self.past.len() == MOST_STEPS {
            self.past.remove(0);
        }
        self.past.push(before);
        true
    }
}

pub fn bind() {
    let window = dom::window();
    dom::on(&window, "pointerdown", |app, _: Event| (app.undo.is_pressed, app.undo.last) = (true, None));
    for event in ["pointerup", "pointercancel"] {
        dom::on(&window, event, |app, _: Event| app.undo.is_pressed = false);
    }
    dom::on(&window, "keydown", |app, event: KeyboardEvent| {
        if !(event.ctrl_key() || event.meta_key()) || event.alt_key() || dom::target(&event, "dialog").is_some() {
            return;
        }
        match event.key().to_lowercase().as_str() {
            "z" => app.step(event.shift_key()),
            "y" => app.step(true),
            _ => return,
        }
        event.prevent_default();
    });
}

impl App {
    /// Redoes a step if `forwards`, and otherwise undoes one.
    pub fn step(&mut self, forwards: bool) {
        let Undo { past, future, last, .. } = &mut self.undo;
        let (from, to) = if forwards { (future, past) } else { (past, future) };
        let Some(study) = from.pop() else { return };
        to.push(std::mem::replace(&mut self.study, study));
        *last = None;
        self.changed(false);
    }

    pub fn show_undo(&self) {
        dom::id("undo").flag("disabled", self.undo.past.is_empty());
        dom::id("redo").flag("disabled", self.undo.future.is_empty());
    }
}
