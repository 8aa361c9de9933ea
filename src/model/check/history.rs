//! The unknowns before the start, as `x(t) = sin(t) for t < 0` gives them.

use super::conditions::coincide;
use super::draft::Draft;
use super::scope::{Scope, UNKNOWNS};
use super::survey::Relation;
use crate::inside::model::read::syntax::Shape;
use crate::inside::model::remark::{Checked, readable, refuse};
use crate::inside::program::{Graph, Id, Var};

/// `x(t) = history(value, end)` is how the core language writes one. A third argument says where it begins.
pub const HISTORY: &str = "history";
/// A moment may be rounded to this share before the beginning.
const ROUNDING: f64 = 1e-12;

/// For each unknown of the first-order system, its history as a function of time, if the text gives one.
pub fn read(scope: &mut Scope, draft: &Draft) -> Vec<Option<Id>> {
    let survey = scope.survey;
    let mut histories = vec![None; survey.states()];
    for relation in &survey.histories {
        let result = history(scope, draft, relation).and_then(|(state, value)| match histories[state].replace(value) {
            Some(_) => refuse(&relation.span, "This unknown has a history twice. For one in pieces, use `if`."),
            None => Ok(()),
        });
        scope.report(result);
    }
    // That of `x` gives that of `x'`.
    for dependent in &survey.dependents {
        for state in (dependent.first_state..dependent.first_state + dependent.order).skip(1) {
            if let (Some(lower), None) = (histories[state - 1], histories[state]) {
                histories[state] = scope.graph.time_derivatives(&[lower], &[]).map(|slopes| slopes[0]);
            }
        }
    }
    histories
}

fn history(scope: &mut Scope, draft: &Draft, relation: &Relation) -> Checked<(usize, Id)> {
    let (Shape::Symbol(symbol) | Shape::Apply(symbol, _), Shape::Apply(_, parts)) =
        (&relation.left.shape, &relation.right.shape)
    else {
        return refuse(&relation.span, "Write a history as `x(t) = sin(t) for t < 0`.");
    };
    let derivative = scope.derivative(symbol, &relation.left.span)?;
    let state = derivative.and_then(|derivative| {
        let dependent = &scope.survey.dependents[derivative.of];
        (derivative.counts[0] < dependent.order).then_some(dependent.first_state + derivative.counts[0])
    });
    let Some(state) = state else {
        return refuse(&relation.left.span, "Only an unknown below its highest derivative has a history.");
    };
    let mut value = scope.lower(&parts[0])?;
    if scope.dependence(value) & UNKNOWNS != 0 {
        return refuse(&parts[0].span, "A history cannot depend on the unknowns.");
    }
    let end = scope.constant(&parts[1], "The end of a history")?;
    if let Some(beginning) = parts.get(2) {
        let beginning = scope.constant(beginning, "The beginning of a history")?;
        value = undefined_before(&mut scope.graph, value, [beginning, end]);
    }
    let end = draft.constants(scope)[end.index()];
    match draft.spans[0] {
        Some((_, span)) if !coincide(end, span[0], span) => {
            let [end, start] = [end, span[0]].map(readable);
            refuse(
                &parts[1].span,
                format!("This history ends at {end}, but the span starts at {start}. They must meet."),
            )
        }
        _ => Ok((state, value)),
    }
}

fn undefined_before(graph: &mut Graph, value: Id, [beginning, end]: [Id; 2]) -> Id {
    let length = graph.sub(end, beginning);
    let slack = graph.scale(ROUNDING, length);
    let earliest = graph.sub(beginning, slack);
    let now = graph.var(Var::Time);
    let is_given = graph.at_least(now, earliest);
    let undefined = graph.constant(f64::NAN);
    graph.select(is_given, value, undefined)
}
