//! Why a solution cannot go on, in the model's terms.

use crate::inside::gwrm::limits::LARGEST_VALUE;
use crate::inside::model::{Model, readable};
use crate::inside::program::{Binary, Id, Node, Unary};

/// The cause of a standstill at `t`. `earlier` is a time and state shortly before.
pub fn of_ode(model: &Model, t: f64, state: &[f64], earlier: Option<(f64, &[f64])>) -> String {
    let (here, rates, [start, end]) = (model.values_at(t, state), model.rates(), model.span());
    let rate = |i: usize| here[rates[i].index()];
    let growth = |i: usize| earlier.map_or(0.0, |earlier| (state[i] / earlier.1[i]).abs());
    let runaway = (0..state.len()).filter(|&i| growth(i) > 3.0).max_by(|&i, &j| growth(i).total_cmp(&growth(j)));
    let name = |i: usize| &model.unknowns[i].name;
    if let Some(i) = state.iter().position(|value| value.is_nan()) {
        return format!("the initial value of `{}` is not a number", name(i));
    }
    if let Some(i) = state.iter().position(|value| value.abs() > 1e-3 * LARGEST_VALUE) {
        return format!("`{}` grows without bound, past the largest number that can be held", name(i));
    }
    let before = earlier.map(|(t, state)| model.values_at(t, state));
    let ahead = |share: f64| {
        let step = share * (end - start);
        let moved = |i: usize| state[i] + if rate(i).is_finite() { step * rate(i) } else { 0.0 };
        model.values_at(t + step, &(0..state.len()).map(moved).collect::<Vec<f64>>())
    };
    let undefined = [0.0, 1e-14, 1e-11, 1e-8]
        .iter()
        .find_map(|&share| undefined(model, &rates, &ahead(share)).filter(|_| share == 0.0 || runaway.is_none()));
    let pole = || pole(model, &rates, &here, before.as_deref()?);
    let blow_up = runaway.map(|i| blow_up(name(i), state[i]));
    match (undefined.or_else(pole), blow_up) {
        (Some(cause), Some(blow_up)) => format!("{cause}, and {blow_up}"),
        (Some(cause), None) | (None, Some(cause)) => cause,
        (None, None) => {
            let speed = |i: usize| (rate(i) / state[i]).abs();
            let fastest =
                (0..state.len()).filter(|&i| !speed(i).is_nan()).max_by(|&i, &j| speed(i).total_cmp(&speed(j)));
            format!("`{}` changes too fast to follow, and its slope may be infinite here", name(fastest.unwrap_or(0)))
        }
    }
}

/// Whether a part of some rate is about to overflow, although no unknown is. The rate itself may well be finite.
pub fn is_near_overflow(model: &Model, t: f64, state: &[f64]) -> bool {
    let values = model.values_at(t, state);
    let is_huge = |value: f64| value.abs() > LARGEST_VALUE;
    let has_huge_part = model.graph.reachable(&model.rates()).into_iter().any(|id| is_huge(values[id.index()]));
    has_huge_part && !state.iter().any(|&value| is_huge(value * value))
}

pub fn blow_up(name: &str, value: f64) -> String {
    format!("`{name}` blows up: it grows without bound, and has reached {}", readable(value))
}

fn spelling(model: &Model, id: Id, fallback: &str) -> String {
    model.spellings.get(&id).map_or(fallback.into(), |text| format!("`{text}`"))
}

/// Follows a root that is not finite down to the operation that first made it so.
pub fn undefined(model: &Model, roots: &[Id], values: &[f64]) -> Option<String> {
    let is_bad = |id: &Id| !values[id.index()].is_finite();
    let mut id = roots.iter().copied().find(is_bad)?;
    while let Some(operand) = match model.graph.node(id) {
        Node::Select(c, a, b) => [c, if values[c.index()] == 0.0 { b } else { a }].into_iter().find(is_bad),
        node => node.operands().find(is_bad),
    } {
        id = operand;
    }
    let (fallback, what) = match model.graph.node(id) {
        Node::Binary(Binary::Div, _, below) if values[below.index()] == 0.0 => ("a quotient", "divides by zero"),
        Node::Binary(Binary::Pow, base, _) if values[base.index()] == 0.0 => ("a power", "divides by zero"),
        Node::Binary(Binary::Pow, base, _) if values[base.index()] < 0.0 => {
            ("a power", "leaves its domain: a negative number has no fractional power")
        }
        Node::Unary(Unary::Sqrt, _) => ("a root", "leaves its domain: sqrt needs an argument that is not negative"),
        Node::Unary(Unary::Ln, _) => ("a logarithm", "leaves its domain: log needs an argument above zero"),
        Node::Unary(Unary::Asin | Unary::Acos, _) => {
            ("asin or acos", "leaves its domain: the argument must lie between -1 and 1")
        }
        _ => ("a term", "grows without bound, past the largest number that can be held"),
    };
    Some(format!("{} {what}", spelling(model, id, fallback)))
}

/// A quotient whose denominator has all but vanished since `before`, while the quotient grew.
fn pole(model: &Model, roots: &[Id], here: &[f64], before: &[f64]) -> Option<String> {
    let change = |id: Id| (here[id.index()] / before[id.index()]).abs();
    model.graph.reachable(roots).into_iter().filter(|&id| change(id) > 10.0).find_map(|id| match model.graph.node(id) {
        Node::Binary(Binary::Div, _, below) | Node::Binary(Binary::Pow, below, _) if change(below) < 1e-2 => {
            Some(format!("{} divides by zero", spelling(model, id, "a quotient")))
        }
        Node::Unary(Unary::Tan, _) if change(id) > 1e3 => {
            Some(format!("{} becomes infinite", spelling(model, id, "tan")))
        }
        _ => None,
    })
}
