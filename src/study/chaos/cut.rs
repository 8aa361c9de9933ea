//! The rule that picks points from a solution.

use std::f64::consts::TAU;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::inside::model::Model;
use crate::inside::model::edit::spell;
use crate::inside::program::{Node, Unary, Var};
use crate::inside::study::formula::{self, Formula};
use crate::inside::study::number::{even_steps, round, round_up};
use crate::inside::study::readings::curve::Curve;
use crate::inside::study::{Options, Solved};

/// Of the rough solve that places a plane, and the steps at which it is looked at.
const ROUGH_TOLERANCE: f64 = 1e-3;
const ROUGH_STEPS: usize = 400;
/// That plane's level is rounded to about this share of the quantity's range.
const LEVEL_STEP: f64 = 0.02;
/// Series for one formula along a whole solution.
const MOST_PARTS: usize = 2_000_000;
/// A crossing is at an end of the times that are kept within this share of them.
const AT_AN_END: f64 = 1e-9;
/// A frequency is a multiple of another within this share.
const COMMENSURATE: f64 = 1e-12;
const HIGHEST_SUBHARMONIC: usize = 12;
/// A quantity without maxima is at rest if it moves by less than this share of its size.
const AT_REST: f64 = 1e-3;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cut {
    /// Each period of the forcing, or else a plane through the mean of the last unknown.
    Usual(Direction),
    /// An equation, such as `z = 27`.
    Plane(String, Direction),
    /// Each multiple of this period after the start. Without one, that of the forcing.
    Strobe(Option<String>),
    /// Of this formula.
    Maxima(String),
}

/// How the left side of a plane's equation passes the right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    #[default]
    Rising,
    Falling,
    Both,
}

/// A cut, read for one set of parameters.
pub(super) enum Knife {
    Plane([Formula; 2], Direction),
    Strobe(f64),
    Maxima(Formula),
}

impl Direction {
    pub const ALL: [Self; 3] = [Self::Rising, Self::Falling, Self::Both];
    pub const NAMES: [&str; 3] = ["rising", "falling", "both"];
}

impl fmt::Display for Cut {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Plane(equation, Direction::Both) => write!(out, "where {equation}"),
            Self::Plane(equation, way) => write!(out, "where {equation}, {}", Direction::NAMES[*way as usize]),
            Self::Strobe(Some(period)) => write!(out, "once in each period of {period}"),
            Self::Strobe(None) | Self::Usual(_) => write!(out, "once in each period of the forcing"),
            Self::Maxima(formula) => write!(out, "at the maxima of {formula}"),
        }
    }
}

impl Cut {
    /// With the usual choice made, and all names checked. That is done once, so that all orbits share one plane.
    pub(super) fn settled(&self, text: &str, options: &Options, names: &[String]) -> Result<Self, String> {
        let posed = Solved::begun(text, options, None).ok_or("The model cannot be read.")?;
        if let Some(name) = names.iter().find(|name| posed.column(name).is_none()) {
            return Err(format!("The model has no quantity `{name}`."));
        }
        let settled = match self {
            Self::Usual(_) if forcing_period(posed.model()).is_some() => Self::Strobe(None),
            Self::Usual(direction) => Self::Plane(plane_through_mean(text, options)?, *direction),
            other => other.clone(),
        };
        settled.knife(&posed).map(|_| settled)
    }

    pub(super) fn knife(&self, posed: &Solved) -> Result<Knife, String> {
        Ok(match self {
            Self::Plane(equation, direction) => {
                let (left, right) = equation.split_once('=').ok_or("Write the plane as an equation, as in `z = 1`.")?;
                Knife::Plane([Formula::read(posed, left)?, Formula::read(posed, right)?], *direction)
            }
            Self::Strobe(Some(period)) => match formula::number(posed, period)? {
                length if length > 0.0 => Knife::Strobe(length),
                _ => return Err(format!("The period `{period}` must be above zero.")),
            },
            Self::Strobe(None) | Self::Usual(_) => {
                Knife::Strobe(forcing_period(posed.model()).ok_or("The forcing has no period. Give one.")?)
            }
            Self::Maxima(formula) => Knife::Maxima(Formula::read(posed, formula)?),
        })
    }
}

impl Knife {
    /// The first `most` times of its points in `during`, which the solution must cover.
    pub fn times(&self, solved: &Solved, during: [f64; 2], most: usize) -> Result<Vec<f64>, String> {
        let mut times = match self {
            Self::Plane(sides, direction) => crossings(solved, sides, *direction, during)?,
            Self::Strobe(period) => {
                let first = ((during[0] - solved.start()) / period).ceil();
                let times = (0..most).map(|k| solved.start() + (first + k as f64) * period);
                times.take_while(|&t| t <= during[1]).collect()
            }
            Self::Maxima(formula) => maxima(&Curve::new(solved, formula, None, during, MOST_PARTS)?, during[1]),
        };
        times.truncate(most);
        Ok(times)
    }
}

fn crossings(solved: &Solved, sides: &[Formula; 2], way: Direction, during: [f64; 2]) -> Result<Vec<f64>, String> {
    let mut zeros = Curve::new(solved, &sides[0], Some(&sides[1]), during, MOST_PARTS)?.zeros();
    // Only rounding would give a side to a start on the plane.
    let margin = AT_AN_END * (during[1] - during[0]);
    zeros.retain(|t| (during[0] + margin..during[1] - margin).contains(t));
    let [mut left, mut right] = sides.clone();
    let fences = [&during[..1], &zeros, &during[1..]].concat();
    let middles = fences.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
    let is_above: Vec<bool> = middles.map(|t| left.at(solved, t) > right.at(solved, t)).collect();
    // A bounce off the plane has no direction.
    let counts = |sides: &[bool]| match way {
        Direction::Rising => sides == [false, true],
        Direction::Falling => sides == [true, false],
        Direction::Both => true,
    };
    Ok(zeros.into_iter().zip(is_above.windows(2)).filter(|entry| counts(entry.1)).map(|entry| entry.0).collect())
}

/// A quantity that has come to rest has one, at the `end`.
fn maxima(curve: &Curve, end: f64) -> Vec<f64> {
    let times: Vec<f64> = curve.turns().into_iter().filter(|turn| turn.1).map(|turn| turn.0.t).collect();
    let [low, high] = [-1.0, 1.0].map(|sign| curve.extreme(sign).value);
    let is_at_rest = high - low <= AT_REST * high.abs().max(low.abs()) + curve.noise;
    if times.is_empty() && is_at_rest { vec![end] } else { times }
}

fn plane_through_mean(text: &str, options: &Options) -> Result<String, String> {
    let rough = Options { tol: ROUGH_TOLERANCE, ..options.clone() };
    let solved = Solved::run(text, &rough).map_err(|refusal| refusal.message)?;
    let reached = solved.reached().ok_or_else(|| solved.outcome().map_or(String::new(), |o| o.message.clone()))?;
    let column = solved.present_count() - 1;
    let values = solved.columns_at(&even_steps(reached, ROUGH_STEPS)).swap_remove(column);
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let reach = values.iter().map(|value| (value - mean).abs()).fold(0.0, f64::max);
    let step = round_up(LEVEL_STEP * reach);
    let level = if step > 0.0 { round(step * (mean / step).round(), f64::DIGITS as usize) } else { mean };
    Ok(format!("{} = {}", solved.names()[column], spell(level)))
}

/// Of the sines and cosines of time in the rates.
fn frequencies(model: &Model) -> Vec<f64> {
    let graph = &model.graph;
    let [has_time, has_state] = [graph.dependence(|var| var == Var::Time), graph.dependence(Var::is_state)];
    let phases = graph.reachable(&model.rates()).into_iter().filter_map(|id| match graph.node(id) {
        Node::Unary(Unary::Sin | Unary::Cos, phase) if has_time[id.index()] && !has_state[id.index()] => Some(phase),
        _ => None,
    });
    let phases: Vec<_> = phases.collect();
    let mut graph = graph.clone();
    let slopes = graph.gradients(&phases, |var| var == Var::Time).unwrap_or_default();
    // A slope that changes with time comes out as NaN.
    let values = graph.values(|var| if let Var::Parameter(i) = var { parameter(model, i) } else { f64::NAN });
    slopes.iter().flatten().map(|entry| values[entry.1.index()].abs()).filter(|slope| slope.is_normal()).collect()
}

fn parameter(model: &Model, index: u32) -> f64 {
    model.parameters.get(index as usize).map_or(f64::NAN, |parameter| parameter.value)
}

/// The shortest time in which all of those repeat.
fn forcing_period(model: &Model) -> Option<f64> {
    let frequencies = frequencies(model);
    let slowest = frequencies.iter().copied().min_by(f64::total_cmp)?;
    let repeats = |&periods: &usize| {
        let turns = frequencies.iter().map(|frequency| periods as f64 * frequency / slowest);
        turns.into_iter().all(|turns| (turns - turns.round()).abs() <= COMMENSURATE * turns)
    };
    (1..=HIGHEST_SUBHARMONIC).find(repeats).map(|periods| periods as f64 * TAU / slowest)
}
