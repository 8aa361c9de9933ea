//! The study as released, and the files, links and messages that hold one.

use std::collections::BTreeMap;

use serde::de::Error as _;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{Options, View, outgrown};
use crate::inside::study as inside;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Study {
    pub model: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub title: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub topic: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub note: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub lesson: String,
    pub options: Options,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub views: Vec<View>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ghosts: Vec<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub log_sliders: BTreeMap<String, bool>,
}

impl Study {
    pub fn of_model(model: impl Into<String>) -> Self {
        Self { model: model.into(), ..Self::default() }
    }

    pub fn from_json(json: Value) -> Result<Self, serde_json::Error> {
        Self::of(inside::Study::from_json(json)?)
    }

    pub fn to_json(&self) -> Map<String, Value> {
        self.clone().inside().to_json()
    }

    fn inside(self) -> inside::Study {
        let Self { model, title, topic, note, lesson, options, views, ghosts, log_sliders } = self;
        let options = options.inside();
        inside::Study { model, title, topic, note, lesson, options, views, ghosts, log_sliders, ..Default::default() }
    }

    /// What was assumed becomes part of the model. Other new members are left out, as unknown ones always were.
    fn of(study: inside::Study) -> Result<Self, serde_json::Error> {
        let model = study.text();
        let inside::Study { title, topic, note, lesson, options, views, ghosts, log_sliders, .. } = study;
        let options = Options::of(&options).ok_or_else(|| serde_json::Error::custom(outgrown("An option")))?;
        Ok(Self { model, title, topic, note, lesson, options, views, ghosts, log_sliders })
    }
}

type Entry = (&'static str, &'static str);

/// The entries of `all` that have the `names`. Later examples and lessons may need what these types cannot hold.
const fn named<const N: usize>(all: &[Entry], names: [&str; N]) -> [Entry; N] {
    let mut entries = [("", ""); N];
    let mut found = 0;
    let mut place = 0;
    while found < N {
        if all[place].0.as_bytes().eq_ignore_ascii_case(names[found].as_bytes()) {
            entries[found] = all[place];
            found += 1;
            place = 0;
        } else {
            place += 1;
        }
    }
    entries
}

pub mod file {
    pub use super::inside::file::FileError;
    use super::{Study, inside};

    pub fn read(text: &str) -> Result<Study, FileError> {
        Ok(Study::of(inside::file::read(text)?)?)
    }

    pub fn write(study: &Study) -> String {
        inside::file::write(&study.clone().inside())
    }
}

pub mod gallery {
    use super::{Study, inside, named};

    #[rustfmt::skip]
    pub const EXAMPLES: &[(&str, &str)] = &named(inside::gallery::EXAMPLES, [
        "lorenz84", "lorenz63", "rossler", "double-pendulum", "duffing", "pendulum", "resonance", "bouncing-ball",
        "projectile", "coupled-springs", "rlc", "van-der-pol", "chua", "robertson", "brusselator", "oregonator",
        "enzyme", "sir", "lockdown", "predator-prey", "competition", "fitzhugh-nagumo", "hodgkin-huxley", "bursting",
        "kepler", "arenstorf", "gyration", "magnetic-mirror", "blow-up", "forecast", "heat", "burgers", "forced-wave",
        "advection", "allen-cahn", "kdv", "kuramoto-sivashinsky", "gray-scott", "alfven-wave", "heat-plate",
        "membrane", "burgers-plane", "turing", "orszag-tang",
    ]);

    pub fn example(name: &str) -> Option<Study> {
        Study::of(inside::gallery::example(name)?).ok()
    }
}

pub mod lessons {
    use super::{Study, inside, named};

    pub const LESSONS: &[(&str, &str)] = &named(
        inside::lessons::LESSONS,
        ["how-it-works", "stiffness", "chaos", "modes", "smoothing", "sir", "burgers", "forecast"],
    );

    pub struct Lesson {
        pub title: &'static str,
        pub summary: &'static str,
        pub steps: Vec<Study>,
    }

    /// A step that runs `sgwrm` ran the default method, with the same orders.
    pub(super) fn in_papers_mode(mut step: inside::Study) -> inside::Study {
        if step.options.method == inside::Method::Sgwrm {
            step.options.method = inside::Method::Gwrm;
        }
        step
    }

    fn released(lesson: inside::lessons::Lesson) -> Option<Lesson> {
        let steps =
            lesson.steps.into_iter().map(|step| Study::of(in_papers_mode(step))).collect::<Result<_, _>>().ok()?;
        Some(Lesson { title: lesson.title, summary: lesson.summary, steps })
    }

    pub fn lesson(name: &str) -> Option<Lesson> {
        released(inside::lessons::lesson(name)?)
    }

    pub fn locate(place: &str) -> Option<(Lesson, usize)> {
        let (lesson, index) = inside::lessons::locate(place)?;
        Some((released(lesson)?, index))
    }

    pub fn step(place: &str) -> Option<Study> {
        Study::of(in_papers_mode(inside::lessons::step(place)?)).ok()
    }
}

pub mod link {
    pub use super::inside::link::{LinkError, fragment, url};
    use super::{Study, inside};
    use crate::released::study::Fingerprint;

    #[derive(Debug, PartialEq)]
    pub struct Link {
        pub study: Study,
        pub fingerprint: Option<Fingerprint>,
    }

    pub fn encode(study: &Study, fingerprint: Option<&Fingerprint>) -> String {
        inside::link::encode(&study.clone().inside(), fingerprint.map(|fingerprint| &fingerprint.0))
    }

    pub fn decode(link: &str) -> Result<Link, LinkError> {
        let is_lesson = link.contains("lesson=");
        let mut link = inside::link::decode(link)?;
        if is_lesson {
            link.study = super::lessons::in_papers_mode(link.study);
        }
        let study = Study::of(link.study).map_err(|_| LinkError::Newer(inside::link::VERSION))?;
        Ok(Link { study, fingerprint: link.fingerprint.map(Fingerprint) })
    }
}

pub mod request {
    use super::inside::report::Point;
    use super::inside::request as inside;
    use super::{Study, Value, outgrown};

    #[derive(Debug, PartialEq)]
    pub enum Request {
        Open(Study, Vec<Point>),
        Change(Study, Vec<Point>),
        GetState,
        Theme(String),
    }

    impl Request {
        pub fn read(message: &Value, open: &Study) -> Result<Self, String> {
            let released = |study| Study::of(study).map_err(|error| error.to_string());
            #[allow(unreachable_patterns, reason = "the inside's requests may grow")]
            match inside::Request::read(message, &open.clone().inside())? {
                inside::Request::Open(study, at) => Ok(Self::Open(released(study)?, at)),
                inside::Request::Change(study, at) => Ok(Self::Change(released(study)?, at)),
                inside::Request::GetState => Ok(Self::GetState),
                inside::Request::Theme(name) => Ok(Self::Theme(name)),
                _ => Err(outgrown("This message")),
            }
        }
    }

    pub fn absorb_set(mut study: Study) -> Study {
        let absorbed = inside::absorb_set(study.clone().inside());
        study.model = absorbed.model;
        study.options.set = absorbed.options.set;
        study
    }
}
