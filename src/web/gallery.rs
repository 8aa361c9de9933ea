//! The dialog of examples and drafts.

use super::app::App;
use super::{dom, drafts, host};
use crate::inside::study::gallery::{EXAMPLES, example};

impl App {
    pub fn show_gallery(&self) {
        for (card, (name, _)) in dom::id("cards").repeat("card", EXAMPLES.len()).iter().zip(EXAMPLES) {
            let study = example(name).unwrap_or_default();
            card.set_value(name).find("img").set("src", &host::picture(name));
            for (part, text) in [("small", &study.topic), ("b", &study.title), ("span", &study.note)] {
                card.find(part).text(text);
            }
        }
        let drafts = drafts::list();
        dom::id("drafts").show(!drafts.is_empty());
        for (button, (key, study)) in dom::id("draft-list").repeat("draft", drafts.len()).iter().zip(&drafts) {
            let equation = study.model.lines().find(|line| line.contains('\'')).or(study.model.lines().next());
            let label: String = equation.unwrap_or("").chars().take(40).collect();
            button.set_value(key).set("title", &study.model.chars().take(400).collect::<String>()).text(&label);
        }
        dom::id("gallery").open_dialog();
    }

    pub fn open_example(&mut self, name: &str) {
        dom::id("gallery").close_dialog();
        self.visit(example(name).unwrap_or_default());
    }

    pub fn open_draft(&mut self, key: &str) {
        dom::id("gallery").close_dialog();
        if let Some((_, study)) = drafts::list().into_iter().find(|(known, _)| known == key) {
            self.visit(study);
        }
    }
}
