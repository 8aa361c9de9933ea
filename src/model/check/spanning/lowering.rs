//! Conditions and guesses as expressions of the graph.

use super::parts::{Condition, Parts, Probe};
use crate::inside::model::check::conditions::coincide;
use crate::inside::model::check::draft::Draft;
use crate::inside::model::check::scope::{COORDINATES, Scope, UNKNOWNS};
use crate::inside::model::read::syntax::{Expr, Shape};
use crate::inside::model::remark::{Checked, Finding, Gap, NOWHERE, quote, readable, refuse};
use crate::inside::model::{Literal, Span};
use crate::inside::program::{Id, Node, Var};

const MOST_PLACES: usize = 32;

/// A quantity, and the place at which it is taken.
pub struct Reading {
    pub quantity: Id,
    pub place: Id,
    pub at: f64,
    written: String,
}

/// Reading number k is the placeholder k of `residual`.
pub struct Relation {
    pub residual: Id,
    pub readings: Vec<Reading>,
    pub is_guess: bool,
    pub span: Span,
}

#[derive(Default)]
pub struct Lowered {
    pub relations: Vec<Relation>,
    /// Ascending, with the ends of the span.
    pub places: Vec<f64>,
    /// Of unknowns of the first-order system, and then of the constants.
    pub guesses: Vec<(usize, Id, Span)>,
    is_whole: bool,
}

impl Lowered {
    /// `arguments` are the names of each condition's probes.
    pub fn new<'a>(scope: &mut Scope<'a>, draft: &mut Draft, parts: &Parts, arguments: &'a [Vec<&'a str>]) -> Self {
        let mut lowered = Self::default();
        for (condition, names) in parts.conditions.iter().zip(arguments) {
            let relation = relation(scope, draft, condition, names);
            lowered.relations.extend(scope.report(relation));
        }
        lowered.is_whole = lowered.relations.len() == parts.conditions.len();
        let constants = draft.constants(scope);
        for reading in lowered.relations.iter_mut().flat_map(|relation| &mut relation.readings) {
            reading.at = constants[reading.place.index()];
        }
        let placed = lowered.place(scope, draft);
        scope.report(placed);

        let states = scope.survey.states();
        for [left, right] in &parts.guesses {
            let guess =
                guessed_state(scope, left).and_then(|state| Ok((state, guess(scope, right)?, left.span.clone())));
            lowered.guesses.extend(scope.report(guess));
        }
        for (state, constant) in (states..).zip(&parts.constants) {
            let value = constant.guess.as_ref().map(|guess| scope.constant(guess, "The guess for a constant"));
            let value = value.and_then(|value| scope.report(value));
            lowered.guesses.extend(value.map(|value| (state, value, constant.span.clone())));
        }
        lowered
    }

    /// Whether the places are written differently, but are one.
    pub fn is_at_one_place(&self) -> bool {
        let mut places =
            self.relations.iter().filter(|r| !r.is_guess).flat_map(|r| &r.readings).map(|reading| reading.at);
        self.is_whole && places.next().is_some_and(|first| places.all(|other| other == first))
    }

    /// Gathers the places, and moves each reading onto its own.
    fn place(&mut self, scope: &Scope, draft: &Draft) -> Checked<()> {
        let variable = scope.survey.coordinates[0].name;
        let Some((_, [start, end])) = draft.spans[0] else {
            return Err(self.missing_span(scope));
        };
        self.places = vec![start.min(end), start.max(end)];
        for Relation { readings, span, .. } in &mut self.relations {
            for reading in readings {
                let next = self.places.partition_point(|&place| place < reading.at);
                if let Some(&known) = self.places.iter().find(|&&place| coincide(place, reading.at, [start, end])) {
                    reading.at = known;
                } else if next == 0 || next == self.places.len() {
                    let [at, start, end] = [reading.at, start, end].map(readable);
                    return refuse(
                        span,
                        format!("This condition is at {variable} = {at}, outside the span {start}..{end}."),
                    );
                } else if self.places.len() == MOST_PLACES {
                    return refuse(span, format!("Conditions may stand at {MOST_PLACES} places at most."));
                } else {
                    self.places.insert(next, reading.at);
                }
            }
        }
        Ok(())
    }

    /// The span that is meant runs from the first condition to the last.
    fn missing_span(&self, scope: &Scope) -> Finding {
        let coordinate = &scope.survey.coordinates[0];
        if coordinate.ends.is_some() || !self.is_whole || scope.damaged.iter().any(|name| name == coordinate.name) {
            return Finding::silent();
        }
        let readings = || self.relations.iter().flat_map(|relation| &relation.readings);
        let by_place = |a: &&Reading, b: &&Reading| a.at.total_cmp(&b.at);
        let ends =
            readings().min_by(by_place).zip(readings().max_by(by_place)).filter(|(first, last)| first.at < last.at);
        let (first, last) = ends.map_or(("0", "1"), |(first, last)| (&first.written, &last.written));
        let statement = format!("{} = {first}..{last}", coordinate.name);
        Finding::new(&NOWHERE, format!("The span is missing. Add a line such as `{statement}`."))
            .lacking(scope.text, Gap::Span { statement })
    }
}

fn relation<'a>(
    scope: &mut Scope<'a>,
    draft: &mut Draft,
    condition: &Condition,
    names: &'a [&'a str],
) -> Checked<Relation> {
    let span = condition.residual.span.clone();
    let mut read = |Probe { quantity, place, span }: &Probe| {
        Ok(Reading {
            quantity: scope.symbol(quantity, span, None)?,
            place: scope.constant(place, "The place of a condition")?,
            at: f64::NAN,
            written: scope.text[place.span.clone()].into(),
        })
    };
    let readings = condition.probes.iter().map(&mut read).collect::<Checked<_>>()?;
    scope.arguments = names;
    let residual = scope.lower(&condition.residual);
    scope.arguments = &[];
    let residual = residual?;
    if scope.dependence(residual) & COORDINATES != 0 {
        let variable = scope.survey.coordinates[0].name;
        return refuse(&span, format!("A condition cannot depend on `{variable}`. Write its value at that place."));
    }
    if let (Some(value), [probe], false) = (&condition.value, &condition.probes[..], condition.is_guess) {
        let id = scope.lower(value)?;
        let label = quote(scope.text, &probe.span);
        // `y(0) = y(1) = 0` has one number for both.
        let is_new = draft.literals.iter().all(|other| other.span != value.span && other.label != label);
        let number = scope.graph.as_constant(id).filter(|_| is_new);
        draft.literals.extend(number.map(|number| Literal {
            label,
            value: number,
            span: value.span.clone(),
            unknown: None,
        }));
    }
    Ok(Relation { residual, readings, is_guess: condition.is_guess, span })
}

/// The unknown that `y`, `y'` or `y(x)` is.
fn guessed_state(scope: &mut Scope, left: &Expr) -> Checked<usize> {
    let is_name = matches!(left.shape, Shape::Symbol(_) | Shape::Apply(..));
    let id = scope.lower(left)?;
    match scope.graph.node(id) {
        Node::Var(Var::State(state, _)) if is_name => Ok(state as usize),
        _ => refuse(
            &left.span,
            "A guess is for an unknown, a derivative below its highest, or a constant, as in `y ~ 1`.",
        ),
    }
}

fn guess(scope: &mut Scope, right: &Expr) -> Checked<Id> {
    let value = scope.lower(right)?;
    if scope.dependence(value) & UNKNOWNS != 0 {
        return refuse(&right.span, "A guess cannot depend on the unknowns.");
    }
    Ok(value)
}
