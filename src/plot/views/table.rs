//! Values at round times.

use crate::inside::plot::{Control, Figure, Kind, Scene};
use crate::inside::study::number::{round, round_up, typeset};
use crate::inside::study::{Solved, View, pins};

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

        let labels = pins::labels(solved, &scene.ghosts).pins;
        let sources: Vec<(&Solved, Vec<Vec<f64>>)> =
            [solved].iter().chain(&scene.ghosts).map(|&source| (source, values_at(source, &times))).collect();
        let mut table = vec![vec![solved.variable().to_owned()]];
        table.extend(times.iter().map(|&t| vec![typeset(t, 12)]));
        for name in self.shown(view, solved).unwrap_or_default().into_iter().map(|column| &solved.names()[column]) {
            let headings = [name.clone()].into_iter().chain(labels.iter().map(|label| pins::heading(name, label)));
            for (heading, (source, columns)) in headings.zip(&sources) {
                let Some(values) = source.column(name).and_then(|column| columns.get(column)) else { continue };
                let cells = times.iter().zip(values).map(|(&t, &value)| cell(source, t, value, digits));
                table.iter_mut().zip([heading].into_iter().chain(cells)).for_each(|(row, cell)| row.push(cell));
            }
        }
        Figure { table, summary: format!("Table of values at {} times.", times.len()), ..Figure::new(scene.size) }
    }
}

/// None for a pinned PDE.
fn values_at(solved: &Solved, times: &[f64]) -> Vec<Vec<f64>> {
    if solved.dimensions() == 0 { solved.columns_at(times) } else { Vec::new() }
}

fn cell(solved: &Solved, t: f64, value: f64, digits: usize) -> String {
    if !solved.covers(t) {
        return "–".into();
    }
    typeset(value, digits) + if solved.is_doubted(t) { " ?" } else { "" }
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
