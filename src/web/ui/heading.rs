//! The study's title and note, and their fields in the Share dialog.

use super::markup;
use crate::inside::study::Study;
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::document::Document;

fn field(name: &str) -> El {
    dom::id("captions").find(&format!("[name={name}]"))
}

pub fn edit(document: &mut Document) {
    document.edit("captions", |study| {
        study.title = field("title").value();
        study.note = field("note").value();
    });
}

pub fn show(Study { title, note, .. }: &Study) {
    field("title").set_value(title);
    field("note").set_value(note);
    dom::id("heading").class("untitled", title.is_empty() && note.is_empty());
    dom::id("title").text(if title.is_empty() { "Your model" } else { title });
    markup::show(&dom::id("note"), note);
    dom::document().set_title(&if title.is_empty() { "GWRM Lab".into() } else { format!("{title} · GWRM Lab") });
}
