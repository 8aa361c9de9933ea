//! Puts a problem together from its statements, and gathers every mistake on the way.

use super::columns::Columns;
use super::draft::Draft;
use super::fields::{self, Marks};
use super::scope::Scope;
use super::survey::{Suffixes, Survey};
use super::{
    complex, conditions, definitions, delays, equations, events, history, implicit, impulses, notes, sides, spanning,
};
use crate::inside::model::problem::{Places, Table};
use crate::inside::model::read::statements;
use crate::inside::model::read::syntax::{Form, Statement};
use crate::inside::model::remark::{Checked, Finding, MOST_REMARKS, NOWHERE, joined, refuse};
use crate::inside::model::{MOST_FIELDS, MOST_UNKNOWNS, Model, Problem, Supplement};
use crate::inside::program::Id;
use std::collections::BTreeMap;

pub struct Assembled {
    pub result: Result<Problem, Vec<Finding>>,
    pub notes: Vec<Finding>,
}

pub fn assemble(text: &str, set: &BTreeMap<String, f64>, suffixes: Suffixes, tables: &[Table]) -> Assembled {
    let mut reading = statements::read(text);
    let statements::Reading { statements, mistakes, damaged } = &mut reading;
    // The core language, which is read first, has no imaginary unit and no shorthands for fields.
    let is_core = suffixes == Suffixes::Liberal;
    let marks = if is_core { Marks::default() } else { fields::prepare(text, statements, mistakes) };
    let unit = if is_core { None } else { complex::make_real(text, statements, damaged, mistakes) };
    let mut assembled = assemble_real(text, reading, set, suffixes, tables, (unit.is_some(), marks));
    let Some(notes) = unit else { return assembled };
    assembled.notes.extend(notes);
    complex::name_parts(&mut assembled);
    assembled
}

fn assemble_real(
    text: &str,
    statements::Reading { statements, mut mistakes, damaged }: statements::Reading,
    set: &BTreeMap<String, f64>,
    suffixes: Suffixes,
    tables: &[Table],
    (has_unit, marks): (bool, Marks),
) -> Assembled {
    let refused = |mistakes| Assembled { result: Err(mistakes), notes: Vec::new() };
    if statements.is_empty() && !mistakes.is_empty() || mistakes.len() >= MOST_REMARKS {
        return refused(mistakes);
    }
    let survey = Survey::new(text, &statements, &damaged, suffixes, &mut mistakes);
    if let Err(mistake) = check_size(&survey, mistakes.is_empty()) {
        mistakes.push(mistake);
        return refused(mistakes);
    }
    let mut scope = Scope::new(text, &survey, &damaged, mistakes);
    scope.columns = Columns::new(tables);
    scope.complex.is_on = has_unit;
    scope.fields.marks = marks;
    let result = problem(scope, &statements, set);
    if result.is_err() && spanning::is_meant(text, &statements, &survey) {
        if has_unit {
            let message = "A boundary-value problem must be real. Write equations for the real and the imaginary part.";
            return refused(vec![Finding::new(&NOWHERE, message)]);
        } else if let Some(assembled) = spanning::assemble(text, &survey, set, suffixes, tables) {
            return assembled;
        }
    }
    let primes = notes::primes_beside_suffixes(text, &survey);
    let mut notes = notes::on_syntax(text, &survey);
    match result {
        // Such a prime changes the order of the equation, and all that is said to be wrong may follow from that.
        Err(_) if !primes.is_empty() => Assembled { result: Err(primes), notes },
        Err(mistakes) => Assembled { result: Err(mistakes), notes },
        Ok((problem, readings)) => {
            notes.extend(primes.into_iter().chain(readings).chain(notes::on_problem(&problem)));
            Assembled { result: Ok(problem), notes }
        }
    }
}

/// The problem, and the notes on how it was read.
fn problem(
    mut scope: Scope,
    statements: &[Statement],
    set: &BTreeMap<String, f64>,
) -> Result<(Problem, Vec<Finding>), Vec<Finding>> {
    let survey = scope.survey;
    let mut draft = Draft::default();
    definitions::define_all(&mut scope, &mut draft, set);
    draft.read_spans(&mut scope);
    draft.literals.retain(|_| !scope.fields.marks.is_steady);
    let histories = history::read(&mut scope, &draft);
    let mut starts = conditions::initial_values(&mut scope, &mut draft, &histories);
    let sides = sides::read(&mut scope, &draft);
    let events: Vec<_> = statements.iter().filter_map(|statement| events::event(&mut scope, statement)).collect();
    let mut reduced = equations::solve(&mut scope, &draft, &starts.values);
    reduced.iter_mut().for_each(|reduced| reduced.take_starts(&mut starts));
    starts.report_needless(&mut scope);
    let initial = starts.values.iter().copied().collect::<Option<Vec<Id>>>();
    let Some((reduced, initial)) = reduced.zip(initial).filter(|_| scope.mistakes.is_empty()) else {
        return Err(scope.mistakes);
    };

    let start = draft.start;
    let mut model = draft.finish(&mut scope, &reduced.rates, &initial, events);
    let behind = start.and_then(|start| start_inside(&mut model, start));
    let mut places = places(survey, statements);
    places.unknowns.extend(reduced.promoted.iter().map(|entry| survey.dependents[entry.0].span.clone()));
    places.unknowns.extend(scope.lookups.spans().cloned());
    model.unknowns.extend(reduced.promoted.into_iter().map(|entry| entry.1));
    let histories: Vec<Id> = histories.iter().zip(initial).map(|(history, start)| history.unwrap_or(start)).collect();
    let complete = || {
        let couplings = survey.is_pde().then(|| fields::couple(&mut model, &scope, sides, &starts, &reduced.rates));
        let couplings = couplings.transpose()?.flatten().map(Supplement::Fields);
        delays::check_readings(&scope.lookups, survey)?;
        let delays = delays::attach(&mut model, &scope.lookups, &histories)?;
        impulses::attach(&mut model, &scope.impulses, scope.text)?;
        let constraints = Some(reduced.constraints).filter(|constraints| !constraints.invariants.is_empty());
        let mut supplement = delays.map(Supplement::Delays).or(constraints.map(Supplement::Constraints)).or(couplings);
        model.gate_products(supplement.as_mut().map_or(Vec::new(), Supplement::ids_mut));
        let note = match &supplement {
            Some(Supplement::Constraints(constraints)) => {
                implicit::settle_start(&mut model, constraints, &starts, (scope.text, survey))?
            }
            _ => delays::reading(&scope.lookups).filter(|_| survey.histories.is_empty()),
        };
        let problem = Problem {
            model,
            supplement,
            conditions: None,
            notes: Vec::new(),
            tables: Vec::new(),
            families: Vec::new(),
            behind,
            places,
        };
        Ok((problem, Vec::from_iter(note)))
    };
    complete().map_err(|mistake| vec![mistake])
}

/// Moves the model's start to where its initial values stand. Gives the end of the leg back, if there are two legs.
fn start_inside(model: &mut Model, start: Id) -> Option<Id> {
    let [from, to] = model.ends;
    let [_, end] = model.span();
    model.ends = [start, to];
    // A start at the span's end leaves the way back alone.
    if model.span()[0] == end {
        model.ends[1] = from;
        return None;
    }
    Some(from)
}

pub(super) fn places(survey: &Survey, statements: &[Statement]) -> Places {
    let unknowns = survey.dependents.iter().flat_map(|dependent| vec![dependent.span.clone(); dependent.order]);
    let events = statements.iter().filter_map(|statement| match &statement.form {
        Form::Event { condition, .. } => Some(condition.span.clone()),
        _ => None,
    });
    Places {
        text: "".into(),
        unknowns: unknowns.collect(),
        events: events.collect(),
        span: survey.coordinates[0].ends.map_or(NOWHERE, |[from, to]| joined(&from.span, &to.span)),
    }
}

pub(super) fn check_size(survey: &Survey, is_sound: bool) -> Checked<()> {
    let states = survey.states();
    let limit = if survey.is_pde() { MOST_FIELDS } else { MOST_UNKNOWNS };
    match survey.dependents.last() {
        None if is_sound => refuse(&NOWHERE, "There is no differential equation yet. Write one, such as `y' = -y`."),
        Some(last) if states > limit => {
            refuse(&last.span, format!("The model has {states} unknowns, derivatives included; the limit is {limit}."))
        }
        _ => Ok(()),
    }
}
