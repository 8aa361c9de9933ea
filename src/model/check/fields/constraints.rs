//! Equations with no derivative in time, each for the algebraic field that it determines.

use super::singular;
use crate::inside::model::check::scope::{FIRST_RATE, Scope};
use crate::inside::model::check::survey::Relation;
use crate::inside::model::remark::refuse;
use crate::inside::program::{Id, Var};
use crate::inside::sorting::SharedSort;
use std::cmp::Reverse;

/// Rewrites each such equation as if its residual were that field's rate. The highest derivatives are matched first.
pub fn pose_constraints(scope: &mut Scope, sides: &mut [(&Relation, Id, Id)]) {
    let survey = scope.survey;
    if !scope.mistakes.is_empty() || !survey.dependents.iter().any(|dependent| dependent.is_algebraic) {
        return;
    }
    let mut open = Vec::new();
    let mut matches = Vec::new();
    for (equation, &(_, left, right)) in sides.iter().enumerate() {
        let sides = singular::regular(&mut scope.graph, &scope.fields.singular, &[left, right]);
        let vars = scope.graph.vars(&sides);
        if vars.iter().any(|var| matches!(var, Var::Placeholder(_))) {
            continue;
        }
        open.push(equation);
        for (of, dependent) in survey.dependents.iter().enumerate().filter(|entry| entry.1.is_algebraic) {
            let last = (dependent.first_state + dependent.order - 1) as u32;
            let order =
                |var: &Var| if let Var::State(row, [x, y]) = *var { (row == last).then_some(x + y) } else { None };
            matches.extend(vars.iter().filter_map(order).max().map(|order| (order, equation, of)));
        }
    }
    matches.order_by_key(|entry| Reverse(entry.0));
    let mut is_posed = vec![false; survey.dependents.len()];
    for (_, equation, of) in matches {
        if open.contains(&equation) && !std::mem::replace(&mut is_posed[of], true) {
            open.retain(|&other| other != equation);
            let (_, left, right) = &mut sides[equation];
            *right = scope.graph.sub(*left, *right);
            *left = scope.graph.var(Var::Placeholder(FIRST_RATE + of as u32));
        }
    }
    let Some((_, unposed)) = survey.dependents.iter().enumerate().find(|(of, d)| d.is_algebraic && !is_posed[*of])
    else {
        return;
    };
    let name = survey.state_name(survey.dependent_named[&unposed.name], unposed.order - 1);
    let span = open.first().map_or(&unposed.span, |&equation| &sides[equation].0.span);
    let rule = "It needs one that holds it, and no other field's highest derivative in time";
    scope.report::<()>(refuse(span, format!("No equation determines `{name}`. {rule}.")));
}
