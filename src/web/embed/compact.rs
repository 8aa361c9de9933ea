//! The compact form, `?embed`. `www/loader.js` turns it on, and `www/compact.css` does most of it.

use serde_json::json;
use web_sys::UrlSearchParams;

use super::parent;
use crate::inside::study::sliders::Slider;
use crate::inside::study::{Solved, Study};
use crate::inside::web::browser::dom;
use crate::inside::web::state::document::Document;
use crate::inside::web::ui::address;

const USUAL_PARTS: &str = "plot,sliders";

/// The value of a parameter in the address.
pub fn query(name: &str) -> Option<String> {
    let search = dom::window().location().search().ok()?;
    // A snippet that was pasted where HTML is not read keeps its `&amp;`.
    let search = search.split("%23").next()?.replace("&amp;", "&");
    UrlSearchParams::new_with_str(&search).ok()?.get(name)
}

pub struct Compact {
    /// The study as its author gave it.
    original: Study,
    /// The labels of the sliders to show. `None` shows the parameters.
    sliders: Option<Vec<String>>,
    /// What the parent was told last.
    height: f64,
}

impl Compact {
    /// `None` in the full lab.
    pub fn start() -> Option<Self> {
        if !dom::root().class_list().contains("embed") {
            return None;
        }
        dom::root().set("data-show", &query("show").unwrap_or(USUAL_PARTS.into()).replace(',', " "));
        let sliders = query("sliders").map(|labels| labels.split(',').map(|label| label.trim().into()).collect());
        Some(Self { original: Study::default(), sliders, height: 0.0 })
    }

    pub fn shows(&self, slider: &Slider) -> bool {
        self.sliders.as_ref().map_or(slider.is_parameter, |labels| labels.contains(&slider.label))
    }

    pub fn opened(&mut self, study: &Study) {
        self.original = study.clone();
        self.show_link(study, None);
    }

    pub fn reset(&self, document: &mut Document) {
        document.edit("reset", |study| study.clone_from(&self.original));
    }

    pub fn show_link(&self, study: &Study, solved: Option<&Solved>) {
        dom::id("full-lab").set("href", &address::link(study, solved));
    }

    pub fn tell_height(&mut self) {
        // The height that it wants, and not the one that a low frame has squeezed it to.
        dom::root().class("measuring", true);
        let height = dom::body().get_bounding_client_rect().height().ceil();
        dom::root().class("measuring", false);
        if std::mem::replace(&mut self.height, height) != height {
            parent::announce(json!({"type": "resize", "height": height}));
            parent::announce(json!({"subject": "lti.frameResize", "height": height}));
        }
    }
}
