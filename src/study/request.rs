//! The messages that a course page can send, checked and turned into studies.

use serde_json::{Value, json};

use super::bifurcations::Vary;
use super::report::Point;
use super::sliders::Sliders;
use super::{Job, Study, file};
use crate::inside::model;

const MOST_SAMPLES: usize = 100_000;

/// The points are where the reply is to sample the result.
#[derive(Debug, PartialEq)]
pub enum Request {
    Open(Study, Vec<Point>),
    /// The open study with other values.
    Change(Study, Vec<Point>),
    /// A bifurcation diagram, which changes nothing in the page.
    Branches(Box<Job>),
    GetState,
    Theme(String),
}

impl Request {
    /// The request in `message`, or what is wrong with it.
    pub fn read(message: &Value, open: &Study) -> Result<Self, String> {
        let at = points(&message["at"])?;
        let study = |json: Value| {
            Study::from_json(json).map_err(|error| format!("The study or its options cannot be read: {error}."))
        };
        let given = || file::open("", message["model"].as_str().ok_or("`model` must be a text.")?);
        let with_options = |base: &Study| {
            let mut fields = base.to_json();
            let options = Some(&message["options"]).filter(|options| !options.is_null());
            fields.extend(options.map(|options| ("options".into(), options.clone())));
            study(fields.into())
        };
        match message["type"].as_str() {
            Some("solve") => Ok(Self::Open(absorb_set(with_options(&given()?)?), at)),
            Some("branches") => {
                let study = if message["model"].is_null() { with_options(open) } else { with_options(&given()?) }?;
                let vary = Vary::read(&message["vary"])?;
                Ok(Self::Branches(Box::new(Job::Branches { text: study.text(), options: study.options, vary })))
            }
            Some("set-state") if message["state"]["model"].is_string() => {
                Ok(Self::Open(absorb_set(study(message["state"].clone())?), at))
            }
            Some("set-state") => Err("`state` must be a study, with its `model`.".into()),
            Some("set") => {
                let values = message["values"].as_object().ok_or("`values` must map names to numbers.")?;
                let mut sliders = sliders_of(open).ok_or("The open model has a mistake, so nothing can be set.")?;
                for (name, value) in values {
                    if !sliders
                        .set(name, value.as_f64().ok_or_else(|| format!("The value of `{name}` must be a number."))?)
                    {
                        return Err(format!("The model has no parameter `{name}`."));
                    }
                }
                let mut changed = open.clone();
                changed.set_text(sliders.text);
                Ok(Self::Change(changed, at))
            }
            Some("get-state") => Ok(Self::GetState),
            Some("theme") => Ok(Self::Theme(message["theme"].as_str().ok_or("`theme` must be a text.")?.into())),
            _ => {
                Err("`type` must be solve, set, branches, fit, section, orbits, get-state, set-state or theme.".into())
            }
        }
    }
}

pub fn points(at: &Value) -> Result<Vec<Point>, String> {
    let point = |point: &Value| {
        let coordinate = |name| if point[name].is_null() { Some(None) } else { point[name].as_f64().map(Some) };
        Some(Point { t: point["t"].as_f64()?, x: coordinate("x")?, y: coordinate("y")? })
    };
    let list = if at.is_null() { Some(&[][..]) } else { at.as_array().map(Vec::as_slice) };
    let points = list.filter(|list| list.len() <= MOST_SAMPLES).and_then(|list| list.iter().map(point).collect());
    points.ok_or_else(|| format!("`at` must be a list of at most {MOST_SAMPLES} points such as {}.", json!({"t": 1})))
}

pub fn sliders_of(study: &Study) -> Option<Sliders> {
    let text = study.text();
    Some(Sliders::of(&text, &model::read_problem(&text, &Default::default()).ok()?.model))
}

/// Moves the option `set` into the text, where the sliders can show it. An unknown name stays, for the solver to refuse.
pub fn absorb_set(mut study: Study) -> Study {
    if let Some(mut sliders) = Some(&study).filter(|study| !study.options.set.is_empty()).and_then(sliders_of) {
        study.options.set.retain(|name, value| !sliders.set(name, *value));
        study.set_text(sliders.text);
    }
    study
}

#[cfg(test)]
mod tests {
    use super::*;

    const DECAY: &str = "k = 1\nx' = -k x\nx(0) = 1\nt = 0..1";

    #[test]
    fn values_end_up_in_the_text() {
        let expected = Study::of_model(DECAY.replace("k = 1", "k = 2.5"));
        let solve = json!({"type": "solve", "model": DECAY, "options": {"set": {"k": 2.5}}, "at": [{"t": 1, "x": 2}]});
        assert_eq!(
            Request::read(&solve, &Study::default()),
            Ok(Request::Open(expected.clone(), vec![Point { t: 1.0, x: Some(2.0), y: None }]))
        );
        let set = json!({"type": "set", "values": {"k": 2.5}});
        assert_eq!(Request::read(&set, &Study::of_model(DECAY)), Ok(Request::Change(expected, Vec::new())));
    }

    #[test]
    fn malformed_requests_name_their_fault() {
        let faults = [
            (json!({"type": "solve", "model": 3}), "`model`"),
            (json!({"type": "solve", "model": DECAY, "options": {"tol": "fine"}}), "options"),
            (json!({"type": "set", "values": {"z": 1}}), "`z`"),
            (json!({"type": "set", "values": {"k": null}}), "`k`"),
            (json!({"type": "set", "values": {}, "at": [1]}), "`at`"),
            (json!({"type": "set-state", "state": {}}), "`state`"),
            (json!({}), "`type`"),
        ];
        for (message, fault) in faults {
            assert!(Request::read(&message, &Study::of_model(DECAY)).unwrap_err().contains(fault), "{message}");
        }
    }
}
