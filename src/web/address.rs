//! The address bar, which always holds the study.

use wasm_bindgen::JsValue;
use web_sys::Event;

use super::app::App;
use super::{dom, drafts};
use crate::inside::study::{Fingerprint, Study, gallery, link};

/// Milliseconds of quiet before the address is written. Browsers refuse a page that writes it too often.
const QUIET: i32 = 200;

#[derive(Default)]
pub struct Address {
    /// The result that the opened link promised, and the study that it is for.
    pub expected: Option<(Study, Fingerprint)>,
    /// Counts requests to write, so that only the last of a burst acts.
    requests: u32,
    is_unwritten: bool,
    starts_entry: bool,
    /// Whether the address is the app's own writing, and lacks only the fingerprint.
    awaits_result: bool,
}

pub fn bind() {
    dom::on(&dom::window(), "popstate", |app, _: Event| app.open_address());
}

pub fn here() -> String {
    dom::window().location().href().unwrap_or_default()
}

impl App {
    /// Opens what the address names; failing that, what a saved page holds, the last draft, or the first example.
    pub fn open_address(&mut self) {
        self.address = Address { requests: self.address.requests + 1, ..Address::default() };
        let (address, saved) = (here(), dom::root().find("meta[name=gwrm-study]").get("content"));
        let Some(fragment) = link::fragment(&address).or(Some(saved.as_str()).filter(|saved| !saved.is_empty())) else {
            let draft = drafts::list().into_iter().next().filter(|_| self.embed.is_none()).map(|(_, study)| study);
            self.open(draft.or_else(|| gallery::example(gallery::EXAMPLES[0].0)).unwrap_or_default());
            return self.keep_address(false);
        };
        match link::decode(fragment) {
            Ok(link) => {
                self.open(link.study.clone());
                self.address.expected = link.fingerprint.map(|fingerprint| (link.study, fingerprint));
            }
            Err(error) => {
                self.open(Study::default());
                if fragment != "blank" {
                    self.notify(&error.to_string());
                }
            }
        }
        self.show_full_lab_link();
    }

    /// The study as a link's fragment, with the fingerprint of its result if that is known.
    pub fn fragment(&self) -> String {
        link::encode(&self.study, self.current().map(Fingerprint::of).as_ref())
    }

    pub fn link(&self) -> String {
        link::url(&here(), &self.fragment())
    }

    pub fn keep_address(&mut self, is_new_step: bool) {
        self.address.is_unwritten = true;
        self.address.starts_entry |= is_new_step;
        self.address.requests += 1;
        let request = self.address.requests;
        dom::after(QUIET, move |app| {
            if app.address.requests == request {
                app.write_address();
            }
        });
    }

    pub fn write_address(&mut self) {
        if !std::mem::take(&mut self.address.is_unwritten) {
            return;
        }
        self.address.awaits_result = self.ending().is_none();
        self.show_share();
        self.show_full_lab_link();
        // A frame's entries would land in its host's history, and an embed should reload as its author made it.
        let Some(history) = dom::window().history().ok().filter(|_| self.embed.is_none()) else { return };
        let address = here();
        let base = address.split('#').next().unwrap_or("").split("%23").next().unwrap_or("");
        let url = format!("{base}#{}", self.fragment());
        // A sandbox may refuse either.
        let _ = match std::mem::take(&mut self.address.starts_entry) && !super::messages::is_framed() {
            true => history.push_state_with_url(&JsValue::NULL, "", Some(&url)),
            false => history.replace_state_with_url(&JsValue::NULL, "", Some(&url)),
        };
    }

    /// Runs when a solve ends.
    pub fn check_fingerprint(&mut self) {
        if self.address.awaits_result {
            self.keep_address(false);
        }
        let (Some((study, fingerprint)), Some(solved)) = (&self.address.expected, self.current()) else { return };
        let is_same_problem = (&study.model, &study.options) == (&self.study.model, &self.study.options);
        if let Some(difference) = fingerprint.difference(solved).filter(|_| is_same_problem) {
            self.notify(&format!("The result has changed: {difference}"));
        }
        self.address.expected = None;
    }
}
