//! Text to rows of cells.

use super::numbers::{is_gap, is_value};
use csv_core::{ReadFieldResult, ReaderBuilder};
use std::cmp::Reverse;

/// One of these that parts most rows is the separator. Commas and spaces stand inside numbers and words too.
const SURE_SEPARATORS: [u8; 3] = *b"\t;|";
/// The rows by which the separator is chosen.
const SAMPLE_ROWS: usize = 400;
/// Fewer rows of numbers are more likely a piece of a formula.
const FEWEST_PASTED_ROWS: usize = 2;

pub struct Row {
    /// From 1.
    pub line: usize,
    /// Trimmed, each on one line, and with no empty one at the end.
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, place: usize) -> &str {
        self.cells.get(place).map_or("", String::as_str)
    }

    pub fn values(&self) -> usize {
        self.cells.iter().filter(|cell| is_value(cell)).count()
    }

    pub fn is_comment(&self) -> bool {
        let first = self.cell(0);
        let is_spreadsheet_error = is_gap(first) || first.ends_with(['!', '?']) && !first.contains(' ');
        first.starts_with(['#', '%']) && !is_spreadsheet_error
    }

    pub fn has_data(&self) -> bool {
        self.values() >= 2 && !self.is_comment()
    }
}

/// The rows that are not empty, and what parts their cells.
pub fn split(text: &str) -> (Vec<Row>, u8) {
    let text = plain(text);
    let separator = separator(&text);
    (rows(&text, separator, usize::MAX), separator)
}

pub fn looks_like_data(text: &str) -> bool {
    let text = plain(text);
    let sample = rows(&text, separator(&text), SAMPLE_ROWS);
    sample.iter().filter(|row| row.has_data()).count() >= FEWEST_PASTED_ROWS
}

/// With one kind of line end, and without the marks of a file's start and end.
fn plain(text: &str) -> String {
    text.trim_matches(['\u{feff}', '\u{1a}']).replace("\r\n", "\n").replace('\r', "\n") + "\n"
}

fn separator(text: &str) -> u8 {
    // The rows of numbers that it gives, and then how few other cells are in those.
    let fit = |separator: u8| {
        let sample = rows(text, separator, SAMPLE_ROWS);
        let data = || sample.iter().filter(|row| row.has_data());
        (data().count(), Reverse(data().map(|row| row.cells.len() - row.values()).sum::<usize>()))
    };
    let [by_commas, by_spaces] = [b',', b' '].map(fit);
    let rival_rows = by_commas.0.max(by_spaces.0);
    let sure = SURE_SEPARATORS.into_iter().find(|&separator| 2 * fit(separator).0 > rival_rows);
    sure.unwrap_or(if by_spaces > by_commas { b' ' } else { b',' })
}

fn rows(text: &str, separator: u8, most: usize) -> Vec<Row> {
    let mut reader = ReaderBuilder::new().delimiter(separator).build();
    let mut input = text.as_bytes();
    let mut buffer = vec![0; input.len()];
    let mut filled = 0;
    let mut rows = Vec::new();
    let mut cells: Vec<String> = Vec::new();
    while rows.len() < most {
        let (result, read, written) = reader.read_field(input, &mut buffer[filled..]);
        input = &input[read..];
        filled += written;
        let record_end = match result {
            ReadFieldResult::Field { record_end } => record_end,
            ReadFieldResult::InputEmpty => continue,
            ReadFieldResult::OutputFull | ReadFieldResult::End => break,
        };
        let field = String::from_utf8_lossy(&buffer[..std::mem::take(&mut filled)]);
        let words = field.split(|c: char| c.is_whitespace() || c.is_control() || c == '\u{feff}' || c == '\u{200b}');
        let cell = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        // A quote after a space is not one to the reader.
        cells.extend((separator != b' ' || !cell.is_empty()).then(|| cell.trim_matches('"').into()));
        if record_end {
            cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
            let row = Row { line: reader.line() as usize - 1, cells: std::mem::take(&mut cells) };
            rows.extend((!row.cells.is_empty()).then_some(row));
        }
    }
    rows
}
