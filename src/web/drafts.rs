//! What the user typed, kept in the browser. Each study gets a draft of its own, so opening another destroys none.

use web_sys::Storage;

use super::app::App;
use super::dom;
use crate::inside::study::Study;

/// Followed by the draft's id. The value is the time of the last edit, a space, and the study as JSON.
const PREFIX: &str = "gwrm-draft-";
const MOST_DRAFTS: usize = 40;

#[derive(Default)]
pub struct Drafts {
    /// Where the open study is kept. Only typing starts a draft: a slider moved in an example is not one.
    key: Option<String>,
    has_warned: bool,
}

/// `None` where the browser blocks it.
pub fn storage() -> Option<Storage> {
    dom::window().local_storage().ok()?
}

/// Each draft's key and study, the latest first.
pub fn list() -> Vec<(String, Study)> {
    let Some(storage) = storage() else { return Vec::new() };
    let read = |index| {
        let key = storage.key(index).ok()?.filter(|key| key.starts_with(PREFIX))?;
        let value = storage.get_item(&key).ok()??;
        let (time, json) = value.split_once(' ')?;
        Some((time.parse::<u64>().ok()?, key, Study::from_json(serde_json::from_str(json).ok()?).ok()?))
    };
    let mut drafts: Vec<(u64, String, Study)> = Vec::new();
    for draft in (0..storage.length().unwrap_or(0)).filter_map(read) {
        drafts.insert(drafts.partition_point(|later| later.0 > draft.0), draft);
    }
    drafts.into_iter().map(|(_, key, study)| (key, study)).collect()
}

impl Drafts {
    /// Makes sure that the open study has a draft: a new one if `afresh`.
    pub fn begin(&mut self, afresh: bool) {
        self.key.take_if(|_| afresh);
        self.key.get_or_insert_with(|| format!("{PREFIX}{}", js_sys::Date::now()));
    }

    /// Goes on with the draft that equals `study`, as after a reload, if there is one.
    pub fn resume(&mut self, study: &Study) {
        self.key = list().into_iter().find(|(_, draft)| draft == study).map(|(key, _)| key);
    }
}

impl App {
    pub fn keep_draft(&mut self) {
        let (Some(key), Some(storage), None) = (&self.drafts.key, storage(), &self.embed) else { return };
        if self.study.model.trim().is_empty() {
            return;
        }
        if storage.get_item(key).ok().flatten().is_none() {
            list().iter().skip(MOST_DRAFTS - 1).for_each(|(oldest, _)| _ = storage.remove_item(oldest));
        }
        let value = format!("{} {}", js_sys::Date::now(), serde_json::Value::from(self.study.to_json()));
        if storage.set_item(key, &value).is_err() && !std::mem::replace(&mut self.drafts.has_warned, true) {
            self.notify("The browser has no room to keep this draft. Use File, Save model, or keep the link.");
        }
    }
}
