//! The open study, and the one way in which it changes.

use super::drafts::Drafts;
use super::history::History;
use crate::inside::model::{self, Fix};
use crate::inside::study::Study;

/// A longer text is taken for edited, and not for replaced, if these first lines hold one of the old ones.
const LINES_COMPARED: usize = 200;
/// A single line of fewer bytes can be worn down to nothing by one key.
const SHORTEST_EQUATION: usize = 4;

/// What a change does to the browser's history.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Entry {
    /// The study came from the address.
    Kept,
    Replaced,
    Added,
}

/// All that happened to the study since the page last looked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change {
    /// Whether it is another study altogether.
    pub is_opening: bool,
    pub entry: Entry,
}

pub struct Document {
    study: Study,
    history: History,
    drafts: Drafts,
    /// What was assumed last. Nothing is for a text with a mistake, but the sliders' values must outlast that.
    last_assumed: Vec<String>,
    /// Milliseconds since 1970.
    clock: fn() -> f64,
    change: Option<Change>,
    lacks_room: bool,
}

impl Document {
    pub fn new(drafts: Drafts, clock: fn() -> f64) -> Self {
        Self {
            study: Study::default(),
            history: History::default(),
            drafts,
            last_assumed: Vec::new(),
            clock,
            change: None,
            lacks_room: false,
        }
    }

    pub fn study(&self) -> &Study {
        &self.study
    }

    pub fn drafts(&self) -> &Drafts {
        &self.drafts
    }

    /// Whether the browser has ever had no room for a draft.
    pub fn lacks_room(&self) -> bool {
        self.lacks_room
    }

    pub fn take_change(&mut self) -> Option<Change> {
        self.change.take()
    }

    /// Turns to another study altogether.
    pub fn open(&mut self, study: Study, entry: Entry) {
        self.study = study;
        self.history = History::default();
        self.last_assumed.clear();
        self.drafts.resume(&self.study);
        self.change = Some(Change { is_opening: true, entry });
    }

    /// Opens a study that did not come from the address, so that Back returns to the present one.
    pub fn visit(&mut self, study: Study) {
        self.open(study, Entry::Added);
    }

    /// Changes the study. Edits from one `source` in quick succession are one step to undo, and one in the history.
    pub fn edit(&mut self, source: &str, change: impl FnOnce(&mut Study)) {
        let mut changed = self.study.clone();
        change(&mut changed);
        if changed != self.study {
            let before = std::mem::replace(&mut self.study, changed);
            let is_new_step = self.history.record(source, before, (self.clock)());
            self.edited(if is_new_step { Entry::Added } else { Entry::Replaced });
        }
    }

    /// Takes the model's text from the editor.
    pub fn type_text(&mut self, source: &str, text: String) {
        let is_replaced = is_replaced(&self.study.model, &text);
        self.drafts.begin(is_replaced);
        let assumed = self.assume(&text, is_replaced);
        self.edit(source, |study| {
            // The title and views of a model do not belong to another. But a lesson asks the reader to try a model of
            // their own in its views.
            if is_replaced && study.lesson.is_empty() {
                *study = Study { options: study.options.clone(), ghosts: study.ghosts.clone(), ..Study::default() };
            }
            study.model = text;
            study.assumed = assumed;
        });
    }

    /// Applies a fix that was made for [`Study::text`]. What it adds at the end goes before what is assumed.
    pub fn fix(&mut self, fix: &Fix) {
        let end = self.study.model.len();
        let mut fix = fix.clone();
        for edit in &mut fix.edits {
            edit.span = edit.span.start.min(end)..edit.span.end.min(end);
        }
        let model = fix.apply(&self.study.model);
        let assumed = self.assume(&model, false);
        self.rewrite("fix", |study| {
            study.model = model;
            study.assumed = assumed;
        });
    }

    /// What a new text lacks. A slider does not ask, since it may pass through a value that is a mistake.
    fn assume(&mut self, text: &str, is_replaced: bool) -> Vec<String> {
        if is_replaced {
            self.last_assumed.clear();
        } else if !self.study.assumed.is_empty() {
            self.last_assumed.clone_from(&self.study.assumed);
        }
        model::assumptions(text, &self.last_assumed)
    }

    /// Changes the text for the user. It stays the same model, whatever becomes of its lines.
    pub fn rewrite(&mut self, source: &str, change: impl FnOnce(&mut Study)) {
        self.drafts.begin(false);
        self.edit(source, change);
    }

    /// Changes the study as part of the last step to undo.
    pub fn amend(&mut self, change: impl FnOnce(&mut Study)) {
        change(&mut self.study);
        self.edited(Entry::Replaced);
    }

    pub fn undo(&mut self) {
        if self.history.undo(&mut self.study) {
            self.edited(Entry::Replaced);
        }
    }

    pub fn redo(&mut self) {
        if self.history.redo(&mut self.study) {
            self.edited(Entry::Replaced);
        }
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    /// While a pointer is held down, its edits are one step however long they take.
    pub fn set_pressed(&mut self, is_pressed: bool) {
        self.history.set_pressed(is_pressed);
    }

    /// The draft is written here and now, so that nothing that goes wrong later can lose the edit.
    fn edited(&mut self, entry: Entry) {
        let change = self.change.get_or_insert(Change { is_opening: false, entry });
        change.entry = change.entry.max(entry);
        self.lacks_room |= !self.drafts.keep(&self.study, (self.clock)() as u64);
    }
}

/// Whether `new` is another model than `old`, and not an edit of it.
fn is_replaced(old: &str, new: &str) -> bool {
    let lines: Vec<&str> = old.lines().filter(|line| !line.trim().is_empty()).collect();
    match lines[..] {
        [] => false,
        [line] => line.len() >= SHORTEST_EQUATION && (new.chars().count() <= 1 || shares_no_end(line, new)),
        _ => !new.lines().take(LINES_COMPARED).any(|line| lines.contains(&line)),
    }
}

/// One edit leaves a text its start or its end. Only a paste over all of it changes both.
fn shares_no_end(old: &str, new: &str) -> bool {
    let [old, new] = [old, new].map(str::trim);
    old.chars().next() != new.chars().next() && old.chars().last() != new.chars().last() && !new.contains(old)
}

#[cfg(test)]
mod tests {
    use super::super::store::memory::Memory;
    use super::*;

    const DECAY: &str = "x' = -x\nx(0) = 1\nt = 0..4";

    fn opened(study: Study) -> Document {
        let mut document = Document::new(Drafts::new(Some(Box::new(Memory::default()))), || 0.0);
        document.open(study, Entry::Kept);
        document.take_change();
        document
    }

    fn drafted(document: &Document) -> Vec<String> {
        let mut models: Vec<_> = document.drafts().list().into_iter().map(|draft| draft.study.model).collect();
        models.sort();
        models
    }

    #[test]
    fn typing_starts_a_draft_and_a_slider_does_not() {
        let mut document = opened(Study::of_model(DECAY));
        document.edit("t end", |study| study.model = DECAY.replace('4', "5"));
        assert!(drafted(&document).is_empty());
        document.type_text("typing", DECAY.replace('4', "6"));
        document.edit("t end", |study| study.model = DECAY.replace('4', "7"));
        assert_eq!(drafted(&document), [DECAY.replace('4', "7")]);
    }

    #[test]
    fn a_replaced_model_keeps_its_draft_and_takes_its_title_along() {
        for old in [DECAY, "y' = y - t^2"] {
            let mut document = opened(Study { title: "Old".into(), ..Study::of_model(old) });
            document.type_text("typing", format!("{old} "));
            assert_eq!(document.study().title, "Old");
            document.type_text("typing", "z".into());
            assert_eq!(document.study().title, "");
            assert_eq!(drafted(&document), [format!("{old} "), "z".into()]);
        }
    }

    #[test]
    fn a_paste_over_one_line_is_another_model() {
        assert!(is_replaced("y' = y - t^2", DECAY));
        for edited in ["2y' = y - t^2", "y' = y - t^3", "y' = y\n - t^2", "k = 1\ny' = y - t^2\nt = 0..1"] {
            assert!(!is_replaced("y' = y - t^2", edited), "{edited}");
        }
    }

    #[test]
    fn a_burst_of_edits_is_one_entry_and_one_step() {
        let mut document = opened(Study::of_model(DECAY));
        document.edit("title", |_| {});
        assert_eq!(document.take_change(), None);
        let mut entry_after = |title: &str| {
            document.edit("title", |study| study.title = title.into());
            document.take_change().unwrap().entry
        };
        assert_eq!([entry_after("a"), entry_after("ab")], [Entry::Added, Entry::Replaced]);
        document.undo();
        assert_eq!(*document.study(), Study::of_model(DECAY));
    }
}
