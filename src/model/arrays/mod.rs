//! Indexed statements, vectors, matrices and tables, written out in the core language.
//!
//! ```text
//! tables ─ data, and a name for each column in use
//! shapes ─ which names have elements ─> loops ─ `for`, `sum` and indices ─> algebra ─ sums and products of arrays
//! ```

mod algebra;
mod families;
mod loops;
mod numbers;
pub mod outline;
mod shapes;
mod tables;

pub use families::restore_names;
pub use tables::{cut_out_tables, is_heading, is_name};

use super::read::lexer::{Kind, Token, tokenize_plainly};
use super::read::statements;
use super::remark::Checked;
use super::respell::{Change, Line};
use loops::Writer;
use numbers::Numbers;
use shapes::Shapes;
use std::collections::{BTreeMap, BTreeSet};

/// The changes that write out every statement with an index or an array in it.
pub fn expand(text: &str, set: &BTreeMap<String, f64>) -> Checked<Vec<Change>> {
    let lines = lines(text);
    let shapes = Shapes::new(&lines);
    let mut writer = Writer::new(&shapes, Numbers::new(text, &lines, set));
    lines.iter().filter_map(|line| writer.statement(line).transpose()).collect()
}

/// The names in the ranges of `for`. They count something, so their sliders take whole steps.
pub fn counts(text: &str) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for line in lines(text) {
        for k in (0..line.len()).filter(|&k| loops::starts_loop(&line, k)) {
            names.extend((k + 3..line.extent(k, |_| false).end).filter_map(|j| line.name(j)));
        }
    }
    names
}

fn lines(text: &str) -> Vec<Line<'_>> {
    if !text.contains('[') && !text.contains("for") {
        return Vec::new();
    }
    let mut tokens: Vec<Token> = tokenize_plainly(text);
    // Within a matrix, `;` ends a row and not the statement. A colon stands for it.
    let mut depth = 0_usize;
    for token in &mut tokens {
        match &text[token.span.clone()] {
            "[" => depth += 1,
            "]" => depth = depth.saturating_sub(1),
            "=" => depth = 0,
            ";" if depth > 0 => token.kind = Kind::Colon,
            _ => {}
        }
    }
    statements::split(text, tokens).into_iter().map(|tokens| Line::new(text, tokens)).collect()
}
