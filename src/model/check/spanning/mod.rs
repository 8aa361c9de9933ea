//! Texts whose conditions span the interval: boundary-value problems and eigenproblems.
//!
//! A text is read so only after it has been refused as an initial-value problem.

mod lowering;
mod parts;
mod shaping;

use super::assemble::{Assembled, check_size, places};
use super::columns::Columns;
use super::draft::Draft;
use super::implicit::Reduced;
use super::scope::Scope;
use super::survey::{Suffixes, Survey};
use super::{definitions, equations, notes};
use crate::inside::model::Problem;
use crate::inside::model::problem::Table;
use crate::inside::model::read::statements;
use crate::inside::model::read::syntax::{Form, Statement};
use crate::inside::model::remark::{Checked, Finding, NOWHERE, refuse};
use lowering::Lowered;
pub use parts::EIGENVALUE;
use parts::Parts;
use std::collections::BTreeMap;

/// The equations are solved for their derivatives by their values at one point: this share of the way through the span,
/// with this value of every unknown. It is no end, since those may be singular.
const ORDINARY: f64 = 0.618_033_988_749_895;

/// Whether a text is written as such a problem.
pub fn is_meant(text: &str, statements: &[Statement], survey: &Survey) -> bool {
    !survey.is_pde() && Parts::of(text, statements, survey).may_span()
}

/// `None` if its places turn out to be one. `whole` is the survey of all of the text.
pub fn assemble(
    text: &str,
    whole: &Survey,
    set: &BTreeMap<String, f64>,
    suffixes: Suffixes,
    tables: &[Table],
) -> Option<Assembled> {
    let statements::Reading { statements, mut mistakes, damaged } = statements::read(text);
    let parts = Parts::of(text, &statements, whole);
    let survey = Survey::new(text, &parts.rest, &damaged, suffixes, &mut mistakes);
    let notes = notes::on_syntax(text, &survey);
    if let Err(mistake) = check_size(&survey, mistakes.is_empty()) {
        mistakes.push(mistake);
        return Some(Assembled { result: Err(mistakes), notes });
    }
    let arguments: Vec<Vec<&str>> =
        parts.conditions.iter().map(|c| c.names.iter().map(String::as_str).collect()).collect();
    let mut scope = Scope::new(text, &survey, &damaged, mistakes);
    scope.columns = Columns::new(tables);
    let mut draft = Draft::default();
    definitions::define_all(&mut scope, &mut draft, set);
    draft.read_spans(&mut scope);
    // A slider on an end of the span would leave its conditions behind.
    draft.literals.clear();
    let lowered = Lowered::new(&mut scope, &mut draft, &parts, &arguments);
    if parts.has_eigenvalue() {
        // Its conditions must stay homogeneous.
        draft.literals.clear();
    } else if lowered.is_at_one_place() {
        return None;
    }
    for check in [check_statements(&statements, &parts, set), check_count(&scope, &parts)] {
        scope.report(check);
    }
    let result = problem(&mut scope, draft, &parts, lowered).and_then(|problem| scope.report(problem));
    Some(Assembled { result: result.ok_or(scope.mistakes), notes })
}

/// `None` if there have been mistakes.
fn problem(scope: &mut Scope, mut draft: Draft, parts: &Parts, lowered: Lowered) -> Option<Checked<Problem>> {
    let survey = scope.survey;
    let states = survey.states();
    let ordinary = scope.graph.constant(ORDINARY);
    let span = draft.spans[0];
    draft.spans[0].iter_mut().for_each(|(_, [start, end])| *start += ORDINARY * (*end - *start));
    let reduced = equations::solve(scope, &draft, &vec![Some(ordinary); states]);
    draft.spans[0] = span;
    let Reduced { rates, promoted, constraints } = reduced.filter(|_| scope.mistakes.is_empty())?;
    if let Some(span) = scope.lookups.spans().next() {
        return Some(refuse(span, "A boundary-value problem can have no delay."));
    } else if !promoted.is_empty() || !constraints.invariants.is_empty() {
        let message =
            "In a boundary-value problem, each equation must be linear in the highest derivatives, and have one.";
        return Some(refuse(&survey.equations[0].span, message));
    }
    let model = draft.finish(scope, &rates, &vec![ordinary; states], Vec::new());
    Some(shaping::finish(model, scope, parts, lowered, &rates).map(|(model, conditions)| Problem {
        model,
        supplement: None,
        conditions: Some(conditions),
        notes: Vec::new(),
        tables: Vec::new(),
        families: Vec::new(),
        behind: None,
        places: places(survey, &[]),
    }))
}

fn check_statements(statements: &[Statement], parts: &Parts, set: &BTreeMap<String, f64>) -> Checked<()> {
    if let Some(event) = statements.iter().find(|statement| matches!(statement.form, Form::Event { .. })) {
        return refuse(&event.span, "A boundary-value problem is solved all at once, so it can have no event.");
    } else if let Some(constant) = parts.constants.iter().find(|constant| set.contains_key(&constant.name)) {
        return refuse(&constant.span, format!("`{}` cannot be set, since the solver finds it.", constant.name));
    }
    let Some(eigenvalue) = parts.constants.iter().position(|constant| constant.is_eigenvalue) else { return Ok(()) };
    let others = parts.constants.iter().enumerate().filter(|&(k, _)| k != eigenvalue).map(|(_, other)| &other.span);
    let hints = parts.conditions.iter().filter(|condition| condition.is_guess).map(|hint| &hint.residual.span);
    match others.chain(hints).chain(parts.guesses.iter().map(|[left, _]| &left.span)).next() {
        Some(span) => refuse(span, "An eigenproblem takes no guess, and no unknown constant but its one eigenvalue."),
        None => Ok(()),
    }
}

fn check_count(scope: &Scope, parts: &Parts) -> Checked<()> {
    let order = scope.survey.states();
    let constants = parts.constants.iter().filter(|constant| !constant.is_eigenvalue).count();
    let given: Vec<_> = parts.conditions.iter().filter(|condition| !condition.is_guess).collect();
    let needed = order + constants;
    // A condition that could not be read would only seem to be missing.
    if given.len() == needed || !scope.mistakes.is_empty() {
        return Ok(());
    }
    let noun = if needed == 1 { "condition" } else { "conditions" };
    let reason = if constants == 0 { "its order" } else { "its order and one for each unknown constant" };
    let count = format!("This problem needs {needed} {noun}, which is {reason}, and has {}.", given.len());
    Err(match given.get(needed) {
        Some(extra) => {
            Finding::new(&extra.residual.span, count + " Remove one, or make a constant unknown, as in `a ~ 1`.")
        }
        None => {
            let mend = " At a singular end, give the condition that a bounded solution meets, such as `y'(0) = 0`.";
            Finding::new(given.last().map_or(&NOWHERE, |last| &last.residual.span), count + mend)
        }
    })
}
