//! The parts of the page, and the order in which a change reaches them.

use super::fault::guard;
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::browser::{storage, wake};
use crate::inside::web::embed::{self, Compact, Conversation};
use crate::inside::web::state::document::{Change, Document};
use crate::inside::web::state::drafts::Drafts;
use crate::inside::web::state::reading::Reading;
use crate::inside::web::state::views::Views;
use crate::inside::web::ui::address::Address;
use crate::inside::web::ui::editor::{Editor, assumed};
use crate::inside::web::ui::files::Opener;
use crate::inside::web::ui::questions::Questions;
use crate::inside::web::ui::sliders::SliderRows;
use crate::inside::web::ui::stage::controls;
use crate::inside::web::ui::stage::cursor::Cursor;
use crate::inside::web::ui::stage::gestures::{Plots, Pointers};
use crate::inside::web::ui::stage::panels::Panels;
use crate::inside::web::ui::stage::recording::Recorder;
use crate::inside::web::ui::{authoring, fields, fitting, heading, lessons, notice, seed, share, status, theme};
use crate::inside::web::workers::{Fitter, News, Solves};

pub struct Page {
    pub document: Document,
    pub reading: Reading,
    pub solves: Solves,
    pub fitter: Fitter,
    pub address: Address,
    pub opener: Opener,
    pub editor: Editor,
    pub sliders: SliderRows,
    pub questions: Questions,
    pub panels: Panels,
    pub cursor: Cursor,
    pub recorder: Recorder,
    pub compact: Option<Compact>,
    pub conversation: Conversation,
    pointers: Pointers,
    has_warned_of_room: bool,
}

impl Page {
    pub fn new() -> Self {
        let compact = Compact::start();
        // Most course pages are light whatever the system says, and a dark box in one looks broken.
        let usual_theme = if compact.is_some() { Some("light".into()) } else { theme::saved() };
        theme::choose(&embed::query("theme").or(usual_theme).unwrap_or_default());
        let drafts = Drafts::new(storage::local().filter(|_| compact.is_none()));
        Self {
            document: Document::new(drafts, js_sys::Date::now),
            reading: Reading::default(),
            solves: Solves::default(),
            fitter: Fitter::default(),
            address: Address::new(compact.is_some()),
            opener: Opener::default(),
            editor: Editor::default(),
            sliders: SliderRows::default(),
            questions: Questions::default(),
            panels: Panels::default(),
            cursor: Cursor::default(),
            compact,
            conversation: Conversation::default(),
            recorder: Recorder::default(),
            pointers: Pointers::default(),
            has_warned_of_room: false,
        }
    }

    /// Edits the views, if there are any.
    pub fn with_views(&mut self, action: impl FnOnce(&mut Views)) {
        self.with_plots(|plots| action(&mut plots.views));
    }

    pub fn read_control(&mut self, element: &El) {
        self.with_plots(|plots| controls::read(&mut plots.views, &plots.panels.menus, element));
    }

    pub fn with_plots(&mut self, action: impl FnOnce(&mut Plots)) {
        let Self { document, pointers, cursor, panels, solves, .. } = self;
        let Some(solved) = solves.solved() else { return };
        let views = Views { document, solved };
        action(&mut Plots { pointers, cursor, panels, solves, views });
    }

    /// Runs on every frame that was asked for.
    pub fn paint(&mut self) {
        self.panels.paint(self.document.study(), &mut self.solves);
        self.cursor.show(&mut self.panels, self.document.study(), &self.solves);
    }

    /// Brings every part up to date. Each is guarded, so that one that fails does not hold up the rest.
    pub fn refresh(&mut self) {
        guard(|| self.opener.hear(&mut self.document));
        loop {
            self.follow_document();
            self.follow_workers();
            if self.fitter.advance(&mut self.document, self.solves.ending().is_some()) {
                guard(|| self.show_fitting());
            } else if !self.conversation.advance(&mut self.document, &self.solves, &mut self.fitter) {
                break;
            }
        }
        if self.address.write_if_due(&self.solves) {
            guard(|| self.show_links());
        }
        guard(|| self.recorder.advance());
        self.panels.follow(self.document.study());
        let is_fitting = self.fitter.steps().is_some();
        dom::id("views").state("aria-busy", self.solves.is_busy() || is_fitting || wake::is_frame_due());
    }

    fn follow_document(&mut self) {
        let change = self.document.take_change();
        if let Some(change) = change {
            self.keep(change);
            guard(|| self.reading.follow(self.document.study()));
        }
        // Before anything is shown, so that the worker is busy while the page catches up.
        let is_wanted = !self.reading.is_blank() || self.conversation.is_waiting();
        self.solves.ask(is_wanted.then_some((&self.reading.text, &self.document.study().options)));
        if change.is_some() {
            self.show_study();
        }
    }

    fn keep(&mut self, change: Change) {
        let study = self.document.study();
        if change.is_opening {
            notice::dismiss();
        }
        guard(|| self.address.follow(change, study, &self.solves));
        if change.is_opening {
            self.solves.forget();
            for finder in dom::root().all("main [type=search]") {
                finder.set_value("");
            }
            self.cursor.reset();
            self.panels.reset();
            self.questions.reset();
            self.compact.iter_mut().for_each(|compact| compact.opened(study));
        }
        if self.document.lacks_room() && !std::mem::replace(&mut self.has_warned_of_room, true) {
            notice::say("The browser has no room to keep this draft. Use File, Save model, or keep the link.");
        }
    }

    fn show_study(&mut self) {
        let study = self.document.study();
        let reading = &self.reading;
        let compact = self.compact.as_ref();
        guard(|| self.editor.show(&self.document, reading, &self.solves));
        guard(|| assumed::show(study));
        guard(|| self.questions.show(study));
        guard(|| authoring::show(study, self.solves.current()));
        guard(|| fields::show(study, reading));
        guard(|| heading::show(study));
        guard(|| lessons::show(study));
        guard(|| status::show(&self.solves, reading, compact.is_some()));
        guard(|| seed::show(reading));
        guard(|| self.show_sliders());
    }

    pub fn show_sliders(&mut self) {
        let compact = self.compact.as_ref();
        let is_shown = |slider: &_| compact.is_none_or(|compact| compact.shows(slider));
        self.sliders.show(self.document.study(), &self.reading, is_shown);
        self.show_fitting();
    }

    pub fn show_fitting(&self) {
        fitting::show(self.document.study(), &self.reading, &self.sliders, &self.fitter);
    }

    /// Checks the answer beside `element`, and tells the course page.
    pub fn check_answer(&mut self, element: &El) {
        if let Some(report) = self.questions.check(element, self.solves.current()) {
            embed::parent::announce(report);
        }
    }

    fn follow_workers(&mut self) {
        guard(|| self.solves.hear());
        let news = self.solves.take_news();
        let study = self.document.study();
        if news >= News::Status {
            guard(|| status::show(&self.solves, &self.reading, self.compact.is_some()));
            guard(|| self.editor.show(&self.document, &self.reading, &self.solves));
        }
        if news == News::Drawing {
            self.panels.redraw();
        }
        if news == News::Ending {
            guard(|| self.panels.compose(study, &mut self.solves));
            wake::at_next_frame();
            guard(|| self.address.hear_ending(study, &self.solves));
        }
    }

    pub fn show_links(&self) {
        let study = self.document.study();
        authoring::show(study, self.solves.current());
        share::show(study, self.solves.current());
        if let Some(compact) = &self.compact {
            compact.show_link(study, self.solves.current());
        }
    }
}
