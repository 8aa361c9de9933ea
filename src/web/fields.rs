//! Fields that each set one member of the study: the solver's options, the title and the note.

use serde_json::Value;
use web_sys::Event;

use super::app::App;
use super::dom::{self, El};
use crate::inside::model::edit::spell;
use crate::inside::study::Study;

pub fn bind() {
    dom::on(&dom::id("options"), "change", |app, event: Event| {
        if let Some(field) = dom::target(&event, "[name]") {
            app.set_option(&field);
        }
    });
    dom::on(&dom::id("captions"), "input", |app, _: Event| {
        let [title, note] = ["title", "note"].map(|name| dom::id("captions").find(&format!("[name={name}]")).value());
        app.edit("captions", |study| (study.title, study.note) = (title, note));
    });
}

/// The finite number in a field. If there is none, the field is marked.
pub fn read_number(field: &El) -> Option<f64> {
    // A phone's number pad has only the local decimal sign.
    let text = field.value().trim().replace('−', "-");
    let could_be_thousands =
        text.split_once(',').is_some_and(|(whole, rest)| rest.len() == 3 && whole.trim_start_matches('-') != "0");
    let number = text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite() && !could_be_thousands);
    field.state("aria-invalid", number.is_none());
    number
}

impl App {
    /// A field's name is its option's name in JSON, so a new option needs only its markup.
    fn set_option(&mut self, field: &El) {
        let (name, text) = (field.get("name"), field.value());
        let mut json = self.study.to_json();
        let Some(Value::Object(options)) = json.get_mut("options") else { return };
        options.remove(&name);
        let value = match read_number(field) {
            _ if text.trim().is_empty() => None,
            Some(number) if number.fract() == 0.0 && number.abs() < 1e9 => Some(Value::from(number as i64)),
            Some(number) => Some(number.into()),
            None => Some(text.as_str().into()),
        };
        options.extend(value.map(|value| (name.clone(), value)));
        match Study::from_json(json.into()) {
            Ok(changed) => {
                field.state("aria-invalid", false);
                self.edit(&name, |study| *study = changed);
            }
            Err(_) => {
                field.state("aria-invalid", true);
                self.notify(&format!("“{text}” is not a value that {name} can take. The setting is unchanged."));
            }
        }
    }

    pub fn show_fields(&self) {
        let Study { title, note, options, .. } = &self.study;
        let options =
            serde_json::to_string(options).and_then(|text| serde_json::from_str::<Value>(&text)).unwrap_or_default();
        for field in dom::id("options").all("[name]") {
            let value = &options[field.get("name")];
            field
                .set_value(&value.as_f64().map_or_else(|| value.as_str().unwrap_or("").into(), spell))
                .state("aria-invalid", false);
        }
        let dimensions = self.editor.model.as_ref().map_or(0, |model| model.space.len());
        dom::id("options").set("data-dimensions", &dimensions.to_string());
        dom::id("captions").find("[name=title]").set_value(title);
        dom::id("captions").find("[name=note]").set_value(note);
        dom::id("heading").class("untitled", title.is_empty() && note.is_empty());
        dom::id("title").text(if title.is_empty() { "Your model" } else { title });
        dom::id("note").text(note);
        dom::document().set_title(&if title.is_empty() { "GWRM Lab".into() } else { format!("{title} · GWRM Lab") });
    }
}
