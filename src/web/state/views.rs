//! Edits of the study's views. A study that names none has those that suit its solution, until one is edited.

use super::document::Document;
use crate::inside::plot::views::{MODE, kinds, of_study};
use crate::inside::plot::{Kind, ZOOM_KEYS};
use crate::inside::study::request::sliders_of;
use crate::inside::study::{MOST_GHOSTS, Solved, View};

/// A document with the solution that its views show.
pub struct Views<'a> {
    pub document: &'a mut Document,
    pub solved: &'a Solved,
}

impl Views<'_> {
    pub fn list(&self) -> Vec<View> {
        of_study(self.document.study(), self.solved)
    }

    pub fn edit_all(&mut self, source: &str, change: impl FnOnce(&mut Vec<View>)) {
        let before = self.list();
        let mut views = before.clone();
        change(&mut views);
        // The mode belongs to the whole study, so that every view and every export shows the same one.
        let mode = views.iter().find_map(|view| view.number(MODE));
        views.iter_mut().for_each(|view| view.clear(&[MODE]));
        if let Some(mode) = mode {
            self.document.edit(source, |study| study.options.mode = Some(mode as usize));
        }
        if views != before {
            self.document.edit(source, |study| study.views = views);
        }
    }

    pub fn edit(&mut self, index: usize, source: &str, change: impl FnOnce(&mut View)) {
        self.edit_all(&format!("{source} {index}"), |views| views.get_mut(index).map_or((), change));
    }

    /// Sets the sliders that a view names, in one step to undo with what it changes in itself.
    pub fn pick(&mut self, index: usize, settings: impl FnOnce(&mut View) -> Vec<(String, f64)>) {
        let before = self.list();
        let mut views = before.clone();
        let Some(settings) = views.get_mut(index).map(settings).filter(|list| !list.is_empty()) else { return };
        let Some(mut sliders) = sliders_of(self.document.study()) else { return };
        settings.iter().for_each(|(label, value)| _ = sliders.set(label, *value));
        self.document.edit("pick", |study| {
            study.set_text(sliders.text);
            if views != before {
                study.views = views;
            }
        });
    }

    /// Adds a kind that is not on the stage yet, if there is one.
    pub fn add(&mut self) {
        let views = self.list();
        let is_shown = |kind: &&dyn Kind| views.iter().any(|view| view.kind() == kind.name());
        let Some(kind) = kinds(self.solved).min_by_key(is_shown) else { return };
        let added = views.first().cloned().unwrap_or_default().turned_into(kind.name());
        self.edit_all("add", |views| views.push(added));
    }

    pub fn close(&mut self, index: usize) {
        self.edit_all("close", |views| {
            if index < views.len() {
                views.remove(index);
            }
        });
    }

    pub fn reset_zoom(&mut self, index: usize) {
        self.edit(index, "fit", |view| view.clear(&ZOOM_KEYS));
    }

    /// Keeps the solution as a ghost. The oldest gives way.
    pub fn pin(&mut self) {
        let text = self.solved.text();
        self.document.edit("pin", |study| {
            study.ghosts.retain(|ghost| ghost != text);
            study.ghosts.push(text.into());
            study.ghosts.drain(..study.ghosts.len().saturating_sub(MOST_GHOSTS));
        });
    }
}
