//! What a newcomer sees first: where to type, and three ways in.

use crate::inside::study::Study;
use crate::inside::web::browser::dom;
use crate::inside::web::state::document::Document;

pub fn show(is_shown: bool) {
    dom::id("welcome").show(is_shown);
}

/// An empty editor, ready for typing.
pub fn start_typing(document: &mut Document) {
    document.visit(Study::default());
    let _ = dom::id("text").focus();
}
