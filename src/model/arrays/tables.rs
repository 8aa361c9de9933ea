//! Data in the text, between `table name` and `end`.

use crate::inside::model::element::DOT;
use crate::inside::model::problem::{Column, Table};
use crate::inside::model::read::lexer::{Kind, tokenize_plainly};
use crate::inside::model::remark::{Checked, LINE_ENDS, Span, refuse, spell};
use crate::inside::model::respell::Change;

/// The tables, and the changes that put a function in their place for each column that is used as one.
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
        let mut functions = String::new();
        for column in &table.columns[1..] {
            let uses = uses(text, &format!("{}.{}", table.name, column.name));
            let function = format!("{}{DOT}{}", table.name, column.name);
            if !uses.is_empty() {
                functions += &format!("{function}(s) = {}\n", lookup(table, column)?);
            }
            changes.extend(uses.into_iter().map(|span| Change::write(span, function.clone())));
        }
        changes.push(Change::write(table.span.clone(), functions));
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

fn is_name(word: &str) -> bool {
    matches!(&tokenize_plainly(word)[..], [only] if only.kind == Kind::Name)
}

/// Reads up to `end`, and gives the place after that too.
fn columns<'a>(head: &Span, lines: &mut impl Iterator<Item = (Span, Vec<&'a str>)>) -> Checked<(Vec<Column>, usize)> {
    let Some((_, names)) = lines.next().filter(|(_, names)| names.len() > 1 && names.iter().all(|name| is_name(name)))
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

/// A column as a function of `s`: linear between its rows, and level beyond them.
fn lookup(table: &Table, column: &Column) -> Checked<String> {
    let rows = table.columns[0].values.iter().copied().zip(column.values.iter().copied());
    let rows: Vec<(f64, f64)> = rows.filter(|row| !row.1.is_nan()).collect();
    if rows.is_empty() || !rows.is_sorted_by(|a, b| a.0 <= b.0) {
        let (name, first) = (&column.name, &table.columns[0].name);
        return refuse(
            &table.span,
            format!("To be used as a function, `{name}` needs values, in rows with rising `{first}`."),
        );
    }
    Ok(choice(&rows, 0..rows.len() + 1))
}

/// Chooses by halving among stretches. Stretch `k` ends at row `k`.
fn choice(rows: &[(f64, f64)], stretches: std::ops::Range<usize>) -> String {
    if stretches.len() > 1 {
        let middle = stretches.start + stretches.len() / 2;
        let [before, after] = [stretches.start..middle, middle..stretches.end].map(|part| choice(rows, part));
        return format!("if(s >= {}, {after}, {before})", spell(rows[middle - 1].0));
    }
    let (from, value) = rows[stretches.start.saturating_sub(1)];
    let (to, next) = rows[stretches.start.min(rows.len() - 1)];
    match (next - value) / (to - from) {
        slope if slope.is_normal() => format!("{} + {}*(s - {})", spell(value), spell(slope), spell(from)),
        _ => spell(value),
    }
}
