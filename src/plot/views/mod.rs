//! The kinds of view. To add one, write its file and list it in `KINDS`, here or in `fields`.

mod branches;
mod camera;
mod chaos;
mod choice;
mod family;
mod fields;
mod levels;
mod orbit;
mod phase;
mod phase_line;
mod probes;
mod residuals;
mod slope;
mod spectral;
mod table;
#[cfg(test)]
mod tests;
mod time;
mod trajectories;
mod unsuited;

use super::axis::extent;
use super::figure::{Align, Entry, Mark, Pen};
use super::geometry::{Point, Rect};
use super::kind::Kind;
use super::theme::Ink;
use crate::inside::study::number::typeset;
use crate::inside::study::{Solved, View};

pub use chaos::Chaos;
pub use choice::{controls, defaults, finished, linked, of_study};
pub use fields::KINDS as FIELD_KINDS;
pub use levels::MODE;

/// Those for ODEs.
pub static KINDS: &[&dyn Kind] = &[
    &time::TimeSeries,
    &slope::SlopeField,
    &phase_line::PhaseLine,
    &phase::PhasePlane,
    &orbit::Orbit,
    &family::FamilyMap,
    &family::FamilyProfile,
    &table::Table,
    &branches::Branches,
    &residuals::Residuals,
    &Chaos::Section,
    &Chaos::Diagram,
    &probes::STEPS,
    &probes::EXPONENTS,
    &probes::MODES,
    &probes::INTERVALS,
    &probes::COEFFICIENTS,
    &probes::METHODS,
    &probes::PRECISION,
    &probes::SMOOTHING,
    &probes::ONE_INTERVAL,
    &probes::RESOLUTION,
    &probes::BASINS,
    &probes::SIR,
    &probes::SLICES,
    &probes::TRANSFORM,
    &spectral::Spectral::Band,
    &spectral::Spectral::Sensitivity,
    &spectral::Spectral::Response,
];

/// Those for boundary-value problems and eigenproblems. All others march from a start.
static SPANNING_KINDS: &[&dyn Kind] = &[
    &time::TimeSeries,
    &levels::Levels,
    &phase::PhasePlane,
    &orbit::Orbit,
    &family::FamilyMap,
    &family::FamilyProfile,
    &table::Table,
    &residuals::Residuals,
];

/// The kinds that suit the model. There is always one.
pub fn kinds(solved: &Solved) -> impl Iterator<Item = &'static dyn Kind> {
    let of_odes = if solved.is_spanning() { SPANNING_KINDS } else { KINDS };
    if solved.dimensions() == 0 { of_odes } else { FIELD_KINDS }.iter().copied().filter(|kind| kind.suits(solved))
}

/// The kind that draws `view`: the one it names, or the first that suits the model.
pub fn kind_of(view: &View, solved: &Solved) -> &'static dyn Kind {
    let named = kinds(solved).find(|kind| kind.name() == view.kind());
    let unsuited = || solved.is_spanning().then_some(&unsuited::Unsuited as &dyn Kind);
    named.or_else(unsuited).or_else(|| kinds(solved).next()).unwrap_or(KINDS[0])
}

/// The legend of a view that draws `columns` against each other.
fn coordinates(solved: &Solved, columns: &[usize]) -> Vec<Entry> {
    let entry = |&column: &usize| Entry {
        column,
        label: solved.names()[column].clone(),
        ink: Ink::Series(column),
        frame: 0,
        factor: 1.0,
    };
    columns.iter().map(entry).collect()
}

/// A sentence of a summary.
fn describe(name: &str, values: &[f64]) -> String {
    match extent(values.iter().copied()) {
        Some([low, high]) => {
            // So slight a step past zero is the solver's error.
            let end = |end: f64, other: f64| typeset(if (-1e-6..0.0).contains(&(end / other)) { 0.0 } else { end }, 3);
            format!(" {name} lies between {} and {}.", end(low, high), end(high, low))
        }
        None => format!(" {name} has no values here."),
    }
}

/// A curve on which time is not an axis, coloured by time instead. It fades past the end of trust.
fn path(track: &[(f64, Point)], has_gaps: bool, solved: &Solved, area: Rect) -> Vec<Mark> {
    const SHADES: f64 = 64.0;
    let Some([start, end]) = solved.reached() else { return Vec::new() };
    let progress = |t: f64| (t - start) / (end - start);
    let [first, last] = solved.trusted().unwrap_or([start, end]).map(progress);
    let pen = |t: f64| match progress(t) {
        progress if progress < first || progress > last => Pen { opacity: 0.35, ..Pen::guide(Ink::Muted) },
        progress => Pen { width: 1.75, ..Pen::curve(Ink::Shade((progress * SHADES).floor() / SHADES)) },
    };
    let note =
        || Mark::text([area.right - 6.0, area.bottom - 10.0], "too long to draw whole", Ink::Warning, Align::End);
    let mut previous = None;
    let stretch = |stretch: &[(f64, Point)]| {
        let points = previous.into_iter().chain(stretch.iter().map(|&(_, point)| point));
        previous = stretch.last().map(|&(_, point)| point);
        Mark::Lines(area.clip(points), pen(stretch[0].0))
    };
    track.chunk_by(|a, b| pen(a.0) == pen(b.0)).map(stretch).chain(has_gaps.then(note)).collect()
}
