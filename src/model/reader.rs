//! The way from a text to a problem: as it stands if that will do, and else respelled.

use super::arrays;
use super::check::{Assembled, Suffixes, assemble};
use super::problem::{Problem, Table};
use super::remark::{Checked, Diagnostic, Finding, Gap, NOWHERE, Refusal, locate};
use super::respell::Respelled;
use super::supplement::Supplement;
use super::system::Model;
use std::collections::BTreeMap;

/// Reads and checks a model, and reports all of its mistakes at once.
pub fn parse(text: &str) -> Result<Model, Vec<Diagnostic>> {
    parse_with(text, &BTreeMap::new())
}

/// As [`parse`], with other values for some parameters.
pub fn parse_with(text: &str, set: &BTreeMap<String, f64>) -> Result<Model, Vec<Diagnostic>> {
    let problem = read_problem(text, set).map_err(|refusal| refusal.diagnostics())?;
    let inner_start = problem.behind.map(|_| "initial values inside the span");
    if let Some(what) = problem.supplement.as_ref().map(Supplement::noun).or(inner_start) {
        let message = format!("The text has {what}, which a `Model` cannot hold. `gwrm::Study` solves it.");
        return Err(vec![Finding::new(&NOWHERE, message).located(text).diagnostic()]);
    }
    if problem.conditions.is_some() {
        let message = "The text has conditions at two places, which a `Model` cannot hold. `gwrm::Study` solves it.";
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

/// The statements to typeset: in the core language, with indices and arrays in the forms of [`arrays::outline`].
pub(super) fn as_read(text: &str) -> String {
    if text.len() > super::LONGEST_TEXT || assemble(text, &BTreeMap::new(), Suffixes::Liberal, &[]).result.is_ok() {
        return text.into();
    }
    let mut respelled = Respelled::new(text);
    respelled.apply(arrays::cut_out_tables(text).map_or(Vec::new(), |(_, changes)| changes));
    respelled.apply(arrays::outline::changes(respelled.text()));
    respelled.follow_rules();
    respelled.text().into()
}

pub(super) fn read(text: &str, set: &BTreeMap<String, f64>) -> Assembled {
    let plain = assemble(text, set, Suffixes::Liberal, &[]);
    if plain.result.is_ok() || text.len() > super::LONGEST_TEXT {
        return plain;
    }
    let mut respelled = Respelled::new(text);
    let mut assembled = match write_out(&mut respelled, set) {
        Ok(tables) => {
            let mut assembled = read_respelled(&mut respelled, set, &tables);
            assembled.result = assembled.result.map(|problem| Problem { tables, ..problem });
            assembled
        }
        Err(mistake) => Assembled { result: Err(vec![mistake]), notes: Vec::new() },
    };
    respelled.trace_back(&mut assembled, text);
    arrays::restore_names(&mut assembled);
    assembled
}

/// Writes out the tables, the loops and the arrays.
fn write_out(respelled: &mut Respelled, set: &BTreeMap<String, f64>) -> Checked<Vec<Table>> {
    let (tables, changes) = arrays::cut_out_tables(respelled.text())?;
    respelled.apply(changes);
    respelled.apply(arrays::expand(respelled.text(), set)?);
    Ok(tables)
}

fn read_respelled(respelled: &mut Respelled, set: &BTreeMap<String, f64>, tables: &[Table]) -> Assembled {
    let read = |respelled: &Respelled| assemble(respelled.text(), set, Suffixes::Careful, tables);
    // What has been written out is long, and seldom needs a rule.
    if let Some(assembled) = respelled.is_changed().then(|| read(respelled)).filter(|first| first.result.is_ok()) {
        return assembled;
    }
    respelled.follow_rules();
    let assembled = read(respelled);
    let gaps = assembled.result.as_ref().err().into_iter().flatten().filter_map(|mistake| mistake.gap.as_deref());
    let starts: Vec<String> =
        gaps.filter(|gap| matches!(gap, Gap::Named { .. })).map(|gap| gap.statement().into()).collect();
    if starts.is_empty() {
        return assembled;
    }
    respelled.append(&starts);
    read(respelled)
}
