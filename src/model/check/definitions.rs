//! Parameters, named expressions and functions.

use super::draft::Draft;
use super::scope::Scope;
use super::survey::Definition;
use crate::inside::model::element::is_element;
use crate::inside::model::read::syntax::Expr;
use crate::inside::model::remark::{Checked, NOWHERE, refuse};
use crate::inside::model::{MOST_SPECTRAL_PARAMETERS, Parameter, readable};
use crate::inside::program::{Id, Var};
use std::collections::BTreeMap;

/// Lowers the definitions, each after those that it uses. The search keeps its own stack, since chains can be long.
pub fn define_all(scope: &mut Scope, draft: &mut Draft, set: &BTreeMap<String, f64>) {
    let survey = scope.survey;
    let uses = |k: usize| -> Vec<usize> {
        let Definition { body, slider, arguments, .. } = &survey.definitions[k];
        let symbols = slider.iter().flat_map(|slider| &slider.ends).chain([*body]).flat_map(Expr::symbols);
        let names = symbols.map(|symbol| symbol.name.as_str()).filter(|name| !arguments.contains(name));
        let names = names.chain(super::chance::hidden_names(survey, body));
        names.filter_map(|name| survey.definition_named.get(name).copied()).collect()
    };
    let (mut is_open, mut is_done) = (vec![false; survey.definitions.len()], vec![false; survey.definitions.len()]);
    // Those that use no other come first, so that parameters keep the order of the text.
    let independent = (0..survey.definitions.len()).filter(|&k| uses(k).is_empty());
    for root in independent.chain(0..survey.definitions.len()) {
        let mut path = if is_done[root] { Vec::new() } else { vec![(root, uses(root))] };
        while let Some((k, pending)) = path.last_mut() {
            let k = *k;
            is_open[k] = true;
            match pending.pop() {
                Some(next) if is_done[next] => {}
                Some(next) if is_open[next] => {
                    let circle = path.iter().map(|step| step.0).skip_while(|&step| step != next).take(8).chain([next]);
                    let names: Vec<&str> = circle.map(|step| survey.definitions[step].name).collect();
                    let message = format!(
                        "This definition is circular: {}. Give one of them a value, or a guess such as `{}(0) ~ 0`.",
                        names.join(" uses "),
                        names[0]
                    );
                    scope.report::<()>(refuse(&survey.definitions[next].span, message));
                    path.iter_mut().for_each(|step| step.1.clear());
                }
                Some(next) => path.push((next, uses(next))),
                None => {
                    let value = define(scope, draft, &survey.definitions[k], set);
                    (scope.values[k], is_done[k]) = (scope.report(value), true);
                    path.pop();
                }
            }
        }
    }
    scope.arguments = &[];
    for name in set.keys().filter(|&name| !draft.parameters.iter().any(|parameter| &parameter.name == name)) {
        let names: Vec<&str> = draft.parameters.iter().take(12).map(|parameter| parameter.name.as_str()).collect();
        let known = if names.is_empty() {
            "this model has none".into()
        } else {
            format!("this model has {}", names.join(", "))
        };
        scope.report::<()>(refuse(&NOWHERE, format!("`{name}` cannot be set. Only a parameter can, and {known}.")));
    }
}

fn define<'a>(
    scope: &mut Scope<'a>,
    draft: &mut Draft,
    Definition { name, arguments, body, slider, span }: &'a Definition<'a>,
    set: &BTreeMap<String, f64>,
) -> Checked<(Id, usize)> {
    scope.arguments = arguments;
    let id = scope.lower(body)?;
    let Some(written) = scope.graph.as_constant(id).filter(|_| arguments.is_empty() && !is_element(name)) else {
        if slider.is_some() {
            return refuse(
                span,
                format!("Only a constant made of numbers has a range, and `{name}` follows other names."),
            );
        }
        return Ok((id, if arguments.is_empty() { 0 } else { scope.graph.reachable(&[id]).len() }));
    };
    let value = set.get(*name).copied().unwrap_or(written);
    if !value.is_finite() {
        return refuse(&body.span, format!("`{name}` is not a finite number."));
    }
    let (log, spectral) = slider.map_or((false, false), |slider| (slider.log, slider.spectral));
    let mut range = None;
    if let Some(slider) = slider {
        let ends = [scope.constant(&slider.ends[0], "A range")?, scope.constant(&slider.ends[1], "A range")?];
        let (constants, span) = (draft.constants(scope), slider.ends[0].span.start..slider.ends[1].span.end);
        let [low, high] = ends.map(|id| constants[id.index()]);
        if !((high - low).is_finite() && low < high) {
            return refuse(&span, "A range runs from a finite number to a larger one.");
        } else if log && low <= 0.0 {
            return refuse(&span, "A `log` range must start above zero.");
        } else if spectral && !(low..=high).contains(&value) {
            return refuse(&span, format!("`{name}` is {}, which is outside its spectral range.", readable(value)));
        } else if spectral && draft.parameters.iter().filter(|p| p.spectral).count() == MOST_SPECTRAL_PARAMETERS {
            return refuse(&span, format!("The limit is {MOST_SPECTRAL_PARAMETERS} spectral parameters."));
        }
        range = Some([low, high]);
    }
    scope.parameter_values.push(value);
    draft.parameters.push(Parameter { name: name.to_string(), value, range, log, spectral, span: body.span.clone() });
    Ok((scope.graph.var(Var::Parameter(draft.parameters.len() as u32 - 1)), 0))
}
