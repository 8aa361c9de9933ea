//! A table's columns, as points over the quantities of the same names.

use crate::inside::plot::{Entry, Frame, Ink, Mark, Point};
use crate::inside::study::Solved;

/// Of more rows in sight, every second or third is drawn.
const MOST_DOTS: usize = 1500;
/// Rings have room as long as there are no more than this.
const FEW_DOTS: usize = 120;
const RING_RADIUS: f64 = 3.2;
const DOT_RADIUS: f64 = 0.8;

/// The quantities that some table has a column for.
pub fn columns(solved: &Solved) -> impl Iterator<Item = usize> {
    let measured = solved.problem().tables.iter().flat_map(|table| table.columns.iter().skip(1));
    measured.filter_map(|column| solved.column(&column.name))
}

/// The rows that have a value for `name`.
pub fn points(solved: &Solved, name: &str) -> impl Iterator<Item = Point> {
    let tables = solved.problem().tables.iter().filter(|_| solved.dimensions() == 0);
    let columns = tables.filter_map(move |table| {
        let (times, others) = table.columns.split_first()?;
        Some(times.values.iter().zip(&others.iter().find(|column| column.name == name)?.values))
    });
    columns.flatten().map(|(&t, &value)| [t, value]).filter(|[t, value]| (t + value).is_finite())
}

pub fn dots(solved: &Solved, entry: &Entry, frame: &Frame) -> Vec<Mark> {
    let pixels = points(solved, &solved.names()[entry.column]).map(|[t, value]| frame.pixel([t, value * entry.factor]));
    let in_sight: Vec<Point> = pixels.filter(|&at| frame.area.contains(at)).collect();
    let radius = if in_sight.len() <= FEW_DOTS { RING_RADIUS } else { DOT_RADIUS };
    let stride = in_sight.len().div_ceil(MOST_DOTS).max(1);
    in_sight.into_iter().step_by(stride).map(|at| Mark::Dot { at, radius, fill: Ink::Paper, edge: entry.ink }).collect()
}
