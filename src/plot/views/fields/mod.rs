//! The views of a PDE. They share two settings: `t`, which the time cursor overrides, and `probe`, a point in space.

pub(super) mod colouring;
mod complex;
mod disc;
mod flow;
mod map;
mod probe;
mod profile;
mod solid;
mod space_time;
mod spectrum;
mod surface;
mod table;
mod waterfall;
mod wheel;

use super::spectral::Spectral;
use crate::inside::model::Couplings;
use crate::inside::plot::{Align, Axis, Frame, Gesture, Ink, Kind, Mark, Point};
use crate::inside::study::number::typeset;
use crate::inside::study::{Solved, View};

pub static KINDS: &[&dyn Kind] = &[
    &map::Map,
    &disc::Disc,
    &profile::Profile { is_cut: false },
    &space_time::SpaceTime { shows_grid: false },
    &probe::Probe,
    &profile::Profile { is_cut: true },
    &complex::Complex,
    &waterfall::Waterfall,
    &surface::Surface,
    &flow::Flow,
    &space_time::SpaceTime { shows_grid: true },
    &spectrum::Spectrum,
    &table::Table,
    &super::probes::DIFFERENCES,
    &Spectral::Band,
    &Spectral::Sensitivity,
    &Spectral::Response,
];

impl View {
    /// The time shown, which the solution covers. A running solve shows its newest frame until a time is chosen.
    pub(crate) fn time_shown(&self, solved: &Solved) -> f64 {
        let [start, end] = solved.reached().unwrap_or([solved.span()[0]; 2]);
        let unasked = || if solved.outcome().is_some() { solved.overview().telling_time } else { end };
        self.number("t").unwrap_or_else(unasked).clamp(start.min(end), start.max(end))
    }

    /// The probe's place, which is in the domain.
    pub(crate) fn probe_place(&self, solved: &Solved) -> Point {
        let domain = solved.domain();
        let inside = |place: Point| [0, 1].map(|axis| place[axis].max(domain[axis][0]).min(domain[axis][1]));
        self.pair("probe").map_or_else(|| solved.default_probe(), inside)
    }

    /// The quantities that `show` names, or else the fields without their rates.
    fn quantities(&self, solved: &Solved) -> Vec<usize> {
        let mut columns = self.columns(solved, 0..solved.unknown_count());
        if !self.names("show").unwrap_or_default().iter().any(|name| solved.column(name).is_some()) {
            let named = solved.unknown_count() - solved.problem().couplings().map_or(0, Couplings::measured);
            columns.retain(|&column| column < named && solved.model().unknowns[column].derivative == 0);
        }
        columns
    }

    /// For a view that shows one quantity.
    fn quantity(&self, solved: &Solved) -> usize {
        self.quantities(solved).first().copied().unwrap_or(0)
    }

    /// An axis of space, as far as the setting `key` has zoomed it.
    fn space_axis(&self, key: &str, solved: &Solved, axis: usize) -> Axis {
        let whole = || Axis::new(solved.domain()[axis], false);
        self.zoomed_axis(key, false).unwrap_or_else(whole).titled(&solved.model().space[axis].name)
    }

    fn move_both_axes(&mut self, frames: &[Frame], gesture: Gesture) {
        for (frame, direction) in frames.iter().flat_map(|frame| [(frame, 0), (frame, 1)]) {
            self.move_axis(frame, direction, gesture);
        }
    }
}

/// The coordinate on `drawn` at a `fraction` of it, rounded to about a pixel. `None` outside the frame or the domain.
fn pointed(solved: &Solved, axis: usize, drawn: &Axis, fraction: f64) -> Option<f64> {
    let ([low, high], [from, to], value) = (solved.domain()[axis], drawn.range(), drawn.value(fraction));
    let is_inside = (0.0..=1.0).contains(&fraction) && (low..=high).contains(&value);
    is_inside.then(|| solved.snapped(axis, value, 0.005 * (to - from) / (high - low)))
}

/// Why the values at time `t` are not promised, if they are not.
fn caveat(solved: &Solved, t: f64) -> Option<&'static str> {
    let [start, end] = solved.span();
    let layer = solved.outcome()?.initial_layer.filter(|&layer| (t - start).abs() < layer && t != start);
    let doubt = solved.doubt().filter(|&(from, _)| (t - from) / (end - start) > 0.0);
    doubt.map(|(_, reason)| reason).or(layer.map(|_| "initial layer"))
}

fn time_in_words(solved: &Solved, t: f64) -> String {
    let caveat = caveat(solved, t).map(|caveat| format!(" ({caveat})")).unwrap_or_default();
    if solved.problem().is_steady() {
        return format!("steady{caveat}");
    }
    format!("{} = {}{caveat}", solved.variable(), typeset(t, 4))
}

/// Text over a frame's right corner. It warns if the values at `t` are not promised.
fn stamp(frame: &Frame, text: &str, solved: &Solved, t: f64) -> Mark {
    let ink = if caveat(solved, t).is_some() { Ink::Warning } else { Ink::Muted };
    Mark::text([frame.area.right, frame.area.top - 10.0], text, ink, Align::End)
}
