//! Where in an interval a moment first passes a break, and whether the nodes have missed a part of the past.

use super::recall::{Recall, Side};
use crate::inside::gwrm::interval::{Interval, Rule};
use crate::inside::result::Piece;

const MOST_SECANTS: usize = 60;
/// A lag's series may miss its value between the nodes by this many times its allowed and its estimated error.
const MOST_MISS: f64 = 10.0;
const MOST_HALVINGS: usize = 40;

/// A moment at a break.
#[derive(Clone, Copy)]
pub struct Passing {
    pub t: f64,
    pub moment: usize,
    pub is_upward: bool,
}

/// A piece's start, the nodes of a rule on it before `until`, and that time.
fn times_on(piece: &Piece, rule: &Rule, until: f64) -> Vec<f64> {
    let nodes = rule.fractions[..rule.count].iter().map(|part| piece.start + part * (piece.end - piece.start));
    [piece.start].into_iter().chain(nodes.filter(|&t| t < until)).chain([until]).collect()
}

/// Along a series for the present interval, up to the time `until`.
pub fn first_passing(recall: &mut Recall, piece: &Piece, rule: &Rule, until: f64) -> Option<Passing> {
    if recall.breaks.is_empty() {
        return None;
    }
    let times = times_on(piece, rule, until);
    recall.set_points_on(&times, piece);
    let moments = recall.find_moments(piece, Side::Own).to_vec();
    let slack = recall.breaks.slack(until);
    let mut first: Option<Passing> = None;
    for (moment, values) in moments.chunks(times.len()).enumerate() {
        let [below, above] = recall.breaks.around(moment);
        // One that has reached a break at the very end has passed it, so that no interval begins with one.
        let is_beyond = |k: usize| values[k] > above + if k + 1 == times.len() { -slack } else { slack };
        let Some(k) = (1..times.len()).find(|&k| is_beyond(k) || values[k] < below - slack) else { continue };
        if first.is_some_and(|first| first.t <= times[k - 1]) {
            continue;
        }
        let is_upward = is_beyond(k);
        let excess = |value: f64| if is_upward { value - above } else { below - value };
        let excess_at = |t: f64| {
            recall.set_points_on(&[t], piece);
            excess(recall.find_moments(piece, Side::Own)[moment])
        };
        let t = root(excess_at, [k - 1, k].map(|k| (times[k], excess(values[k]))), slack);
        first = first.filter(|first| first.t <= t).or(Some(Passing { t, moment, is_upward }));
    }
    first
}

/// Of a function that rises between two points, by the Illinois method. It is an end if that is on the wrong side.
fn root(mut function: impl FnMut(f64) -> f64, [mut low, mut high]: [(f64, f64); 2], slack: f64) -> f64 {
    if low.1 >= 0.0 {
        return low.0;
    }
    let mut was_high = None;
    for _ in 0..MOST_SECANTS {
        let t = low.0 + (high.0 - low.0) * low.1 / (low.1 - high.1);
        if !(low.0 < t && t < high.0) {
            return if t <= low.0 && high.1 > 0.0 { low.0 } else { high.0 };
        }
        let value = function(t);
        if 8.0 * value.abs() <= slack {
            return t;
        }
        let is_high = value > 0.0;
        let (moved, kept) = if is_high { (&mut high, &mut low) } else { (&mut low, &mut high) };
        *moved = (t, value);
        if was_high.replace(is_high) == Some(is_high) {
            kept.1 *= 0.5;
        }
    }
    high.0
}

/// Whether the past holds a feature that lies between the nodes. Each gap in which a moment passes a whole kept
/// interval is halved until none does, and each lag's series is compared with its value at the new points.
pub fn has_missed(recall: &mut Recall, interval: &Interval, piece: &Piece, until: f64) -> bool {
    let mut times = times_on(piece, interval.rule, until);
    // Only the end is new among these.
    let mut new = vec![times.len() - 1];
    for _ in 0..MOST_HALVINGS {
        let points = new.len();
        let new_times: Vec<f64> = new.iter().map(|&k| times[k]).collect();
        recall.set_points_on(&new_times, piece);
        let series = recall.inputs[(1 + recall.states) * points..].to_vec();
        let first_row = recall.states;
        let values = recall.find_values(piece, Side::Own);
        let is_off = |(k, (got, wanted)): (usize, (&f64, &f64))| {
            let row = first_row + k / points;
            (got - wanted).abs() > MOST_MISS * (interval.weights[row] + interval.own_error(row))
        };
        if series.iter().zip(values).enumerate().any(is_off) {
            return true;
        }
        let is_wide = wide_gaps(recall, piece, &times);
        let mut halved = vec![times[0]];
        new.clear();
        for (gap, is_wide) in times.windows(2).zip(is_wide) {
            let middle = 0.5 * (gap[0] + gap[1]);
            if is_wide && gap[0] < middle && middle < gap[1] {
                new.push(halved.len());
                halved.push(middle);
            }
            halved.push(gap[1]);
        }
        if new.is_empty() {
            break;
        }
        times = halved;
    }
    false
}

fn wide_gaps(recall: &mut Recall, piece: &Piece, times: &[f64]) -> Vec<bool> {
    recall.set_points_on(times, piece);
    let moments = recall.find_moments(piece, Side::Own).to_vec();
    let places: Vec<usize> = moments.into_iter().map(|moment| recall.intervals_until(moment)).collect();
    let is_wide = |gap: usize| places.chunks(times.len()).any(|places| places[gap].abs_diff(places[gap + 1]) > 1);
    (0..times.len() - 1).map(is_wide).collect()
}
