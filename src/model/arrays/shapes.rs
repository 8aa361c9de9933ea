//! Which names have elements, and the sizes of those that are vectors and matrices.

use super::loops::starts_loop;
use crate::inside::model::read::builtin::Builtin;
use crate::inside::model::read::lexer::Kind;
use crate::inside::model::respell::Line;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// One array's shape may follow from another's through this many statements.
const MOST_ROUNDS: usize = 8;

/// Rows and columns. A vector has one column.
pub type Shape = [usize; 2];

#[derive(Default)]
pub struct Shapes {
    pub indexed: BTreeSet<String>,
    pub arrays: BTreeMap<String, Shape>,
}

impl Shapes {
    pub fn new(lines: &[Line]) -> Self {
        let mut shapes = Self::default();
        for line in lines {
            let has_loop = line.top_level(0..line.len()).into_iter().any(|k| starts_loop(line, k));
            let left = (0..line.len()).take_while(|&k| !line.is(k, Kind::Equals));
            for k in left.filter(|&k| line.word(k + 1) == "[" && line.touches(k + 1)) {
                let is_derived = line.partner(k + 1).is_some_and(|close| line.is(close + 1, Kind::Prime));
                let name = line.name(k).filter(|name| (has_loop || is_derived) && Builtin::named(name).is_none());
                shapes.indexed.extend(name.map(|name| undifferentiated(line, k, name)));
            }
        }
        for _ in 0..MOST_ROUNDS {
            let found: Vec<(String, Shape)> = lines.iter().filter_map(|line| shapes.of_head(line)).collect();
            if found.is_empty() {
                break;
            }
            for (name, shape) in found {
                shapes.arrays.entry(name).or_insert(shape);
            }
        }
        shapes.indexed.extend(shapes.arrays.keys().cloned());
        shapes
    }

    /// The name that a statement defines, starts or derives, if it is an array that is not yet known.
    fn of_head(&self, line: &Line) -> Option<(String, Shape)> {
        let name = undifferentiated(line, 0, line.name(0)?);
        let equals = line.top_level(0..line.len()).into_iter().find(|&k| line.is(k, Kind::Equals))?;
        let is_head =
            (1..equals).all(|k| !line.is(k, Kind::Name) || line.word(k).starts_with('d') || line.word(k) == "t");
        let is_span =
            matches!(name.as_str(), "tspan" | "t_span" | "xspan") || (0..line.len()).any(|k| line.word(k) == "in");
        if !is_head || is_span || line.word(1) == "[" || self.arrays.contains_key(&name) {
            return None;
        }
        // A product has the rows of its first array, and the columns of its last.
        let mut shapes = (equals + 1..line.len()).filter_map(|k| self.at(line, k));
        let [rows, columns] = shapes.next()?;
        let is_literal = line.partner(equals + 1) == Some(line.len() - 1);
        let columns = if is_literal { columns } else { shapes.fold(columns, |columns, shape| columns.min(shape[1])) };
        Some((name, [rows, if equals == 1 { columns } else { 1 }]))
    }

    /// The shape of the array that starts at token `k`, if one does.
    pub fn at(&self, line: &Line, k: usize) -> Option<Shape> {
        match line.name(k) {
            Some(name) if line.word(k + 1) != "[" || !line.touches(k + 1) => {
                self.arrays.get(&undifferentiated(line, k, name)).copied()
            }
            Some(_) => None,
            None => literal(line, k).map(|rows| [rows.len(), rows[0].len()]),
        }
    }
}

/// `x`, for the `dx` of `dx/dt` or of `dx[i]/dt`.
pub fn undifferentiated(line: &Line, k: usize, name: String) -> String {
    let after = line.partner(k + 1).filter(|_| line.word(k + 1) == "[").map_or(k + 1, |close| close + 1);
    let stem = name.strip_prefix('d').filter(|stem| !stem.is_empty() && line.spells(after, &["/", "dt"]));
    stem.map_or(name.clone(), String::from)
}

/// The entries, by rows, of `[a, b]`, `[[a, b], [c, d]]` or `[a b; c d]`. A single row is a vector.
pub fn literal(line: &Line, open: usize) -> Option<Vec<Vec<Range<usize>>>> {
    let follows_name =
        line.is(open.wrapping_sub(1), Kind::Name) && (line.touches(open) || matches!(line.word(open - 1), "in"));
    let close = line
        .partner(open)
        .filter(|_| line.word(open) == "[" && !follows_name && line.word(open.wrapping_sub(1)) != "∈")?;
    let rows = line.split(open + 1..close, |k| line.is(k, Kind::Colon));
    let entries = |row: Range<usize>| {
        let by_commas = line.split(row.clone(), |k| line.is(k, Kind::Comma));
        if by_commas.len() > 1 { by_commas } else { apart_by_spaces(line, row, rows.len() > 1) }
    };
    let matrix: Vec<Vec<Range<usize>>> = match &rows[..] {
        [row] => {
            let inner = |entry: &Range<usize>| {
                line.partner(entry.start).filter(|&close| line.word(entry.start) == "[" && close + 1 == entry.end)
            };
            let row_of = |entry: Range<usize>| {
                inner(&entry).map_or(vec![entry.clone()], |close| entries(entry.start + 1..close))
            };
            entries(row.clone()).into_iter().map(row_of).collect()
        }
        _ => rows.iter().cloned().map(entries).collect(),
    };
    (matrix.len() > 1).then_some(matrix)
}

/// In one row with no comma, `[k x]` is a product in brackets. Only numbers part it, unless there are more rows.
fn apart_by_spaces(line: &Line, row: Range<usize>, has_rows: bool) -> Vec<Range<usize>> {
    let starts_entry = |&k: &usize| {
        let is_signed = matches!(line.kind(k), Some(Kind::Minus | Kind::Plus)) && line.touches(k + 1);
        let first = k + usize::from(is_signed);
        let is_operand =
            line.is(first, Kind::Number) || has_rows && matches!(line.kind(first), Some(Kind::Name | Kind::Open));
        let follows_number = line.is(k.wrapping_sub(1), Kind::Number) && !is_signed;
        k > row.start && !line.touches(k) && line.ends_operand(k - 1) && is_operand && (has_rows || follows_number)
    };
    let ends = line.top_level(row.clone()).into_iter().filter(starts_entry).chain([row.end]);
    ends.scan(row.start, |start, end| Some(std::mem::replace(start, end)..end)).collect()
}
