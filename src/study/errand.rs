//! The commands beside `solve` that a message or the npm package can ask for, each of which gives JSON.

use serde::Deserialize;
use serde_json::Value;

use super::{Outcome, Study, chaos, fit};

/// Whether a request of this `type` is for a section or an orbit diagram.
pub fn is_chaos(request: &Value) -> bool {
    request["type"] == "section" || request["type"] == "orbits"
}

pub fn chaos_task(study: &Study, request: &Value) -> Result<chaos::Task, Box<Outcome>> {
    let asked = chaos::Request::deserialize(request);
    let asked = asked.map_err(|error| Outcome::invalid(format!("The request cannot be read: {error}.")))?;
    asked.task(study.text(), study.options.clone(), request["type"] == "orbits")
}

/// Writes the request's `vary` and `data` into the study.
pub fn fit_task(study: &mut Study, request: &Value) -> Result<fit::Task, String> {
    if !request["vary"].is_null() {
        study.vary = Vec::deserialize(&request["vary"]).map_err(|_| "`vary` must be a list of names.")?;
    }
    match &request["data"] {
        Value::Null => Ok(fit::Task::of(study)),
        Value::String(csv) => fit::Task::with_data(study, csv),
        _ => Err("`data` must be the text of a CSV file.".into()),
    }
}
