//! A constrained model's start: the guesses are moved until the constraints hold.

use crate::inside::model::check::conditions::Starts;
use crate::inside::model::check::survey::Survey;
use crate::inside::model::manifold::consistent_start;
use crate::inside::model::remark::{Checked, Finding, Fix, Span, readable};
use crate::inside::model::{Constraints, Invariant, Model};
use crate::inside::program::Var;
use crate::inside::sorting::SharedSort;

/// At most this many of the starts in a broken constraint are offered as guesses.
const MOST_FIXES: usize = 4;
/// Two values of a start differ if they do so by this share.
const DISTINCT: f64 = 1e-6;

/// Gives the model its consistent start. The note tells of another one, where the text leaves the choice open.
pub fn settle_start(
    model: &mut Model,
    constraints: &Constraints,
    starts: &Starts,
    (text, survey): (&str, &Survey),
) -> Checked<Option<Finding>> {
    let guesses = model.initial_state();
    let state = consistent_start(model, constraints, &guesses)
        .map_err(|(broken, miss)| inconsistent(model, constraints, (broken, miss), starts, (text, survey)))?;
    let note = other_branch(model, constraints, starts, &state, survey);
    for (row, &value) in state.iter().enumerate().filter(|entry| constraints.is_guessed[entry.0]) {
        model.unknowns[row].initial = model.graph.constant(value);
    }
    Ok(note)
}

fn inconsistent(
    model: &Model,
    constraints: &Constraints,
    (broken, miss): (usize, f64),
    starts: &Starts,
    (text, survey): (&str, &Survey),
) -> Finding {
    let Invariant { residual, equation, derivatives } = constraints.invariants[broken];
    let written = &constraints.equations[equation];
    let what = match derivatives {
        0 => format!("the constraint that `{written}` sets"),
        _ => format!("a constraint that follows from the derivative of `{written}`"),
    };
    let as_row = |var| if let Var::State(row, _) = var { Some(row as usize) } else { None };
    let mut rows: Vec<usize> = model.graph.vars(&[residual]).into_iter().filter_map(as_row).collect();
    rows.order_by_key(|&row| (!constraints.is_algebraic[row], std::cmp::Reverse(model.unknowns[row].derivative)));
    let has_guess = rows.iter().any(|&row| constraints.is_guessed[row]);
    let given = rows.iter().filter(|&&row| !constraints.is_guessed[row]).filter_map(|&row| starts.written(row));
    let fixes: Vec<Fix> = given.take(MOST_FIXES).filter_map(|[left, right]| as_guess(text, left, right)).collect();
    let message = match (has_guess, miss.is_finite()) {
        (true, _) => format!("No start was found that satisfies {what}. Try other guesses, or check the given values."),
        (false, true) => format!(
            "The start breaks {what}, by {}. Write `~` for `=` in a start that is only a guess.",
            readable(miss.abs())
        ),
        (false, false) => format!("At the start, {what} is not a number."),
    };
    Finding { fixes, ..Finding::new(&survey.equations[equation].span, message) }
}

fn as_guess(text: &str, left: &Span, right: &Span) -> Option<Fix> {
    let between = left.end..right.start;
    let label = format!("Take `{}` as a guess", &text[left.clone()]);
    (text.get(between.clone())?.trim() == "=").then(|| Fix::write(&between, " ~ ").labelled(label))
}

/// An equation that is not linear in a derivative may allow several, as `y'^2 = y` does.
fn other_branch(
    model: &Model,
    constraints: &Constraints,
    starts: &Starts,
    state: &[f64],
    survey: &Survey,
) -> Option<Finding> {
    let row = (0..state.len()).find(|&row| constraints.is_guessed[row] && starts.written(row).is_none())?;
    let found = state[row];
    let other = [-1.0, 1.0].into_iter().find_map(|side| {
        let mut guesses = state.to_vec();
        guesses[row] = 2.0 * side * (1.0 + found.abs());
        let other = consistent_start(model, constraints, &guesses).ok()?[row];
        ((other - found).abs() > DISTINCT * (1.0 + found.abs())).then_some(other)
    })?;
    let [found, other, at] = [found, other, model.span()[0]].map(readable);
    let name = &model.unknowns[row].name;
    let message =
        format!("`{name}` starts at {found}, but may also start at {other}. For that, add `{name}({at}) ~ {other}`.");
    Some(Finding::new(&survey.equations[constraints.invariants.first()?.equation].span, message))
}
