//! What runs, but may not mean what was intended.

use super::survey::Survey;
use crate::inside::model::Problem;
use crate::inside::model::read::syntax::{Expr, Operator, Shape};
use crate::inside::model::remark::{Finding, Fix, joined, quote};
use crate::inside::program::{Binary, Enclosure, Node, Unary, Var};

const UNITS: [&str; 22] = [
    "m", "cm", "mm", "km", "s", "ms", "g", "kg", "N", "K", "L", "A", "V", "F", "H", "J", "W", "C", "Hz", "mol", "ft",
    "lb",
];
/// Beside `1/n`, these are more likely a fractional power than a power that is divided.
const USUAL_FRACTIONS: [[f64; 2]; 2] = [[3.0, 2.0], [2.0, 3.0]];
/// `y^(n)` looks like a derivative from this order on.
const LOWEST_ORDER: f64 = 3.0;
/// Events beyond these get no notes.
const MOST_EVENTS: usize = 200;
/// Nor do unknowns at rest beyond these.
const MOST_RESTING: usize = 8;

/// From the syntax alone, so that a refused text has them too.
pub fn on_syntax(text: &str, survey: &Survey) -> Vec<Finding> {
    let mut notes = Vec::new();
    let sides = survey.equations.iter().flat_map(|equation| [equation.left, equation.right]);
    for expr in sides.chain(survey.definitions.iter().map(|definition| definition.body)) {
        expr.walk(&mut |expr| notes.extend(divided_powers(text, expr)));
    }
    for equation in &survey.equations {
        equation.left.walk(&mut |expr| notes.extend(order_as_power(text, survey, expr)));
    }
    let values = survey.conditions.iter().map(|condition| condition.right);
    notes.extend(values.filter_map(|value| unit_as_parameter(text, survey, value)));
    notes
}

/// `y^1/2`.
fn divided_powers(text: &str, expr: &Expr) -> Vec<Finding> {
    let Shape::Chain(first, rest) = &expr.shape else { return Vec::new() };
    let operands = [&**first].into_iter().chain(rest.iter().map(|entry| &entry.1));
    let note = |(mut power, (operator, below)): (&Expr, &(Operator, Expr))| {
        while let Shape::Negative(inner) = &power.shape {
            power = inner;
        }
        let Shape::Power(base, exponent) = &power.shape else { return None };
        let Shape::Number(denominator) = below.shape else { return None };
        let numerator: f64 = exponent.to_string().trim_start_matches('-').parse().ok()?;
        let is_likely = numerator == 1.0 || USUAL_FRACTIONS.contains(&[numerator, denominator]);
        let has_caret = base.span.end < exponent.span.start;
        let fraction = joined(&exponent.span, &below.span);
        let mended = format!("{}^({})", quote(text, &base.span), quote(text, &fraction));
        let whole = joined(&power.span, &below.span);
        let message = format!(
            "`{}` divides the power by {denominator}. For a fractional power, write `{mended}`.",
            quote(text, &whole)
        );
        (*operator == Operator::Over && is_likely && has_caret)
            .then(|| Finding::new(&whole, message).with_fix(Fix::bracket(&fraction, &mended)))
    };
    operands.zip(rest).filter_map(note).collect()
}

/// `y^(4)`.
fn order_as_power(text: &str, survey: &Survey, expr: &Expr) -> Option<Finding> {
    let Shape::Power(base, exponent) = &expr.shape else { return None };
    let Shape::Brackets(inner) = &exponent.shape else { return None };
    let Shape::Number(order) = inner.shape else { return None };
    let name = base.as_name().filter(|name| survey.dependent_named.contains_key(*name))?;
    let derivative = format!("{name}{}", "'".repeat((order as usize).min(u8::MAX.into())));
    let message =
        format!("`{}` is read as a power. For the derivative, write `{derivative}`.", quote(text, &expr.span));
    (order >= LOWEST_ORDER && order.fract() == 0.0)
        .then(|| Finding::new(&expr.span, message).with_fix(Fix::write(&expr.span, derivative)))
}

/// `x(0) = 0.1 m`.
fn unit_as_parameter(text: &str, survey: &Survey, value: &Expr) -> Option<Finding> {
    let Shape::Chain(number, rest) = &value.shape else { return None };
    let (Operator::Beside, unit) = rest.first()? else { return None };
    let name = unit.as_name().filter(|name| UNITS.contains(name) && survey.definition_named.contains_key(name))?;
    let is_apart = number.symbols().is_empty() && number.span.end < unit.span.start;
    let message =
        format!("`{name}` is a parameter of this model, and multiplies here. If it is meant as a unit, leave it out.");
    is_apart.then(|| Finding::new(&unit.span, message).with_fix(Fix::remove(text, &(number.span.end..value.span.end))))
}

/// A prime in an equation that also has `u_t`. It was most likely meant in space.
pub fn primes_beside_suffixes(text: &str, survey: &Survey) -> Vec<Finding> {
    let [time, space, ..] = &survey.coordinates[..] else { return Vec::new() };
    let mut notes = Vec::new();
    for equation in &survey.equations {
        let suffix = format!("_{}", time.name);
        if !equation
            .left
            .symbols()
            .iter()
            .any(|symbol| symbol.name.contains(&suffix) || symbol.by.iter().any(|by| by == time.name))
        {
            continue;
        }
        for side in [equation.left, equation.right] {
            side.walk(&mut |expr| {
                let Shape::Symbol(symbol) = &expr.shape else { return };
                let is_field =
                    survey.dependent_named.get(&symbol.name).is_some_and(|&of| !survey.dependents[of].is_number);
                if symbol.primes > 0 && is_field {
                    let in_space = format!("{}_{}", symbol.name, space.name.repeat(symbol.primes));
                    let written = quote(text, &expr.span);
                    let message = format!(
                        "A prime is a derivative in time. If `{written}` is meant in space, write `{in_space}`."
                    );
                    notes.push(Finding::new(&expr.span, message).with_fix(Fix::write(&expr.span, in_space)));
                }
            });
        }
    }
    notes
}

/// From an ODE's values at its start.
pub fn on_problem(problem: &Problem) -> Vec<Finding> {
    let model = &problem.model;
    let has_radical = |(_, node)| matches!(node, Node::Unary(Unary::Sqrt, _) | Node::Binary(Binary::Pow, ..));
    if !model.space.is_empty() || model.events.is_empty() && !model.graph.nodes_from(0).any(has_radical) {
        return Vec::new();
    }
    let [start, _] = model.span();
    let values = model.values_at(start, &model.initial_state());
    let mut notes = idle_events(problem, &values);
    notes.extend(many_solutions(problem, &values));
    notes
}

fn idle_events(problem: &Problem, values: &[f64]) -> Vec<Finding> {
    let model = &problem.model;
    let events = model.events.iter().zip(&problem.places.events).take(MOST_EVENTS);
    let conditions: Vec<_> = events.clone().map(|(event, _)| event.condition).collect();
    let span = problem.span();
    let bounds = model.graph.enclosures(&model.graph.reachable(&conditions), |var| match var {
        Var::Time => Enclosure::around(&span),
        Var::Parameter(i) => Enclosure::around(&[model.parameters[i as usize].value]),
        _ => Enclosure::around(&[f64::NAN]),
    });
    let mut notes = Vec::new();
    for (event, place) in events {
        let bound = bounds[event.condition.index()];
        if bound.low == bound.high {
            notes.push(Finding::new(
                place,
                "This event can never fire, since its condition does not change within the span.",
            ));
        } else if values[event.condition.index()] != 0.0 && !event.fires_either_way(&model.graph) {
            notes.push(Finding::new(
                place,
                "This condition is true at the start, so the event waits until it has been false.",
            ));
        }
    }
    notes
}

/// An unknown that starts at rest, where its rate rises infinitely steeply, may leave at any time: `y' = √y` from 0.
fn many_solutions(problem: &Problem, values: &[f64]) -> Option<Finding> {
    let model = &problem.model;
    let is_root_of_zero = |(id, node): (crate::inside::program::Id, Node)| {
        matches!(node, Node::Unary(Unary::Sqrt, _) | Node::Binary(Binary::Pow, ..)) && values[id.index()] == 0.0
    };
    model.graph.nodes_from(0).find(|&entry| is_root_of_zero(entry))?;
    let [start, end] = model.span();
    let state = model.initial_state();
    // The rate's steepness at two distances from the start tells a root from anything milder.
    let steepness = |row: usize, distance: f64| {
        let mut moved = state.clone();
        moved[row] += distance * state[row].abs().max(1.0);
        (end - start).signum() * model.values_at(start, &moved)[model.unknowns[row].rate.index()] / distance
    };
    const DISTANCES: [f64; 2] = [1e-8, 1e-14];
    const STEEPER: f64 = 2.0;
    let is_loose = |&row: &usize| {
        let [far, near] = DISTANCES.map(|distance| steepness(row, distance));
        far > 0.0 && near > STEEPER * far
    };
    let resting = (0..state.len()).filter(|&row| values[model.unknowns[row].rate.index()] == 0.0);
    let row = resting.take(MOST_RESTING).find(is_loose)?;
    let name = &model.unknowns[row].name;
    let message = format!(
        "From this start the solution is not unique: `{name}` may stay as it is, or leave at any time. One solution is shown."
    );
    Some(Finding::new(&problem.places.unknowns[row], message))
}
