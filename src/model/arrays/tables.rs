//! Data in the text, between `table name` and `end`.

use crate::inside::model::element::DOT;
use crate::inside::model::problem::{Column, Table};
use crate::inside::model::read::lexer::{Kind, tokenize_plainly};
use crate::inside::model::remark::{Checked, LINE_ENDS, Span, refuse};
use crate::inside::model::respell::Change;

/// The tables, and the changes that take them out and give one name to each column that is used as a function.
pub fn cut_out_tables(text: &str) -> Checked<(Vec<Table>, Vec<Change>)> {
    let mut lines = lines(text);
    let mut tables: Vec<Table> = Vec::new();
    while let Some((head, words)) = lines.next() {
        let ["table", name] = words[..] else { continue };
        if !is_name(name) {
            continue;
        } else if tables.iter().any(|table| table.name == name) {
            return refuse(&head, format!("There are two tables named `{name}`. Rename one."));
        }
        let (columns, end) = columns(&head, &mut lines)?;
        tables.push(Table { name: name.into(), columns, span: head.start..end });
    }
    let mut changes = Vec::new();
    for table in &tables {
        for column in table.columns[1..].iter().filter(|column| is_name(&column.name)) {
            let uses = uses(text, &format!("{}.{}", table.name, column.name));
            let function = format!("{}{DOT}{}", table.name, column.name);
            changes.extend(uses.into_iter().map(|span| Change::write(span, function.clone())));
        }
        changes.push(Change::write(table.span.clone(), ""));
    }
    Ok((tables, changes))
}

/// Each line that is not empty, with its words.
fn lines(text: &str) -> impl Iterator<Item = (Span, Vec<&str>)> {
    let placed = text.split_inclusive(LINE_ENDS).scan(0, |start, line| {
        let from = std::mem::replace(start, *start + line.len());
        Some((from..from + line.trim_end().len(), line.split('#').next().unwrap_or_default()))
    });
    let words = |line| {
        str::split(line, |c: char| c.is_whitespace() || c == ',' || c == '\u{feff}')
            .filter(|word| !word.is_empty())
            .collect()
    };
    placed.map(move |(span, line)| (span, words(line))).filter(|line: &(Span, Vec<&str>)| !line.1.is_empty())
}

pub fn is_name(word: &str) -> bool {
    matches!(&tokenize_plainly(word)[..], [only] if only.kind == Kind::Name)
}

/// A name, or one that results give a quantity: `x'`, `x[3]` or `re(z)`.
pub fn is_heading(word: &str) -> bool {
    let inner = ["re(", "im("].iter().find_map(|part| word.strip_prefix(part)?.strip_suffix(')'));
    let bare = inner.unwrap_or(word).trim_end_matches('\'');
    let element = bare.strip_suffix(']').and_then(|rest| rest.split_once('['));
    is_name(element.filter(|(_, index)| index.parse::<i64>().is_ok()).map_or(bare, |(family, _)| family))
}

/// Reads up to `end`, and gives the place after that too.
fn columns<'a>(head: &Span, lines: &mut impl Iterator<Item = (Span, Vec<&'a str>)>) -> Checked<(Vec<Column>, usize)> {
    let Some((_, names)) =
        lines.next().filter(|(_, names)| names.len() > 1 && names.iter().all(|name| is_heading(name)))
    else {
        return refuse(head, "A table's first row names its columns, and there are at least two, as in `t  y`.");
    };
    let mut columns: Vec<Column> = names.iter().map(|&name| Column { name: name.into(), values: Vec::new() }).collect();
    for (span, words) in lines {
        if words == ["end"] {
            return Ok((columns, span.end));
        } else if words.len() != columns.len() {
            let mend = "Write `-` for a gap, numbers with a decimal point, and `end` after the last row";
            return refuse(
                &span,
                format!("This row has {} entries, and the table {} columns. {mend}.", words.len(), columns.len()),
            );
        }
        for (k, (column, word)) in columns.iter_mut().zip(words).enumerate() {
            match word.replace('−', "-").parse::<f64>() {
                Ok(value) if value.is_finite() => column.values.push(value),
                _ if word == "-" && k > 0 => column.values.push(f64::NAN),
                _ => return refuse(&span, format!("The entry for `{}` in this row is no number.", column.name)),
            }
        }
    }
    refuse(head, "This table has no `end`. Add that on a line after its last row.")
}

fn uses(text: &str, written: &str) -> Vec<Span> {
    let is_within_name = |c: char| c.is_alphabetic() || c == '_';
    let found = text.match_indices(written).map(|(start, _)| start..start + written.len());
    found.filter(|span| !text[..span.start].ends_with(is_within_name) && text[span.end..].starts_with('(')).collect()
}
