//! Text to a checked model: a first-order system whose parts are expressions in one graph.
//!
//! ```text
//! text ─ lexer ─> tokens ─ statements, expression ─> syntax ─ survey ─> what each name is
//!      ─ scope ─> graph ─ equations, conditions, boundaries ─> Model
//! ```

mod assemble;
mod boundaries;
pub mod builtin;
mod conditions;
mod diagnostic;
pub mod edit;
mod equations;
mod expression;
pub mod highlight;
mod leibniz;
pub mod lexer;
pub mod mathml;
mod names;
mod scope;
mod statements;
mod suggest;
mod survey;
pub mod syntax;

#[allow(dead_code)]
mod problem;
#[allow(dead_code)]
mod remark;
mod system;

#[allow(unused_imports)]
pub use problem::{Column, Family, Member, Place, Problem, Table};
#[allow(unused_imports)]
pub use remark::{Diagnostic, Edit, Fix, Refusal, Remark, Span, readable};
pub use system::{Axis, Boundary, Event, Literal, Model, Named, Parameter, Unknown};

use std::collections::BTreeMap;

/// In bytes.
pub const LONGEST_TEXT: usize = 256 * 1024;
pub const DEEPEST_NESTING: usize = 200;
/// Of the first-order system.
pub const MOST_UNKNOWNS: usize = 2000;
/// Of a PDE's first-order system.
pub const MOST_FIELDS: usize = 16;
/// Operations in the graph, once functions are expanded.
pub const MOST_OPERATIONS: usize = 200_000;
pub const MOST_SPECTRAL_PARAMETERS: usize = 3;

/// Reads and checks a model, and reports all of its mistakes at once.
pub fn parse(text: &str) -> Result<Model, Vec<Diagnostic>> {
    parse_with(text, &BTreeMap::new())
}

/// As [`parse`], with other values for some parameters.
pub fn parse_with(text: &str, set: &BTreeMap<String, f64>) -> Result<Model, Vec<Diagnostic>> {
    assemble::assemble(text, set).map_err(|mistakes| diagnostic::locate(text, mistakes))
}

/// Reads and checks a text, with other values for some parameters.
#[allow(dead_code)]
pub fn read_problem(text: &str, set: &BTreeMap<String, f64>) -> Result<Problem, Refusal> {
    let remark = |Diagnostic { message, line, column, span }| Remark { line, column, message, fixes: Vec::new(), span };
    let refusal =
        |mistakes: Vec<Diagnostic>| Refusal { mistakes: mistakes.into_iter().map(remark).collect(), notes: Vec::new() };
    Ok(Problem {
        model: parse_with(text, set).map_err(refusal)?,
        notes: Vec::new(),
        tables: Vec::new(),
        families: Vec::new(),
        whole: Vec::new(),
        behind: None,
        places: problem::Places { text: text.into(), ..Default::default() },
    })
}
