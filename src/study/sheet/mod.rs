//! A CSV file, or cells from a spreadsheet, as a `table` for a model's text.
//!
//! ```text
//! cells ─ which sign parts them ─> layout ─ the heading, and the rows of data ─> numbers, headings ─> Sheet
//! ```
//!
//! What is left out is told in a note. What has two readings is refused, with its line.

mod cells;
mod headings;
mod layout;
mod numbers;
#[cfg(test)]
mod tests;

use crate::inside::model::LONGEST_TEXT;
use crate::inside::model::edit::spell;
use cells::Row;
use layout::Layout;
use numbers::Notation;

const ENDINGS: [&str; 3] = [".csv", ".tsv", ".dat"];
/// Of a cell that a message repeats, in characters.
const LONGEST_QUOTE: usize = 40;
/// A wider cell is not given room in the other rows.
const WIDEST_PADDED: usize = 12;
/// More rows are written without padding, which would take room from the data.
const MOST_PADDED_ROWS: usize = 1000;

pub(crate) struct Sheet {
    columns: Vec<Column>,
    pub notes: Vec<String>,
}

struct Column {
    name: String,
    /// As it stood in the file, with its unit.
    heading: String,
    /// NaN for a gap.
    values: Vec<f64>,
}

/// Whether a file or a pasted text is data and no model. `name` is the file's, and may be empty.
pub(crate) fn is_meant(name: &str, text: &str) -> bool {
    let has_table = || text.lines().any(|line| line.trim() == "end" || table_name(line).is_some());
    // Excel names the separator so, on a line of its own.
    let has_code = || text.trim_start_matches('\u{feff}').trim_start_matches("sep=").contains(['=', '<', '{']);
    ENDINGS.iter().any(|ending| name.to_lowercase().ends_with(ending))
        || !has_code() && !has_table() && cells::looks_like_data(text)
}

/// Whether cells that are pasted after this text are more rows of a table or a matrix.
pub(crate) fn is_left_open(before: &str) -> bool {
    let code = || before.lines().map(|line| line.split('#').next().unwrap_or_default());
    let last_mark = code().rev().find(|line| line.trim() == "end" || table_name(line).is_some());
    let count = |bracket: char| code().map(|line| line.matches(bracket).count()).sum::<usize>();
    last_mark.and_then(table_name).is_some() || count('[') > count(']')
}

pub(crate) fn count_tables(model: &str) -> usize {
    model.lines().filter_map(table_name).count()
}

fn table_name(line: &str) -> Option<&str> {
    let mut words = line.split('#').next()?.split_whitespace();
    words.next().filter(|&word| word == "table")?;
    words.next().filter(|_| words.next().is_none())
}

impl Sheet {
    /// An error is a sentence, which names the line where there is one.
    pub fn read(text: &str) -> Result<Self, String> {
        let (rows, separator) = cells::split(text);
        let mut notes = Vec::new();
        let layout = Layout::find(&rows, separator, &mut notes)?;
        let kept = layout.columns_of_numbers(&mut notes)?;
        let notation = Notation::find(&layout.rows, &kept, separator)?;
        let mut columns: Vec<Column> = Vec::new();
        for &place in &kept {
            let heading = layout.heading(place);
            let fallback = if columns.is_empty() { "t" } else { "y" };
            let name = headings::column_name(&heading).unwrap_or_else(|| fallback.into());
            let name = headings::unused(&name, |name| columns.iter().any(|column| column.name == name));
            let values = notation.column(&layout.rows, place, &mut notes)?;
            columns.push(Column { name, heading, values });
        }
        Ok(Self { columns, notes })
    }

    /// The model with this table at its end, and a sentence that says so.
    pub fn added_to(&self, model: &str, file_name: &str) -> Result<(String, String), String> {
        let taken: Vec<&str> = model.lines().filter_map(table_name).collect();
        let name = headings::unused(&headings::table_name(file_name), |name| taken.contains(&name));
        let gap = if model.trim().is_empty() { "" } else { "\n\n" };
        let text = format!("{}{gap}{}", model.trim_end(), self.table(&name));
        if text.len() > LONGEST_TEXT {
            let limit = LONGEST_TEXT >> 20;
            return Err(format!(
                "With this table the model would pass its limit of {limit} MiB. Keep fewer rows or columns."
            ));
        }
        let (first, second) = (&self.columns[0], &self.columns[1]);
        let call = match crate::inside::model::is_name(&second.name) {
            true => format!("Write {name}.{}(t) to use a column in an equation. ", second.name),
            false => String::new(),
        };
        let added = format!("The table {name} was added, with {} rows.", first.values.len());
        Ok((text, format!("{added} {call}A column with the name of a quantity is drawn as points.")))
    }

    fn table(&self, name: &str) -> String {
        let rows = self.columns[0].values.len();
        let mut lines = vec![String::new(); rows + 1];
        for column in &self.columns {
            let spelled = column.values.iter().map(|&value| if value.is_nan() { "-".into() } else { spell(value) });
            let cells: Vec<String> = [column.name.clone()].into_iter().chain(spelled).collect();
            let widths = cells.iter().map(|cell| cell.chars().count()).filter(|&width| width <= WIDEST_PADDED);
            let width = widths.max().filter(|_| rows <= MOST_PADDED_ROWS).map_or(0, |widest| widest + 1);
            lines.iter_mut().zip(cells).for_each(|(line, cell)| *line += &format!(" {cell:width$}"));
        }
        // The units are kept in a comment.
        if self.columns.iter().any(|column| !column.heading.is_empty() && column.heading != column.name) {
            let headings: Vec<&str> = self.columns.iter().map(|column| column.heading.as_str()).collect();
            lines[0] += &format!(" # {}", headings.join(", "));
        }
        let body: Vec<&str> = lines.iter().map(|line| line.trim_end()).collect();
        format!("table {name}\n{}\nend", body.join("\n"))
    }
}

fn quote(cell: &str) -> String {
    let ellipsis = if cell.chars().count() > LONGEST_QUOTE { "…" } else { "" };
    format!("“{}{ellipsis}”", cell.chars().take(LONGEST_QUOTE).collect::<String>())
}

/// A sentence about one cell.
fn about(row: &Row, place: usize, doubt: &str) -> String {
    format!("In line {}, {} {doubt}.", row.line, quote(row.cell(place)))
}
