//! A slider and a number box for each parameter, initial value and end of the span.

use web_sys::Event;

use super::app::App;
use super::dom::{self, El};
use super::fields::read_number;
use crate::inside::model::edit::spell;
use crate::inside::study::number::round;
use crate::inside::study::sliders::{Scale, Sliders};

/// The rest can be set in the text.
const MOST_ROWS: usize = 48;

#[derive(Default)]
pub struct SliderRows {
    pub sliders: Sliders,
    /// Each row's label and scale.
    scales: Vec<(String, Scale)>,
    /// Whether a slider is making the present edit. Its range must then stay as it is.
    is_sliding: bool,
}

pub fn bind() {
    dom::on(&dom::id("sliders"), "input", |app, event: Event| {
        let (Some(input), Some((label, scale))) =
            (dom::target(&event, "input"), app.row_of(dom::target(&event, "input")))
        else {
            return;
        };
        app.sliders.is_sliding = input.get("type") == "range";
        let number = read_number(&input);
        if let Some(value) = if app.sliders.is_sliding { number.map(|position| scale.value(position)) } else { number }
        {
            app.sliders.sliders.set(&label, value);
            let text = app.sliders.sliders.text.clone();
            app.edit(&label, |study| study.model = text);
        }
        app.sliders.is_sliding = false;
    });
    // A box that is left with half a number goes back to the model's value.
    dom::on(&dom::id("sliders"), "focusout", |_, _: Event| dom::after(0, App::fill_rows));
}

impl App {
    fn row_of(&self, element: Option<El>) -> Option<(String, Scale)> {
        let label = element?.closest(".slider")?.get("data-label");
        self.sliders.scales.iter().find(|(known, _)| *known == label).cloned()
    }

    pub fn switch_scale(&mut self, button: &El) {
        if let Some((label, scale)) = self.row_of(Some(button.clone())) {
            self.edit("scale", |study| study.log_sliders.extend([(label, !scale.log)]));
        }
    }

    pub fn show_sliders(&mut self) {
        let rows = &mut self.sliders;
        if let Some(model) = &self.editor.model {
            rows.sliders = Sliders::of(&self.study.model, model);
        } else if self.study.model.trim().is_empty() {
            rows.sliders = Sliders::default();
        }
        if !rows.is_sliding {
            let shown =
                rows.sliders.list.iter().filter(|slider| self.embed.as_ref().is_none_or(|embed| embed.shows(slider)));
            let scaled = shown
                .map(|slider| (slider.label.clone(), slider.scale(self.study.log_sliders.get(&slider.label).copied())));
            rows.scales = scaled.take(MOST_ROWS).collect();
        }
        self.fill_rows();
    }

    fn fill_rows(&mut self) {
        let SliderRows { sliders, scales, .. } = &self.sliders;
        // After a mistake in the text, the places of its numbers are no longer known.
        let is_lost = sliders.text != self.study.model;
        for (row, (label, scale)) in
            dom::id("sliders").show(!scales.is_empty()).repeat("slider", scales.len()).iter().zip(scales)
        {
            let Some(slider) = sliders.list.iter().find(|slider| slider.label == *label) else { continue };
            let (range, number) = (row.find("[type=range]"), row.find(".number"));
            let is_typed_in = number.has_focus() && read_number(&number).is_none_or(|typed| typed == slider.value);
            row.set("data-label", label).find(".name").text(label).set("title", label);
            range.set("aria-label", label).set("aria-valuetext", &spell(slider.value)).flag("disabled", is_lost);
            range.set("title", &format!("{} to {}", spell(round(scale.low, 6)), spell(round(scale.high, 6))));
            range.set_position(scale.position(slider.value), scale.steps());
            number.set("aria-label", &format!("Value of {label}")).flag("disabled", is_lost);
            if !is_typed_in {
                number.set_value(&spell(round(slider.value, 6))).state("aria-invalid", false);
            }
            row.find("button").set("aria-label", &format!("log scale for {label}")).state("aria-pressed", scale.log);
        }
    }
}
