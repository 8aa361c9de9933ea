//! Where the data stands among titles, headings, remarks and totals.

use super::cells::Row;
use super::headings::{is_time, is_unit};
use super::numbers::{is_gap, is_value, starts_as_number};
use super::{about, quote};

const NO_DATA: &str = "No rows of numbers were found. A table needs two columns at least, such as a time and a value.";
const NO_KEY: &str = "stands where the row's first number should. Mend or remove that row";
const MOST_COLUMNS: usize = 200;

pub struct Layout<'a> {
    /// Empty if the columns have no headings.
    headings: Vec<String>,
    pub rows: Vec<&'a Row>,
}

impl<'a> Layout<'a> {
    pub fn find(all: &'a [Row], separator: u8, notes: &mut Vec<String>) -> Result<Self, String> {
        let key = key_column(all).ok_or(NO_DATA)?;
        let has_key = |row: &Row| is_value(row.cell(key)) && !row.is_comment();
        let is_full = |row: &Row| has_key(row) && row.has_data();
        let full = all.iter().position(is_full).ok_or(NO_DATA)?;
        let first = all[..full].iter().rposition(|row| !has_key(row)).map_or(0, |above| above + 1);
        let last = all.iter().rposition(has_key).unwrap_or(first);
        let (above, below) = (&all[..first], &all[last + 1..]);

        // A row of data with a flaw in its first cell must not pass for the heading.
        if let [earlier @ .., nearest] = above
            && nearest.values() > 0
            && !nearest.is_comment()
        {
            if earlier.last().is_some_and(|row| row.cells.len() >= nearest.cells.len()) {
                return Err(about(nearest, key, NO_KEY));
            }
            notes.push(format!("Line {} is not read as data, since it starts with no number.", nearest.line));
        }

        let mut rows = Vec::new();
        // A heading may come again on each page.
        let is_repeated = |row: &Row| above.iter().rev().take(2).any(|heading| heading.cells == row.cells);
        for row in all[first..=last].iter().filter(|row| !row.is_comment() && !is_repeated(row)) {
            if !has_key(row) {
                return Err(about(row, key, NO_KEY));
            }
            rows.push(row);
        }
        if let Some(row) = below.iter().find(|row| !row.is_comment()) {
            notes.push(format!("Line {} and what follows is left out, since it starts with no number.", row.line));
        }
        let layout = Self { headings: headings(above, separator, rows[0].cells.len()), rows };
        if layout.headings.is_empty() {
            notes.push("No heading was found for each column, so they are named t, y and so on.".into());
        }
        layout.check_widths(separator).map(|()| layout)
    }

    fn check_widths(&self, separator: u8) -> Result<(), String> {
        let has_headings = !self.headings.is_empty();
        let width = if has_headings { self.headings.len() } else { self.rows[0].cells.len() };
        for row in &self.rows {
            let count = row.cells.len();
            // Between spaces, an empty cell cannot be seen. Between commas, a decimal one makes a cell too many.
            let is_unclear = match separator {
                b' ' => count != width,
                b',' => has_headings && row.cells.iter().skip(width).any(|cell| is_value(cell)),
                _ => false,
            };
            if is_unclear {
                let mend = "Part the cells by semicolons or tabs, and give each column a heading";
                return Err(format!("Line {} has {count} cells, and the table {width} columns. {mend}.", row.line));
            } else if count > MOST_COLUMNS {
                return Err(format!("Line {} has {count} cells; the limit is {MOST_COLUMNS} columns.", row.line));
            }
        }
        Ok(())
    }

    pub fn heading(&self, place: usize) -> String {
        self.headings.get(place).cloned().unwrap_or_default()
    }

    /// The places of the columns to keep. The others hold words, or nothing.
    pub fn columns_of_numbers(&self, notes: &mut Vec<String>) -> Result<Vec<usize>, String> {
        let mut kept = Vec::new();
        for place in 0..self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0) {
            let cells = || self.rows.iter().map(|row| row.cell(place)).filter(|cell| !is_gap(cell));
            let numbers = cells().filter(|cell| starts_as_number(cell)).count();
            if numbers > 0 && 2 * numbers >= cells().count() {
                kept.push(place);
            } else if cells().next().is_some() || !self.heading(place).is_empty() {
                notes.push(format!(
                    "Column {} {} has no numbers, and is left out.",
                    place + 1,
                    quote(&self.heading(place))
                ));
            }
        }
        if kept.len() > 2 && self.is_row_number(kept[0]) {
            notes.push("The first column only counts the rows, and is left out.".into());
            kept.remove(0);
        }
        // A table's other columns depend on its first.
        if let Some(time) = kept.iter().position(|&place| is_time(&self.heading(place))) {
            kept[..=time].rotate_right(1);
        }
        match kept[..] {
            [first, _, ..] => match self.rows.iter().find(|row| is_gap(row.cell(first))) {
                Some(row) => Err(format!(
                    "Line {} lacks the value that the others depend on. Add it, or remove the row.",
                    row.line
                )),
                None => Ok(kept),
            },
            _ => Err(NO_DATA.into()),
        }
    }

    /// As pandas and R write it: with no heading, and counting from 0 or 1.
    fn is_row_number(&self, place: usize) -> bool {
        let counts_from = |start: usize| (start..).zip(&self.rows).all(|(k, row)| row.cell(place).parse() == Ok(k));
        !self.headings.is_empty() && self.heading(place).is_empty() && (counts_from(0) || counts_from(1))
    }
}

/// Of the columns that have a number in most rows of data, the one that is headed as time, or else the first.
fn key_column(rows: &[Row]) -> Option<usize> {
    let data: Vec<&Row> = rows.iter().filter(|row| row.has_data()).collect();
    let is_mostly_numbers =
        |&place: &usize| 2 * data.iter().filter(|row| is_value(row.cell(place))).count() > data.len();
    let places: Vec<usize> = (0..MOST_COLUMNS).filter(is_mostly_numbers).collect();
    let above = &rows[..rows.iter().position(Row::has_data)?];
    // In a row of another width, such as a title, a word does not stand over its column.
    let width = data.iter().map(|row| row.cells.len()).max()?;
    let heads_time = |row: &Row, place: usize| row.cells.len() == width && is_time(row.cell(place));
    let time = places.iter().find(|&&place| above.iter().any(|row| heads_time(row, place)));
    time.or(places.first()).copied()
}

/// From the last row above the data that has several cells, or the one above that if it holds units.
fn headings(above: &[Row], separator: u8, width: usize) -> Vec<String> {
    let uncommented = |row: &Row| {
        let mut cells = row.cells.clone();
        cells[0] = cells[0].trim_start_matches(['#', '%', ' ']).into();
        if separator == b' ' {
            cells = with_units_joined(cells);
        }
        // A remark or a title falls into cells at its spaces too.
        let is_prose = (row.is_comment() || separator == b' ') && cells.len() != width;
        let is_rule = cells.iter().all(|cell| cell.chars().all(|c| "-=:".contains(c)));
        (cells.len() > 1 && !is_prose && !is_rule).then_some(cells)
    };
    let mut rows = above.iter().rev().filter_map(uncommented);
    let last = rows.next().unwrap_or_default();
    let are_units = last.iter().all(|cell| is_gap(cell) || is_unit(cell));
    let Some(mut names) = rows.next().filter(|names| are_units && names.len() >= last.len()) else { return last };
    for (name, unit) in names.iter_mut().zip(last).filter(|(_, unit)| !is_gap(unit)) {
        *name += &format!(" ({})", unit.trim_matches(['(', ')', '[', ']']));
    }
    names
}

/// `t (s)` is one heading, although a space parts it.
fn with_units_joined(words: Vec<String>) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in words.into_iter().filter(|word| !word.is_empty()) {
        match cells.last_mut().filter(|last| word.starts_with(['(', '[']) && !last.ends_with([')', ']'])) {
            Some(last) => *last += &format!(" {word}"),
            None => cells.push(word),
        }
    }
    cells
}
