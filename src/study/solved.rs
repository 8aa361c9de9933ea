//! A solution together with the model that it solves: all that a view or an export needs.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use serde_json::Value;

use super::report::{self, Point, Table};
use super::{Options, Outcome, Overview, Sampler, Status};
use crate::inside::model::{self, Model, Problem, Supplement};
use crate::inside::result::{Piece, Solution};
use crate::inside::sorting::SharedSort;

/// A copy shares the model and the finished outcome.
#[derive(Clone)]
pub struct Solved {
    posed: Rc<Posed>,
    /// The time of the initial values.
    start: f64,
    span: [f64; 2],
    state: State,
    overview: OnceCell<Overview>,
}

/// What was asked.
struct Posed {
    text: String,
    options: Options,
    problem: Problem,
    sampler: Sampler,
    columns: BTreeMap<String, usize>,
}

#[derive(Clone)]
enum State {
    Partial(Solution),
    Finished(Rc<Outcome>),
}

impl Solved {
    /// Gives the outcome back if it is a refusal. `earlier` saves reading the model again, if it is of the same one.
    pub fn new(
        text: &str,
        options: &Options,
        outcome: Box<Outcome>,
        earlier: Option<&Self>,
    ) -> Result<Self, Box<Outcome>> {
        match Posed::read(text, options, earlier) {
            Some(posed) if outcome.status != Status::Invalid => Ok(Self::of(posed, State::Finished(outcome.into()))),
            _ => Err(outcome),
        }
    }

    /// A solve that is still running, with nothing solved yet.
    pub fn begun(text: &str, options: &Options, earlier: Option<&Self>) -> Option<Self> {
        Some(Self::of(Posed::read(text, options, earlier)?, State::Partial(Solution::default())))
    }

    fn of(posed: Rc<Posed>, state: State) -> Self {
        let [start, _] = posed.problem.model.span();
        Self { start, span: posed.problem.span(), posed, state, overview: OnceCell::new() }
    }

    /// For an outcome that was solved from another start than the text's, or over another span.
    pub fn moved(self, start: f64, span: [f64; 2]) -> Self {
        Self { start, span, ..self }
    }

    /// Adds to a running solve the pieces that follow its first `count`.
    pub fn extend(&mut self, count: usize, pieces: &[Piece]) {
        self.overview.take();
        match &mut self.state {
            State::Partial(solution) if solution.pieces.len() == count => solution.pieces.extend_from_slice(pieces),
            _ => {}
        }
    }

    /// The outcome for `text`, if that differs from the solved one only in the values of spectral parameters. It is
    /// then a value of the series that is already here, and the same to the last bit as a new solve would give.
    pub fn evaluated_for(&self, text: &str, options: &Options) -> Option<Outcome> {
        let outcome = self.outcome().filter(|_| options == self.options())?;
        let family = outcome.family.clone()?;
        let Problem { model, notes, .. } = model::read_problem(text, &options.set).ok()?;
        let without_values = |text: &str, model: &Model| {
            let mut spans: Vec<_> = model.parameters.iter().filter(|p| p.spectral).map(|p| p.span.clone()).collect();
            spans.order_by_key(|span| std::cmp::Reverse(span.start));
            spans.dedup();
            spans
                .into_iter()
                .fold(text.to_string(), |text, span| format!("{}{}", &text[..span.start], &text[span.end..]))
        };
        (without_values(text, &model) == without_values(self.text(), self.model())).then(|| Outcome {
            message: outcome.message.clone(),
            mistakes: Vec::new(),
            notes,
            events: outcome.events.clone(),
            solution: family.at(&model.parameter_values()),
            family: Some(family),
            found: Vec::new(),
            spectrum: None,
            ..*outcome
        })
    }

    /// Solves here and now.
    pub fn run(text: &str, options: &Options) -> Result<Self, Box<Outcome>> {
        Self::new(text, options, Box::new(super::run(text, options, &mut ())), None)
    }

    pub fn text(&self) -> &str {
        &self.posed.text
    }

    pub fn options(&self) -> &Options {
        &self.posed.options
    }

    pub fn model(&self) -> &Model {
        &self.problem().model
    }

    pub fn problem(&self) -> &Problem {
        &self.posed.problem
    }

    /// `None` while the solve runs.
    pub fn outcome(&self) -> Option<&Outcome> {
        if let State::Finished(outcome) = &self.state { Some(outcome) } else { None }
    }

    pub fn solution(&self) -> &Solution {
        match &self.state {
            State::Partial(solution) => solution,
            State::Finished(outcome) => &outcome.solution,
        }
    }

    pub fn variable(&self) -> &str {
        &self.model().variable
    }

    /// The unknowns, then the named expressions. A quantity's place here is its column.
    pub fn names(&self) -> &[String] {
        self.posed.sampler.names()
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.posed.columns.get(name).copied()
    }

    pub fn unknown_count(&self) -> usize {
        self.model().unknowns.len()
    }

    pub fn is_autonomous(&self) -> bool {
        self.model().is_autonomous()
    }

    /// Whether the rates follow from the time and the unknowns alone, so that a solution passes through any point.
    pub fn has_direction_field(&self) -> bool {
        self.model().space.is_empty() && self.problem().supplement.is_none() && !self.is_spanning()
    }

    /// The unknowns without those that are earlier values of others, or constants.
    pub fn present_count(&self) -> usize {
        let constants = self.problem().conditions.as_ref().map_or(0, |conditions| conditions.constants);
        self.unknown_count() - constants - self.problem().supplement.as_ref().map_or(0, Supplement::lags)
    }

    /// The time of the initial values.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// Where the model's span begins and ends.
    pub fn span(&self) -> [f64; 2] {
        self.span
    }

    /// Where the solution starts and ends, if there is any.
    pub fn reached(&self) -> Option<[f64; 2]> {
        self.solution().span()
    }

    pub fn covers(&self, t: f64) -> bool {
        self.reached().is_some_and(|[start, end]| (start.min(end)..=start.max(end)).contains(&t))
    }

    /// Each quantity at `times`, which the solution must cover.
    pub fn columns_at(&self, times: &[f64]) -> Vec<Vec<f64>> {
        self.posed.sampler.columns(self.solution(), times)
    }

    /// For a PDE: each quantity at time `t`, at each `y` for each `x`. See [`Sampler::fields`].
    pub fn fields(&self, t: f64, xs: &[f64], ys: &[f64]) -> Vec<Vec<f64>> {
        self.posed.sampler.fields(self.solution(), t, xs, ys)
    }

    /// One of [`Solved::fields`], at the cost of that one alone.
    pub fn field(&self, column: usize, t: f64, xs: &[f64], ys: &[f64]) -> Vec<f64> {
        self.posed.sampler.field(self.solution(), column, t, xs, ys)
    }

    pub fn overview(&self) -> &Overview {
        self.overview.get_or_init(|| Overview::of(self.model(), &self.posed.sampler, self.solution()))
    }

    /// A PDE's solution at one place, which is sampled and drawn as an ODE's is.
    pub fn at_place(&self, place: [f64; 2]) -> Self {
        let solution = self.posed.sampler.at_place(self.solution(), place);
        let state = match self.outcome() {
            Some(&Outcome { status, trusted_until, error_estimate, .. }) => State::Finished(Rc::new(Outcome {
                status,
                trusted_until,
                error_estimate,
                solution,
                ..Outcome::default()
            })),
            None => State::Partial(solution),
        };
        Self::of(self.posed.clone(), state)
    }

    /// The public result, with samples at `points`.
    pub fn report(&self, points: &[Point]) -> Option<Value> {
        let outcome = self.outcome()?;
        let points = &report::in_span(self.problem(), points);
        let checked = report::check_points(self.model(), points)
            .and_then(|()| report::check_sampling(self.model(), self.solution(), points));
        Some(match checked {
            Ok(()) => report::json(outcome, Some(&Table::new(self.model(), self.solution(), points))),
            Err(reason) => report::json(&Outcome { notes: outcome.notes.clone(), ..Outcome::invalid(reason) }, None),
        })
    }

    pub fn values_at(&self, t: f64) -> Vec<f64> {
        self.columns_at(&[t]).into_iter().flatten().collect()
    }
}

impl Posed {
    fn read(text: &str, options: &Options, earlier: Option<&Solved>) -> Option<Rc<Self>> {
        if let Some(earlier) = earlier.filter(|earlier| earlier.text() == text && earlier.options() == options) {
            return Some(earlier.posed.clone());
        }
        let problem = model::read_problem(text, &options.set).ok()?;
        let sampler = Sampler::new(&problem.model);
        let columns = sampler.names().iter().cloned().enumerate().rev().map(|(column, name)| (name, column)).collect();
        Some(Rc::new(Self { text: text.into(), options: options.clone(), problem, sampler, columns }))
    }
}
