//! Complex problems, as real ones of twice the size.
//!
//! ```text
//! unit ─ is `i` imaginary? ─> spread ─ which names are complex ─> twins ─ each statement, once for each part
//!   ─> values, parts ─ expressions, while the real problem is checked ─> report ─ `re(z)` and `im(z)`
//! ```
//!
//! An unknown `z` keeps its name for its real part, and gains a twin for its imaginary one. In the graph, the imaginary
//! unit is a variable, so a complex expression is built like any other. Each statement then takes one part of it.

mod parts;
mod report;
mod spread;
mod twins;
mod unit;
mod values;

pub use parts::is_imaginary;
pub use report::name_parts;
pub use values::{Complex, is_complex_function};

use super::survey::{Suffixes, Survey};
use crate::inside::model::read::syntax::{Expr, Shape, Statement, Symbol};
use crate::inside::model::remark::{Finding, Span};

/// No text can hold these names, since the lexer takes no such character for a letter.
const UNIT: &str = "\u{e000}";
/// The functions that take each part of a statement's side.
const PARTS: [&str; 2] = ["\u{e001}", "\u{e002}"];
/// Before an unknown's name, it makes that of its imaginary part.
const TWIN: char = '\u{e003}';

/// Makes the statements real, if they use the imaginary unit. Gives the notes on that, and `None` if they do not.
pub fn make_real(
    text: &str,
    statements: &mut Vec<Statement>,
    damaged: &[String],
    mistakes: &mut Vec<Finding>,
) -> Option<Vec<Finding>> {
    let notes = unit::define(text, statements, damaged, mistakes)?;
    // The survey of the real statements finds the same mistakes.
    let survey = Survey::new(text, statements, damaged, Suffixes::Careful, &mut Vec::new());
    let spread = spread::Spread::new(&survey, statements);
    *statements = twins::doubled(&spread, statements, mistakes);
    Some(notes)
}

fn symbol(name: &str) -> Symbol {
    Symbol { name: name.into(), ..Symbol::default() }
}

fn named(name: &str, span: &Span) -> Expr {
    Expr { shape: Shape::Symbol(symbol(name)), span: span.clone() }
}

/// The levels of an expression's tree.
fn height(expr: &Expr) -> usize {
    1 + expr.operands().into_iter().map(height).max().unwrap_or(0)
}
