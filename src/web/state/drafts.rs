//! What the user typed, kept in the browser. Each study gets a draft of its own, so opening another destroys none.

use std::cmp::Reverse;

use super::store::Store;
use crate::inside::sorting::SharedSort;
use crate::inside::study::Study;

/// Followed by the draft's number. The value is the time of the last edit, a space, and the study as JSON.
const PREFIX: &str = "gwrm-draft-";
const MOST_DRAFTS: usize = 40;

pub struct Draft {
    pub key: String,
    pub study: Study,
    time: u64,
    stored: String,
}

/// Where the open study is kept.
enum Place {
    /// Only typing starts a draft: a slider moved in an example is not one.
    Nowhere,
    New,
    /// `stored` is what this tab last read or wrote there.
    At {
        key: String,
        stored: String,
    },
}

pub struct Drafts {
    /// `None` in an embed, and where the browser blocks storage.
    store: Option<Box<dyn Store>>,
    place: Place,
}

impl Drafts {
    pub fn new(store: Option<Box<dyn Store>>) -> Self {
        Self { store, place: Place::Nowhere }
    }

    /// The latest first.
    pub fn list(&self) -> Vec<Draft> {
        let Some(store) = &self.store else { return Vec::new() };
        let keys = store.keys().into_iter().filter(|key| key.starts_with(PREFIX));
        let mut drafts: Vec<Draft> = keys.filter_map(|key| read(store.as_ref(), key)).collect();
        drafts.order_by_key(|draft| Reverse(draft.time));
        drafts
    }

    /// Makes sure that the open study has a draft: a new one if `afresh`.
    pub fn begin(&mut self, afresh: bool) {
        if afresh || matches!(self.place, Place::Nowhere) {
            self.place = Place::New;
        }
    }

    /// Goes on with the draft that equals `study`, as after a reload, if there is one.
    pub fn resume(&mut self, study: &Study) {
        let equal = self.list().into_iter().find(|draft| draft.study == *study);
        self.place = equal.map_or(Place::Nowhere, |Draft { key, stored, .. }| Place::At { key, stored });
    }

    /// Writes the open study's draft, if it has one. False if the store has no room for it.
    pub fn keep(&mut self, study: &Study, now: u64) -> bool {
        let Some(store) = self.store.as_deref().filter(|_| !study.model.trim().is_empty()) else { return true };
        let key = match &self.place {
            Place::Nowhere => return true,
            Place::At { key, stored } if store.get(key).as_ref() == Some(stored) => key.clone(),
            // A draft that another tab has changed is now that tab's.
            Place::At { .. } | Place::New => self.make_room(store, now),
        };
        let stored = format!("{now} {}", serde_json::Value::from(study.to_json()));
        let is_kept = store.set(&key, &stored);
        if is_kept {
            self.place = Place::At { key, stored };
        }
        is_kept
    }

    /// Removes the oldest drafts, and returns a key that is free.
    fn make_room(&self, store: &dyn Store, now: u64) -> String {
        for oldest in self.list().iter().skip(MOST_DRAFTS - 1) {
            store.remove(&oldest.key);
        }
        let mut keys = (now..).map(|number| format!("{PREFIX}{number}"));
        keys.find(|key| store.get(key).is_none()).expect("the numbers do not end")
    }
}

fn read(store: &dyn Store, key: String) -> Option<Draft> {
    let stored = store.get(&key)?;
    let (time, json) = stored.split_once(' ')?;
    let time = time.parse().ok()?;
    let study = Study::from_json(serde_json::from_str(json).ok()?).ok()?;
    Some(Draft { key, study, time, stored })
}

#[cfg(test)]
mod tests {
    use super::super::store::memory::{Memory, ROOM};
    use super::*;

    fn tab(memory: &Memory) -> Drafts {
        Drafts::new(Some(Box::new(memory.clone())))
    }

    fn models(drafts: &Drafts) -> Vec<String> {
        drafts.list().into_iter().map(|draft| draft.study.model).collect()
    }

    #[test]
    fn two_tabs_on_one_draft_both_keep_their_edits() {
        let memory = Memory::default();
        let mut first = tab(&memory);
        first.begin(false);
        first.keep(&Study::of_model("shared"), 1);
        let mut second = tab(&memory);
        second.resume(&Study::of_model("shared"));

        for (round, now) in [("early", 1), ("late", 5)] {
            first.keep(&Study::of_model(format!("first, {round}")), now);
            second.keep(&Study::of_model(format!("second, {round}")), now + now / 5);
        }
        assert_eq!(models(&first), ["second, late", "first, late"]);
    }

    #[test]
    fn only_the_oldest_give_way() {
        let mut drafts = tab(&Memory::default());
        for number in 0..50 {
            drafts.begin(true);
            drafts.keep(&Study::of_model(number.to_string()), number);
        }
        assert_eq!(models(&drafts), (10..50).rev().map(|number| number.to_string()).collect::<Vec<_>>());
    }

    #[test]
    fn an_empty_text_or_a_full_store_leaves_the_draft_as_it_was() {
        let mut drafts = tab(&Memory::default());
        drafts.begin(false);
        assert!(drafts.keep(&Study::of_model("kept"), 1));
        assert!(drafts.keep(&Study::of_model(" \n"), 2));
        assert!(!drafts.keep(&Study::of_model("x".repeat(ROOM)), 3));
        assert_eq!(models(&drafts), ["kept"]);
        drafts.keep(&Study::of_model("short again"), 4);
        assert_eq!(models(&drafts), ["short again"]);
    }

    #[test]
    fn the_drafts_of_version_0_1_open_whole() {
        let kept: serde_json::Map<String, serde_json::Value> =
            serde_json::from_str(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/browser/drafts-0.1.json")))
                .unwrap();
        let memory = Memory::default();
        for (key, value) in &kept {
            memory.set(key, value.as_str().unwrap());
        }
        let drafts = tab(&memory).list();
        assert_eq!(drafts.len(), kept.keys().filter(|key| key.starts_with(PREFIX)).count());
        for draft in drafts {
            let then: serde_json::Value = serde_json::from_str(draft.stored.split_once(' ').unwrap().1).unwrap();
            assert_eq!(serde_json::Value::from(draft.study.to_json()), then);
        }
    }
}
