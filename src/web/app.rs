//! The page's state, and the one way in which it changes.

use std::cell::RefCell;

use super::address::Address;
use super::cursor::Cursor;
use super::drafts::Drafts;
use super::editor::Editor;
use super::embed::Embed;
use super::gestures::Pointers;
use super::messages::Messages;
use super::panels::Panels;
use super::sliders::SliderRows;
use super::solves::Solves;
use super::undo::Undo;
use super::{
    actions, address, cursor, dom, editor, embed, fields, files, gestures, messages, panels, share, sliders, undo,
};
use crate::inside::study::Study;

/// The study, and what each part of the page keeps in order to show it.
#[derive(Default)]
pub struct App {
    pub study: Study,
    pub address: Address,
    pub cursor: Cursor,
    pub drafts: Drafts,
    pub editor: Editor,
    /// Present in the compact form.
    pub embed: Option<Embed>,
    pub messages: Messages,
    pub panels: Panels,
    pub pointers: Pointers,
    pub sliders: SliderRows,
    pub solves: Solves,
    pub undo: Undo,
}

thread_local! {
    static APP: RefCell<App> = RefCell::default();
}

/// Runs `action` on the app. An event that the app's own changes to the page set off is dropped.
pub fn with(action: impl FnOnce(&mut App)) {
    APP.with(|app| app.try_borrow_mut().map(|mut app| action(&mut app)).unwrap_or_default());
}

pub fn start() {
    let parts = [
        actions::bind,
        address::bind,
        cursor::bind,
        editor::bind,
        fields::bind,
        files::bind,
        gestures::bind,
        messages::bind,
        panels::bind,
        share::bind,
        sliders::bind,
        undo::bind,
    ];
    parts.into_iter().for_each(|bind| bind());
    with(|app| {
        embed::start(app);
        app.open_address();
        app.greet_parent();
    });
}

impl App {
    /// Changes the study. Edits from one `source` in quick succession are one step to undo, and one in the history.
    pub fn edit(&mut self, source: &str, change: impl FnOnce(&mut Study)) {
        let before = self.study.clone();
        change(&mut self.study);
        if self.study != before {
            let is_new_step = self.undo.record(source, before);
            self.changed(is_new_step);
        }
    }

    /// Shows the study as it now is, and keeps it in the address and the draft.
    pub fn changed(&mut self, is_new_step: bool) {
        self.show();
        self.keep_address(is_new_step);
        self.keep_draft();
    }

    /// Turns to another study altogether.
    pub fn open(&mut self, study: Study) {
        self.study = study;
        self.undo = Undo::default();
        self.cursor = Cursor::default();
        self.address.expected = None;
        self.solves.forget();
        self.drafts.resume(&self.study);
        if let Some(embed) = &mut self.embed {
            embed.original = self.study.clone();
        }
        dom::id("notice").show(false);
        self.show();
    }

    /// Opens a study that did not come from the address, so that Back returns to the present one.
    pub fn visit(&mut self, study: Study) {
        self.write_address();
        self.open(study);
        self.keep_address(true);
    }

    fn show(&mut self) {
        // First, so that the worker is busy while the page catches up.
        self.dispatch();
        self.show_editor();
        self.show_sliders();
        self.show_fields();
        self.show_lesson();
        self.show_undo();
        self.show_status();
        // A change to the model alone is drawn when its solution comes.
        if self.panels.is_behind(&self.study) || self.solves.solved.is_none() {
            self.redraw();
        }
    }

    /// Says something that the user must not miss, until they dismiss it.
    pub fn notify(&self, text: &str) {
        dom::id("notice").show(true);
        dom::id("notice-text").text(text);
    }
}
