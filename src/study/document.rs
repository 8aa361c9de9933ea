//! The study: everything that a user chose. A link, a saved file and an example each hold one.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Options;

pub const MOST_VIEWS: usize = 4;
pub const MOST_GHOSTS: usize = 3;
pub const MOST_QUESTIONS: usize = 40;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Study {
    /// The model's text. Sliders rewrite it, so it holds their values too.
    pub model: String,
    /// Statements that the page adds to a model that lacks a span, a start or a value.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub assumed: Vec<String>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub title: String,
    /// The gallery's heading for it.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub topic: String,
    /// What to look for.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub note: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub questions: Vec<Question>,
    /// The step of a lesson that it began as: `NAME.STEP`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub lesson: String,
    pub options: Options,
    /// Empty leaves the choice to the page.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub views: Vec<View>,
    /// The texts of pinned models, drawn faintly for comparison.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ghosts: Vec<String>,
    /// Sliders that the user made logarithmic or linear, by label.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub log_sliders: BTreeMap<String, bool>,
    /// The sliders that a fit varies, by label.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub vary: Vec<String>,
}

/// An exercise, whose answer is a number.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Question {
    /// In Markdown.
    pub prompt: String,
    /// A query, such as `max y`. So the answer follows the sliders, and no link gives it away.
    pub answer: String,
    /// The share of the answer by which a right one may miss it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub within: Option<f64>,
}

impl Study {
    pub fn of_model(model: impl Into<String>) -> Self {
        Self { model: model.into(), ..Self::default() }
    }

    /// What is solved: the model, then what is assumed. Places in the model are the same in it.
    pub fn text(&self) -> String {
        self.assumed.iter().fold(self.model.clone(), |text, statement| text + "\n" + statement)
    }

    /// Reads a study from outside: a link, a file or a message.
    pub fn from_json(json: Value) -> Result<Self, serde_json::Error> {
        let mut study: Self = serde_json::from_str(&json.to_string())?;
        study.views.truncate(MOST_VIEWS);
        study.ghosts.truncate(MOST_GHOSTS);
        study.questions.truncate(MOST_QUESTIONS);
        study.assumed.retain(|statement| !statement.contains(['\n', '\r']));
        // A text area would do this unasked, and the spans of mistakes must match what it shows.
        study.model = study.model.replace("\r\n", "\n").replace('\r', "\n");
        Ok(study)
    }

    pub fn to_json(&self) -> Map<String, Value> {
        serde_json::to_string(self).and_then(|text| serde_json::from_str(&text)).unwrap_or_default()
    }
}

/// One panel: its kind, and settings that only that kind understands. A missing or ill-formed setting has its default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct View(Map<String, Value>);

impl View {
    pub fn of_kind(kind: &str) -> Self {
        let mut view = Self::default();
        view.set("kind", kind);
        view
    }

    /// A view of another kind, with only the settings that the views of a PDE share.
    pub fn turned_into(&self, kind: &str) -> Self {
        let mut view = Self::of_kind(kind);
        view.0.extend(["t", "probe"].iter().filter_map(|&key| Some((key.into(), self.0.get(key)?.clone()))));
        view
    }

    pub fn kind(&self) -> &str {
        self.text("kind").unwrap_or("time")
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        self.0.get(key)?.as_bool()
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.0.get(key)?.as_str()
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.0.get(key)?.as_f64()
    }

    pub fn names(&self, key: &str) -> Option<Vec<&str>> {
        Some(self.0.get(key)?.as_array()?.iter().filter_map(Value::as_str).collect())
    }

    pub fn pair(&self, key: &str) -> Option<[f64; 2]> {
        pair(self.0.get(key)?)
    }

    pub fn pairs(&self, key: &str) -> Vec<[f64; 2]> {
        self.0.get(key).and_then(Value::as_array).into_iter().flatten().filter_map(pair).collect()
    }

    pub(crate) fn read<T: serde::de::DeserializeOwned>(&self, key: &str) -> Option<T> {
        T::deserialize(self.0.get(key)?).ok()
    }

    pub fn has(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.0.insert(key.into(), value.into());
    }

    pub fn clear(&mut self, keys: &[&str]) {
        self.0.retain(|key, _| !keys.contains(&key.as_str()));
    }
}

fn pair(value: &Value) -> Option<[f64; 2]> {
    Some([value.get(0)?.as_f64()?, value.get(1)?.as_f64()?])
}
