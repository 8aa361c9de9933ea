//! Data that is dropped or pasted. It joins the open model as a table.

use web_sys::ClipboardEvent;

use super::{editor, notice};
use crate::inside::study::sheet::{self, Sheet};
use crate::inside::web::browser::dom;
use crate::inside::web::state::document::Document;

/// Adds a file's table as one step to undo, and says whether the file was data. `name` is empty for pasted cells.
pub fn add(document: &mut Document, name: &str, text: &str) -> bool {
    if !sheet::is_meant(name, text) {
        return false;
    }
    let added = Sheet::read(text).and_then(|sheet| Ok((sheet.added_to(&document.study().model, name)?, sheet.notes)));
    match added {
        Ok(((model, said), notes)) => {
            document.rewrite("table", |study| study.model = model);
            notice::say([said, notes.join(" ")].join(" ").trim_end());
        }
        Err(doubt) => {
            let source = if name.is_empty() { "The pasted cells" } else { name };
            notice::say(&format!("{source} could not be added as a table. {doubt} Your model is unchanged."));
        }
    }
    true
}

/// Cells are pasted as they are into a table, a matrix, or any other box than the model's.
pub fn paste(document: &mut Document, event: &ClipboardEvent) {
    let is_plain = match dom::target(event, "#text") {
        Some(_) => sheet::is_left_open(&editor::text_before_selection()),
        None => dom::target(event, "textarea, input:not([type=range]), dialog").is_some(),
    };
    let text = event.clipboard_data().and_then(|data| data.get_data("text/plain").ok()).unwrap_or_default();
    if !is_plain && !event.default_prevented() && add(document, "", &text) {
        event.prevent_default();
    }
}
