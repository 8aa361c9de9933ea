//! Impulses as events: `u' = f + c δ(t - a)` is `u' = f`, with a jump of `c` at `t = a`.

use super::extras::Impulse;
use crate::inside::model::remark::{Checked, quote, refuse};
use crate::inside::model::{Event, Model};
use crate::inside::program::{Id, Var};

/// Takes the impulses out of the rates, and adds an event for each. Everywhere else they count as zero.
pub fn attach(model: &mut Model, impulses: &[Impulse], text: &str) -> Checked<()> {
    let Some(first) = impulses.first() else { return Ok(()) };
    let is_impulse = |var: Var| matches!(var, Var::Mode(_));
    let rates = model.rates();
    let gradients = model.graph.gradients(&rates, is_impulse).unwrap_or_default();
    let strengths: Vec<Id> = gradients.iter().flatten().map(|entry| entry.1).collect();
    if gradients.is_empty() || model.graph.vars(&strengths).into_iter().any(is_impulse) {
        return refuse(
            &first.span,
            "An impulse may be multiplied by other things, but not stand inside a function or a power.",
        );
    }
    for (number, impulse) in impulses.iter().enumerate() {
        let (condition, scale) = timing(model, impulse)?;
        let mut assignments = Vec::new();
        for (row, gradient) in gradients.iter().enumerate() {
            let Some(&(_, strength)) = gradient.iter().find(|entry| entry.0 == Var::Mode(number as u32)) else {
                continue;
            };
            let jump = model.graph.mul(strength, scale);
            let before = model.graph.var(Var::state(row));
            assignments.push((row, model.graph.add(before, jump)));
        }
        model.events.push(Event { condition, assignments, stop: false, spelling: quote(text, &impulse.span) });
    }
    let zero = model.graph.constant(0.0);
    let zeros: Vec<(Var, Id)> = (0..impulses.len() as u32).map(|number| (Var::Mode(number), zero)).collect();
    model.rewrite(|graph, roots| graph.assign(roots, &zeros));
    Ok(())
}

/// The condition that turns true as the solve passes the impulse, and the factor on its strength.
fn timing(model: &mut Model, Impulse { argument, span }: &Impulse) -> Checked<(Id, Id)> {
    let gradient = model.graph.gradients(&[*argument], |var| !matches!(var, Var::Parameter(_)));
    let slope = match gradient.as_deref().map(|gradients| &gradients[0][..]) {
        Some(&[(Var::Time, slope)]) if model.graph.vars(&[slope]).iter().all(|var| var.is_uniform()) => slope,
        _ => return refuse(span, "An impulse stands at a fixed time, as in `δ(t - 2)`. For any other, use `when`."),
    };
    let [start, end] = model.span();
    let values = model.values_at(start, &[]);
    let ahead = -values[argument.index()] / values[slope.index()];
    // One at the start acts at once. One behind it is met on the way back, if at all.
    let direction = if ahead == 0.0 { (end - start).signum() } else { ahead.signum() };
    let graph = &mut model.graph;
    let past = graph.scale(direction * values[slope.index()].signum(), *argument);
    let [zero, one] = [0.0, 1.0].map(|value| graph.constant(value));
    let is_before = graph.at_least(zero, past);
    // δ(k s) = δ(s) / |k|, and backwards in time the jump is taken away.
    let sign = graph.constant(direction * values[slope.index()].signum());
    Ok((graph.sub(one, is_before), graph.div(sign, slope)))
}
