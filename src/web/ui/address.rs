//! The address bar, which always holds the study.

use wasm_bindgen::JsValue;

use super::{notice, welcome};
use crate::inside::study::{Fingerprint, Solved, Study, gallery, link};
use crate::inside::web::browser::wake::Alarm;
use crate::inside::web::browser::{dom, storage};
use crate::inside::web::state::document::{Change, Document, Entry};
use crate::inside::web::state::reload;
use crate::inside::web::state::store::Store;
use crate::inside::web::workers::Solves;

/// Milliseconds of quiet before the address is written. Browsers refuse a page that writes it too often.
const QUIET: f64 = 200.0;
const FIRST_EXAMPLE: &str = "lorenz84";

pub fn here() -> String {
    dom::window().location().href().unwrap_or_default()
}

/// The study as a link's fragment, with the fingerprint of its result if that is known.
pub fn fragment(study: &Study, solved: Option<&Solved>) -> String {
    link::encode(study, solved.map(Fingerprint::of).as_ref())
}

pub fn link(study: &Study, solved: Option<&Solved>) -> String {
    link::url(&here(), &fragment(study, solved))
}

/// A study that the address does not hold yet.
struct Unwritten {
    study: Study,
    entry: Entry,
    due: f64,
}

pub struct Address {
    /// An embed should reload as its author made it.
    is_frozen: bool,
    /// Frames have none, since those of one tab would share it.
    session: Option<Box<dyn Store>>,
    unwritten: Option<Unwritten>,
    alarm: Alarm,
    /// Whether the address is the page's own writing, and lacks only the fingerprint.
    awaits_result: bool,
    /// The result that the opened link promised, and the study that it is for.
    promise: Option<(Study, Fingerprint)>,
    /// Why the address opened nothing.
    complaint: Option<String>,
    /// Whether there was neither a link nor a draft to open.
    is_first_visit: bool,
}

impl Address {
    pub fn new(is_frozen: bool) -> Self {
        let session = storage::session().filter(|_| !is_frozen && dom::parent().is_none());
        Self {
            is_frozen,
            session,
            unwritten: None,
            alarm: Alarm::default(),
            awaits_result: false,
            promise: None,
            complaint: None,
            is_first_visit: false,
        }
    }

    /// Opens what the address names; failing that, what a saved page holds, the last draft, or the first example.
    pub fn open(&mut self, document: &mut Document, is_reload: bool) {
        self.unwritten = None;
        self.awaits_result = false;
        self.promise = None;
        let address = here();
        let last_edit = self.session.as_deref().and_then(|session| reload::take(session, &address));
        if let Some(study) = last_edit.filter(|_| is_reload) {
            return document.open(study, Entry::Replaced);
        }
        let saved = dom::root().find("meta[name=gwrm-study]").get("content");
        let Some(fragment) = link::fragment(&address).or(Some(saved.as_str()).filter(|saved| !saved.is_empty())) else {
            let draft = latest_draft(document);
            self.is_first_visit = draft.is_none();
            return document
                .open(draft.or_else(|| gallery::example(FIRST_EXAMPLE)).unwrap_or_default(), Entry::Replaced);
        };
        match link::decode(fragment) {
            Ok(link) => {
                document.open(link.study.clone(), Entry::Kept);
                self.promise = link.fingerprint.map(|fingerprint| (link.study, fingerprint));
            }
            Err(error) => {
                document.open(Study::default(), Entry::Kept);
                self.complaint = (fragment != "blank").then(|| error.to_string());
            }
        }
    }

    /// `solves` must still be those of the study before the change.
    pub fn follow(&mut self, change: Change, study: &Study, solves: &Solves) {
        if let Some(complaint) = self.complaint.take() {
            notice::say(&complaint);
        }
        if change.is_opening {
            welcome::show(std::mem::take(&mut self.is_first_visit));
        }
        if change.entry == Entry::Kept {
            return;
        }
        if change.is_opening {
            self.write(solves);
            self.promise = None;
        }
        self.write_soon(study, change.entry);
        if let Some(session) = &self.session {
            reload::note(session.as_ref(), &here(), study);
        }
    }

    fn write_soon(&mut self, study: &Study, entry: Entry) {
        let entry = self.unwritten.as_ref().map_or(entry, |earlier| earlier.entry.max(entry));
        self.unwritten = Some(Unwritten { study: study.clone(), entry, due: dom::now() + QUIET });
    }

    /// Says whether it has been quiet for long enough.
    pub fn write_if_due(&mut self, solves: &Solves) -> bool {
        let Some(unwritten) = &self.unwritten else { return false };
        let is_due = self.alarm.is_due(unwritten.due);
        if is_due {
            self.write(solves);
        }
        is_due
    }

    fn write(&mut self, solves: &Solves) {
        let Some(Unwritten { study, entry, .. }) = self.unwritten.take() else { return };
        self.awaits_result = solves.ending().is_none();
        let Some(history) = dom::window().history().ok().filter(|_| !self.is_frozen) else { return };
        let address = here();
        let base = address.split('#').next().unwrap_or("").split("%23").next().unwrap_or("");
        let url = format!("{base}#{}", fragment(&study, solves.current()));
        // A frame's entries would land in its host's history. A sandbox may refuse either call.
        let _ = if entry == Entry::Added && dom::parent().is_none() {
            history.push_state_with_url(&JsValue::NULL, "", Some(&url))
        } else {
            history.replace_state_with_url(&JsValue::NULL, "", Some(&url))
        };
    }

    /// When a solve ends: adds its fingerprint to the address, or compares it with the one that came in a link.
    pub fn hear_ending(&mut self, study: &Study, solves: &Solves) {
        if self.awaits_result {
            self.write_soon(study, Entry::Replaced);
        }
        let Some(solved) = solves.current() else { return };
        let Some((linked, fingerprint)) = self.promise.take() else { return };
        let is_same_problem = linked.model == study.model && linked.options == study.options;
        if let Some(difference) = fingerprint.difference(solved).filter(|_| is_same_problem) {
            notice::say(&format!("The result has changed: {difference}"));
        }
    }
}

/// A framed page tells its host what it shows, so it must not open the visitor's own draft unasked.
fn latest_draft(document: &Document) -> Option<Study> {
    document.drafts().list().into_iter().next().filter(|_| dom::parent().is_none()).map(|draft| draft.study)
}
