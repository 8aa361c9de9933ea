//! An outcome as the JSON and the CSV that scripts and course pages read.

use super::number::even_steps;
use super::{Outcome, Sampler, Status};
use crate::inside::chebyshev::from_unit;
use crate::inside::model::{Edit, Fix, Model, Problem, Remark, readable};
use crate::inside::result::waves::Packed;
use crate::inside::result::{Piece, Solution};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

/// Where a sample is wanted. For a PDE, a coordinate that is left out stands for even steps across the domain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Point {
    pub t: f64,
    #[serde(default)]
    pub x: Option<f64>,
    #[serde(default)]
    pub y: Option<f64>,
}

/// `T`, `T,X` or `T,X,Y`.
impl std::str::FromStr for Point {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers: Option<Vec<f64>> =
            text.split(',').map(|part| part.trim().parse().ok().filter(|v: &f64| v.is_finite())).collect();
        match numbers.as_deref() {
            Some(&[t, ref rest @ ..]) if rest.len() <= 2 => {
                Ok(Self { t, x: rest.first().copied(), y: rest.get(1).copied() })
            }
            _ => Err(format!("`{text}` is no point: write T, T,X or T,X,Y with numbers.")),
        }
    }
}

/// Rows of samples: the coordinates, then a value for each name.
pub struct Table {
    /// 1 for an ODE.
    pub coordinates: usize,
    pub names: Vec<String>,
    pub rows: Vec<Vec<f64>>,
}

/// Steps in time, and along each axis, where no points are asked for: by the number of space dimensions.
const DEFAULT_STEPS: [[usize; 2]; 3] = [[200, 0], [50, 100], [10, 40]];

/// Bound one request for samples, which is answered on the page's thread: the rows, and the coefficients read.
const MOST_ROWS: usize = 100_000;
const MOST_READ: f64 = 3e8;

/// Even steps through what was solved.
pub fn default_points(model: &Model, solution: &Solution) -> Vec<Point> {
    let times = solution.span().map(|span| even_steps(span, DEFAULT_STEPS[model.space.len()][0]));
    times.into_iter().flatten().map(|t| Point { t, ..Point::default() }).collect()
}

/// The samples that one point stands for.
pub fn rows_at(model: &Model, point: &Point) -> usize {
    let open = [point.x, point.y].iter().take(model.space.len()).filter(|given| given.is_none()).count();
    (DEFAULT_STEPS[model.space.len()][1] + 1).pow(open as u32)
}

/// What is wrong with the points for this model, if anything.
pub fn check_points(model: &Model, points: &[Point]) -> Result<(), String> {
    for (axis, name) in ["x", "y"].into_iter().enumerate() {
        let extent = (axis < model.space.len()).then(|| model.extent(axis));
        for value in points.iter().filter_map(|point| [point.x, point.y][axis]) {
            let Some([low, high]) = extent else {
                return Err(format!("A sample has a coordinate `{name}`, which this model lacks."));
            };
            if !(from_unit(-1.0 - 1e-12, low, high)..=from_unit(1.0 + 1e-12, low, high)).contains(&value) {
                let [value, low, high] = [value, low, high].map(readable);
                return Err(format!("A sample at {name} = {value} is outside the domain, {low}..{high}."));
            }
        }
    }
    Ok(())
}

/// A steady problem's samples are all taken at the start of its span.
pub(crate) fn in_span(problem: &Problem, points: &[Point]) -> Vec<Point> {
    points.iter().map(|&point| if problem.is_steady() { Point { t: 0.0, ..point } } else { point }).collect()
}

/// Refuses more samples of a PDE than can be given at once.
pub(super) fn check_sampling(model: &Model, solution: &Solution, points: &[Point]) -> Result<(), String> {
    let rows: usize = points.iter().map(|point| rows_at(model, point)).sum();
    let pieces = points.iter().filter_map(|point| solution.piece_at(point.t));
    let numbers = |piece: &Piece| Packed::of(piece).map_or(piece.coefficients.len(), |packed| packed.numbers());
    let read: f64 = pieces.filter(|piece| piece.grid.is_some()).map(|piece| numbers(piece) as f64).sum();
    match (rows as f64 / MOST_ROWS as f64).max(read / MOST_READ) {
        excess if excess > 1.0 => Err(format!(
            "That is too many samples at once. Ask for at most {} such points.",
            (points.len() as f64 / excess) as usize
        )),
        _ => Ok(()),
    }
}

/// A name as a cell of CSV.
pub(super) fn heading(name: &str) -> String {
    if name.contains([',', ';', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name.to_owned() }
}

impl Table {
    /// The samples in the order asked. Those at times that were not solved are left out.
    pub fn new(model: &Model, solution: &Solution, points: &[Point]) -> Self {
        let sampler = Sampler::new(model);
        let dimensions = model.space.len();
        // A time that misses an end only by how it was rounded is that end.
        let solved = |point: &Point| {
            let [start, end] = solution.span()?;
            let t = point.t.clamp(start.min(end), start.max(end));
            ((t - point.t).abs() <= 4.0 * f64::EPSILON * t.abs()).then_some((*point, t))
        };
        let (points, times): (Vec<Point>, Vec<f64>) = points.iter().filter_map(solved).unzip();
        let row = |place: &[f64], columns: &[Vec<f64>], k: usize| {
            place.iter().copied().chain(columns.iter().map(|c| c[k])).collect()
        };
        let mut rows: Vec<Vec<f64>> = Vec::new();
        if dimensions == 0 {
            let columns = sampler.columns(solution, &times);
            rows.extend(points.iter().enumerate().map(|(k, point)| row(&[point.t], &columns, k)));
        }
        for (point, &t) in points.iter().zip(&times).filter(|_| dimensions > 0) {
            let along = |axis: usize, given: Option<f64>| match given {
                None if axis < dimensions => even_steps(model.extent(axis), DEFAULT_STEPS[dimensions][1]),
                _ => vec![given.unwrap_or(0.0)],
            };
            let xs = along(0, point.x);
            let ys = along(1, point.y);
            let columns = sampler.fields(solution, t, &xs, &ys);
            rows.extend(
                (0..xs.len() * ys.len())
                    .map(|k| row(&[point.t, xs[k / ys.len()], ys[k % ys.len()]][..=dimensions], &columns, k)),
            );
        }
        Self { coordinates: dimensions + 1, names: sampler.names().to_vec(), rows }
    }

    pub fn csv(&self) -> String {
        let names = ["t", "x", "y"].into_iter().take(self.coordinates).chain(self.names.iter().map(String::as_str));
        let header = names.map(cell).collect::<Vec<_>>().join(",") + "\n";
        let line = |row: &Vec<f64>| row.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(",") + "\n";
        [header].into_iter().chain(self.rows.iter().map(line)).collect()
    }

    fn json(&self) -> Vec<Value> {
        let sample = |row: &Vec<f64>| {
            let (place, values) = row.split_at(self.coordinates);
            let values: Map<String, Value> =
                self.names.iter().cloned().zip(values.iter().map(|&value| value.into())).collect();
            let place = ["t", "x", "y"].into_iter().zip(place).map(|(name, &value)| (name.to_string(), value.into()));
            Value::Object(place.chain([("values".to_string(), values.into())]).collect())
        };
        self.rows.iter().map(sample).collect()
    }
}

/// A name in a CSV file, quoted if it holds a comma. It starts with a letter, so it cannot pass for a formula.
pub(crate) fn cell(name: &str) -> String {
    match name.contains([',', ';', '"']) {
        true => format!("\"{}\"", name.replace('"', "\"\"")),
        false => name.to_owned(),
    }
}

/// The members that every command's result has, without those that describe a solve.
pub(crate) fn verdict(outcome: &Outcome) -> Value {
    let mut result = json(outcome, None);
    if let Some(members) = result.as_object_mut() {
        members
            .retain(|name, _| !["t_reached", "trusted_until", "stats", "events", "samples"].contains(&name.as_str()));
    }
    result
}

/// The public result. `table` holds the samples, where there is a model to sample.
pub fn json(outcome: &Outcome, table: Option<&Table>) -> Value {
    let mut result = json!({ "status": outcome.status, "message": outcome.message });
    if let Some(first) = outcome.mistakes.first() {
        result["line"] = first.line.into();
        result["column"] = first.column.into();
        result["mistakes"] = outcome.mistakes.iter().map(remark).collect();
    }
    result["notes"] = outcome.notes.iter().map(remark).collect();
    if outcome.status != Status::Invalid {
        result["t_reached"] = outcome.t_reached.into();
        result["error_estimate"] = outcome.error_estimate.into();
        // Where only the leg back is inaccurate, all of the leg ahead is trusted.
        let whole_leg = (outcome.status == Status::Inaccurate).then_some(outcome.t_reached);
        let optional = [
            ("trusted_until", outcome.trusted_until.or(whole_leg)),
            ("initial_layer", outcome.initial_layer),
            ("attainable_tol", outcome.attainable_tol),
            ("reached_from", outcome.legs.map(|legs| legs.reached_from)),
            ("trusted_from", outcome.legs.and_then(|legs| legs.trusted_from)),
        ];
        for (name, value) in optional.into_iter().filter_map(|(name, value)| Some((name, value?))) {
            result[name] = value.into();
        }
        result["stats"] = json!(outcome.stats);
        result["events"] = json!(outcome.events);
        if !outcome.found.is_empty() {
            result["found"] =
                Map::from_iter(outcome.found.iter().map(|(name, value)| (name.clone(), json!(value)))).into();
        }
        if let Some(spectrum) = &outcome.spectrum {
            result["eigenvalues"] =
                spectrum.levels.iter().map(|level| json!({"re": level.value[0], "im": level.value[1]})).collect();
            result["mode"] = (spectrum.chosen + 1).into();
        }
        if let Some(cells) = outcome.cells {
            result["stats"]["cells"] = cells.into();
        }
    }
    result["samples"] = table.map(Table::json).unwrap_or_default().into();
    result
}

/// A mistake or a note. An edit replaces the bytes of the text, in UTF-8, from `start` up to `end`.
fn remark(remark: &Remark) -> Value {
    let edit = |edit: &Edit| json!({ "start": edit.span.start, "end": edit.span.end, "text": edit.text });
    let fix = |fix: &Fix| json!({ "label": fix.label, "edits": fix.edits.iter().map(edit).collect::<Value>() });
    let fixes: Value = remark.fixes.iter().map(fix).collect();
    json!({ "message": remark.message, "line": remark.line, "column": remark.column, "fixes": fixes })
}
