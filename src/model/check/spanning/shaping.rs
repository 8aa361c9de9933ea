//! Gives a model and its conditions the shape that the solver takes.

use super::lowering::{Lowered, Relation};
use super::parts::Parts;
use crate::inside::model::check::extras::Impulse;
use crate::inside::model::check::scope::{FIRST_RATE, Scope};
use crate::inside::model::remark::{Checked, refuse};
use crate::inside::model::{Conditions, Model, Span, Unknown};
use crate::inside::program::{Id, Var};

/// The width of the pulse that stands for an impulse, as a share of its place or of the span: 256 rounding units.
const PULSE: f64 = 256.0 * f64::EPSILON;

/// `highest` holds each unknown's highest derivative.
pub fn finish(
    mut model: Model,
    scope: &Scope,
    parts: &Parts,
    lowered: Lowered,
    highest: &[Id],
) -> Checked<(Model, Conditions)> {
    let states = model.unknowns.len();
    let renaming = free_constants(&mut model, parts, &lowered)?;
    let n = model.unknowns.len();
    let mut conditions = Conditions {
        places: lowered.places,
        residuals: Vec::new(),
        hints: Vec::new(),
        guesses: vec![None; n],
        constants: n - states,
        eigenvalue_power: None,
        impulse_edges: Vec::new(),
    };
    let zero = model.graph.constant(0.0);
    let no_impulses: Vec<(Var, Id)> =
        (0..scope.impulses.len() as u32).map(|number| (Var::Mode(number), zero)).collect();
    let highest: Vec<(Var, Id)> = (FIRST_RATE..).map(Var::Placeholder).zip(highest.iter().copied()).collect();
    let mut spans = Vec::new();
    for relation in &lowered.relations {
        let residual = at_places(&mut model, relation, &conditions.places, &highest);
        let residual = model.graph.assign(&[residual], &[&renaming[..], &no_impulses].concat())[0];
        if relation.is_guess {
            conditions.hints.push(residual);
        } else {
            conditions.residuals.push(residual);
            spans.push(&relation.span);
        }
    }
    for (state, guess, span) in &lowered.guesses {
        if conditions.guesses[*state].replace(model.graph.assign(&[*guess], &renaming)[0]).is_some() {
            return refuse(span, "This has a guess twice. Remove one of them.");
        }
    }
    differentiate_guesses(&mut model, &mut conditions.guesses);
    let renamed = |Impulse { argument, span }: &Impulse| Impulse {
        argument: model.graph.assign(&[*argument], &renaming)[0],
        span: span.clone(),
    };
    let impulses: Vec<Impulse> = scope.impulses.iter().map(renamed).collect();
    conditions.impulse_edges = widen_impulses(&mut model, &impulses, &conditions.places)?;
    model.rewrite(|graph, roots| graph.assign(roots, &no_impulses));
    model.gate_products(Vec::new());
    for (state, constant) in (states..).zip(&parts.constants) {
        if !model.graph.vars(&[&model.rates()[..], &conditions.residuals].concat()).contains(&Var::state(state)) {
            return refuse(&constant.span, format!("`{}` stands in no equation and no condition.", constant.name));
        } else if constant.is_eigenvalue {
            conditions.eigenvalue_power = Some(eigenvalue_power(&model, &conditions, &constant.span, &spans)?);
        }
    }
    Ok((model, conditions))
}

/// Turns the parameters that stood for unknown constants into unknowns. Gives what each parameter has become.
fn free_constants(model: &mut Model, parts: &Parts, lowered: &Lowered) -> Checked<Vec<(Var, Id)>> {
    let states = model.unknowns.len();
    let zero = model.graph.constant(0.0);
    let mut renaming = Vec::new();
    for (number, parameter) in (0..).zip(std::mem::take(&mut model.parameters)) {
        let old = Var::Parameter(number);
        let Some(index) = parts.constants.iter().position(|constant| constant.name == parameter.name) else {
            renaming.push((old, model.graph.var(Var::Parameter(model.parameters.len() as u32))));
            model.parameters.push(parameter);
            continue;
        };
        let places = lowered.relations.iter().flat_map(|relation| &relation.readings).map(|reading| reading.place);
        let span = &parts.constants[index].span;
        if model.graph.vars(&places.chain(model.ends).collect::<Vec<Id>>()).contains(&old) {
            let mend = "Scale the independent variable by it, so that the ends are fixed";
            return refuse(span, format!("`{}` is unknown, so no place can depend on it. {mend}.", parameter.name));
        } else if let Some(guess) = lowered.guesses.iter().find(|guess| model.graph.vars(&[guess.1]).contains(&old)) {
            return refuse(&guess.2, format!("A guess cannot depend on `{}`, which is unknown.", parameter.name));
        }
        renaming.push((old, model.graph.var(Var::state(states + index))));
    }
    for constant in &parts.constants {
        model.unknowns.push(Unknown {
            name: constant.name.clone(),
            rate: zero,
            initial: zero,
            derivative: 0,
            orders: [0; 2],
        });
    }
    model.rewrite(|graph, roots| graph.assign(roots, &renaming));
    model.ends = model.ends.map(|end| model.graph.assign(&[end], &renaming)[0]);
    Ok(renaming)
}

/// The residual, with each reading in terms of the unknowns at its place.
fn at_places(model: &mut Model, relation: &Relation, places: &[f64], highest: &[(Var, Id)]) -> Id {
    let n = model.unknowns.len();
    let graph = &mut model.graph;
    let mut values = Vec::new();
    for (number, reading) in (0..).zip(&relation.readings) {
        let place = places.partition_point(|&place| place < reading.at);
        let quantity = graph.assign(&[reading.quantity], highest);
        let mut moved = vec![(Var::Time, reading.place)];
        for var in graph.vars(&quantity) {
            if let Var::State(unknown, _) = var {
                moved.push((var, graph.var(Var::state(place * n + unknown as usize))));
            }
        }
        values.push((Var::Placeholder(number), graph.assign(&quantity, &moved)[0]));
    }
    graph.assign(&[relation.residual], &values)[0]
}

/// A derivative without a guess of its own takes that of the guess below it.
fn differentiate_guesses(model: &mut Model, guesses: &mut [Option<Id>]) {
    let zero = model.graph.constant(0.0);
    for state in (1..guesses.len()).filter(|&state| model.unknowns[state].derivative > 0) {
        if let (Some(below), None) = (guesses[state - 1], guesses[state]) {
            let gradient = model.graph.gradients(&[below], |var| var == Var::Time);
            guesses[state] = gradient.map(|gradients| gradients[0].first().map_or(zero, |entry| entry.1));
        }
    }
}

/// Puts in the rates a pulse of the same area for each impulse, and gives the pulses' edges.
fn widen_impulses(model: &mut Model, impulses: &[Impulse], places: &[f64]) -> Checked<Vec<f64>> {
    let [start, end] = [places[0], places[places.len() - 1]];
    let mut edges = Vec::new();
    let mut pulses = Vec::new();
    for (number, Impulse { argument, span }) in (0..).zip(impulses) {
        let is_linear = |roots: &[Id], counts: fn(Var) -> bool| {
            model.graph.degrees(roots, counts).is_some_and(|degrees| degrees.last() <= Some(&1))
        };
        if !is_linear(&model.rates(), |var| matches!(var, Var::Mode(_))) {
            return refuse(
                span,
                "An impulse may be multiplied by other things, but not stand inside a function or a power.",
            );
        }
        let is_fixed = is_linear(&[*argument], |var| var == Var::Time);
        let gradient = model.graph.gradients(&[*argument], |var| var == Var::Time).unwrap_or_default();
        let values = model.values_at(0.0, &[]);
        let slope = gradient.iter().flatten().next().map_or(f64::NAN, |entry| values[entry.1.index()]);
        let place = -values[argument.index()] / slope;
        if !is_fixed || !place.is_finite() {
            return refuse(span, "An impulse stands at a fixed place, as in `δ(x - 2)`.");
        }
        let width = PULSE * place.abs().max(end - start);
        let [low, high] = if place - start < 2.0 * width { [start, start + width] } else { [place - width, place] };
        let graph = &mut model.graph;
        let x = graph.var(Var::Time);
        let [from, to] = [low, high].map(|edge| graph.constant(edge));
        let [has_begun, has_not_ended] = [graph.at_least(x, from), graph.at_least(to, x)];
        let inside = graph.mul(has_begun, has_not_ended);
        let height = if (start..=end).contains(&place) { 1.0 / (slope.abs() * (high - low)) } else { 0.0 };
        pulses.push((Var::Mode(number), graph.scale(height, inside)));
        edges.extend([low, high]);
    }
    let rates = model.rates();
    let rates = model.graph.assign(&rates, &pulses);
    model.unknowns.iter_mut().zip(rates).for_each(|(unknown, rate)| unknown.rate = rate);
    Ok(edges)
}

/// Checks that the problem is linear and homogeneous, and holds its last unknown in one power.
fn eigenvalue_power(model: &Model, conditions: &Conditions, span: &Span, spans: &[&Span]) -> Checked<u32> {
    let eigenvalue = Var::state(model.unknowns.len() - 1);
    let name = &model.unknowns[model.unknowns.len() - 1].name;
    let is_homogeneous = |roots: &[Id]| {
        let degrees = model.graph.degrees(roots, |var| var.is_state() && var != eigenvalue);
        degrees.is_some_and(|degrees| degrees.iter().all(|&degree| degree == 1))
    };
    let mend = format!("For any other problem, give a guess such as `{name} ~ 1`, and one more condition.");
    if !is_homogeneous(&model.rates()) {
        return refuse(
            span,
            format!("An eigenvalue needs equations that are linear, with an unknown in every term. {mend}"),
        );
    } else if let Some(k) = conditions.residuals.iter().position(|&residual| !is_homogeneous(&[residual])) {
        return refuse(
            spans[k],
            format!("An eigenvalue needs conditions that are linear, with an unknown in every term. {mend}"),
        );
    }
    let roots = [&model.rates()[..], &conditions.residuals].concat();
    match model.graph.degrees(&roots, |var| var == eigenvalue).as_deref() {
        Some(&([power] | [0, power])) if power > 0 => Ok(power),
        _ => refuse(span, format!("`{name}` must stand in one power only, and not with a highest derivative. {mend}")),
    }
}
