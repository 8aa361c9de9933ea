//! Delay equations, as an ODE whose last unknowns are earlier values of the others.
//!
//! The rates read those values from the solution so far, or from the iterate itself where a lag is shorter than the
//! interval. The lags' own rows get the slope of the series through the same values. So they are solved, judged and
//! stored as any other, and guards, events and plots read them without knowing of delays.
//!
//! ```text
//! breaks ─ where the past is not smooth ─> recall ─ the earlier values ─> search ─ where to cut or shorten
//! jacobian ─ for Newton's method        feedback ─ growth that a delay causes
//! ```

mod breaks;
mod feedback;
mod jacobian;
mod recall;
mod search;

use super::ode::Ode;
use super::system::{Review, System};
use crate::inside::chebyshev;
use crate::inside::gwrm::interval::{Equations, Interval, Jacobian, Rule, Weights};
use crate::inside::gwrm::watch::Switches;
use crate::inside::linalg::{ComplexPair, larger, smaller};
use crate::inside::model::{Delays, Model};
use crate::inside::result::{Halt, Pass, Piece};
use feedback::Feedback;
use jacobian::Folded;
use recall::{CLOCK_ROUNDING, Recall, Side, level};
use search::Passing;

/// An interval reaches this much past the break that it is aimed at, which is less than the gap after its last node.
const OVERSHOOT: f64 = 1.001;
/// A lag may have this many times the error that was allowed in what it reads.
const INHERITED_ERROR: f64 = 3.0;
/// And this many times its noise, since a series magnifies that towards its ends.
const MAGNIFIED_NOISE: f64 = 8.0;
/// Multiplications for each entry of the factors and each pair of shifts.
const WORK_PER_PAIR: usize = 8;

pub struct Delayed<'a, 'b> {
    model: &'a Model,
    ode: &'b mut Ode<'a>,
    recall: Recall<'a>,
    folded: Folded,
    /// The present interval: its rule, start and nodes, the iterate as a series, and the errors that are allowed.
    rule: &'static Rule,
    start: Vec<f64>,
    times: Vec<f64>,
    iterate: Piece,
    weights: Vec<f64>,
    /// The nodes' values, with the lags as they are read.
    values: Vec<f64>,
    /// Where the last interval ended, and the modes until there.
    state: Vec<f64>,
    modes: Vec<f64>,
    has_switched: bool,
    /// The break at which the present interval is to be cut.
    passing: Option<Passing>,
    has_missed: bool,
    pairs: usize,
}

impl<'a, 'b> Delayed<'a, 'b> {
    pub fn new(model: &'a Model, delays: &'a Delays, ode: &'b mut Ode<'a>, switches: &Switches) -> Self {
        Self {
            model,
            ode,
            recall: Recall::new(model, delays, switches),
            folded: Folded::default(),
            rule: Rule::smallest(),
            start: Vec::new(),
            times: Vec::new(),
            iterate: Piece::default(),
            weights: Vec::new(),
            values: Vec::new(),
            state: Vec::new(),
            modes: Vec::new(),
            has_switched: false,
            passing: None,
            has_missed: false,
            pairs: 0,
        }
    }

    /// The source and the length of each lag at a point.
    fn lags_at(&mut self, t: f64, state: &[f64]) -> Vec<(usize, f64)> {
        self.recall.set_points(&[t], state);
        let lags = &self.recall.delays.lags;
        let moments = self.recall.find_moments(&level(self.recall.last().map_or(t, |last| last.end), state), Side::Own);
        lags.iter().map(|lag| (lag.source, t - moments[lag.moment])).collect()
    }

    /// The line on which the solution leaves the last interval.
    fn tangent(&self, t: f64, h: f64) -> Piece {
        let slope = |row: usize| {
            let last = self.recall.last()?;
            let slope = chebyshev::derivative(last.series().nth(row)?).iter().sum::<f64>() / (last.end - last.start);
            Some(slope * h).filter(|half_rise| half_rise.is_finite())
        };
        let line =
            |(row, value): (usize, &f64)| slope(row).map_or([*value, 0.0], |half_rise| [value + half_rise, half_rise]);
        let coefficients = self.state.iter().enumerate().flat_map(line).collect();
        Piece { start: t, end: t + h, modes: 2, coefficients, ..Piece::default() }
    }

    fn limit_by_feedback(&mut self, t: f64, h: f64) -> f64 {
        let state = self.state.clone();
        let lags = self.lags_at(t, &state);
        if lags.iter().all(|&(_, length)| length >= h) || !self.ode.linearize(t, &state) {
            return h;
        }
        Feedback::new(&self.ode.entries().unwrap_or_default(), self.recall.states, &lags).limit(h, self.model.length())
    }
}

/// The series that starts at `start` and has `values` at the nodes.
fn expand(rule: &Rule, start: f64, values: &[f64], series: &mut [f64]) {
    series.fill(0.0);
    for (value, weights) in values.iter().zip(rule.analyse.chunks(rule.lanes)) {
        series[..rule.count].iter_mut().zip(weights).for_each(|(a, weight)| *a += (value - start) * weight);
    }
    let miss = chebyshev::evaluate(series, -1.0);
    series[rule.count] = if rule.count.is_multiple_of(2) { -miss } else { miss };
    series[0] += start;
}

impl Equations for Delayed<'_, '_> {
    fn known_rows(&self) -> usize {
        self.ode.known_rows()
    }

    fn set_times(&mut self, times: &[f64], known: &mut [f64]) {
        self.ode.set_times(times, known);
    }

    fn mend_times(&mut self, interval: &mut Interval) {
        self.ode.mend_times(interval);
    }

    fn note_begun(&mut self, interval: &Interval) {
        self.rule = interval.rule;
        self.start.clone_from(&interval.start);
        self.times.clone_from(&interval.times);
        self.iterate.start = interval.t;
        self.iterate.end = interval.t + interval.h;
        self.iterate.modes = interval.rule.count + 1;
        self.iterate.coefficients.resize(self.recall.states * self.iterate.modes, 0.0);
        self.recall.errors.fill(0.0);
        self.recall.noise.fill(0.0);
    }

    fn rates(&mut self, values: &[f64], rates: &mut [f64]) {
        let Rule { lanes, ref fractions, .. } = *self.rule;
        let Piece { start: t, end, modes, .. } = self.iterate;
        for source in self.recall.delays.lags.iter().map(|lag| lag.source) {
            let series = &mut self.iterate.coefficients[source * modes..][..modes];
            expand(self.rule, self.start[source], &values[source * lanes..], series);
        }
        self.recall.set_points(&self.times, values);
        let lagging = self.recall.states * lanes..self.start.len() * lanes;
        let earlier = self.recall.find_values(&self.iterate, Side::Own)[..lagging.len()].to_vec();
        values.clone_into(&mut self.values);
        self.values[lagging.clone()].copy_from_slice(&self.recall.inputs[lanes..][lagging.clone()]);
        self.ode.rates(&self.values, rates);

        let mut series = vec![0.0; modes];
        let per_time = if end == t { 0.0 } else { 2.0 / (end - t) };
        let rows = rates[lagging].chunks_mut(lanes).zip(earlier.chunks(lanes));
        for ((rates, earlier), &start) in rows.zip(&self.start[self.recall.states..]) {
            expand(self.rule, start, earlier, &mut series);
            let slope = chebyshev::derivative(&series);
            rates
                .iter_mut()
                .zip(fractions)
                .for_each(|(rate, part)| *rate = per_time * chebyshev::evaluate(&slope, 2.0 * part - 1.0));
        }
    }
}

impl Jacobian for Delayed<'_, '_> {
    fn linearize(&mut self, t: f64, state: &[f64]) -> bool {
        let lags = self.lags_at(t, state);
        let h = self.iterate.end - self.iterate.start;
        self.ode.linearize(t, state)
            && self.folded.freeze(&self.ode.entries().unwrap_or_default(), self.recall.states, &lags, h)
    }

    fn entries(&self) -> Option<Vec<(usize, usize, f64)>> {
        Some(self.folded.entries())
    }

    fn factor(&mut self, shifts: &[ComplexPair]) {
        let Folded { lu: Some(lu), values, .. } = &mut self.folded else { return };
        lu.factor(values, shifts);
        self.pairs = shifts.len();
        self.recall.work += (WORK_PER_PAIR * self.pairs) as u64 * lu.work()[0] as u64;
    }

    fn solve(&mut self, rows: &mut [f64]) {
        let Some(lu) = &self.folded.lu else { return };
        lu.solve(rows);
        self.recall.work += (WORK_PER_PAIR * self.pairs * lu.work()[1]) as u64;
    }
}

impl Weights for Delayed<'_, '_> {
    fn weigh(&mut self, interval: &Interval, weights: &mut [f64]) -> bool {
        // The rounding of the nodes' own times shows in how fast each lag changes, whatever it is read from.
        let ticks = smaller(CLOCK_ROUNDING * self.iterate.end.abs() / interval.h, 1.0);
        let by_clock = |row: &[f64]| ticks * row.iter().fold(0.0, |swing, value| larger(swing, (value - row[0]).abs()));
        let noise = interval.rows().skip(self.recall.states).zip(&self.recall.noise);
        self.ode.noise.clear();
        self.ode.noise.resize(self.recall.states, 0.0);
        self.ode.noise.extend(noise.map(|(row, &noise)| MAGNIFIED_NOISE * larger(noise, by_clock(row))));
        let is_settled = self.ode.weigh(interval, weights);
        let (own, lagging) = weights.split_at_mut(self.recall.states);
        for ((weight, lag), error) in lagging.iter_mut().zip(&self.recall.delays.lags).zip(&self.recall.errors) {
            // One that has read nothing but the iterate has the error of that.
            let inherited = if *error > 0.0 || self.recall.last().is_none() { *error } else { own[lag.source] };
            *weight = larger(*weight, INHERITED_ERROR * inherited);
        }
        weights.iter_mut().zip(&self.ode.noise).for_each(|(weight, &noise)| *weight = larger(*weight, noise));
        weights.clone_into(&mut self.weights);
        is_settled
    }

    fn floors(&self) -> &[f64] {
        self.ode.floors()
    }

    fn note_rejected(&mut self, interval: &Interval) {
        self.ode.note_rejected(interval);
    }

    fn suspect_rounding(&mut self) {
        self.ode.suspect_rounding();
    }
}

impl System for Delayed<'_, '_> {
    fn initial_state(&mut self) -> Result<Vec<f64>, Halt> {
        self.state = self.ode.initial_state()?;
        Ok(self.state.clone())
    }

    fn hold(&mut self, switches: &Switches, t: f64, state: &mut Vec<f64>) {
        self.ode.hold(switches, t, state);
        self.recall.bind(switches);
        self.has_switched |= std::mem::replace(&mut self.modes, switches.modes.clone()) != switches.modes;
    }

    fn check_start(&mut self, t: f64, state: &mut Vec<f64>) -> Result<(), Halt> {
        self.has_switched = false;
        self.restart(t, &vec![0.0; state.len()], state).map(|_| ())
    }

    fn reads_the_past(&self) -> bool {
        true
    }

    fn limit(&mut self, t: f64, h: f64, rule: &Rule) -> f64 {
        let h = self.limit_by_feedback(t, h);
        let tangent = self.tangent(t, h);
        let passing = search::first_passing(&mut self.recall, &tangent, rule, tangent.end);
        // Any interval will do for a break that is here already, since it is cut at its start.
        let distance = passing.map(|passing| passing.t - t).filter(|&distance| distance > 0.0);
        distance.map_or(h, |distance| h.min(OVERSHOOT * distance + self.recall.breaks.slack(t)))
    }

    fn first_break(&mut self, interval: &Interval, piece: &Piece, switch: Option<f64>) -> Option<f64> {
        let until = switch.unwrap_or(piece.end);
        let slack = self.recall.breaks.slack(until);
        let passing = search::first_passing(&mut self.recall, piece, interval.rule, until);
        self.passing = passing.filter(|passing| switch.is_none() || passing.t < until - slack);
        let until = self.passing.map_or(until, |passing| passing.t);
        self.has_missed = !interval.is_brief && search::has_missed(&mut self.recall, interval, piece, until);
        self.passing.map(|passing| passing.t)
    }

    fn review(&mut self, _: &Interval, _: &mut Vec<f64>) -> Result<Review, Halt> {
        Ok(if self.has_missed { Review::TooLong } else { Review::Unchanged })
    }

    fn note_kept(&mut self, piece: &Piece) {
        self.recall.remember(piece, &self.weights);
    }

    /// The lags start each interval from their exact values.
    fn project(&mut self, t: f64, _: &[f64], state: &mut [f64]) {
        let (states, lags) = (self.recall.states, self.recall.delays.lags.len());
        self.recall.set_points(&[t], state);
        let values = self.recall.find_values(&level(t, state), Side::Noted);
        state[states..].copy_from_slice(&values[..lags]);
        state.clone_into(&mut self.state);
    }

    fn restart(&mut self, t: f64, weights: &[f64], state: &mut [f64]) -> Result<bool, Halt> {
        let Recall { states, delays, .. } = self.recall;
        let has_jumped = self.state[..states] != state[..states];
        if has_jumped | std::mem::take(&mut self.has_switched) {
            self.recall.breaks.add(t, u8::from(!has_jumped));
        }
        let present = level(t, state);
        self.recall.set_points(&[t], state);
        let moments = self.recall.find_moments(&present, Side::Noted).to_vec();
        let crossed = self.passing.take().filter(|passing| passing.t == t);
        self.recall.breaks.pass(t, &moments, crossed.map(|passing| (passing.moment, passing.is_upward)));
        let (values, are_past) = self.recall.find_values(&present, Side::Noted).split_at(delays.lags.len());
        if let Some(ahead) = delays.lags.iter().position(|lag| are_past[lag.moment] == 0.0) {
            let name = &self.model.unknowns[states + ahead].name;
            return Err(Halt::because(format!("`{name}` looks ahead from here on, since its lag turns negative")));
        }
        // A guard that has just crossed must not be moved back by a change that is mere error.
        let lags = state[states..].iter_mut().zip(values).zip(&weights[states..]);
        let jumps = lags.filter(|((old, new), weight)| (**old - **new).abs() > **weight || new.is_nan());
        let has_changed = jumps.map(|((old, new), _)| *old = *new).count() > 0;
        state.clone_into(&mut self.state);
        Ok(has_changed)
    }

    fn accept(&mut self, interval: &Interval, state: &mut Vec<f64>) -> Review {
        self.ode.accept(interval, state)
    }

    fn diagnose(&mut self, t: f64, state: &[f64], earlier: Option<(f64, &[f64])>) -> Halt {
        // To a diagnosis, the lags' rates would be the first thing that is not a number.
        let mut model = self.model.clone();
        let lags = model.unknowns[self.recall.states..].iter_mut().zip(&self.recall.delays.lags);
        lags.for_each(|(unknown, lag)| unknown.rate = lag.value);
        Halt::because(super::diagnosis::of_ode(&model, t, state, earlier))
    }

    fn work(&self) -> u64 {
        self.ode.work() + self.recall.work
    }

    fn finish(&mut self, pass: &mut Pass) {
        self.ode.finish(pass);
    }
}
