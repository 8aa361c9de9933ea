//! A model while it is put together.

use super::scope::{FIRST_RATE, Scope};
use crate::inside::model::read::syntax::Expr;
use crate::inside::model::remark::{Checked, refuse};
use crate::inside::model::{Axis, Event, Literal, Model, Named, Parameter, Unknown};
use crate::inside::program::{Id, Var};
use std::collections::BTreeSet;

/// The parts of a model that are known before its equations are.
#[derive(Default)]
pub(crate) struct Draft {
    pub parameters: Vec<Parameter>,
    pub literals: Vec<Literal>,
    /// For each coordinate whose span is sound, its ends as expressions and as numbers.
    pub spans: Vec<Option<([Id; 2], [f64; 2])>>,
    /// Where the initial values stand, if that is not where the span starts.
    pub start: Option<Id>,
}

impl Draft {
    /// The value of every node that is made of numbers and parameters.
    pub fn constants(&self, scope: &Scope) -> Vec<f64> {
        scope.graph.values(|var| if let Var::Parameter(i) = var { self.parameters[i as usize].value } else { f64::NAN })
    }

    pub fn read_spans(&mut self, scope: &mut Scope) {
        for (k, coordinate) in scope.survey.coordinates.iter().enumerate() {
            let span = match coordinate.ends {
                // That is told with the initial values, from which a span can be suggested.
                None => {
                    self.spans.push(None);
                    continue;
                }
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

    pub fn finish(self, scope: &mut Scope, rates: &[Id], initial: &[Id], mut events: Vec<Event>) -> Model {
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
        let names: BTreeSet<&str> = self.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        for (definition, value) in survey.definitions.iter().zip(scope.values.clone()) {
            let is_parameter = names.contains(definition.name);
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
