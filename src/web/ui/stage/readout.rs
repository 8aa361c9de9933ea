//! The box of values at the cursor.

use super::panel::Panel;
use crate::inside::plot::{Ink, Mark};
use crate::inside::study::number::typeset;
use crate::inside::study::{Solved, pins};
use crate::inside::web::ui::theme;

const MOST_READINGS: usize = 8;
/// With those of the pins.
const MOST_LINES: usize = 13;
const DIGITS: usize = 6;
/// With the cursor past this share of the width, the box moves to the left.
const RIGHT_PART: f64 = 0.55;

pub struct Reading<'a> {
    /// The time, and for a PDE the place, by name.
    pub coordinates: &'a [(&'a str, f64)],
    /// Every quantity's value there.
    pub values: &'a [f64],
    /// The solutions of an ODE that are read beside it.
    pub pins: &'a [&'a Solved],
}

struct Line {
    name: String,
    value: f64,
    ink: Ink,
    is_pin: bool,
}

/// Lists the values that the panel shows, away from the cursor's `marks`.
pub fn show(panel: &Panel, solved: &Solved, reading: Option<Reading>, marks: &[Mark]) {
    let readout = panel.element.find(".readout");
    readout.show(reading.is_some());
    let Some(Reading { coordinates, values, pins }) = reading else { return };
    let line = |name: &str, value, ink| Line { name: name.into(), value, ink, is_pin: false };
    let mut lines: Vec<Line> = coordinates.iter().map(|&(name, value)| line(name, value, Ink::Paper)).collect();
    for entry in panel.figure.legend.iter().take(MOST_READINGS.min(MOST_LINES / (1 + pins.len()))) {
        lines.push(line(&solved.names()[entry.column], values[entry.column], entry.ink));
        let pinned = pins::readings(solved, pins, entry.column, coordinates[0].1);
        lines.extend(pinned.into_iter().map(|(name, value)| Line { name, value, ink: entry.ink, is_pin: true }));
    }
    for (row, line) in readout.repeat("reading", lines.len()).iter().zip(lines) {
        row.class("pin", line.is_pin).css("--ink", &theme::current().css(line.ink));
        row.find("span").text(&line.name);
        row.find("b").text(&typeset(line.value, DIGITS));
    }
    let is_on_right = |mark: &Mark| matches!(mark, Mark::Dot { at, .. } if at[0] > panel.figure.size[0] * RIGHT_PART);
    readout.class("left", marks.iter().any(is_on_right));
}
