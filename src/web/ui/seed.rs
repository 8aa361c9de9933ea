//! The button that draws a model's random values anew.

use crate::inside::model::edit::spell;
use crate::inside::model::seed::{DEFAULT_SEED, SEED, UNIFORM, draws};
use crate::inside::study::sliders::Sliders;
use crate::inside::web::browser::dom;
use crate::inside::web::state::document::Document;
use crate::inside::web::state::reading::Reading;

pub fn show(reading: &Reading) {
    // A seed that follows other names has no number to rewrite.
    let is_free = reading.problem.as_ref().is_some_and(|read| read.model.expressions.iter().all(|e| e.name != SEED));
    dom::id("reseed").show(is_free && reading.text.contains(UNIFORM) && !draws(&reading.text).is_empty());
}

/// Writes the next whole number as the seed, on a line of its own if the text has none.
pub fn advance(document: &mut Document, reading: &Reading) {
    let Some(problem) = &reading.problem else { return };
    match problem.model.parameters.iter().find(|parameter| parameter.name == SEED) {
        Some(seed) => {
            let mut sliders = Sliders::of(&reading.text, &problem.model);
            sliders.set(SEED, seed.value.floor() + 1.0);
            document.edit(SEED, |study| study.set_text(&sliders.text));
        }
        None => document.edit(SEED, |study| {
            study.model = format!("{}\n{SEED} = {}", study.model.trim_end(), spell(DEFAULT_SEED + 1.0));
        }),
    }
}
