//! An element's name. The core language has no brackets in a name, so `x[3]` is spelled with letters that nobody types.

use crate::inside::model::check::Assembled;
use crate::inside::model::{Family, Member, Problem};
use std::collections::BTreeMap;

/// Before each index, and before a negative one's digits.
const INDEX: char = 'ǀ';
const MINUS: char = 'ǃ';
/// Between a table's name and its column's.
pub const DOT: char = 'ǁ';

pub fn element(name: &str, index: &[i64]) -> String {
    let spelled = index.iter().map(|k| format!("{INDEX}{k}").replace('-', MINUS.encode_utf8(&mut [0; 4])));
    spelled.fold(name.into(), |name, index| name + &index)
}

pub fn is_element(name: &str) -> bool {
    name.contains(INDEX)
}

/// Any text, with each element in it as it was written.
fn readable(text: &str) -> String {
    let mut restored = String::new();
    let mut is_open = false;
    for c in text.chars() {
        if is_open && !(c.is_ascii_digit() || c == INDEX || c == MINUS) {
            restored.push(']');
            is_open = false;
        }
        match c {
            INDEX => restored += if std::mem::replace(&mut is_open, true) { ", " } else { "[" },
            MINUS => restored.push('-'),
            DOT => restored.push('.'),
            _ => restored.push(c),
        }
    }
    restored + if is_open { "]" } else { "" }
}

/// Gives the elements their own names, wherever they are named, and gathers them into families.
pub fn restore_names(assembled: &mut Assembled) {
    for finding in assembled.result.as_mut().err().into_iter().flatten().chain(&mut assembled.notes) {
        // One element's statement would not mend a whole family's.
        if is_element(&finding.message) {
            finding.fixes.clear();
        }
        finding.message = readable(&finding.message);
        finding.gap.iter_mut().for_each(|gap| *gap.statement_mut() = readable(gap.statement()));
    }
    let Ok(Problem { model, families, .. }) = &mut assembled.result else { return };
    // An element that is a number, as a matrix's entry or a fixed end is, is no result.
    model.expressions.retain(|named| !is_element(&named.name) || model.graph.as_constant(named.value).is_none());
    let mut uses: BTreeMap<usize, usize> = BTreeMap::new();
    model.literals.iter().for_each(|literal| *uses.entry(literal.span.start).or_default() += 1);
    model.literals.retain(|literal| !is_element(&literal.label) || uses[&literal.span.start] == 1);

    let names = model.unknowns.iter().map(|unknown| &unknown.name);
    *families = gather(names.chain(model.expressions.iter().map(|named| &named.name)));
    let unknowns = model.unknowns.iter_mut().map(|unknown| &mut unknown.name);
    let names = unknowns.chain(model.expressions.iter_mut().map(|named| &mut named.name));
    let names = names.chain(model.literals.iter_mut().map(|literal| &mut literal.label));
    let names = names.chain(model.events.iter_mut().map(|event| &mut event.spelling));
    names.chain(model.spellings.values_mut()).for_each(|name| *name = readable(name));
}

fn gather<'a>(names: impl Iterator<Item = &'a String>) -> Vec<Family> {
    let mut families: Vec<Family> = Vec::new();
    for name in names.filter(|name| is_element(name)) {
        let bare = name.trim_end_matches('\'');
        let mut parts = bare.split(INDEX);
        let family = format!("{}{}", parts.next().unwrap_or_default(), &name[bare.len()..]);
        let index = parts.filter_map(|index| index.replace(MINUS, "-").parse().ok()).collect();
        let member = Member { name: readable(name), index };
        match families.iter_mut().rfind(|known| known.name == family) {
            Some(known) => known.members.push(member),
            None => families.push(Family { name: family, members: vec![member] }),
        }
    }
    families.iter_mut().for_each(|family| family.members.sort_by(|a, b| a.index.cmp(&b.index)));
    families
}
