//! `when` statements.

use super::extras::EQUAL;
use super::scope::{FIRST_RATE, PARAMETERS, Scope};
use crate::inside::model::Event;
use crate::inside::model::read::syntax::{Expr, Form, Shape, Statement};
use crate::inside::model::remark::{Checked, quote, refuse};
use crate::inside::program::{Id, Node, Var};

const ONLY_NUMBERS: &str =
    "In a PDE, `when` takes only numbers, such as `u(t, 0)` or an integral. For a field, use `if` or `step`.";

pub fn event(scope: &mut Scope, statement: &Statement) -> Option<Event> {
    let Form::Event { condition, assignments, stop } = &statement.form else { return None };
    let mut has_comparison = false;
    condition
        .walk(&mut |expr| has_comparison |= matches!(&expr.shape, Shape::Chain(_, rest) if rest[0].0.is_comparison()));
    let is_named = condition.as_name().is_some_and(|name| scope.survey.definition_named.contains_key(name));
    has_comparison |= equality(scope, condition).is_some();
    let checked = match lower_condition(scope, condition) {
        Ok(id) if varies_in_space(scope, id) => refuse(&condition.span, ONLY_NUMBERS),
        Ok(id) if scope.dependence(id) & !PARAMETERS == 0 => refuse(&condition.span, "This condition never changes."),
        Ok(_) if !has_comparison && !is_named => {
            refuse(&condition.span, "An event needs a comparison, such as `y < 0`.")
        }
        result => result,
    };
    let (checked, mut targets) = (scope.report(checked), Vec::new());
    for (target, value) in assignments {
        let state = scope.lower(target).and_then(|id| match scope.graph.node(id) {
            Node::Var(Var::State(i, _))
                if scope.survey.is_pde() && (i as usize >= scope.survey.states() || varies_in_space(scope, id)) =>
            {
                refuse(&target.span, "In a PDE, an event assigns only numbers that have a start, such as `s(0) = 1`.")
            }
            Node::Var(Var::State(i, _)) if i as usize >= scope.survey.states() => {
                refuse(&target.span, "An event cannot change the past.")
            }
            Node::Var(Var::State(i, _)) if targets.iter().all(|&(j, _)| j != i as usize) => Ok(i as usize),
            Node::Var(Var::State(..)) => refuse(&target.span, "This event assigns that unknown twice."),
            _ => {
                let name = scope.quote(target);
                let mend = format!("To let it change a constant, make that one: `{name}' = 0` with an initial value");
                refuse(&target.span, format!("An event assigns only unknowns, below their highest derivative. {mend}."))
            }
        });
        let assigned = match scope.lower(value) {
            Ok(id) if state.is_ok() && varies_in_space(scope, id) => refuse(&value.span, ONLY_NUMBERS),
            result => result,
        };
        targets.extend(scope.report(state).zip(scope.report(assigned)));
    }
    let written = match equality(scope, condition) {
        Some(sides) => sides.map(|side| quote(scope.text, &side.span)).join(" = "),
        None => quote(scope.text, &condition.span),
    };
    let spelling = format!("when {written}");
    Some(Event { condition: checked?, assignments: targets, stop: *stop, spelling })
}

fn varies_in_space(scope: &Scope, id: Id) -> bool {
    let fields = scope.survey.dependents.iter().filter(|dependent| !dependent.is_number);
    let states: usize = fields.clone().map(|field| field.order).sum();
    let varies = |var: &Var| match *var {
        Var::State(row, _) => (row as usize) < states,
        Var::Placeholder(rate) => (rate.wrapping_sub(FIRST_RATE) as usize) < fields.clone().count(),
        _ => matches!(var, Var::Space(_) | Var::Mode(_)),
    };
    scope.survey.is_pde() && scope.graph.vars(&[id]).iter().any(varies)
}

/// The two sides, if the expression is an equality.
fn equality<'a>(scope: &Scope, expr: &'a Expr) -> Option<[&'a Expr; 2]> {
    let Shape::Apply(symbol, sides) = &expr.shape else { return None };
    let [left, right] = &sides[..] else { return None };
    (symbol.name == EQUAL && !scope.survey.definition_named.contains_key(EQUAL)).then_some([left, right])
}

/// An equality holds for no more than an instant, so its event fires as the two sides cross.
fn lower_condition(scope: &mut Scope, condition: &Expr) -> Checked<Id> {
    if let Some(sides) = equality(scope, condition) {
        let sides = scope.lower_all(sides.into_iter())?;
        let is_above = scope.graph.at_least(sides[0], sides[1]);
        return Ok(Event::either_way(&mut scope.graph, is_above));
    }
    let mut inner = None;
    condition.walk(&mut |expr| inner = inner.or(equality(scope, expr).map(|_| expr)));
    match inner {
        Some(expr) => {
            refuse(&expr.span, "An equality must be an event's whole condition. Beside others, write `<` or `>`.")
        }
        None => scope.lower(condition),
    }
}
