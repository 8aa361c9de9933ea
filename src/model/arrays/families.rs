//! The elements of a model that has been read, under their own names and in families.

use crate::inside::model::check::Assembled;
use crate::inside::model::element::{as_written, is_element, parts};
use crate::inside::model::{Family, Member, Problem, Supplement};
use crate::inside::sorting::SharedSort;
use std::collections::BTreeMap;

/// Gives the elements their own names, wherever they are named, and gathers them into families.
pub fn restore_names(assembled: &mut Assembled) {
    for finding in assembled.result.as_mut().err().into_iter().flatten().chain(&mut assembled.notes) {
        // One element's statement would not mend a whole family's.
        if is_element(&finding.message) {
            finding.fixes.clear();
        }
        finding.message = as_written(&finding.message);
        finding.gap.iter_mut().for_each(|gap| *gap.statement_mut() = as_written(gap.statement()));
    }
    let Ok(Problem { model, families, supplement, .. }) = &mut assembled.result else { return };
    // An element that is a constant, as a matrix's entry or a fixed end is, is no result.
    let varies = model.graph.dependence(|var| !var.is_uniform());
    model.expressions.retain(|named| !is_element(&named.name) || varies[named.value.index()]);
    let mut uses: BTreeMap<usize, usize> = BTreeMap::new();
    model.literals.iter().for_each(|literal| *uses.entry(literal.span.start).or_default() += 1);
    model.literals.retain(|literal| !is_element(&literal.label) || uses[&literal.span.start] == 1);

    if let Some(Supplement::Constraints(constraints)) = supplement {
        constraints.equations.iter_mut().for_each(|equation| *equation = as_written(equation));
    }

    let present = model.unknowns.len() - supplement.as_ref().map_or(0, Supplement::lags);
    let names = model.unknowns[..present].iter().map(|unknown| &unknown.name);
    *families = gather(names.chain(model.expressions.iter().map(|named| &named.name)));
    let unknowns = model.unknowns.iter_mut().map(|unknown| &mut unknown.name);
    let names = unknowns.chain(model.expressions.iter_mut().map(|named| &mut named.name));
    let names = names.chain(model.literals.iter_mut().map(|literal| &mut literal.label));
    let names = names.chain(model.events.iter_mut().map(|event| &mut event.spelling));
    names.chain(model.spellings.values_mut()).for_each(|name| *name = as_written(name));
}

fn gather<'a>(names: impl Iterator<Item = &'a String>) -> Vec<Family> {
    let mut families: Vec<Family> = Vec::new();
    for name in names.filter(|name| is_element(name)) {
        let (family, index) = parts(name);
        let member = Member { name: as_written(name), index };
        match families.iter_mut().rfind(|known| known.name == family) {
            Some(known) => known.members.push(member),
            None => families.push(Family { name: family, members: vec![member] }),
        }
    }
    families.iter_mut().for_each(|family| family.members.order_by(|a, b| a.index.cmp(&b.index)));
    families
}
