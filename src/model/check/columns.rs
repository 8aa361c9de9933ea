//! A table's column as a function: linear between its rows, and level beyond them.

use super::scope::Scope;
use crate::inside::model::MOST_OPERATIONS;
use crate::inside::model::element::DOT;
use crate::inside::model::problem::Table;
use crate::inside::model::read::syntax::Expr;
use crate::inside::model::remark::{Checked, refuse};
use crate::inside::program::{Graph, Id};
use std::ops::Range;

/// Of all columns in use together. One counts again for each different argument.
const MOST_ROWS: usize = 120_000;
/// A row takes nine, and a function or an event that holds it makes a copy.
const OPERATIONS_PER_ROW: usize = 27;

#[derive(Default)]
pub struct Columns<'a> {
    tables: &'a [Table],
    /// Each function's name and argument, with its value.
    built: Vec<(String, Id, Id)>,
    rows: usize,
}

impl<'a> Columns<'a> {
    pub fn new(tables: &'a [Table]) -> Self {
        Self { tables, ..Self::default() }
    }

    /// Data has a limit of its own, so it adds to that on operations.
    pub fn most_operations(&self) -> usize {
        MOST_OPERATIONS + OPERATIONS_PER_ROW * self.rows
    }
}

impl Scope<'_> {
    /// `None` unless the name is that of a column.
    pub fn column(&mut self, whole: &Expr, name: &str, arguments: &[Expr]) -> Option<Checked<Id>> {
        let (table, column) = name.split_once(DOT)?;
        let table = self.columns.tables.iter().find(|known| known.name == table)?;
        let column = table.columns[1..].iter().position(|known| known.name == column)? + 1;
        let [argument] = arguments else {
            return Some(refuse(&whole.span, format!("`{name}` takes 1 argument, not {}.", arguments.len())));
        };
        Some(self.lower(argument).and_then(|at| {
            if let Some(known) = self.columns.built.iter().find(|known| known.1 == at && known.0 == name) {
                return Ok(known.2);
            }
            let rows = table.rows(column);
            if rows.is_empty() || !rows.is_sorted_by(|a, b| a[0] <= b[0]) {
                let [first, name] = [0, column].map(|k| &table.columns[k].name);
                let message =
                    format!("To be used as a function, `{name}` needs values, in rows with rising `{first}`.");
                return refuse(&whole.span, message);
            } else if self.columns.rows + rows.len() > MOST_ROWS {
                let message = format!("The limit is {MOST_ROWS} rows, for all uses of columns as functions together.");
                return refuse(&whole.span, message);
            }
            let value = choice(&mut self.graph, at, &rows, 0..rows.len() + 1);
            self.columns.rows += rows.len();
            self.columns.built.push((name.into(), at, value));
            Ok(value)
        }))
    }
}

/// Chooses by halving among stretches. Stretch `k` ends at row `k`.
fn choice(graph: &mut Graph, at: Id, rows: &[[f64; 2]], stretches: Range<usize>) -> Id {
    if stretches.len() > 1 {
        let middle = stretches.start + stretches.len() / 2;
        let border = graph.constant(rows[middle - 1][0]);
        let is_after = graph.at_least(at, border);
        let after = choice(graph, at, rows, middle..stretches.end);
        let before = choice(graph, at, rows, stretches.start..middle);
        return graph.select(is_after, after, before);
    }
    let [from, value] = rows[stretches.start.saturating_sub(1)];
    let [to, next] = rows[stretches.start.min(rows.len() - 1)];
    let slope = (next - value) / (to - from);
    let [from, value] = [from, value].map(|number| graph.constant(number));
    let past = graph.sub(at, from);
    let rise = graph.scale(if slope.is_normal() { slope } else { 0.0 }, past);
    graph.add(value, rise)
}
