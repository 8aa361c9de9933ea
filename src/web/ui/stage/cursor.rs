//! The time cursor that all views share, and the play button.

use super::panels::Panels;
use super::readout::{self, Reading};
use crate::inside::plot::{Point, time_axis};
use crate::inside::study::number::typeset;
use crate::inside::study::{Solved, Study};
use crate::inside::web::browser::{dom, wake};
use crate::inside::web::workers::Solves;

const STEPS: f64 = 1000.0;
/// Milliseconds to play the whole span.
const DURATION: f64 = 12_000.0;
/// A slower frame counts as this many milliseconds, so that play does not jump after a stall.
const LONGEST_FRAME: f64 = 100.0;
/// With reduced motion, play shows this many stills.
const STILLS: f64 = 12.0;

#[derive(Clone, Copy)]
struct Pointer {
    view: usize,
    at: Point,
    /// The time that it points to.
    time: Option<f64>,
}

#[derive(Default)]
pub struct Cursor {
    /// How far along the span the cursor is, from 0 to 1, once it has been used.
    place: Option<f64>,
    pointer: Option<Pointer>,
    /// While playing: when the last frame was.
    last_frame: Option<f64>,
}

impl Cursor {
    pub fn reset(&mut self) {
        *self = Self::default();
        wake::at_next_frame();
    }

    pub fn read_slider(&mut self) {
        self.reset();
        self.place = dom::id("cursor").value().parse().ok().map(|position: f64| position / STEPS);
    }

    pub fn play_or_pause(&mut self) {
        self.last_frame = self.last_frame.is_none().then(dom::now);
        self.place = Some(self.place.filter(|&place| place < 1.0).unwrap_or(0.0));
        wake::at_next_frame();
    }

    pub fn hover(&mut self, panels: &Panels, view: usize, at: Point) {
        let time = panels.list.get(view).and_then(|panel| panel.kind.time_at(&panel.figure, at));
        self.pointer = Some(Pointer { view, at, time });
        wake::at_next_frame();
    }

    pub fn end_hover(&mut self) {
        if self.pointer.take().is_some() {
            wake::at_next_frame();
        }
    }

    fn is_playing(&self) -> bool {
        self.last_frame.is_some()
    }

    /// Moves the cursor on if it plays, and returns the place to show.
    fn advance(&mut self) -> Option<f64> {
        let (Some(last), Some(old)) = (self.last_frame, self.place) else { return self.place };
        let new = (old + (dom::now() - last).min(LONGEST_FRAME) / DURATION).min(1.0);
        self.place = Some(new);
        self.last_frame = (new < 1.0).then(dom::now);
        wake::at_next_frame();
        let wants_stills = dom::matches_media("(prefers-reduced-motion: reduce)");
        Some(if wants_stills { (new * STILLS).floor() / STILLS } else { new })
    }

    /// Runs on every frame that is drawn.
    pub fn show(&mut self, panels: &mut Panels, study: &Study, solves: &Solves) {
        let place = self.advance();
        dom::id("play").state("aria-pressed", self.is_playing());
        let Some(solved) = solves.solved() else { return };
        let [start, end] = solved.span();
        let pointed = self.pointer.and_then(|pointer| pointer.time);
        let chosen = pointed.or(place.map(|place| time_at(place, panels, solved)));

        let Some(first) = panels.list.first().filter(|_| solved.dimensions() > 0) else {
            show_slider(solved, chosen.unwrap_or(start), place.unwrap_or(0.0));
            panels.move_to(chosen, study, solves);
            return self.mark_curves(panels, solved, &solves.ghosts(study.ghosts.len()), chosen);
        };
        // A field is always drawn at some time, and the cursor shows which.
        let mut view = first.view.clone();
        let resting = (view.time_shown(solved) - start) / (end - start);
        if let Some(t) = chosen {
            view.set("t", t);
        }
        let t = view.time_shown(solved);
        show_slider(solved, t, place.unwrap_or(resting));
        panels.move_to(chosen, study, solves);
        self.mark_probe(panels, solved, t, chosen.is_some() && !self.is_playing());
    }

    /// Marks the time `t` in every view of an ODE, and reads out the values there.
    fn mark_curves(&self, panels: &Panels, solved: &Solved, pins: &[&Solved], t: Option<f64>) {
        let sample = t.filter(|&t| solved.covers(t)).map(|t| (t, solved.values_at(t)));
        let hovered = self.pointer.filter(|pointer| pointer.time.is_some()).map(|pointer| pointer.view);
        for (index, panel) in panels.list.iter().enumerate() {
            let sample = sample.as_ref().filter(|(_, values)| !panel.figure.legend.is_empty() && panel.fits(values));
            let Some((t, values)) = sample else {
                panel.overlay(&[]);
                readout::show(panel, solved, None, &[]);
                continue;
            };
            let marks = panel.kind.cursor(&panel.view, &panel.figure, *t, values);
            panel.overlay(&marks);
            let reads_out = hovered.map_or(!self.is_playing(), |hovered| hovered == index);
            let coordinates = &[(solved.variable(), *t)];
            readout::show(panel, solved, reads_out.then_some(Reading { coordinates, values, pins }), &marks);
        }
    }

    /// Marks the probe in every view of a PDE, and reads out the values under the pointer, or else at the probe.
    fn mark_probe(&self, panels: &Panels, solved: &Solved, t: f64, reads_probe: bool) {
        let pointed = self.pointer.and_then(|pointer| panels.place_at(pointer.view, pointer.at, solved));
        let first_visible = panels.list.iter().position(|panel| !panel.figure.frames.is_empty());
        let reader = match self.pointer {
            Some(pointer) if pointed.is_some() || pointer.time.is_some() => Some(pointer.view),
            _ => first_visible.filter(|_| reads_probe),
        };
        for (index, panel) in panels.list.iter().enumerate() {
            let mut view = panel.view.clone();
            let place = pointed.filter(|_| reader == Some(index)).unwrap_or_else(|| panel.kind.probe(&view, solved));
            view.set("probe", place.to_vec());
            let values = &solved.fields(t, &place[..1], &place[1..]).concat();
            let marks = if panel.fits(values) { panel.kind.cursor(&view, &panel.figure, t, values) } else { vec![] };
            panel.overlay(&marks);
            let axes = solved.model().space.iter().map(|axis| axis.name.as_str()).zip(place);
            let coordinates = &[(solved.variable(), t)].into_iter().chain(axes).collect::<Vec<_>>();
            let reads_out = reader == Some(index) && !marks.is_empty();
            readout::show(panel, solved, reads_out.then_some(Reading { coordinates, values, pins: &[] }), &marks);
        }
    }
}

/// The time at a place along the span, which is logarithmic if a view's time axis is.
pub fn time_at(place: f64, panels: &Panels, solved: &Solved) -> f64 {
    let is_logarithmic = panels.list.iter().any(|panel| panel.view.is_on("log_x"));
    let [start, end] = solved.span();
    let t = time_axis(solved, is_logarithmic).value(if start < end { place } else { 1.0 - place });
    t.clamp(start.min(end), start.max(end))
}

fn show_slider(solved: &Solved, t: f64, place: f64) {
    let label = format!("{} = {}", solved.variable(), typeset(t, 4));
    dom::id("cursor").set("aria-valuetext", &label).set_range([0.0, STEPS], (place * STEPS).round());
    dom::id("cursor-time").text(&label);
    for control in ["play", "cursor", "cursor-time"] {
        dom::id(control).css("visibility", if solved.problem().is_steady() { "hidden" } else { "" });
    }
}
