//! Which name is the imaginary unit.

use super::{UNIT, named};
use crate::inside::model::check::survey::{Suffixes, Survey};
use crate::inside::model::read::syntax::{Expr, Form, Shape, Statement};
use crate::inside::model::remark::{Finding, Fix, Span};

/// Defines the unit, if the statements use one. Gives the notes on that.
pub fn define(
    text: &str,
    statements: &mut Vec<Statement>,
    damaged: &[String],
    mistakes: &mut Vec<Finding>,
) -> Option<Vec<Finding>> {
    if let Some(own) = statements.iter_mut().find_map(own_unit) {
        *own = named(UNIT, &own.span);
        return Some(Vec::new());
    }
    let (name, span, has_spare_equation) = ["i", "j"].into_iter().find_map(|name| {
        let span = statements.iter().find_map(|statement| first_use(statement, name))?;
        let survey = Survey::new(text, statements, damaged, Suffixes::Careful, &mut Vec::new());
        let is_own = survey.definition_named.contains_key(name)
            || survey.dependent_named.contains_key(name)
            || survey.coordinate(name).is_some()
            || damaged.iter().any(|damaged| damaged == name)
            || statements.iter().any(|statement| has_head(statement, name));
        (!is_own).then_some((name, span, survey.equations.len() > survey.dependents.len()))
    })?;
    let reading = format!("`{name}` is not defined, and is read as the imaginary unit.");
    if has_spare_equation {
        // It may be a circuit's current.
        let mend = format!("That leaves an equation too many. If it is an unknown, guess its start: `{name}(0) ~ 0`.");
        mistakes.push(Finding::new(&span, format!("{reading} {mend}")));
    }
    // To others than engineers, `j` is a flux or an index.
    let note = (name == "j").then(|| Finding::new(&span, reading).with_fix(Fix::add(text, "j = 1")));
    let form = Form::Equality { left: named(name, &span), right: named(UNIT, &span), slider: None };
    statements.insert(0, Statement { form, span });
    Some(Vec::from_iter(note))
}

/// The right side of `i = sqrt(-1)`.
fn own_unit(statement: &mut Statement) -> Option<&mut Expr> {
    let Form::Equality { left, right, .. } = &mut statement.form else { return None };
    let is_unit = matches!(left.as_name()?, "i" | "j" | "I" | "im")
        && matches!(right.to_string().as_str(), "sqrt(-1)" | "sqrt((-1))");
    is_unit.then_some(right)
}

/// Whether the statement starts as `i(0) = …` does.
fn has_head(statement: &Statement, name: &str) -> bool {
    let Form::Equality { left, .. } = &statement.form else { return false };
    matches!(&left.shape, Shape::Apply(head, at) if head.name == name && at.iter().all(|a| a.symbols().is_empty()))
}

/// Where the name first stands, unless it is an argument of the function that the statement defines.
fn first_use(statement: &Statement, name: &str) -> Option<Span> {
    let sides = match &statement.form {
        Form::Equality { left, right, .. } => match &left.shape {
            Shape::Apply(_, arguments) if arguments.iter().any(|a| a.as_name() == Some(name)) => Vec::new(),
            _ => vec![left, right],
        },
        Form::Event { condition, assignments, .. } => {
            assignments.iter().map(|assignment| &assignment.1).chain([condition]).collect()
        }
        Form::Extent { ends, .. } => ends.iter().collect(),
    };
    let mut found = None;
    for side in sides {
        side.walk(&mut |expr| {
            if matches!(&expr.shape, Shape::Symbol(symbol) | Shape::Apply(symbol, _) if symbol.name == name) {
                found.get_or_insert(expr.span.clone());
            }
        });
    }
    found
}
