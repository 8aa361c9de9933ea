//! The study in a file that the user opens. A file that holds none must not replace the open one.

use serde_json::Value;

use crate::inside::study::{Study, file, link};

/// Where a saved page holds its study, as a link's fragment. No character of that means anything to HTML.
const SLOT_START: &str = r#"<meta name="gwrm-study" content=""#;

/// `page` with `fragment` as its study. `None` if it is not this app's page.
pub fn fill_page(page: &str, fragment: &str) -> Option<String> {
    let (before, _, after) = split_page(page)?;
    Some(format!("{before}{SLOT_START}{fragment}\"{after}"))
}

fn split_page(page: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = page.split_once(SLOT_START)?;
    let (fragment, after) = rest.split_once('"')?;
    Some((before, fragment, after))
}

/// Reads a model, a saved page or an exported series.
///
/// An error is a sentence about the file `name`.
pub fn study_in(name: &str, text: &str) -> Result<Study, String> {
    let start = text.trim_start_matches('\u{feff}').trim_start();
    if start.starts_with('<') {
        let fragment = split_page(text).map(|(_, fragment, _)| fragment).filter(|fragment| !fragment.is_empty());
        let fragment = fragment.ok_or_else(|| format!("{name} is a page or a picture with no saved model in it."))?;
        return link::decode(fragment).map(|link| link.study).map_err(|_| format!("The model in {name} is damaged."));
    }
    if let Ok(json @ Value::Object(_)) = serde_json::from_str(start) {
        let study = json["model"].is_string().then(|| Study::from_json(json).ok()).flatten();
        return study.ok_or_else(|| format!("{name} holds data, and no model."));
    }
    let study = file::read(text).map_err(|error| format!("{name}: {error}"))?;
    let was_saved_here = text.lines().any(|line| line.starts_with("#: {"));
    if was_saved_here || study.model.contains('=') { Ok(study) } else { Err(format!("{name} holds no equation.")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAGE: &str = "<!doctype html>\n<meta name=\"gwrm-study\" content=\"\"><p>a = b</p>";

    #[test]
    fn all_that_the_page_saves_opens_again() {
        let study = Study { title: "\"Decay\"".into(), ..Study::of_model("x' = -x") };
        let saved_once = fill_page(PAGE, &link::encode(&Study::of_model("older"), None)).unwrap();
        let saved_twice = fill_page(&saved_once, &link::encode(&study, None)).unwrap();
        assert_eq!(study_in("a.html", &saved_twice), Ok(study.clone()));
        assert_eq!(study_in("a.gwrm", &file::write(&study)), Ok(study));
        assert_eq!(study_in("a.json", r#"{"model": "x' = -x", "pieces": []}"#), Ok(Study::of_model("x' = -x")));
        let unfinished = Study::of_model("x'");
        assert_eq!(study_in("a.gwrm", &file::write(&unfinished)), Ok(unfinished));
    }

    #[test]
    fn a_file_without_a_model_is_refused_by_name() {
        let files = [
            ("values.txt", "t,x\n0,1", "no equation"),
            ("empty.gwrm", "", "no equation"),
            ("gwrm-lab.html", PAGE, "no saved model"),
            ("plot.svg", "\u{feff}<svg width='1'/>", "no saved model"),
            ("cut.html", &fill_page(PAGE, "v1.abc").unwrap(), "damaged"),
            ("result.json", r#"{"message": "t = 1"}"#, "no model"),
        ];
        for (name, text, reason) in files {
            let refusal = study_in(name, text).unwrap_err();
            assert!(refusal.contains(name) && refusal.contains(reason), "{refusal}");
        }
    }
}
