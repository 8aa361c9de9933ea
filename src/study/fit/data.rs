//! The measurements in a model's tables: the columns that have the name of a quantity.

use crate::inside::model::{Problem, Table};
use crate::inside::program::Var;

#[derive(Clone, Copy)]
pub struct Datum {
    pub t: f64,
    /// The quantity's place among the unknowns and then the named expressions.
    pub column: usize,
    pub value: f64,
}

/// The quantity that a table's column measures. One that no number of the model can move is an input, and none.
fn column_named(problem: &Problem, name: &str) -> Option<usize> {
    let model = &problem.model;
    let expression = || {
        let index = model.expressions.iter().position(|named| named.name == name)?;
        let can_move = model.graph.vars(&[model.expressions[index].value]).iter().any(|&var| var != Var::Time);
        can_move.then_some(model.unknowns.len() + index)
    };
    model.unknowns.iter().position(|unknown| unknown.name == name).or_else(expression)
}

/// Whether there is anything to fit to.
pub fn exist(problem: &Problem) -> bool {
    let mut columns = problem.tables.iter().flat_map(|table| table.columns.iter().skip(1));
    problem.model.space.is_empty() && columns.any(|column| column_named(problem, &column.name).is_some())
}

/// In the order of the text, column by column, and without the gaps.
pub fn of(problem: &Problem, tables: &[Table]) -> Vec<Datum> {
    let mut data = Vec::new();
    for (times, others) in tables.iter().filter_map(|table| table.columns.split_first()) {
        for measured in others {
            let Some(column) = column_named(problem, &measured.name) else { continue };
            let rows = times.values.iter().zip(&measured.values).filter(|(t, value)| (*t + *value).is_finite());
            data.extend(rows.map(|(&t, &value)| Datum { t, column, value }));
        }
    }
    data
}
