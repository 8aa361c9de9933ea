//! The real problem in the user's terms: `re(z)` and `im(z)` in results, and `z` alone in messages.

use super::TWIN;
use super::parts::Parts;
use crate::inside::model::check::Assembled;
use crate::inside::model::remark::Finding;
use crate::inside::model::{Model, Named};
use std::collections::BTreeMap;

const PART_NAMES: [&str; 2] = ["re", "im"];

pub fn name_parts(assembled: &mut Assembled) {
    merge_twins(&mut assembled.notes);
    match &mut assembled.result {
        Ok(problem) => {
            name_unknowns(&mut problem.model);
            split_expressions(&mut problem.model);
        }
        Err(mistakes) => merge_twins(mistakes),
    }
}

/// What is said of both parts is said once.
fn merge_twins(findings: &mut Vec<Finding>) {
    let unmark = |text: &mut String| text.retain(|c| c != TWIN);
    for mut finding in std::mem::take(findings) {
        unmark(&mut finding.message);
        finding.gap.iter_mut().for_each(|gap| unmark(gap.statement_mut()));
        for fix in &mut finding.fixes {
            unmark(&mut fix.label);
            fix.edits.iter_mut().for_each(|edit| unmark(&mut edit.text));
        }
        // No more than so many are shown, and so no more are compared.
        let mut shown = findings.iter().take(crate::inside::model::remark::MOST_REMARKS);
        if !shown.any(|other| other.span == finding.span && other.message == finding.message) {
            findings.push(finding);
        }
    }
}

fn name_unknowns(model: &mut Model) {
    // For each complex unknown, whether it starts on the real axis.
    let mut starts_real = BTreeMap::new();
    for unknown in &model.unknowns {
        let is_zero = model.graph.as_constant(unknown.initial) == Some(0.0);
        starts_real.extend(unknown.name.strip_prefix(TWIN).map(|name| (name.to_owned(), is_zero)));
    }
    // A slider writes one real number in place of the whole start.
    model.literals.retain(|literal| {
        let name = literal.unknown.map_or("", |row| &model.unknowns[row].name);
        !name.starts_with(TWIN) && starts_real.get(name) != Some(&false)
    });
    for unknown in &mut model.unknowns {
        let name = unknown.name.trim_start_matches(TWIN);
        if starts_real.contains_key(name) {
            unknown.name = format!("{}({name})", PART_NAMES[usize::from(unknown.name.starts_with(TWIN))]);
        }
    }
    model.spellings.values_mut().for_each(|spelling| spelling.retain(|c| c != TWIN));
}

/// A complex definition gives two results. One that is a number, as the unit is, gives none.
fn split_expressions(model: &mut Model) {
    let graph = &mut model.graph;
    let mut parts = Parts::default();
    let roots: Vec<_> = model.expressions.iter().map(|named| named.value).collect();
    for id in graph.reachable(&roots) {
        parts.split(graph, id);
    }
    for named in std::mem::take(&mut model.expressions) {
        let pair = parts.of(graph, named.value);
        match pair.map(|part| graph.as_constant(part)) {
            [Some(_), Some(_)] if parts.is_complex(named.value) => {}
            [_, Some(0.0)] => model.expressions.push(Named { value: pair[0], ..named }),
            _ => {
                let part = |(part, value)| Named { name: format!("{part}({})", named.name), value };
                model.expressions.extend(PART_NAMES.into_iter().zip(pair).map(part));
            }
        }
    }
}
