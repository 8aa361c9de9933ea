//! What a probe found, as data to draw: curves in panes over one axis, or a table.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Chart {
    /// The horizontal axis, then the vertical one of each pane.
    pub scales: Vec<Scale>,
    pub series: Vec<Series>,
    /// Rows of text, the heading first.
    pub table: Vec<Vec<String>>,
    /// Sentences that stand with the figure.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Scale {
    pub title: String,
    pub log: bool,
    /// Without it, the axis fits its data.
    pub range: Option<[f64; 2]>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Series {
    /// For the legend, which lists each once. May be empty.
    pub label: String,
    pub colour: usize,
    pub pane: usize,
    pub style: Style,
    pub points: Vec<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Style {
    Line,
    Dashed,
    /// Dots on a line.
    Beads,
    /// Stretches of the horizontal axis, each given by its two ends.
    Bands,
    /// Upright lines through the points.
    Rules,
    /// Squares of a map with that many along each side, around the points. Their colour is a shade out of 100.
    Cells(usize),
}

impl Scale {
    pub fn new(title: &str, log: bool) -> Self {
        Self { title: title.into(), log, range: None }
    }
}

/// Colours from here on are not those of the palette, but the 101 places along the colour map.
pub(crate) const FIRST_SHADE: usize = 1000;

impl Chart {
    /// The colour at a place from 0 to 1 on the colour map.
    pub(crate) fn shade(place: f64) -> usize {
        FIRST_SHADE + (100.0 * place) as usize
    }

    pub fn new(scales: Vec<Scale>) -> Self {
        Self { scales, ..Self::default() }
    }

    /// A chart that only says why there is nothing to see.
    pub fn notice(text: &str) -> Self {
        Self { notes: vec![text.into()], ..Self::default() }
    }

    pub fn add(&mut self, label: &str, colour: usize, pane: usize, style: Style, points: Vec<[f64; 2]>) {
        self.series.push(Series { label: label.into(), colour, pane, style, points });
    }

    pub fn row(&mut self, cells: &[&str]) {
        self.table.push(cells.iter().map(|&cell| cell.into()).collect());
    }

    /// Takes in another part of the same probe. Beads of one label join into one curve.
    pub fn merge(&mut self, part: &Self) {
        if self.scales.is_empty() {
            self.scales.clone_from(&part.scales);
        }
        for new in &part.series {
            let continues =
                |old: &&mut Series| (old.style, old.pane, &old.label) == (Style::Beads, new.pane, &new.label);
            match self.series.iter_mut().find(continues) {
                Some(old) => old.points.extend(&new.points),
                None => self.series.push(new.clone()),
            }
        }
        self.table.extend(part.table.iter().skip(usize::from(!self.table.is_empty())).cloned());
        for note in &part.notes {
            if !self.notes.contains(note) {
                self.notes.push(note.clone());
            }
        }
    }
}
