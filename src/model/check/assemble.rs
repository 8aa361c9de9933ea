//! Puts a problem together from its statements, and gathers every mistake on the way.

use super::draft::Draft;
use super::scope::Scope;
use super::survey::{Suffixes, Survey};
use super::{boundaries, conditions, definitions, equations, events, impulses, notes};
use crate::inside::model::problem::Places;
use crate::inside::model::read::statements;
use crate::inside::model::read::syntax::{Form, Statement};
use crate::inside::model::remark::{Checked, Finding, MOST_REMARKS, NOWHERE, joined, refuse};
use crate::inside::model::{MOST_FIELDS, MOST_UNKNOWNS, Problem};
use crate::inside::program::Id;
use std::collections::BTreeMap;

pub struct Assembled {
    pub result: Result<Problem, Vec<Finding>>,
    pub notes: Vec<Finding>,
}

pub fn assemble(text: &str, set: &BTreeMap<String, f64>, suffixes: Suffixes) -> Assembled {
    let statements::Reading { statements, mut mistakes, damaged } = statements::read(text);
    let refused = |mistakes| Assembled { result: Err(mistakes), notes: Vec::new() };
    if statements.is_empty() && !mistakes.is_empty() || mistakes.len() >= MOST_REMARKS {
        return refused(mistakes);
    }
    let survey = Survey::new(text, &statements, &damaged, suffixes, &mut mistakes);
    if let Err(mistake) = check_size(&survey, mistakes.is_empty()) {
        mistakes.push(mistake);
        return refused(mistakes);
    }
    let result = problem(Scope::new(text, &survey, &damaged, mistakes), &statements, set);
    let primes = notes::primes_beside_suffixes(text, &survey);
    let mut notes = notes::on_syntax(text, &survey);
    match result {
        // Such a prime changes the order of the equation, and all that is said to be wrong may follow from that.
        Err(_) if !primes.is_empty() => Assembled { result: Err(primes), notes },
        Err(_) => Assembled { result, notes },
        Ok(problem) => {
            notes.extend(primes.into_iter().chain(notes::on_problem(&problem)));
            Assembled { result: Ok(problem), notes }
        }
    }
}

fn problem(mut scope: Scope, statements: &[Statement], set: &BTreeMap<String, f64>) -> Result<Problem, Vec<Finding>> {
    let survey = scope.survey;
    let mut draft = Draft::default();
    definitions::define_all(&mut scope, &mut draft, set);
    draft.read_spans(&mut scope);
    let initial = conditions::initial_values(&mut scope, &mut draft);
    let sides = boundaries::read(&mut scope, &draft);
    let events: Vec<_> = statements.iter().filter_map(|statement| events::event(&mut scope, statement)).collect();
    let rates = equations::highest_derivatives(&mut scope, &draft, &initial);
    let initial = initial.into_iter().collect::<Option<Vec<Id>>>();
    let Some((rates, initial)) = rates.zip(initial).filter(|_| scope.mistakes.is_empty()) else {
        return Err(scope.mistakes);
    };

    let start = draft.start;
    let mut model = draft.finish(&mut scope, &rates, &initial, events);
    let [from, to] = model.ends;
    let [_, end] = model.span();
    let mut behind = None;
    if let Some(start) = start {
        model.ends = [start, to];
        // A start at the span's end leaves the way back alone.
        if model.span()[0] == end { model.ends[1] = from } else { behind = Some(from) }
    }
    boundaries::attach(&mut model, sides, survey).map_err(|mistake| vec![mistake])?;
    impulses::attach(&mut model, &scope.impulses, scope.text).map_err(|mistake| vec![mistake])?;
    model.gate_products();
    Ok(Problem {
        model,
        notes: Vec::new(),
        tables: Vec::new(),
        families: Vec::new(),
        behind,
        places: places(survey, statements),
    })
}

fn places(survey: &Survey, statements: &[Statement]) -> Places {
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

fn check_size(survey: &Survey, is_sound: bool) -> Checked<()> {
    let states: usize = survey.dependents.iter().map(|dependent| dependent.order).sum();
    let limit = if survey.is_pde() { MOST_FIELDS } else { MOST_UNKNOWNS };
    match survey.dependents.last() {
        None if is_sound => refuse(&NOWHERE, "There is no differential equation yet. Write one, such as `y' = -y`."),
        Some(last) if states > limit => {
            refuse(&last.span, format!("The model has {states} unknowns, derivatives included; the limit is {limit}."))
        }
        _ => Ok(()),
    }
}
