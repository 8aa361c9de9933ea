//! The time cursor that all views share, its read-out, and the play button.

use web_sys::Event;

use super::actions::theme;
use super::app::App;
use super::dom;
use super::panels::Panel;
use crate::inside::plot::{Ink, Mark, Point, time_axis};
use crate::inside::study::Solved;
use crate::inside::study::number::readable;

const STEPS: f64 = 1000.0;
/// Milliseconds to play the whole span.
const DURATION: f64 = 12_000.0;
/// With reduced motion, play shows this many stills.
const STILLS: f64 = 12.0;
const MOST_READINGS: usize = 8;

#[derive(Default)]
pub struct Cursor {
    /// How far along the span the cursor is, from 0 to 1, once it has been used.
    place: Option<f64>,
    /// The view under the pointer, and the time that it points to.
    pub hover: Option<(usize, f64)>,
    /// The view under the pointer, and where in it.
    pub pointer: Option<(usize, Point)>,
    /// The time that a PDE's views were last drawn for, if one was chosen.
    pub moment: Option<f64>,
    /// While playing: when the last frame was.
    last_frame: Option<f64>,
}

pub fn bind() {
    dom::on(&dom::id("cursor"), "input", |app, _: Event| {
        app.cursor = Cursor {
            place: dom::id("cursor").value().parse().ok().map(|position: f64| position / STEPS),
            moment: app.cursor.moment,
            ..Cursor::default()
        };
        app.request_frame();
    });
}

impl App {
    pub fn play_or_pause(&mut self) {
        let cursor = &mut self.cursor;
        cursor.last_frame = cursor.last_frame.is_none().then(dom::now);
        cursor.place = Some(cursor.place.filter(|&place| place < 1.0).unwrap_or(0.0));
        self.request_frame();
    }

    /// Runs on every frame that is drawn.
    pub fn show_cursor(&mut self) {
        let mut place = self.cursor.place;
        if let (Some(last), Some(old)) = (self.cursor.last_frame, place) {
            let new = (old + (dom::now() - last).min(100.0) / DURATION).min(1.0);
            (self.cursor.place, self.cursor.last_frame) = (Some(new), (new < 1.0).then(dom::now));
            place = Some(if dom::matches_media("(prefers-reduced-motion: reduce)") {
                (new * STILLS).floor() / STILLS
            } else {
                new
            });
            self.request_frame();
        }
        dom::id("play").state("aria-pressed", self.cursor.last_frame.is_some());
        let Some(solved) = &self.solves.solved else { return };

        let axis = time_axis(solved, self.panels.list.iter().any(|panel| panel.view.flag("log_x") == Some(true)));
        let [start, end] = solved.span();
        let time_at = |place: f64| {
            axis.value(if start < end { place } else { 1.0 - place }).clamp(start.min(end), start.max(end))
        };
        let chosen = self.cursor.hover.map(|(_, t)| t).or(place.map(time_at));
        // A field is always drawn at some time, and the cursor shows which.
        let moment = self.panels.list.first().filter(|_| solved.dimensions() > 0).map(|panel| {
            let mut view = panel.view.clone();
            let resting = view.moment(solved);
            place = place.or(Some((resting - start) / (end - start)));
            chosen.into_iter().for_each(|t| view.set("t", t));
            view.moment(solved)
        });
        let t = moment.or(chosen);
        let label = format!("{} = {}", solved.variable(), readable(t.unwrap_or(start), 4));
        dom::id("cursor").set("aria-valuetext", &label).set_position((place.unwrap_or(0.0) * STEPS).round(), STEPS);
        dom::id("cursor-time").text(&label);

        if let Some(t) = moment {
            self.follow_cursor(chosen);
            return self.show_probe(t, chosen.is_some() && self.cursor.last_frame.is_none());
        }

        let reading = t.filter(|&t| solved.covers(t)).map(|t| (t, solved.values_at(t)));
        for (index, panel) in self.panels.list.iter().enumerate() {
            // After a new solve, a figure can be a frame behind the values.
            let fits = |values: &[f64]| panel.figure.legend.iter().all(|entry| entry.column < values.len());
            let reading = reading.as_ref().filter(|(_, values)| !panel.figure.legend.is_empty() && fits(values));
            let marks = reading.map(|(t, values)| panel.kind.cursor(&panel.view, &panel.figure, *t, values));
            let marks = marks.unwrap_or_default();
            panel.overlay(&marks);
            let reads_out = self.cursor.hover.map_or(self.cursor.last_frame.is_none(), |(hovered, _)| hovered == index);
            let time = [(solved.variable(), t.unwrap_or(start))];
            read_out(panel, solved, reading.filter(|_| reads_out).map(|(_, values)| (&time[..], &values[..])), &marks);
        }
    }
}

/// Named coordinates, and every quantity's value there.
type Reading<'a> = (&'a [(&'a str, f64)], &'a [f64]);

/// Lists the values that the panel shows, away from the cursor's `marks`.
pub fn read_out(panel: &Panel, solved: &Solved, reading: Option<Reading>, marks: &[Mark]) {
    let readout = panel.element.find(".readout");
    readout.show(reading.is_some());
    let Some((coordinates, values)) = reading else { return };
    let entries = panel.figure.legend.iter().take(MOST_READINGS);
    let entries = entries.map(|entry| (solved.names()[entry.column].as_str(), values[entry.column], entry.ink));
    let lines: Vec<_> = coordinates.iter().map(|&(name, value)| (name, value, Ink::Paper)).chain(entries).collect();
    for (row, (name, value, ink)) in readout.repeat("reading", lines.len()).iter().zip(lines) {
        row.css("--ink", &theme().css(ink)).find("span").text(name);
        row.find("b").text(&readable(value, 6));
    }
    readout.class(
        "left",
        marks.iter().any(|mark| matches!(mark, Mark::Dot { at, .. } if at[0] > panel.figure.size[0] * 0.55)),
    );
}
