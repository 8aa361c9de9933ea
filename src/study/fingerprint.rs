//! A few values of a result, which a link carries so that a later version can tell if it computes something else.

use serde_json::{Value, json};

use super::Solved;
use super::number::{round, typeset};

/// Places along the trusted part of the span. They are not round, so that they miss switches.
const PLACES: [f64; 2] = [0.371, 0.937];
const MOST_UNKNOWNS: usize = 3;
const DIGITS: usize = 9;
/// Two right answers may each be off by ten times the tolerance.
const SLACK: f64 = 20.0;

/// Rows of time, unknown, value, and the difference that matters.
#[derive(Clone, Debug, PartialEq)]
pub struct Fingerprint(Vec<[f64; 4]>);

impl Fingerprint {
    pub fn of(solved: &Solved) -> Self {
        let Some([start, end]) = solved.trusted() else { return Self(Vec::new()) };
        let times = PLACES.map(|place| start + round(place * (end - start), DIGITS));
        let spread: Vec<f64> = (0..=32).map(|index| start + (end - start) * f64::from(index) / 32.0).collect();
        let probed = probed(solved);
        let [values, mut spread] =
            [&times[..], &spread].map(|times| probed.as_ref().unwrap_or(solved).columns_at(times));
        if probed.is_some() {
            spread = solved.overview().ranges.iter().map(|range| range.to_vec()).collect();
        }
        let mut rows = Vec::new();
        for column in 0..solved.unknown_count().min(MOST_UNKNOWNS) {
            let size = spread[column].iter().chain(&values[column]).fold(0.0, |size, value| value.abs().max(size));
            let margin = round(size * (SLACK * solved.accuracy()).max(1e-7), 1);
            rows.extend(
                times.iter().zip(&values[column]).map(|(&t, &value)| [t, column as f64, round(value, DIGITS), margin]),
            );
        }
        rows.retain(|row| row.iter().all(|number| number.is_finite()));
        Self(rows)
    }

    /// In words, the first way in which `solved` differs materially.
    pub fn difference(&self, solved: &Solved) -> Option<String> {
        let probed = probed(solved);
        let solved = probed.as_ref().unwrap_or(solved);
        self.0.iter().find_map(|&[t, column, then, margin]| {
            let name = solved.names().get(column as usize)?;
            let now = if solved.covers(t) { solved.values_at(t)[column as usize] } else { f64::NAN };
            (now.is_nan() || (now - then).abs() > margin).then(|| {
                let [t, then, now] =
                    [(t, 4), (then, DIGITS), (now, DIGITS)].map(|(number, digits)| typeset(number, digits));
                format!("{name}({t}) was {then} when this link was made, and this version computes {now}.")
            })
        })
    }

    pub(super) fn to_json(&self) -> Value {
        json!(self.0)
    }

    pub(super) fn from_json(json: &Value) -> Option<Self> {
        let row = |row: &Value| row.as_array()?.iter().map(Value::as_f64).collect::<Option<Vec<_>>>()?.try_into().ok();
        json.as_array()?.iter().take(64).map(row).collect::<Option<_>>().map(Self)
    }
}

/// A PDE is compared at one place, which lies along its axes as the times do along its span.
fn probed(solved: &Solved) -> Option<Solved> {
    let [[left, right], [bottom, top]] = solved.domain();
    let place = [left + PLACES[0] * (right - left), top - PLACES[0] * (top - bottom)];
    (solved.dimensions() > 0).then(|| solved.at_place(place))
}
