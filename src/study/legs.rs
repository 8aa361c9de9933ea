//! A start inside the span: one leg is solved ahead and one back, and the two are joined.

use serde::{Deserialize, Serialize};

use super::outcome::{Legs, Outcome, Stats, Status};
use crate::inside::model::{Model, Problem, readable};
use crate::inside::result::Piece;

/// The legs that cover a span from one start. At least one is there.
pub struct Course {
    pub start: f64,
    pub behind: Option<Model>,
    pub ahead: Option<Model>,
}

/// A point that a solution is to pass through. Unknowns that it does not name start as the model says.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Start {
    pub t: f64,
    pub values: Vec<(String, f64)>,
}

impl Course {
    /// As the text says.
    pub fn of(problem: &Problem) -> Self {
        Self { start: problem.model.span()[0], behind: problem.backward(), ahead: Some(problem.model.clone()) }
    }

    /// From the model's own start, over a span that must hold it.
    pub fn over(model: &Model, [from, to]: [f64; 2]) -> Result<Self, String> {
        let [start, _] = model.span();
        if from == to || !(from.min(to)..=from.max(to)).contains(&start) {
            let [start, from, to] = [start, from, to].map(readable);
            let variable = &model.variable;
            return Err(format!(
                "The span {from}..{to} must have a length, and hold the start at {variable} = {start}."
            ));
        } else if start != from && !model.space.is_empty() {
            return Err("A PDE's span must begin at its start.".into());
        }
        Ok(Self::from_start(model, start, [from, to]))
    }

    /// From another start of an ODE, which `span` holds.
    pub fn through(model: &Model, start: &Start, span: [f64; 2]) -> Self {
        let mut moved = without_ranges(model);
        for (unknown, own) in moved.unknowns.iter_mut().zip(model.initial_state()) {
            let given = start.values.iter().find(|(name, _)| *name == unknown.name);
            unknown.initial = moved.graph.constant(given.map_or(own, |&(_, value)| value));
        }
        Self::from_start(&moved, start.t, span)
    }

    fn from_start(model: &Model, start: f64, [from, to]: [f64; 2]) -> Self {
        let leg = |end: f64| {
            let mut leg = model.clone();
            leg.ends = [start, end].map(|time| leg.graph.constant(time));
            leg
        };
        Self { start, behind: (from != start).then(|| leg(from)), ahead: (to != start).then(|| leg(to)) }
    }
}

/// The model with its parameters at their present values only. Two legs would give two series in them.
pub fn without_ranges(model: &Model) -> Model {
    let mut model = model.clone();
    model.parameters.iter_mut().for_each(|parameter| parameter.spectral = false);
    model
}

/// The model for the leg back. What an event assigns cannot be undone, so the leg ends at such an event.
pub fn going_back(leg: &Model) -> Model {
    let mut leg = without_ranges(leg);
    for event in &mut leg.events {
        event.assignments.clear();
        event.stop = true;
    }
    leg
}

/// One outcome that runs from the far end of `behind` to that of `ahead`.
pub fn joined(model: &Model, start: f64, behind: Option<Outcome>, ahead: Option<Outcome>) -> Outcome {
    let no_leg = || Outcome { status: Status::Ok, t_reached: start, ..Outcome::default() };
    let mut behind = behind.unwrap_or_else(no_leg);
    let ahead = ahead.unwrap_or_else(no_leg);
    if ahead.status == Status::Invalid {
        return ahead;
    } else if behind.status == Status::Invalid {
        return behind;
    }
    let mut fired = behind.events.iter().map(|firing| &model.events[firing.event]);
    if let Some(event) = fired.find(|event| !event.assignments.is_empty()) {
        let at = readable(behind.t_reached);
        behind.status = Status::Stopped;
        behind.message = format!("Stopped at {} = {at}: `{}` cannot be undone.", model.variable, event.spelling);
        behind.events.clear();
    }
    let statuses = [behind.status, ahead.status];
    let worst = [Status::Stopped, Status::Inaccurate].into_iter().find(|status| statuses.contains(status));
    let going_back = (!behind.message.is_empty()).then(|| format!("Going back from the start: {}", behind.message));
    let messages = [Some(ahead.message).filter(|message| !message.is_empty()), going_back];
    let legs = Legs { start, statuses, reached_from: behind.t_reached, trusted_from: behind.trusted_until };
    let mut solution = ahead.solution;
    solution.pieces.splice(..0, behind.solution.pieces.into_iter().rev().map(reversed));
    Outcome {
        status: worst.unwrap_or(Status::Ok),
        message: messages.into_iter().flatten().collect::<Vec<_>>().join(" "),
        notes: [ahead.notes, behind.notes].concat(),
        error_estimate: ahead.error_estimate.max(behind.error_estimate),
        out_of_budget: ahead.out_of_budget || behind.out_of_budget,
        stats: sum(behind.stats, ahead.stats),
        events: behind.events.into_iter().rev().chain(ahead.events).collect(),
        solution,
        legs: Some(legs),
        ..ahead
    }
}

/// The same curve from its other end, since `T_k(-x) = (-1)^k T_k(x)`.
fn reversed(mut piece: Piece) -> Piece {
    std::mem::swap(&mut piece.start, &mut piece.end);
    for series in piece.coefficients.chunks_mut(piece.modes) {
        series.iter_mut().skip(1).step_by(2).for_each(|odd| *odd = -*odd);
    }
    piece
}

fn sum(a: Stats, b: Stats) -> Stats {
    Stats {
        intervals: a.intervals + b.intervals,
        rejected: a.rejected + b.rejected,
        iterations: a.iterations + b.iterations,
        evaluations: a.evaluations + b.evaluations,
        passes: a.passes + b.passes,
        seconds: a.seconds + b.seconds,
    }
}
