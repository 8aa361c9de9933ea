//! What stands under a diagram.

use super::drawing::letters;
use crate::inside::result::Stability;
use crate::inside::study::Status;
use crate::inside::study::bifurcations::Bifurcations;
use crate::inside::study::number::{typeset, typeset_within};

const PERIOD_DIGITS: usize = 5;

/// The list may be longer than its box. So a verdict other than `ok` comes first, and then the points at which a stable
/// branch ends.
pub fn findings(Bifurcations { outcome, diagram }: &Bifurcations, tol: f64) -> Vec<String> {
    let [low, high] = diagram.range;
    let mut lines: Vec<String> = Vec::new();
    let (hidden, felt): (Vec<_>, Vec<_>) =
        diagram.points.iter().partition(|point| point.sample.stability == Stability::Unstable);
    for point in felt.into_iter().chain(hidden) {
        let at = point.sample.at;
        let at = typeset_within(at, point.error.max(tol) * at.abs().max((high - low).min(1.0)));
        let period = point.period.map(|period| format!(", period {}", typeset(period, PERIOD_DIGITS)));
        let parameter = &diagram.parameter;
        let line =
            format!("{}: {} at {parameter} = {at}{}", letters(point.kind), point.title(), period.unwrap_or_default());
        // Symmetry makes twins.
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    let is_ok = outcome.status == Status::Ok;
    if is_ok && lines.is_empty() {
        lines.push("No bifurcation was found in this range.".into());
    }
    if !outcome.message.is_empty() {
        lines.insert(if is_ok { lines.len() } else { 0 }, outcome.message.replace('`', ""));
    }
    lines
}
