//! A span for a model that has none, from a rough trial solve over a very long one.
//!
//! 1. Each unknown that moves gets a time: that by which it has swung back and forth a few times, or has settled.
//! 2. The span ends where most of those times have passed, so that one slow drift does not hide all else.

use super::number::{even_steps, round_up};
use super::{Options, basic};
use crate::inside::model::Problem;
use crate::inside::result::Solution;

/// The length of the trial's span.
pub const FARTHEST: f64 = 1e7;
/// What happens sooner than this is a jump at the start.
const SHORTEST: f64 = 1e-20;
const TRIAL_TOLERANCE: f64 = 1e-3;
/// The user waits for the trial, and this keeps it to a fraction of a second.
const TRIAL_BUDGET: f64 = 0.03;
const MOST_PIECES: usize = 1000;
const STEPS_PER_PIECE: usize = 6;
/// As shares of an unknown's range: the least swing that counts, and how near its last value it has settled.
const SWING: f64 = 0.1;
const SETTLED: f64 = 0.02;
/// Six periods.
const TURNS: usize = 12;
/// As shares of an unknown's size: a smaller range may be the trial's error, and a larger one shows in a plot.
const STILL: f64 = 1e-2;
const LIVELY: f64 = 0.3;
/// The share of the moving unknowns that must have a time. A trial that ends early sees only the fastest settle.
const QUORUM: f64 = 0.25;
/// The share of the times that the span covers.
const COVERED: f64 = 0.75;

pub struct Horizon {
    /// `None` if too little settles or repeats.
    pub length: Option<f64>,
    /// The unknowns that change much.
    pub lively: Vec<String>,
}

impl Horizon {
    /// `problem` runs from 0 to [`FARTHEST`].
    pub fn of(problem: &Problem) -> Self {
        let options = Options { tol: TRIAL_TOLERANCE, budget: TRIAL_BUDGET, ..Options::default() };
        let trial = basic::solve(problem, &options, &mut ()).unwrap_or_default();
        let (times, states) = samples(&trial.solution);
        let mut telling_times = Vec::new();
        let mut lively = Vec::new();
        let mut moving = 0;
        for (k, unknown) in problem.model.unknowns.iter().enumerate() {
            let values: Vec<f64> = states.iter().map(|state| state[k]).collect();
            let low = values.iter().copied().fold(f64::INFINITY, f64::min);
            let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            let size = high.abs().max(low.abs());
            let range = high - low;
            if range > STILL * size {
                moving += 1;
                telling_times.extend(repeats_by(&times, &values, range).or_else(|| settles_by(&times, &values, range)));
            }
            lively.extend((range > LIVELY * size).then(|| unknown.name.clone()));
        }
        telling_times.retain(|&time| time > SHORTEST);
        telling_times.sort_by(f64::total_cmp);
        let covered = telling_times.get((COVERED * telling_times.len() as f64) as usize);
        let is_telling = telling_times.len() as f64 >= QUORUM * f64::from(moving);
        Self { length: covered.filter(|_| is_telling).map(|&time| round_up(time)), lively }
    }
}

/// Piece by piece, since the solver's own steps are short where something happens.
fn samples(solution: &Solution) -> (Vec<f64>, Vec<Vec<f64>>) {
    let pieces = solution.pieces.iter().take(MOST_PIECES);
    let points = pieces.flat_map(|piece| {
        let times = even_steps([piece.start, piece.end], STEPS_PER_PIECE);
        times.into_iter().map(|t| (t, piece.values(t).collect()))
    });
    points.unzip()
}

fn repeats_by(times: &[f64], values: &[f64], range: f64) -> Option<f64> {
    let mut extreme = values[0];
    let mut direction = 1.0;
    let mut turns = times.iter().zip(values).filter(|&(_, &value)| {
        let advance = direction * (value - extreme);
        let has_turned = advance < -SWING * range;
        if has_turned {
            direction = -direction;
        }
        if has_turned || advance > 0.0 {
            extreme = value;
        }
        has_turned
    });
    turns.nth(TURNS - 1).map(|(&time, _)| time)
}

/// It must then stay for at least as long again.
fn settles_by(times: &[f64], values: &[f64], range: f64) -> Option<f64> {
    let last = values.last()?;
    let last_away = values.iter().rposition(|value| (value - last).abs() > SETTLED * range)?;
    Some(times[last_away + 1]).filter(|&time| 2.0 * time < times[times.len() - 1])
}
