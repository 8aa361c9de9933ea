//! The solver's settings, and numbers as they are typed in a field.

use serde_json::Value;

use super::notice;
use crate::inside::model::edit::spell;
use crate::inside::study::Study;
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::document::Document;
use crate::inside::web::state::reading::Reading;

/// A whole number below this is stored as one, since options that count refuse `8.0`.
const LARGEST_COUNT: f64 = 1e9;

/// The finite number in a field. If there is none, the field is marked.
pub fn read_number(field: &El) -> Option<f64> {
    // A phone's keys may have only the local decimal sign.
    let text = field.value().trim().replace('−', "-");
    let could_be_thousands =
        text.split_once(',').is_some_and(|(whole, rest)| rest.len() == 3 && whole.trim_start_matches('-') != "0");
    let number = text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite() && !could_be_thousands);
    field.state("aria-invalid", number.is_none());
    number
}

/// A field's name is its option's name in JSON, so a new option needs only its markup.
pub fn set_option(document: &mut Document, field: &El) {
    let name = field.get("name");
    let text = field.value();
    let mut json = document.study().to_json();
    let Some(Value::Object(options)) = json.get_mut("options") else { return };
    options.remove(&name);
    let value = match read_number(field) {
        _ if is_checkbox(field) => Some(field.is_checked().into()),
        _ if text.trim().is_empty() => None,
        Some(number) if number.fract() == 0.0 && number.abs() < LARGEST_COUNT => Some(Value::from(number as i64)),
        Some(number) => Some(number.into()),
        None => Some(text.as_str().into()),
    };
    options.extend(value.map(|value| (name.clone(), value)));
    let changed = Study::from_json(json.into());
    field.state("aria-invalid", changed.is_err());
    match changed {
        Ok(changed) => document.edit(&name, |study| *study = changed),
        Err(_) => notice::say(&format!("“{text}” is not a value that {name} can take. The setting is unchanged.")),
    }
}

fn is_checkbox(field: &El) -> bool {
    field.get("type") == "checkbox"
}

pub fn show(study: &Study, reading: &Reading) {
    let options = serde_json::to_value(&study.options).unwrap_or_default();
    for field in dom::id("options").all("[name]") {
        let value = &options[field.get("name")];
        if is_checkbox(&field) {
            field.set_checked(*value == true);
            continue;
        }
        let text = value.as_f64().map_or_else(|| value.as_str().unwrap_or("").into(), spell);
        field.set_value(&text).state("aria-invalid", false);
    }
    let dimensions = reading.problem.as_ref().map_or(0, |problem| problem.model.space.len());
    dom::id("options").set("data-dimensions", &dimensions.to_string());
}
