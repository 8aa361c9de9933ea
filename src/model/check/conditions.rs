//! Initial values.

use super::draft::Draft;
use super::scope::{Scope, UNKNOWNS};
use super::survey::{Relation, Survey};
use crate::inside::model::read::syntax::{Expr, Shape, Symbol};
use crate::inside::model::remark::{Checked, Finding, Gap, MOST_REMARKS, NOWHERE, readable, refuse, spell};
use crate::inside::model::{Literal, Span};
use crate::inside::program::{Id, Var};
use std::collections::BTreeMap;

/// Of a span that is suggested.
const ASSUMED_LENGTH: f64 = 10.0;

/// The unknown and the arguments on the left of an initial condition.
pub(crate) fn as_initial<'a>(survey: &Survey, condition: &Relation<'a>) -> Option<(&'a Symbol, &'a [Expr])> {
    match &condition.left.shape {
        Shape::Apply(symbol, at) if survey.missing_coordinates(at).contains(&0) => Some((symbol, at)),
        _ => None,
    }
}

/// Whether two places are the same, up to the rounding of how they were written.
pub(crate) fn coincide(a: f64, b: f64, [start, end]: [f64; 2]) -> bool {
    (a - b).abs() <= 1e-13 * (end - start).abs()
}

/// One that the text gives.
pub(crate) struct Start {
    pub value: Id,
    pub is_guess: bool,
    /// Where its two sides stand.
    pub sides: [Span; 2],
}

pub(crate) struct Starts {
    /// For each unknown of the first-order system, where it has a sound one.
    pub values: Vec<Option<Id>>,
    /// By unknown.
    pub given: BTreeMap<usize, Start>,
    /// By dependent, those of the highest derivatives. Only an equation that is not linear in one leaves a choice.
    pub of_rates: BTreeMap<usize, Start>,
}

impl Starts {
    pub fn written(&self, unknown: usize) -> Option<&[Span; 2]> {
        Some(&self.given.get(&unknown)?.sides)
    }

    /// Refuses the highest derivatives' starts that are left, but for guesses, which do no harm.
    pub fn report_needless(&self, scope: &mut Scope) {
        for (&of, start) in self.of_rates.iter().filter(|entry| !entry.1.is_guess) {
            let name = scope.survey.state_name(of, scope.survey.dependents[of].order);
            scope.report::<()>(needless(&start.sides[0], &name));
        }
    }
}

/// An unknown with a history and no start of its own begins where that ends.
pub(crate) fn initial_values(scope: &mut Scope, draft: &mut Draft, histories: &[Option<Id>]) -> Starts {
    let survey = scope.survey;
    let states = survey.states();
    let mut starts = Starts { values: vec![None; states], given: BTreeMap::new(), of_rates: BTreeMap::new() };
    // The highest derivatives follow the unknowns.
    let mut is_given = vec![false; states + survey.dependents.len()];
    let mut to_check = Vec::new();
    let mut has_two_places = false;
    for condition in &survey.conditions {
        let Some((symbol, at)) = as_initial(survey, condition) else { continue };
        let result = state_of(scope, condition, symbol).and_then(|state| {
            if std::mem::replace(&mut is_given[state], true) {
                has_two_places = true;
                let message = format!("`{symbol}` has a condition twice. Remove one of them.");
                return refuse(&condition.span, message);
            }
            let (time, value) = (scope.place(condition.left, at)?.1, scope.lower(condition.right)?);
            if scope.dependence(value) & UNKNOWNS != 0 {
                return refuse(
                    &condition.right.span,
                    "An initial value cannot depend on the unknowns. Give the shared value a name.",
                );
            }
            let sides = [condition.left.span.clone(), condition.right.span.clone()];
            let start = Start { value, is_guess: condition.is_guess, sides };
            if state < states {
                starts.values[state] = Some(value);
                starts.given.insert(state, start);
            } else {
                starts.of_rates.insert(state - states, start);
            }
            to_check.push((condition, state, time, value));
            Ok(())
        });
        scope.report(result);
    }
    let span = draft.spans[0].map(|span| span.1);
    let numbers = scope.graph.values(|var| match var {
        Var::Parameter(i) => draft.parameters[i as usize].value,
        _ => span.map_or(0.0, |span| span[0]),
    });
    let name = survey.coordinates[0].name;
    let first = to_check.first().map(|&(_, _, time, _)| (time, numbers[time.index()]));
    let start = match (span, first) {
        (Some(span), Some((id, time)))
            if is_inside(time, span) && (!survey.is_pde() || coincide(time, span[1], span)) =>
        {
            draft.start = Some(id);
            time
        }
        (Some([start, _]), _) => start,
        (None, first) => first.map_or(0.0, |first| first.1),
    };
    for &(condition, state, time, value) in &to_check {
        let (time, right) = (numbers[time.index()], condition.right.span.clone());
        if span.is_some_and(|span| !coincide(time, start, span)) {
            let is_apart = draft.start.is_some() || to_check.iter().any(|other| numbers[other.2.index()] == start);
            let (time, start) = (readable(time), readable(start));
            let other = if is_apart { "another stands" } else { "the span starts" };
            let mend = if is_apart { "Initial values stand at one place" } else { "The span must hold it" };
            let message = format!("This condition is at {name} = {time}, but {other} at {name} = {start}. {mend}.");
            scope.report::<()>(refuse(&condition.left.span, message));
        } else if !survey.is_pde() && !numbers[value.index()].is_finite() {
            scope.report::<()>(refuse(&right, "This initial value is not a finite number."));
        } else if let Some(value) = scope.graph.as_constant(value).filter(|_| !condition.is_guess) {
            // A guess gets no slider, which would show a value that the solution does not have.
            draft.literals.push(Literal {
                label: scope.quote(condition.left),
                value,
                span: right,
                unknown: (state < states).then_some(state),
            });
        }
    }
    for (state, history) in histories.iter().enumerate().filter_map(|(state, history)| Some((state, (*history)?))) {
        if !std::mem::replace(&mut is_given[state], true) {
            let at_start = |([from, _], _): ([Id; 2], _)| scope.graph.assign(&[history], &[(Var::Time, from)])[0];
            starts.values[state] = draft.spans[0].map(at_start);
        }
    }
    // An algebraic field is found from zero, unless it has a guess.
    for dependent in survey.dependents.iter().filter(|dependent| dependent.is_algebraic && survey.is_pde()) {
        let last = dependent.first_state + dependent.order - 1;
        if !std::mem::replace(&mut is_given[last], true) {
            starts.values[last] = Some(scope.graph.constant(0.0));
        }
    }
    report_missing_spans(scope, start);
    let at =
        to_check.first().and_then(|(condition, ..)| as_initial(survey, condition)).filter(|_| draft.start.is_some());
    let at = at.map_or_else(|| start_as_written(scope, start), |(_, at)| scope.quote(&at[0]));
    // To add a start would turn a boundary-value problem into another.
    if !has_two_places && histories.iter().flatten().count() >= survey.histories.len() {
        report_missing_starts(scope, &is_given, &at);
    }
    starts
}

/// Whether a time is in the span, and not at its start.
fn is_inside(time: f64, [start, end]: [f64; 2]) -> bool {
    (0.0..=1.0).contains(&((time - start) / (end - start))) && !coincide(time, start, [start, end])
}

/// A span that starts at a name or at `pi/2` needs its initial values written alike.
fn start_as_written(scope: &Scope, start: f64) -> String {
    let from = scope.survey.coordinates[0].ends.map(|[from, _]| from).filter(|from| !from.symbols().is_empty());
    from.map_or_else(|| spell(start), |from| scope.quote(from))
}

fn report_missing_spans(scope: &mut Scope, start: f64) {
    let survey = scope.survey;
    for coordinate in survey.coordinates.iter().filter(|coordinate| coordinate.ends.is_none()) {
        let name = coordinate.name;
        let start = if start.is_finite() { start } else { 0.0 };
        let statement = format!("{name} = {}..{}", spell(start), spell(start + ASSUMED_LENGTH));
        let missing = Finding::new(&NOWHERE, format!("The span is missing. Add a line such as `{statement}`."));
        let is_damaged = scope.damaged.iter().any(|damaged| damaged == name);
        let mistake = if is_damaged { Finding::silent() } else { missing.lacking(scope.text, Gap::Span { statement }) };
        scope.report::<()>(Err(mistake));
    }
}

fn report_missing_starts(scope: &mut Scope, is_given: &[bool], at: &str) {
    let survey = scope.survey;
    let space: String = survey.coordinates[1..].iter().map(|coordinate| format!(", {}", coordinate.name)).collect();
    for (of, dependent) in survey.dependents.iter().enumerate().filter(|(_, d)| !scope.damaged.contains(&d.name)) {
        for order in (0..dependent.order).filter(|order| !is_given[dependent.first_state + order]) {
            if scope.mistakes.len() >= MOST_REMARKS {
                return;
            }
            let name = survey.state_name(of, order);
            let head = format!("{name}({at}{})", if dependent.is_number { "" } else { &space });
            let spellings = ["0", "_0"].map(|zero| format!("{name}{zero}"));
            let named = spellings.into_iter().find(|value| survey.definition_named.contains_key(value.as_str()));
            // From zero, most equations would show nothing.
            let value = if order == 0 && !survey.is_pde() { 1 } else { 0 };
            let gap = match named {
                Some(value) => Gap::Named { statement: format!("{head} = {value}") },
                None => Gap::Start { statement: format!("{head} = {value}") },
            };
            let message = format!("`{name}` has no initial value. Add a line such as `{}`.", gap.statement());
            let mut mistake = Finding::new(&dependent.span, message).lacking(scope.text, gap);
            // A field's start is no number that a slider could change.
            mistake.gap.take_if(|gap| survey.is_pde() && matches!(**gap, Gap::Start { .. }));
            scope.report::<()>(Err(mistake));
        }
    }
}

fn state_of(scope: &Scope, condition: &Relation, symbol: &Symbol) -> Checked<usize> {
    let span = &condition.left.span;
    let Some(derivative) = scope.derivative(symbol, span)? else { return refuse(span, "This is no unknown.") };
    let dependent = &scope.survey.dependents[derivative.of];
    match derivative.counts {
        [time, 0, 0] if time < dependent.order => Ok(dependent.first_state + time),
        _ if dependent.order == 0 => refuse(span, ""),
        [time, 0, 0] if time == dependent.order && !scope.survey.is_pde() => Ok(scope.survey.states() + derivative.of),
        _ => needless(span, &symbol.to_string()),
    }
}

fn needless<T>(span: &Span, name: &str) -> Checked<T> {
    refuse(span, format!("`{name}` takes no initial value: it follows from the equation and the other values."))
}
