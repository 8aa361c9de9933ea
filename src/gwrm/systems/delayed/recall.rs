//! The solution so far, and the earlier values that the equations read from it.

use super::breaks::Breaks;
use crate::inside::chebyshev;
use crate::inside::gwrm::watch::Switches;
use crate::inside::linalg::{larger, smaller};
use crate::inside::model::{Delays, Model};
use crate::inside::program::{Binary, Graph, Id, Node, Program, Var};
use crate::inside::result::Piece;

/// Multiplications, roughly, for finding and summing one series, and for one instruction.
const WORK_PER_LOOKUP: usize = 60;
const WORK_PER_INSTRUCTION: usize = 2;

/// An interval's series is read this far, by its own coordinate, for a moment that rounding has put outside it.
const REACH: f64 = 1.001;
/// A moment is rounded by this share of the clock.
pub const CLOCK_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Which side of a break a moment reads.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    /// The one that it is on, unless rounding alone has put it there.
    Own,
    /// The one that it is noted to be on.
    Noted,
}

pub struct Recall<'a> {
    pub delays: &'a Delays,
    /// The unknowns before the lags.
    pub states: usize,
    pub breaks: Breaks,
    /// Each kept interval, with the errors that were allowed in it.
    past: Vec<(Piece, Vec<f64>)>,
    start: f64,
    /// From time and the unknowns to the moments and what rounding took from each; and to the lags' values, and whether each moment is past.
    to_moments: Program,
    to_values: Program,
    /// Rows of `points` numbers. The inputs hold each lag as it is read from the solution, whatever its history.
    points: usize,
    pub inputs: Vec<f64>,
    moments: Vec<f64>,
    values: Vec<f64>,
    /// For each lag, the largest error that was allowed in what it has read since this was last cleared.
    pub errors: Vec<f64>,
    /// And the most that the rounding of its moment has changed it.
    pub noise: Vec<f64>,
    pub work: u64,
}

impl<'a> Recall<'a> {
    pub fn new(model: &Model, delays: &'a Delays, switches: &Switches) -> Self {
        let mut graph = switches.graph.clone();
        let times: Vec<Id> = delays.moments.iter().map(|moment| moment.time).collect();
        let has_time = graph.dependence(|var| var == Var::Time);
        let lost: Vec<Id> = times.iter().map(|&time| lost_to_rounding(&mut graph, time, &has_time)).collect();
        let mut compile = |outputs: Vec<Id>| {
            let held = switches.hold(&mut graph, &outputs);
            Program::new(&graph, &model.inputs(), &held, &switches.held.parameters)
        };
        let are_past = delays.moments.iter().map(|moment| moment.is_past);
        let [start, _] = model.span();
        Self {
            delays,
            states: model.unknowns.len() - delays.lags.len(),
            breaks: Breaks::new(delays.moments.len(), start),
            past: Vec::new(),
            start,
            to_moments: compile([times, lost].concat()),
            to_values: compile(delays.lags.iter().map(|lag| lag.value).chain(are_past).collect()),
            points: 0,
            inputs: Vec::new(),
            moments: Vec::new(),
            values: Vec::new(),
            errors: vec![0.0; delays.lags.len()],
            noise: vec![0.0; delays.lags.len()],
            work: 0,
        }
    }

    pub fn bind(&mut self, switches: &Switches) {
        for program in [&mut self.to_moments, &mut self.to_values] {
            program.bind(&switches.held.parameters, &switches.modes);
        }
    }

    pub fn remember(&mut self, piece: &Piece, weights: &[f64]) {
        let coefficients = piece.coefficients[..self.states * piece.modes].to_vec();
        self.past
            .push((Piece { coefficients, grid: None, ..*piece }, weights.iter().take(self.states).copied().collect()));
    }

    pub fn last(&self) -> Option<&Piece> {
        self.past.last().map(|entry| &entry.0)
    }

    /// How many kept intervals start no later than a time.
    pub fn intervals_until(&self, time: f64) -> usize {
        self.past.partition_point(|entry| entry.0.start <= time)
    }

    /// Takes the points at which the next answers are wanted. `rows` hold each unknown at each of the times.
    pub fn set_points(&mut self, times: &[f64], rows: &[f64]) {
        self.points = times.len();
        self.inputs.clear();
        self.inputs.extend(times);
        self.inputs.extend(&rows[..(self.states + self.delays.lags.len()) * self.points]);
    }

    /// As that, along a series.
    pub fn set_points_on(&mut self, times: &[f64], piece: &Piece) {
        let places: Vec<f64> = times.iter().map(|&t| chebyshev::to_unit(t, piece.start, piece.end)).collect();
        let rows = piece.series().flat_map(|series| places.iter().map(|&x| chebyshev::evaluate(series, x)));
        self.set_points(times, &rows.collect::<Vec<f64>>());
    }

    /// Finds the moments at the points. `present` stands for the solution from the end of the past on.
    pub fn find_moments(&mut self, present: &Piece, side: Side) -> &[f64] {
        self.moments.resize(self.to_moments.outputs() * self.points, 0.0);
        for level in 0..self.delays.depth {
            if level > 0 {
                self.read(present, side);
            }
            self.to_moments.run(&self.inputs, &mut self.moments, self.points);
        }
        &self.moments[..self.moments.len() / 2]
    }

    /// The lags at the points, and then whether each moment is past.
    pub fn find_values(&mut self, present: &Piece, side: Side) -> &[f64] {
        self.find_moments(present, side);
        self.read(present, side);
        self.values.resize(self.to_values.outputs() * self.points, 0.0);
        self.to_values.run(&self.inputs, &mut self.values, self.points);
        self.work += (WORK_PER_INSTRUCTION * (self.to_moments.cost() + self.to_values.cost()) * self.points) as u64;
        &self.values
    }

    fn read(&mut self, present: &Piece, side: Side) {
        for (number, lag) in self.delays.lags.iter().enumerate() {
            for point in 0..self.points {
                let moment = self.moments[lag.moment * self.points + point];
                let inside = self.inside(lag.moment, moment, self.breaks.slack(self.inputs[point]), side);
                let place = self.intervals_until(inside).saturating_sub(1);
                let kept = self.past.get(place).filter(|_| inside < present.start);
                let (piece, weights) = kept.map_or((present, &[][..]), |(piece, weights)| (piece, weights));
                let series = &piece.coefficients[lag.source * piece.modes..][..piece.modes];
                let lost = self.moments[self.moments.len() / 2 + lag.moment * self.points + point];
                let x = chebyshev::to_unit(lost, piece.start - moment, piece.end - moment).clamp(-REACH, REACH);
                self.inputs[(1 + self.states + number) * self.points + point] = chebyshev::evaluate(series, x);
                self.errors[number] = larger(self.errors[number], weights.get(lag.source).copied().unwrap_or(0.0));
                let swing = 2.0 * series[1..].iter().map(|a| a.abs()).sum::<f64>();
                let rounding = CLOCK_ROUNDING * larger(self.inputs[point].abs(), moment.abs());
                self.noise[number] =
                    larger(self.noise[number], swing * smaller(rounding / (piece.end - piece.start), 1.0));
            }
        }
        self.work += (WORK_PER_LOOKUP * self.delays.lags.len() * self.points) as u64;
    }

    /// The time whose interval a moment reads.
    fn inside(&self, number: usize, moment: f64, slack: f64, side: Side) -> f64 {
        let [below, above] = self.breaks.around(number);
        let is_held = side == Side::Noted || (below - 2.0 * slack..=above + 2.0 * slack).contains(&moment);
        let inside = if is_held { larger(smaller(moment, above - slack), below + slack) } else { moment };
        larger(inside, self.start)
    }
}

/// Far from zero, `t - τ` rounds `τ` by the same amount at every node and in every pass. This is that amount.
fn lost_to_rounding(graph: &mut Graph, moment: Id, has_time: &[bool]) -> Id {
    let mut lag = graph.constant(0.0);
    let mut rest = moment;
    loop {
        (rest, lag) = match graph.node(rest) {
            Node::Binary(Binary::Sub, a, b) if has_time[a.index()] => (a, graph.add(lag, b)),
            Node::Binary(Binary::Add, a, b) if has_time[a.index()] => (a, graph.sub(lag, b)),
            Node::Binary(Binary::Add, a, b) => (b, graph.sub(lag, a)),
            _ => break,
        };
    }
    let rounded = graph.sub(rest, moment);
    graph.sub(rounded, lag)
}

/// A state that stays as it is from `t` on.
pub fn level(t: f64, state: &[f64]) -> Piece {
    Piece { start: t, end: t, modes: 1, coefficients: state.to_vec(), ..Piece::default() }
}
