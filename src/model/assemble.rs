//! Puts a model together from its statements, and gathers every mistake on the way.

use super::diagnostic::{Checked, Mistake, quote, refuse};
use super::scope::{FIRST_RATE, PARAMETERS, Scope};
use super::survey::{Definition, Survey};
use super::syntax::{Expr, Form, Shape, Statement};
use super::{Axis, Event, Literal, Model, Named, Parameter, Unknown, boundaries, conditions, equations, statements};
use super::{MOST_FIELDS, MOST_SPECTRAL_PARAMETERS, MOST_UNKNOWNS, readable};
use crate::inside::program::{Id, Var};
use std::collections::BTreeMap;

pub(super) fn assemble(text: &str, set: &BTreeMap<String, f64>) -> Result<Model, Vec<Mistake>> {
    let statements::Reading { statements, mut mistakes, damaged } = statements::read(text);
    if statements.is_empty() && !mistakes.is_empty() || mistakes.len() >= super::diagnostic::MOST_MISTAKES {
        return Err(mistakes);
    }
    let survey = Survey::new(text, &statements, &damaged, &mut mistakes);
    if let Err(mistake) = check_size(&survey, mistakes.is_empty()) {
        mistakes.push(mistake);
        return Err(mistakes);
    }
    let mut scope = Scope::new(text, &survey, &damaged, mistakes);
    let mut draft = Draft::default();
    define_all(&mut scope, &mut draft, set);
    draft.read_spans(&mut scope);
    let initial = conditions::initial_values(&mut scope, &mut draft);
    let sides = boundaries::read(&mut scope, &draft);
    let events: Vec<_> = statements.iter().filter_map(|statement| event(&mut scope, statement)).collect();
    let rates = equations::highest_derivatives(&mut scope, &draft, &initial);
    match (rates, initial.into_iter().collect::<Option<Vec<Id>>>()) {
        (Some(rates), Some(initial)) if scope.mistakes.is_empty() => {
            let mut model = draft.finish(&mut scope, &rates, &initial, events);
            boundaries::attach(&mut model, sides, &survey).map_err(|mistake| vec![mistake])?;
            model.gate_products();
            Ok(model)
        }
        _ => Err(scope.mistakes),
    }
}

fn check_size(survey: &Survey, is_sound: bool) -> Checked<()> {
    let states: usize = survey.dependents.iter().map(|dependent| dependent.order).sum();
    let limit = if survey.is_pde() { MOST_FIELDS } else { MOST_UNKNOWNS };
    match survey.dependents.last() {
        None if is_sound => refuse(&(0..0), "There is no differential equation yet. Write one, such as `y' = -y`."),
        Some(last) if states > limit => {
            refuse(&last.span, format!("The model has {states} unknowns, derivatives included; the limit is {limit}."))
        }
        _ => Ok(()),
    }
}

/// The parts of a model that are known before its equations are.
#[derive(Default)]
pub(super) struct Draft {
    pub parameters: Vec<Parameter>,
    pub literals: Vec<Literal>,
    /// For each coordinate whose span is sound, its ends as expressions and as numbers.
    pub spans: Vec<Option<([Id; 2], [f64; 2])>>,
}

impl Draft {
    /// The value of every node that is made of numbers and parameters.
    pub fn constants(&self, scope: &Scope) -> Vec<f64> {
        scope.graph.values(|var| if let Var::Parameter(i) = var { self.parameters[i as usize].value } else { f64::NAN })
    }

    fn read_spans(&mut self, scope: &mut Scope) {
        for (k, coordinate) in scope.survey.coordinates.iter().enumerate() {
            let name = coordinate.name;
            let span = match coordinate.ends {
                None if scope.damaged.iter().any(|damaged| damaged == name) => refuse(&(0..0), ""),
                None => refuse(&(0..0), format!("The span is missing. Add a line such as `{name} = 0..10`.")),
                Some(ends) if k == 0 && coordinate.periodic => refuse(&ends[1].span, "Only space can be periodic."),
                Some(ends) => self.read_span(scope, k, ends),
            };
            let span = scope.report(span);
            self.spans.push(span);
        }
    }

    fn read_span(&mut self, scope: &mut Scope, coordinate: usize, ends: &[Expr; 2]) -> Checked<([Id; 2], [f64; 2])> {
        let ids = [scope.constant(&ends[0], "A span")?, scope.constant(&ends[1], "A span")?];
        let (constants, span) = (self.constants(scope), ends[0].span.start..ends[1].span.end);
        let [start, end] = ids.map(|id| constants[id.index()]);
        let is_spectral = |var: &Var| matches!(*var, Var::Parameter(i) if self.parameters[i as usize].spectral);
        if !(end - start).is_finite() {
            return refuse(&span, "A span must have finite ends.");
        } else if (end - start).abs() <= (1e-12 * start.abs()).max(1e-250) {
            return refuse(&span, "This span is empty, or too short to tell its ends apart.");
        } else if coordinate > 0 && end < start {
            return refuse(&span, "A span in space starts at its lower end.");
        } else if scope.graph.vars(&ids).iter().any(is_spectral) {
            return refuse(&span, "A span cannot depend on a spectral parameter.");
        }
        for ((id, expr), word) in ids.iter().zip(ends).zip(["start", "end"]).filter(|_| coordinate == 0) {
            let (label, span) = (format!("{} {word}", scope.survey.coordinates[0].name), expr.span.clone());
            self.literals.extend(scope.graph.as_constant(*id).map(|value| Literal {
                label,
                value,
                span,
                unknown: None,
            }));
        }
        Ok((ids, [start, end]))
    }

    fn finish(self, scope: &mut Scope, rates: &[Id], initial: &[Id], mut events: Vec<Event>) -> Model {
        let survey = scope.survey;
        let mut unknowns = Vec::new();
        scope.graph.var(Var::Time);
        for (of, dependent) in survey.dependents.iter().enumerate() {
            for derivative in 0..dependent.order {
                let state = dependent.first_state + derivative;
                scope.graph.var(Var::state(state));
                let rate =
                    if derivative + 1 < dependent.order { scope.graph.var(Var::state(state + 1)) } else { rates[of] };
                let name = survey.state_name(of, derivative);
                unknowns.push(Unknown { name, rate, initial: initial[state], derivative, orders: [0; 2] });
            }
        }
        let mut expressions = Vec::new();
        for (definition, value) in survey.definitions.iter().zip(scope.values.clone()) {
            let is_parameter = self.parameters.iter().any(|parameter| parameter.span == definition.body.span);
            if let Some((value, _)) = value.filter(|_| definition.arguments.is_empty() && !is_parameter) {
                expressions.push(Named { name: definition.name.into(), value });
            }
        }
        // Named expressions and events may mention a highest derivative, which is known only now.
        let in_events =
            events.iter_mut().flat_map(|e| e.assignments.iter_mut().map(|a| &mut a.1).chain([&mut e.condition]));
        let mut roots: Vec<&mut Id> = expressions.iter_mut().map(|named| &mut named.value).chain(in_events).collect();
        let highest: Vec<(Var, Id)> = (FIRST_RATE..).map(Var::Placeholder).zip(rates.iter().copied()).collect();
        let resolved = scope.graph.assign(&roots.iter().map(|id| **id).collect::<Vec<_>>(), &highest);
        roots.iter_mut().zip(resolved).for_each(|(root, id)| **root = id);

        let spans: Vec<[Id; 2]> = self.spans.iter().flatten().map(|span| span.0).collect();
        let axes = survey.coordinates.iter().zip(&spans).skip(1);
        Model {
            graph: std::mem::take(&mut scope.graph),
            variable: survey.coordinates[0].name.into(),
            ends: spans[0],
            space: axes.map(|(c, &ends)| Axis { name: c.name.into(), ends, periodic: c.periodic }).collect(),
            unknowns,
            expressions,
            parameters: self.parameters,
            literals: self.literals,
            events,
            boundaries: Vec::new(),
            spellings: std::mem::take(&mut scope.spellings),
        }
    }
}

/// Lowers the definitions, each after those that it uses. The search keeps its own stack, since chains can be long.
fn define_all(scope: &mut Scope, draft: &mut Draft, set: &BTreeMap<String, f64>) {
    let survey = scope.survey;
    let uses = |k: usize| -> Vec<usize> {
        let Definition { body, slider, arguments, .. } = &survey.definitions[k];
        let symbols = slider.iter().flat_map(|slider| &slider.ends).chain([*body]).flat_map(Expr::symbols);
        let names = symbols.map(|symbol| symbol.name.as_str()).filter(|name| !arguments.contains(name));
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
                    let message =
                        format!("This definition is circular: {}. Give one of them a value.", names.join(" uses "));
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
        scope.report::<()>(refuse(&(0..0), format!("`{name}` cannot be set. Only a parameter can, and {known}.")));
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
    let Some(written) = scope.graph.as_constant(id).filter(|_| arguments.is_empty()) else {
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
    draft.parameters.push(Parameter { name: name.to_string(), value, range, log, spectral, span: body.span.clone() });
    Ok((scope.graph.var(Var::Parameter(draft.parameters.len() as u32 - 1)), 0))
}

fn event(scope: &mut Scope, statement: &Statement) -> Option<Event> {
    let Form::Event { condition, assignments, stop } = &statement.form else { return None };
    let mut has_comparison = false;
    condition
        .walk(&mut |expr| has_comparison |= matches!(&expr.shape, Shape::Chain(_, rest) if rest[0].0.is_comparison()));
    let is_named = condition.as_name().is_some_and(|name| scope.survey.definition_named.contains_key(name));
    let checked = match scope.lower(condition) {
        _ if scope.survey.is_pde() => refuse(&statement.span, "`when` is for ODEs. In a PDE, use `if` or `step`."),
        Ok(id) if scope.dependence(id) & !PARAMETERS == 0 => refuse(&condition.span, "This condition never changes."),
        Ok(_) if !has_comparison && !is_named => {
            refuse(&condition.span, "An event needs a comparison, such as `y < 0`.")
        }
        result => result,
    };
    let (checked, mut targets) = (scope.report(checked), Vec::new());
    for (target, value) in assignments {
        let state = scope.lower(target).and_then(|id| match scope.graph.node(id) {
            crate::inside::program::Node::Var(Var::State(i, _)) if targets.iter().all(|&(j, _)| j != i as usize) => {
                Ok(i as usize)
            }
            crate::inside::program::Node::Var(Var::State(..)) => {
                refuse(&target.span, "This event assigns that unknown twice.")
            }
            _ => {
                let name = scope.quote(target);
                let mend = format!("To let it change a constant, make that one: `{name}' = 0` with an initial value");
                refuse(&target.span, format!("An event assigns only unknowns, below their highest derivative. {mend}."))
            }
        });
        targets.extend(scope.report(state).zip(scope.lower_or_report(value)));
    }
    let spelling = format!("when {}", quote(scope.text, &condition.span));
    Some(Event { condition: checked?, assignments: targets, stop: *stop, spelling })
}
