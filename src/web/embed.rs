//! The compact form, `?embed`. `www/compact.css` does most of it.

use web_sys::UrlSearchParams;

use super::actions::saved_theme;
use super::app::App;
use super::dom;
use crate::inside::study::Study;
use crate::inside::study::sliders::Slider;

pub struct Embed {
    /// The study as its author gave it.
    pub original: Study,
    /// The labels of the sliders to show. `None` shows the parameters.
    sliders: Option<Vec<String>>,
}

impl Embed {
    pub fn shows(&self, slider: &Slider) -> bool {
        self.sliders.as_ref().map_or(slider.is_parameter, |labels| labels.contains(&slider.label))
    }
}

pub fn start(app: &mut App) {
    let search = dom::window().location().search().unwrap_or_default();
    let Ok(query) = UrlSearchParams::new_with_str(search.split("%23").next().unwrap_or("")) else { return };
    if query.has("embed") {
        let sliders = query.get("sliders").map(|labels| labels.split(',').map(|label| label.trim().into()).collect());
        app.embed = Some(Embed { original: Study::default(), sliders });
        dom::root().set("data-show", &query.get("show").unwrap_or("plot,sliders".into()).replace(',', " "));
    }
    // Most course pages are light whatever the system says, and a dark box in one looks broken.
    let usual = if app.embed.is_some() { Some("light".into()) } else { saved_theme() };
    app.set_theme(&query.get("theme").or(usual).unwrap_or_default());
}

impl App {
    pub fn reset(&mut self) {
        if let Some(original) = self.embed.as_ref().map(|embed| embed.original.clone()) {
            self.cursor = Default::default();
            self.edit("reset", |study| *study = original);
            self.request_frame();
        }
    }

    pub fn show_full_lab_link(&self) {
        if self.embed.is_some() {
            dom::id("full-lab").set("href", &self.link());
        }
    }
}
