//! A solution as files for other programs.

use serde_json::{Map, Value, json};

use super::expanded::shortfall;
use super::report::{self, Point, Table};
use super::{Solved, pins};
use crate::inside::result::Piece;
use crate::inside::result::waves::Expansion;

/// Bounds the numbers that interval boundaries add to a table.
const MOST_CELLS: usize = 200_000;

/// CSV at even times. An ODE's interval boundaries are added, because they crowd where even times would miss things.
/// Each pin of an ODE adds its own columns, under its label.
pub fn values(solved: &Solved, pinned: &[&Solved]) -> String {
    let Some(outcome) = solved.outcome() else { return String::new() };
    let mut points = report::default_points(solved.model(), &outcome.solution);
    if solved.model().space.is_empty() {
        let pieces = &outcome.solution.pieces;
        let stride = (pieces.len() * solved.names().len()).div_ceil(MOST_CELLS).max(1);
        let boundaries = pieces.iter().step_by(stride).map(|piece| piece.start);
        let mut times: Vec<f64> = points.iter().map(|point| point.t).chain(boundaries).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        if solved.span()[1] < solved.span()[0] {
            times.reverse();
        }
        points = times.into_iter().map(|t| Point { t, ..Point::default() }).collect();
    }
    let mut table = Table::new(solved.model(), &outcome.solution, &points);
    let times: Vec<f64> = table.rows.iter().map(|row| row[0]).collect();
    let labelled = pins::labels(solved, pinned).pins.into_iter().zip(pinned);
    for (label, pin) in labelled.filter(|(_, pin)| solved.dimensions() == 0 && pin.dimensions() == 0) {
        for (name, values) in pin.names().iter().zip(pin.columns_at(&times)) {
            table.names.push(pins::heading(name, &label));
            table.rows.iter_mut().zip(values).for_each(|(row, value)| row.push(value));
        }
    }
    table.csv()
}

/// JSON of the Chebyshev coefficients of each unknown on each interval. `docs/page.md` shows how to evaluate them.
pub fn series(solved: &Solved) -> String {
    let piece = |piece: &Piece| {
        let unknowns = piece.coefficients.chunks(piece.modes * piece.grid.as_ref().map_or(1, |grid| grid.entries()));
        let coefficients: Map<String, Value> = solved.names().iter().cloned().zip(unknowns.map(Value::from)).collect();
        let mut json = json!({"span": [piece.start, piece.end], "coefficients": coefficients});
        if let Some(grid) = &piece.grid {
            json["shape"] = vec![grid.subdomains(), grid.modes[0], grid.modes[1], piece.modes].into();
            json["x"] = grid.breaks.clone().into();
            json["y"] = grid.height.to_vec().into();
        }
        json
    };
    let mut json = solved.report(&[]).unwrap_or_default();
    json["model"] = solved.text().into();
    let expanded = Expansion::of(solved.solution());
    let solution = expanded.as_ref().unwrap_or(solved.solution());
    if let Some((_, message)) = shortfall(solution, solved.solution()) {
        json["shortfall"] = message.into();
    }
    json["pieces"] = solution.pieces.iter().map(piece).collect();
    json.to_string()
}
