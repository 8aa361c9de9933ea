//! Initial values.

use super::Literal;
use super::assemble::Draft;
use super::diagnostic::{Checked, readable, refuse};
use super::scope::{Scope, UNKNOWNS};
use super::survey::{Relation, Survey};
use super::syntax::{Expr, Shape, Symbol};
use crate::inside::program::{Id, Var};

/// The unknown and the arguments on the left of an initial condition.
pub(super) fn as_initial<'a>(survey: &Survey, condition: &Relation<'a>) -> Option<(&'a Symbol, &'a [Expr])> {
    match &condition.left.shape {
        Shape::Apply(symbol, at) if survey.missing_coordinates(at).contains(&0) => Some((symbol, at)),
        _ => None,
    }
}

/// Whether two places are the same, up to the rounding of how they were written.
pub(super) fn coincide(a: f64, b: f64, [start, end]: [f64; 2]) -> bool {
    (a - b).abs() <= 1e-13 * (end - start).abs()
}

/// The initial value of each unknown of the first-order system, where it has a sound one.
pub(super) fn initial_values(scope: &mut Scope, draft: &mut Draft) -> Vec<Option<Id>> {
    let survey = scope.survey;
    let states = survey.dependents.iter().map(|dependent| dependent.order).sum();
    let (mut values, mut is_given, mut to_check) = (vec![None; states], vec![false; states], Vec::new());
    for condition in &survey.conditions {
        let Some((symbol, at)) = as_initial(survey, condition) else { continue };
        let result = state_of(scope, condition, symbol).and_then(|state| {
            if std::mem::replace(&mut is_given[state], true) {
                return refuse(
                    &condition.span,
                    format!("`{symbol}` has a condition twice. Only one, at the start, can be solved."),
                );
            }
            let (time, value) = (scope.place(condition.left, at)?.1, scope.lower(condition.right)?);
            if scope.dependence(value) & UNKNOWNS != 0 {
                return refuse(
                    &condition.right.span,
                    "An initial value cannot depend on the unknowns. Give the shared value a name.",
                );
            }
            values[state] = Some(value);
            to_check.push((condition, state, time, value));
            Ok(())
        });
        scope.report(result);
    }
    let span = draft.spans[0].map(|span| span.1);
    let numbers = scope.graph.values(|var| match var {
        Var::Parameter(i) => draft.parameters[i as usize].value,
        _ => span.map_or(0.0, |span| span[0]),
    });
    let name = survey.coordinates[0].name;
    for (condition, state, time, value) in to_check {
        let (time, right) = (numbers[time.index()], condition.right.span.clone());
        if let Some(span) = span.filter(|&span| !coincide(time, span[0], span)) {
            let (time, start) = (readable(time), readable(span[0]));
            let message = format!(
                "This condition is at {name} = {time}, but the span starts at {name} = {start}. Make them the same."
            );
            scope.report::<()>(refuse(&condition.left.span, message));
        } else if !survey.is_pde() && !numbers[value.index()].is_finite() {
            scope.report::<()>(refuse(&right, "This initial value is not a finite number."));
        } else if let Some(value) = scope.graph.as_constant(value) {
            draft.literals.push(Literal {
                label: scope.quote(condition.left),
                value,
                span: right,
                unknown: Some(state),
            });
        }
    }
    let space: String = survey.coordinates[1..].iter().map(|coordinate| format!(", {}", coordinate.name)).collect();
    let start = readable(span.map_or(0.0, |span| span[0]));
    for (of, dependent) in survey.dependents.iter().enumerate().filter(|(_, d)| !scope.damaged.contains(&d.name)) {
        for order in (0..dependent.order).filter(|order| !is_given[dependent.first_state + order]) {
            let name = survey.state_name(of, order);
            let message = format!("`{name}` has no initial value. Add a line such as `{name}({start}{space}) = 0`.");
            scope.report::<()>(refuse(&dependent.span, message));
        }
    }
    values
}

fn state_of(scope: &Scope, condition: &Relation, symbol: &Symbol) -> Checked<usize> {
    let span = &condition.left.span;
    let Some(derivative) = scope.derivative(symbol, span)? else { return refuse(span, "This is no unknown.") };
    let dependent = &scope.survey.dependents[derivative.of];
    match derivative.counts {
        [time, 0, 0] if time < dependent.order => Ok(dependent.first_state + time),
        _ if dependent.order == 0 => refuse(span, ""),
        _ => refuse(
            span,
            format!("`{symbol}` takes no initial value: it follows from the equation and the other values."),
        ),
    }
}
