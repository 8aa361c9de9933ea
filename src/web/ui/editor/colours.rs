//! The two copies of the text that lie under the see-through text area: one for colours, and one for the caret.

use super::LONGEST_COLOURED;
use super::remarks::Remarks;
use crate::inside::model::highlight::highlight;
use crate::inside::sorting::SharedSort;
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::brackets;

pub fn paint(text: &str, unknowns: &[String], remarks: &Remarks) {
    let is_plain = text.len() > LONGEST_COLOURED;
    dom::id("editor").class("plain", is_plain);
    let copy = dom::id("highlight");
    copy.clear();
    if is_plain {
        return;
    }
    let [mistakes, notes] = remarks.spans();
    // The runs are the same in both, and differ only in what is marked.
    let noted = highlight(text, unknowns, &notes).into_iter().map(|run| run.mistaken);
    let runs: Vec<_> = highlight(text, unknowns, &mistakes).into_iter().zip(noted).collect();
    let looks: Vec<_> = runs.iter().map(|(run, is_noted)| ((run.style, run.mistaken, *is_noted), run.text)).collect();
    for alike in looks.chunk_by(|a, b| a.0 == b.0) {
        let (style, is_mistaken, is_noted) = alike[0].0;
        let spelling: String = alike.iter().map(|(_, text)| *text).collect();
        let span = dom::create("span");
        span.set("class", style).class("mistake", is_mistaken).class("noted", is_noted && !is_mistaken);
        copy.add(span.text(&spelling));
    }
    // A closing line break has no height without something after it.
    copy.add_text("\n");
}

/// Marks the pair of brackets at the caret, and returns an empty element that stands where the caret does.
pub fn mark_caret(text: &str, caret: Option<usize>) -> Option<El> {
    let copy = dom::id("caret-marks");
    copy.clear();
    let caret = caret?;
    let mut spans: Vec<_> = brackets::pair_at(text, caret).into_iter().flatten().map(|at| at..at + 1).collect();
    spans.push(caret..caret);
    spans.order_by_key(|span| (span.start, span.end));
    let mut end = 0;
    for span in spans {
        let mark = dom::create(if span.is_empty() { "span" } else { "mark" });
        copy.add_text(text.get(end..span.start)?).add(mark.text(text.get(span.clone())?));
        end = span.end;
    }
    // The rest of a word decides where its start is wrapped.
    copy.add_text(&text[end..]);
    Some(copy.find("span"))
}
