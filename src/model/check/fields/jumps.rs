//! What holds at a point source, or where a coefficient jumps inside a derivative.
//!
//! An equation is a sum of terms `c F_x` and of bounded ones. Integrated across the point, it gives `Σ c [F] = 0`.

use super::singular::{self, Singular};
use crate::inside::model::remark::{Checked, Span, refuse};
use crate::inside::model::{Jump, Model};
use crate::inside::program::{Graph, Id, Var};

/// The terms of one such condition, before it is known which derivative's continuity it replaces.
pub struct Balance {
    /// The unknown whose equation it comes of.
    row: usize,
    terms: Vec<[Id; 2]>,
    /// Of its first singular term, if it has one.
    span: Option<Span>,
}

/// One for each field's equation, and one more for each derivative that is taken of a singular term in it.
pub fn balances(model: &mut Model, fields: usize, singular: &[Singular]) -> Checked<Vec<Balance>> {
    let mut pending: Vec<(usize, Id)> = model.rates().into_iter().enumerate().take(fields).collect();
    let mut balances = Vec::new();
    let mut next = 0;
    while let Some(&(row, expression)) = pending.get(next).filter(|_| !singular.is_empty()) {
        next += 1;
        let own = singular::within(&model.graph, singular, &[expression]);
        if let Some(term) = own.first().filter(|_| model.space.len() > 1) {
            return refuse(&term.span, "In a plane, a point source stands only in a start. Use a narrow Gaussian.");
        }
        for term in own.iter().filter(|term| !singular::within(&model.graph, singular, &[term.of]).is_empty()) {
            pending.extend(pending.iter().all(|entry| entry.1 != term.of).then_some((row, term.of)));
        }
        let span = own.first().map(|term| term.span.clone());
        let terms = terms(&mut model.graph, fields, singular, expression);
        let coefficients: Vec<Id> = terms.iter().map(|term| term[0]).collect();
        if let Some(term) = singular::within(&model.graph, singular, &coefficients).first() {
            return refuse(&term.span, "This is infinite at a point, so the equation must be linear in it.");
        }
        let terms = singular::regular(&mut model.graph, singular, terms.as_flattened()).as_chunks().0.to_vec();
        balances.push(Balance { row, terms, span });
    }
    Ok(balances)
}

fn terms(graph: &mut Graph, fields: usize, singular: &[Singular], expression: Id) -> Vec<[Id; 2]> {
    let is_derivative = |var| {
        matches!(var, Var::Mode(_))
            || matches!(var, Var::State(row, [order, _]) if order > 0 && (row as usize) < fields)
    };
    let gradient = graph.gradients(&[expression], is_derivative).and_then(|mut all| all.pop()).unwrap_or_default();
    let term = |(var, coefficient)| match var {
        Var::State(row, [order, _]) => Some([coefficient, graph.var(Var::State(row, [order - 1, 0]))]),
        Var::Mode(number) => Some([coefficient, singular[number as usize].of]),
        _ => None,
    };
    gradient.into_iter().filter_map(term).collect()
}

/// Each balance replaces the continuity of the highest derivative in it. One with no singular term is needed only if it
/// holds a derivative that another lets jump.
pub fn place(model: &Model, balances: Vec<Balance>) -> Checked<Vec<Jump>> {
    let (singular, plain): (Vec<_>, Vec<_>) = balances.into_iter().partition(|balance| balance.span.is_some());
    let Some(first) = singular.first().and_then(|balance| balance.span.clone()) else { return Ok(Vec::new()) };
    let jets = |roots: &[Id]| -> Vec<(usize, u8)> {
        let jet = |var| if let Var::State(row, [order, _]) = var { Some((row as usize, order)) } else { None };
        model.graph.vars(roots).into_iter().filter_map(jet).collect()
    };
    let mut jumps: Vec<Jump> = Vec::new();
    for Balance { row, terms, span } in singular.into_iter().chain(plain) {
        let is_taken = |jet: &(usize, u8)| jumps.iter().any(|jump| (jump.field, jump.derivative) == *jet);
        let held = jets(&terms.iter().map(|term| term[1]).collect::<Vec<Id>>());
        if span.is_none() && !held.iter().any(is_taken) {
            continue;
        }
        let highest = held.iter().map(|jet| jet.1).max();
        let is_open =
            |jet: &&(usize, u8)| Some(jet.1) == highest && jet.1 < model.unknowns[jet.0].orders[0] && !is_taken(jet);
        let chosen = held.iter().filter(is_open).max_by_key(|jet| jet.0 == row).copied();
        // A coefficient that jumps with the derivative itself has no value at the point.
        let is_linear = |jet: &(usize, u8)| terms.iter().all(|term| term.iter().any(|&id| !jets(&[id]).contains(jet)));
        let Some((field, derivative)) = chosen.filter(is_linear) else {
            let mend = "Write the equation as the derivative of a flux, or smooth this term";
            return refuse(
                &span.unwrap_or(first),
                format!("This is infinite at a point, and no derivative can balance it. {mend}."),
            );
        };
        jumps.push(Jump { field, derivative, terms });
    }
    Ok(jumps)
}
