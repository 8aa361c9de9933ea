//! A text that may hold Markdown. `www/loader.js` typesets it, with a module of its own.

use crate::inside::web::browser::dom::El;
use crate::inside::web::browser::host;

/// In bytes. A longer note is shown as it is written.
const LONGEST_NOTE: usize = 100_000;
/// A line that starts with a letter and has none of these is the same in Markdown.
const MARKS: [char; 9] = ['\n', '*', '_', '`', '$', '[', '<', '&', '\\'];

/// Fills `element`, unless it shows this text already.
pub fn show(element: &El, markdown: &str) {
    if element.get("data-source") == markdown {
        return;
    }
    element.set("data-source", markdown).clear().text(markdown);
    let is_plain = !markdown.contains(MARKS) && markdown.chars().next().is_none_or(char::is_alphabetic);
    if !is_plain && markdown.len() <= LONGEST_NOTE {
        host::typeset(element);
    }
}
