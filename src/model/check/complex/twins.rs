//! Each complex equation, condition and assignment, once for its real part and once for its imaginary one.

use super::spread::Spread;
use super::values::NOT_REAL;
use super::{PARTS, TWIN, symbol};
use crate::inside::model::check::conditions::as_initial;
use crate::inside::model::read::syntax::{Expr, Form, Shape, Statement};
use crate::inside::model::remark::Finding;
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Both of its sides are expressions.
    Relation,
    Start,
    History,
}

pub fn doubled(spread: &Spread, statements: &[Statement], mistakes: &mut Vec<Finding>) -> Vec<Statement> {
    let survey = spread.survey;
    // By the address of their left sides. A definition is not among them.
    let address = |expr: &Expr| std::ptr::from_ref(expr).addr();
    let mut roles = BTreeMap::new();
    roles.extend(survey.equations.iter().map(|equation| (address(equation.left), Role::Relation)));
    roles.extend(survey.histories.iter().map(|history| (address(history.left), Role::History)));
    for condition in &survey.conditions {
        let role = if as_initial(survey, condition).is_some() { Role::Start } else { Role::Relation };
        roles.insert(address(condition.left), role);
    }

    let mut real = Vec::new();
    for Statement { form, span } in statements {
        let mut add = |form: Form| real.push(Statement { form, span: span.clone() });
        match form {
            Form::Equality { left, right, slider } if spread.is_complex(&[left, right]) => {
                let Some(&role) = roles.get(&address(left)) else {
                    let message = "A complex constant has no slider. Name its parts, as in `c = a + b i`.";
                    mistakes.extend(slider.as_ref().map(|_| Finding::new(span, message)));
                    add(Form::Equality { left: left.clone(), right: right.clone(), slider: None });
                    continue;
                };
                for part in 0..PARTS.len() {
                    let left =
                        if role == Role::Relation { part_of(spread, left, part) } else { renamed(spread, left, part) };
                    let mut right = right.clone();
                    let value = match &mut right.shape {
                        Shape::Apply(_, value_and_end) if role == Role::History => &mut value_and_end[0],
                        _ => &mut right,
                    };
                    *value = part_of(spread, value, part);
                    add(Form::Equality { left, right, slider: None });
                }
            }
            Form::Event { condition, .. } if spread.is_complex(&[condition]) => {
                mistakes.push(Finding::new(&condition.span, NOT_REAL));
            }
            Form::Event { condition, assignments, stop } => {
                let assignments = assignments.iter().flat_map(|assignment| assigned(spread, assignment)).collect();
                add(Form::Event { condition: condition.clone(), assignments, stop: *stop });
            }
            _ => add(form.clone()),
        }
    }
    real
}

fn assigned(spread: &Spread, assignment @ (target, value): &(Expr, Expr)) -> Vec<(Expr, Expr)> {
    if !spread.is_complex(&[target, value]) {
        return vec![assignment.clone()];
    }
    (0..PARTS.len()).map(|part| (part_of(spread, target, part), part_of(spread, value, part))).collect()
}

/// In brackets, so that it is not taken for the head of a function's definition.
fn part_of(spread: &Spread, expr: &Expr, part: usize) -> Expr {
    let at_its_place = |shape: Shape| Expr { shape, span: expr.span.clone() };
    let taken = at_its_place(Shape::Apply(symbol(PARTS[part]), vec![renamed(spread, expr, part)]));
    at_its_place(Shape::Brackets(Box::new(taken)))
}

/// For the imaginary part, the twins stand in, so that the survey finds them with the same derivatives.
fn renamed(spread: &Spread, expr: &Expr, part: usize) -> Expr {
    let mut copy = expr.clone();
    if part > 0 {
        rename(spread, &mut copy);
    }
    copy
}

fn rename(spread: &Spread, expr: &mut Expr) {
    if let Shape::Symbol(symbol) | Shape::Apply(symbol, _) = &mut expr.shape
        && spread.is_complex_unknown(symbol)
    {
        symbol.name.insert(0, TWIN);
    }
    expr.operands_mut().into_iter().for_each(|operand| rename(spread, operand));
}
