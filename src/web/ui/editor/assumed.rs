//! What the page assumes for a model that lacks a span, a start or a value.

use super::area;
use crate::inside::plot::views::of_study;
use crate::inside::study::{Solved, Study};
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::document::Document;

/// The rest are counted.
const MOST_LISTED: usize = 12;

pub fn show(study: &Study) {
    let count = study.assumed.len();
    dom::id("assumed").show(count > 0);
    let buttons = dom::id("assumptions").repeat("assumption", count.min(MOST_LISTED));
    for (index, (button, statement)) in buttons.iter().zip(&study.assumed).enumerate() {
        button.set_value(&index.to_string()).set("aria-label", &format!("Write in {statement}"));
        button.find("code").text(statement);
    }
    dom::id("assumed-more").show(count > MOST_LISTED).text(&format!("and {} more", count.saturating_sub(MOST_LISTED)));
}

/// Writes the button's assumption into the text, or all of them.
pub fn write_in(document: &mut Document, solved: Option<&Solved>, button: &El) {
    // The views that were picked for a bare equation stay.
    let views = solved.map(|solved| of_study(document.study(), solved));
    document.rewrite("write in", |study| {
        study.write_in(button.index());
        study.views = views.unwrap_or_else(|| study.views.clone());
    });
    area::take_focus_from(button);
}
