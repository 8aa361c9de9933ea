//! A slider and a number box for each parameter, initial value and end of the span.

use super::fields::read_number;
use crate::inside::model::edit::spell;
use crate::inside::study::Study;
use crate::inside::study::labels::Labels;
use crate::inside::study::number::round;
use crate::inside::study::sliders::{Slider, Sliders, Track};
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::document::Document;
use crate::inside::web::state::reading::Reading;
use crate::inside::web::state::search::Search;

/// Past this many sliders there is a search box, which also finds those that have no row.
const MOST_UNSEARCHED: usize = 16;
const MOST_ROWS: usize = 48;
const DIGITS: usize = 6;

#[derive(Default)]
pub struct SliderRows {
    sliders: Sliders,
    /// Each row's label and track.
    tracks: Vec<(String, Track)>,
    /// The text that a slider wrote last. While the model is that, the ranges stay as they are.
    slid_to: Option<String>,
}

impl SliderRows {
    pub fn list(&self) -> &[Slider] {
        &self.sliders.list
    }

    pub fn has_row(&self, label: &str) -> bool {
        self.tracks.iter().any(|(known, _)| known == label)
    }

    /// Takes the value of a slider or a number box.
    pub fn read(&mut self, document: &mut Document, input: &El) {
        let (Some((label, track)), Some(number)) = (self.row_of(input), read_number(input)) else { return };
        let is_sliding = input.get("type") == "range";
        self.sliders.set(&label, if is_sliding { track.value(number) } else { number });
        self.slid_to = is_sliding.then(|| self.sliders.text.clone());
        document.edit(&label, |study| study.set_text(&self.sliders.text));
    }

    pub fn switch_scale(&self, document: &mut Document, button: &El) {
        if let Some((label, track)) = self.row_of(button) {
            document.edit("scale", |study| study.log_sliders.extend([(label, !track.scale.log)]));
        }
    }

    /// A box that is left with half a number goes back to the model's value.
    pub fn leave(&self, number: &El) {
        let Some((label, _)) = self.row_of(number) else { return };
        if let Some(slider) = self.slider(&label) {
            show_number(number, slider);
        }
    }

    fn row_of(&self, element: &El) -> Option<(String, Track)> {
        let label = element.closest(".slider")?.get("data-label");
        self.tracks.iter().find(|(known, _)| *known == label).cloned()
    }

    fn slider(&self, label: &str) -> Option<&Slider> {
        self.list().iter().find(|slider| slider.label == label)
    }

    pub fn show(&mut self, study: &Study, reading: &Reading, is_shown: impl Fn(&Slider) -> bool) {
        if let Some(problem) = &reading.problem {
            self.sliders = Sliders::of(&reading.text, &problem.model);
        } else if reading.is_blank() {
            self.sliders = Sliders::default();
        }
        let labels = Labels::of(&reading.text);
        if self.slid_to.take().as_ref() != Some(&reading.text) {
            let scaled = |slider: &Slider| {
                let log = study.log_sliders.get(&slider.label).copied();
                (slider.label.clone(), slider.track(log))
            };
            self.tracks =
                found(self.list().iter().filter(|slider| is_shown(slider)).collect(), &labels).map(scaled).collect();
        }
        // After a mistake in the text, the places of its numbers are no longer known.
        let is_lost = self.sliders.text != reading.text;
        let rows = dom::id("sliders").show(!self.tracks.is_empty()).repeat("slider", self.tracks.len());
        for (row, (label, track)) in rows.iter().zip(&self.tracks) {
            if let Some(slider) = self.slider(label) {
                show_row(row, slider, track, is_lost);
                row.find(".name").set("title", &labels.beside(label));
                row.class("assumed", study.assumed.iter().any(|statement| is_about(statement, label)));
            }
        }
    }
}

/// Those that the search box finds, as far as there are rows.
fn found<'a>(mut sliders: Vec<&'a Slider>, labels: &Labels) -> impl Iterator<Item = &'a Slider> + use<'a> {
    let finder = dom::id("slider-finder");
    let count = sliders.len();
    if count > MOST_UNSEARCHED {
        let search = Search::new(&finder.find("input").value());
        sliders.retain(|slider| search.finds(&[&labels.beside(&slider.label)]));
    } else {
        finder.find("input").set_value("");
    }
    let shown = sliders.len().min(MOST_ROWS);
    finder.show(count > MOST_UNSEARCHED).find("span").text(&format!("{shown} of {count}"));
    sliders.into_iter().take(shown)
}

/// Whether `t = 0..5` or `k = 1` gives the value of the slider `t end` or `k`.
fn is_about(statement: &str, label: &str) -> bool {
    statement.split(" =").next() == label.split(' ').next()
}

fn show_row(row: &El, slider: &Slider, track: &Track, is_lost: bool) {
    let scale = track.scale;
    let label = &slider.label;
    row.set("data-label", label).find(".name").text(label);
    row.find("button").set("aria-label", &format!("log scale for {label}")).state("aria-pressed", scale.log);

    let range = row.find("[type=range]");
    range.set("aria-label", label).set("aria-valuetext", &spell(slider.value)).flag("disabled", is_lost);
    range.set("title", &format!("{} to {}", spell(round(scale.low, DIGITS)), spell(round(scale.high, DIGITS))));
    range.set_range([0.0, track.steps()], track.position(slider.value));

    let number = row.find(".number");
    number.set("aria-label", &format!("Value of {label}")).flag("disabled", is_lost);
    let is_typed_in = number.has_focus() && read_number(&number).is_none_or(|typed| typed == slider.value);
    if !is_typed_in {
        show_number(&number, slider);
    }
}

fn show_number(number: &El, slider: &Slider) {
    number.set_value(&spell(round(slider.value, DIGITS))).state("aria-invalid", false);
}
