//! The points that were found, what can be said of them, and the JSON and CSV that scripts read.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::inside::sorting::SharedSort;
use crate::inside::study::number::typeset;
use crate::inside::study::report::{self, cell};
use crate::inside::study::{Outcome, Status};

/// Of a time or a slider's value in a sentence.
const DIGITS: usize = 4;
const PAST_THE_HORIZON: &str = "show only the kind of motion";

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Returns {
    /// Why there are no orbits.
    pub refusal: Option<Outcome>,
    /// Where the points were taken, as the end of a sentence.
    pub rule: String,
    pub variable: String,
    /// The slider that is swept.
    pub label: Option<String>,
    pub names: Vec<String>,
    pub orbits: Vec<Orbit>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Orbit {
    /// The value of the slider that is swept.
    pub at: Option<f64>,
    pub times: Vec<f64>,
    /// For each name, its value at each time.
    pub columns: Vec<Vec<f64>>,
    /// So many of the first points are within the tolerance.
    pub trusted: usize,
    /// The largest of any point, relative to each quantity's size.
    pub error: f64,
    /// Why the solution ended early.
    pub stop: Option<String>,
    /// Whether it has as many points as may be kept.
    pub is_cut_short: bool,
}

impl Orbit {
    fn is_trusted(&self) -> bool {
        self.trusted == self.times.len()
    }
}

impl Returns {
    pub fn refused(refusal: Outcome) -> Self {
        Self { refusal: Some(refusal), ..Self::default() }
    }

    /// The shares of one task, together.
    pub fn merged<'a>(shares: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut shares = shares.into_iter();
        let mut whole = shares.next().cloned().unwrap_or_default();
        whole.orbits.extend(shares.flat_map(|share| &share.orbits).cloned());
        whole.orbits.order_by(|a, b| a.at.unwrap_or_default().total_cmp(&b.at.unwrap_or_default()));
        whole
    }

    pub fn outcome(&self) -> Outcome {
        if let Some(refusal) = &self.refusal {
            return refusal.clone();
        }
        let status = if self.orbits.iter().any(|orbit| orbit.stop.is_some()) {
            Status::Stopped
        } else if self.orbits.iter().all(Orbit::is_trusted) {
            Status::Ok
        } else {
            Status::Inaccurate
        };
        let error_estimate = self.orbits.iter().map(|orbit| orbit.error).fold(0.0, f64::max);
        Outcome { status, message: self.findings().join(" "), error_estimate, ..Outcome::default() }
    }

    /// Sentences on what was found, and how far it holds.
    pub fn findings(&self) -> Vec<String> {
        let count: usize = self.orbits.iter().map(|orbit| orbit.times.len()).sum();
        let found = match count {
            0 => format!("No point was found {}.", self.rule),
            1 => format!("1 point, taken {}.", self.rule),
            _ => format!("{count} points, taken {}.", self.rule),
        };
        let longest = self.orbits.iter().find(|orbit| orbit.is_cut_short).map(|orbit| orbit.times.len());
        let limit = longest.map(|most| format!("No more than {most} points of an orbit are kept."));
        [Some(found), (count > 0).then(|| self.trust()), self.stops(), limit].into_iter().flatten().collect()
    }

    fn trust(&self) -> String {
        let doubted = self.orbits.iter().filter(|orbit| !orbit.is_trusted()).count();
        match &self.orbits[..] {
            _ if doubted == 0 => "All are within the tolerance.".into(),
            [only] if only.trusted == 0 => format!("All lie past the trusted horizon: they {PAST_THE_HORIZON}."),
            [only] => {
                let horizon = format!("{} = {}", self.variable, typeset(only.times[only.trusted - 1], DIGITS));
                format!("They are within the tolerance up to {horizon}. Those past that horizon {PAST_THE_HORIZON}.")
            }
            all => format!("In {doubted} of {} orbits, points past the trusted horizon {PAST_THE_HORIZON}.", all.len()),
        }
    }

    fn stops(&self) -> Option<String> {
        let mut stopped = self.orbits.iter().filter_map(|orbit| Some((orbit.at, orbit.stop.as_ref()?)));
        let (at, cause) = stopped.next()?;
        let Some((label, at)) = self.label.as_ref().zip(at) else { return Some(cause.clone()) };
        let [count, all] = [1 + stopped.count(), self.orbits.len()];
        Some(format!("{count} of {all} orbits ended early, the first for {label} = {}. {cause}", typeset(at, DIGITS)))
    }

    pub fn json(&self) -> Value {
        let orbit = |orbit: &Orbit| {
            let point = |(k, t): (usize, &f64)| {
                let values = self.names.iter().zip(&orbit.columns).map(|(name, own)| (name.clone(), own[k].into()));
                json!({"t": t, "values": Map::from_iter(values)})
            };
            let points: Value = orbit.times.iter().enumerate().map(point).collect();
            json!({"at": orbit.at, "trusted": orbit.trusted, "stop": orbit.stop, "points": points})
        };
        let mut result = report::verdict(&self.outcome());
        if self.refusal.is_none() {
            result["orbits"] = self.orbits.iter().map(orbit).collect();
        }
        result
    }

    /// A row for each point. Its last cell is 1 if it is within the tolerance.
    pub fn csv(&self) -> String {
        if self.refusal.is_some() {
            return String::new();
        }
        let names = self.label.iter().map(String::as_str).chain(["t"]).chain(self.names.iter().map(String::as_str));
        let mut csv: String = names.map(|name| cell(name) + ",").chain(["trusted\n".into()]).collect();
        for orbit in &self.orbits {
            for (k, &t) in orbit.times.iter().enumerate() {
                let values = orbit.at.into_iter().chain([t]).chain(orbit.columns.iter().map(|column| column[k]));
                csv.extend(values.map(|value| format!("{value:?},")));
                csv += if k < orbit.trusted { "1\n" } else { "0\n" };
            }
        }
        csv
    }
}
