//! A study as a file: the model's text, then the rest as JSON on lines that start with `#:`.
//!
//! Those lines are comments to the parser, so every saved study is also a plain model.

use serde_json::{Map, Value};

use super::Study;
use super::imported::Imported;

const PREFIX: &str = "#:";

#[derive(Debug, thiserror::Error)]
#[error("The settings on the closing #: lines cannot be read: {0}.")]
pub struct FileError(#[from] serde_json::Error);

/// The study in a text that is either ours or another program's. `name` is the file's, and may be empty.
pub fn open(name: &str, text: &str) -> Result<Study, String> {
    match Imported::read(name, text, None) {
        Some(result) => result.map(|imported| imported.study).map_err(|refusal| refusal.to_string()),
        None => read(text).map_err(|error| error.to_string()),
    }
}

pub fn read(text: &str) -> Result<Study, FileError> {
    let mut model = text.trim_start_matches('\u{feff}').trim_end();
    let mut fields = Map::new();
    loop {
        let (before, last) = model.rsplit_once(['\n', '\r']).unwrap_or(("", model));
        let Some(json) = last.trim_start().strip_prefix(PREFIX).filter(|json| json.trim_start().starts_with('{'))
        else {
            break;
        };
        // Word processors turn spaces into non-breaking ones, which JSON does not know.
        let parse = serde_json::from_str::<Map<String, Value>>;
        fields.extend(parse(json).or_else(|_| serde_json::from_str(&json.replace('\u{a0}', " ")))?);
        model = before.trim_end();
    }
    fields.insert("model".into(), model.into());
    Ok(Study::from_json(fields.into())?)
}

pub fn write(study: &Study) -> String {
    let settings = study.to_json().into_iter().filter(|(key, _)| key != "model");
    let lines: String =
        settings.map(|field| format!("{PREFIX} {}\n", Value::Object(Map::from_iter([field])))).collect();
    // The lexer ends a comment at these, though JSON does not escape them.
    let lines = lines.replace('\u{85}', "\\u0085").replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029");
    format!("{}\n\n{lines}", study.model.trim_end())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inside::study::View;

    #[test]
    fn a_saved_study_reads_back_and_is_still_a_model() {
        let mut study = Study::of_model("x' = -x #: not settings\nx(0) = 1\nt = 0..1");
        study.title = "two\nlines\u{2028}</script>".into();
        study.views = vec![View::of_kind("table")];
        assert_eq!(read(&write(&study)).unwrap(), study);
        assert_eq!(read(&write(&study).replace('\n', "\r\n")).unwrap(), study);
        assert!(crate::inside::model::parse(&write(&study)).is_ok());
    }

    #[test]
    fn broken_settings_are_reported() {
        assert!(read("x' = 1\n#: {\"title\": ").unwrap_err().to_string().contains("#: lines"));
    }
}
