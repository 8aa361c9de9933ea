//! What the user must not miss. It stays until they dismiss it, or open another study.

use crate::inside::web::browser::dom;

pub fn say(text: &str) {
    dom::id("notice").show(true);
    dom::id("notice-text").text(text);
}

pub fn dismiss() {
    dom::id("notice").show(false);
}

/// Leaves any other notice that has taken the place of this one.
pub fn dismiss_if(text: &str) {
    if dom::id("notice-text").text_content().as_deref() == Some(text) {
        dismiss();
    }
}
