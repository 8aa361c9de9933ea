//! One quantity at round times and even steps in x. In 2D, y is the probe's.

use super::caveat;
use crate::inside::plot::views::table::{self, round_times};
use crate::inside::plot::{Control, Figure, Kind, Scene};
use crate::inside::study::number::{even_steps, typeset};
use crate::inside::study::{Solved, View};

const STEPS: [&str; 4] = ["4", "5", "10", "20"];

pub struct Table;

impl Kind for Table {
    fn name(&self) -> &'static str {
        "table"
    }

    fn title(&self) -> &'static str {
        "Table"
    }

    fn shown(&self, view: &View, solved: &Solved) -> Option<Vec<usize>> {
        Some(vec![view.quantity(solved)])
    }

    fn shows_one(&self) -> bool {
        true
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let mut controls = table::Table.controls(view, solved);
        controls.push(Control::choice("steps", "Steps across", &STEPS, table::chosen(view, "steps", &STEPS)));
        controls
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let Some(span) = solved.reached() else { return Figure::notice(scene.size, "Nothing was solved.") };
        let (times, digits) = round_times(view, span);
        let xs = even_steps(solved.domain()[0], table::chosen(view, "steps", &STEPS).parse().unwrap_or(5));
        let (column, [_, y]) = (view.quantity(solved), view.probe_place(solved));
        // Digits count from the quantity's largest size, as the tolerance does, so that a zero is not shown as noise.
        let [low, high] = solved.overview().ranges[column];
        let unit = libm::exp10(libm::log10(high.max(-low)).floor() + 1.0 - digits as f64).max(f64::MIN_POSITIVE);
        let cell = |value: f64| typeset((value / unit).round() * unit, digits);
        let heading = xs.iter().map(|&x| solved.place_in_words([x, y], 0..2));
        let row = |&t: &f64| {
            let mark = if caveat(solved, t).is_some() { " ?" } else { "" };
            let values = solved.field(column, t, &xs, &[y]).into_iter().map(|value| cell(value) + mark);
            [typeset(t, 12)].into_iter().chain(values).collect()
        };
        let heading = [solved.variable().to_owned()].into_iter().chain(heading).collect();
        let summary = format!("Table of {} at {} times and {} places.", solved.names()[column], times.len(), xs.len());
        Figure {
            table: [heading].into_iter().chain(times.iter().map(row)).collect(),
            summary,
            ..Figure::new(scene.size)
        }
    }
}
