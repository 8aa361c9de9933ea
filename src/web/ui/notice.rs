//! What the user must not miss. It stays until they dismiss it, or open another study.

use crate::inside::web::browser::dom;

pub fn say(text: &str) {
    dom::id("notice").show(true);
    dom::id("notice-text").text(text);
}

pub fn dismiss() {
    dom::id("notice").show(false);
}
