//! The way from a text to a problem: as it stands if that will do, and else respelled.

use super::check::{Assembled, Suffixes, assemble};
use super::problem::Problem;
use super::remark::{Diagnostic, Finding, Gap, NOWHERE, Refusal, locate};
use super::respell::Respelled;
use super::system::Model;
use std::collections::BTreeMap;

/// Reads and checks a model, and reports all of its mistakes at once.
pub fn parse(text: &str) -> Result<Model, Vec<Diagnostic>> {
    parse_with(text, &BTreeMap::new())
}

/// As [`parse`], with other values for some parameters.
pub fn parse_with(text: &str, set: &BTreeMap<String, f64>) -> Result<Model, Vec<Diagnostic>> {
    let problem = read_problem(text, set).map_err(|refusal| refusal.diagnostics())?;
    if problem.behind.is_some() {
        let message = "The initial values stand inside the span, which a `Model` cannot hold. `gwrm::Study` solves it.";
        return Err(vec![Finding::new(&NOWHERE, message).located(text).diagnostic()]);
    }
    Ok(problem.model)
}

/// Reads and checks a text, with other values for some parameters.
pub fn read_problem(text: &str, set: &BTreeMap<String, f64>) -> Result<Problem, Refusal> {
    let Assembled { result, notes } = read(text, set);
    let notes = locate(text, notes);
    match result {
        Ok(mut problem) => {
            problem.places.text = text.into();
            Ok(Problem { notes, ..problem })
        }
        Err(mistakes) => Err(Refusal { mistakes: locate(text, mistakes), notes }),
    }
}

/// The text in the core language.
pub(super) fn as_read(text: &str) -> String {
    let is_plain =
        text.len() > super::LONGEST_TEXT || assemble(text, &BTreeMap::new(), Suffixes::Liberal).result.is_ok();
    if is_plain { text.into() } else { Respelled::of(text).text().into() }
}

pub(super) fn read(text: &str, set: &BTreeMap<String, f64>) -> Assembled {
    let plain = assemble(text, set, Suffixes::Liberal);
    if plain.result.is_ok() || text.len() > super::LONGEST_TEXT {
        return plain;
    }
    let mut respelled = Respelled::of(text);
    let mut assembled = assemble(respelled.text(), set, Suffixes::Careful);
    let starts =
        assembled.result.as_ref().err().into_iter().flatten().filter_map(|mistake| match mistake.gap.as_deref()? {
            Gap::Named { statement } => Some(statement.clone()),
            _ => None,
        });
    let starts: Vec<String> = starts.collect();
    if !starts.is_empty() {
        respelled.append(&starts);
        assembled = assemble(respelled.text(), set, Suffixes::Careful);
    }
    respelled.trace_back(&mut assembled, text);
    assembled
}
