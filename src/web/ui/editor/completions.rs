//! The list of completions under the caret.

use super::area;
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::completion::{self, Offer};
use crate::inside::web::state::document::Document;

#[derive(Default)]
pub struct Completions {
    /// Where the last letter was typed. The list is open only while the caret stays there.
    typed_at: Option<usize>,
    offer: Option<Offer>,
    /// The row that the arrow keys are on. Until they are used, Enter still ends the line.
    chosen: Option<usize>,
}

impl Completions {
    pub fn open_at(&mut self, caret: Option<usize>) {
        self.typed_at = caret;
        self.chosen = None;
    }

    /// `mark` stands where the caret does.
    pub fn follow(&mut self, text: &str, caret: Option<usize>, mark: Option<&El>) {
        self.typed_at = self.typed_at.filter(|&at| Some(at) == caret);
        self.offer = self.typed_at.and_then(|at| completion::offer(text, at));
        self.show();
        if let Some(mark) = mark.filter(|_| self.offer.is_some()) {
            place_under(mark);
        }
    }

    /// Says whether the key was for the list.
    pub fn press(&mut self, document: &mut Document, key: &str) -> bool {
        let Some(count) = self.offer.as_ref().map(|offer| offer.choices.len()) else { return false };
        match (key, self.chosen) {
            ("ArrowDown", chosen) => self.chosen = Some(chosen.map_or(0, |row| (row + 1) % count)),
            ("ArrowUp", Some(row)) => self.chosen = Some((row + count - 1) % count),
            ("Enter", Some(row)) => self.accept(document, row),
            ("Tab", chosen) => self.accept(document, chosen.unwrap_or(0)),
            ("Escape", _) => *self = Self::default(),
            _ => return false,
        }
        self.show();
        true
    }

    pub fn accept(&mut self, document: &mut Document, row: usize) {
        let Some(offer) = std::mem::take(self).offer else { return };
        if let Some(choice) = offer.choices.get(row) {
            area::type_over(document, Some(offer.span), &choice.text);
        }
    }

    fn show(&self) {
        let choices = self.offer.as_ref().map_or(&[][..], |offer| &offer.choices);
        let rows = dom::id("completions").show(!choices.is_empty()).repeat("completion", choices.len());
        for (index, (row, choice)) in rows.iter().zip(choices).enumerate() {
            row.set("id", &row_id(index)).set_value(&index.to_string());
            row.state("aria-selected", index == self.chosen.unwrap_or(0));
            row.find("code").text(&choice.text);
            row.find("span").text(choice.sort);
        }
        match self.chosen.filter(|&row| row < choices.len()) {
            Some(row) => _ = dom::id("text").set("aria-activedescendant", &row_id(row)),
            None => _ = dom::id("text").flag("aria-activedescendant", false),
        }
        let hint = choices.first().map(|first| format!("Tab writes {}. Arrow down lists more.", first.text));
        dom::id("completion-hint").text(&hint.unwrap_or_default());
    }
}

fn row_id(row: usize) -> String {
    format!("completion-{row}")
}

fn place_under(mark: &El) {
    let list = dom::id("completions");
    let section = dom::id("model").get_bounding_client_rect();
    let caret = mark.get_bounding_client_rect();
    let room = section.width() - list.get_bounding_client_rect().width();
    let left = (caret.left() - section.left()).min(room).max(0.0);
    list.css("left", &format!("{left}px")).css("top", &format!("{}px", caret.bottom() - section.top()));
}
