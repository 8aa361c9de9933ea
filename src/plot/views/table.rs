//! Values at round times.

use crate::inside::plot::{Control, Figure, Kind, Scene};
use crate::inside::study::number::{round, round_up, typeset};
use crate::inside::study::{Solved, View};

const ROWS: [&str; 4] = ["10", "30", "100", "200"];
const DIGITS: [&str; 4] = ["4", "6", "10", "15"];

pub struct Table;

impl Kind for Table {
    fn name(&self) -> &'static str {
        "table"
    }

    fn title(&self) -> &'static str {
        "Table"
    }

    fn shown(&self, view: &View, solved: &Solved) -> Option<Vec<usize>> {
        Some(view.columns(solved, 0..solved.names().len()))
    }

    fn controls(&self, view: &View, _: &Solved) -> Vec<Control> {
        vec![
            Control::choice("rows", "Most rows", &ROWS, chosen(view, "rows", &ROWS)),
            Control::choice("digits", "Digits", &DIGITS, chosen(view, "digits", &DIGITS)),
        ]
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let Some([start, end]) = solved.reached() else { return Figure::notice(scene.size, "Nothing was solved.") };
        let (times, digits) = round_times(view, [start, end]);

        let (shown, columns) = (self.shown(view, solved).unwrap_or_default(), solved.columns_at(&times));
        let heading = [solved.variable().to_owned()]
            .into_iter()
            .chain(shown.iter().map(|&column| solved.names()[column].clone()));
        let row = |(index, &t): (usize, &f64)| {
            let doubted = solved.doubt().is_some_and(|(from, _)| (t - from) / (end - start) > 0.0);
            let value = |&column: &usize| typeset(columns[column][index], digits) + if doubted { " ?" } else { "" };
            [typeset(t, 12)].into_iter().chain(shown.iter().map(value)).collect()
        };
        let table = [heading.collect()].into_iter().chain(times.iter().enumerate().map(row)).collect();
        Figure { table, summary: format!("Table of values at {} times.", times.len()), ..Figure::new(scene.size) }
    }
}

/// The times of the rows, and the digits of the values.
pub fn round_times(view: &View, [start, end]: [f64; 2]) -> (Vec<f64>, usize) {
    let [rows, digits] =
        [("rows", &ROWS), ("digits", &DIGITS)].map(|(key, choices)| chosen(view, key, choices).parse().unwrap_or(6));
    let step = round_up((end - start).abs() / rows as f64).copysign(end - start);
    let inner = (1..rows).map(|index| round(((start / step).floor() + index as f64) * step, 15));
    let inner = inner.filter(|t| (t - start) / step > 1e-9 && (end - t) / step > 1e-9);
    let times: Vec<f64> = [start].into_iter().chain(inner).chain([end]).collect();
    (times, digits)
}

pub fn chosen<'a>(view: &'a View, key: &str, choices: &[&'a str]) -> &'a str {
    view.text(key).filter(|text| choices.contains(text)).unwrap_or(choices[1])
}
