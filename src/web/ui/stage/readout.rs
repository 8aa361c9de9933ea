//! The box of values at the cursor.

use super::panel::Panel;
use crate::inside::plot::{Ink, Mark};
use crate::inside::study::Solved;
use crate::inside::study::number::typeset;
use crate::inside::web::ui::theme;

const MOST_READINGS: usize = 8;
const DIGITS: usize = 6;
/// With the cursor past this share of the width, the box moves to the left.
const RIGHT_PART: f64 = 0.55;

pub struct Reading<'a> {
    /// The time, and for a PDE the place, by name.
    pub coordinates: &'a [(&'a str, f64)],
    /// Every quantity's value there.
    pub values: &'a [f64],
}

/// Lists the values that the panel shows, away from the cursor's `marks`.
pub fn show(panel: &Panel, solved: &Solved, reading: Option<Reading>, marks: &[Mark]) {
    let readout = panel.element.find(".readout");
    readout.show(reading.is_some());
    let Some(Reading { coordinates, values }) = reading else { return };
    let entries = panel.figure.legend.iter().take(MOST_READINGS);
    let entries = entries.map(|entry| (solved.names()[entry.column].as_str(), values[entry.column], entry.ink));
    let lines: Vec<_> = coordinates.iter().map(|&(name, value)| (name, value, Ink::Paper)).chain(entries).collect();
    for (row, (name, value, ink)) in readout.repeat("reading", lines.len()).iter().zip(lines) {
        row.css("--ink", &theme::current().css(ink)).find("span").text(name);
        row.find("b").text(&typeset(value, DIGITS));
    }
    let is_on_right = |mark: &Mark| matches!(mark, Mark::Dot { at, .. } if at[0] > panel.figure.size[0] * RIGHT_PART);
    readout.class("left", marks.iter().any(is_on_right));
}
