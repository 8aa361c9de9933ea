//! Whether the rates at a point between the nodes show something that an interval has missed.

use super::path::Point;
use crate::inside::chebyshev;
use crate::inside::gwrm::interval::{Interval, Iteration};
use crate::inside::gwrm::watch::watcher::{Trial, Verdict};
use crate::inside::program::Enclosure;

/// The defect times the gap may be this many times an unknown's weight. The series' own error gives about two.
const MOST_WEIGHTS: f64 = 4.0;
/// A stiff rate magnifies the series' own error. This many times that is no defect.
const STIFF_SLACK: f64 = 10.0;
/// An unknown moves steadily if it would change by this many times the series' own error in the interval, and if its
/// rates at the nodes on both sides are within a factor of the series' slope.
const STEADY_CHANGE: f64 = 1e3;
const STEADY_FACTOR: f64 = 2.0;
/// It has stalled where its rate is below this share of that slope.
const STALLED: f64 = 0.1;
/// A guard may leave the range that the nodes see by this share of the range, and this share of its size.
const SHARE_OF_RANGE: f64 = 0.25;
const SHARE_OF_SIZE: f64 = 1e-6;
/// A shortened interval ends this share of the way to the fault, within these bounds.
const SHARE_OF_WAY: f64 = 0.97;
const SHARES: [f64; 2] = [0.05, 0.9];

/// The share of an interval that ends shortly before a point.
pub fn share_before(point: &Point) -> f64 {
    (SHARE_OF_WAY * 0.5 * (point.x + 1.0)).clamp(SHARES[0], SHARES[1])
}

pub struct Judge<'a> {
    interval: &'a Interval,
    /// Where the rates begin among a point's outputs.
    first_rate: usize,
    /// For each unknown: its derivative in time, as a series; its own error; and what that does to its rate.
    slopes: Vec<Vec<f64>>,
    errors: Vec<f64>,
    slacks: Vec<f64>,
    /// The first points, and the rates there.
    nodes: Vec<(f64, Vec<f64>)>,
    guards: Vec<Enclosure>,
}

impl<'a> Judge<'a> {
    pub fn new(trial: &Trial<'a>, points: &[Point], first_rate: usize) -> Self {
        let interval = trial.interval;
        let rows = interval.start.len();
        let in_time = |series| chebyshev::derivative(series).iter().map(|a| 2.0 * a / interval.h).collect();
        let errors: Vec<f64> = (0..rows).map(|row| interval.own_error(row)).collect();
        let mut slacks = vec![0.0; rows];
        if trial.iteration != Iteration::Picard {
            for (row, column, slope) in trial.jacobian.entries().unwrap_or_default() {
                slacks[row] += STIFF_SLACK * slope.abs() * errors[column];
            }
        }
        let guard = |k: usize| {
            let Enclosure { low, high } =
                Enclosure::around(&Vec::from_iter(points.iter().map(|point| point.outputs[k])));
            let margin = SHARE_OF_RANGE * (high - low) + SHARE_OF_SIZE * high.max(-low);
            Enclosure { low: low - margin, high: high + margin }
        };
        Self {
            interval,
            first_rate,
            slopes: trial.piece.series().map(in_time).collect(),
            errors,
            slacks,
            nodes: points.iter().map(|point| (point.x, point.outputs[first_rate..][..rows].to_vec())).collect(),
            guards: (first_rate + rows..points[0].outputs.len()).map(guard).collect(),
        }
    }

    /// What to do about point `k`, if it shows a fault.
    pub fn fault(&self, points: &[Point], k: usize) -> Option<Verdict> {
        let point = &points[k];
        let (rates, guards) = point.outputs[self.first_rate..].split_at(self.slopes.len());
        let share = share_before(&points[k - 1]);
        let duration = 0.5 * point.gap * self.interval.h.abs();
        let mut is_missed = guards.iter().zip(&self.guards).any(|(&guard, seen)| guard < seen.low || guard > seen.high);
        for (row, &rate) in rates.iter().enumerate().filter(|entry| entry.1.is_finite()) {
            let slope = chebyshev::evaluate(&self.slopes[row], point.x);
            if rate / slope < STALLED && self.is_steady(row, point.x, slope) {
                return Some(Verdict::Approach(share));
            }
            let defect = (rate - slope).abs() - self.slacks[row];
            is_missed |= defect * duration > MOST_WEIGHTS * (self.interval.weights[row] + self.errors[row]);
        }
        (is_missed && !self.interval.is_brief).then_some(Verdict::Shorten(share))
    }

    /// A steady motion that stalls between two nodes may never get past, however narrow the place.
    fn is_steady(&self, row: usize, x: f64, slope: f64) -> bool {
        let after = self.nodes.partition_point(|node| node.0 <= x).clamp(1, self.nodes.len() - 1);
        let is_alike = |node: &(f64, Vec<f64>)| (1.0 / STEADY_FACTOR..STEADY_FACTOR).contains(&(node.1[row] / slope));
        let is_clear = (slope * self.interval.h).abs() > STEADY_CHANGE * self.errors[row];
        is_clear && slope.abs() > STEADY_FACTOR * self.slacks[row] && self.nodes[after - 1..=after].iter().all(is_alike)
    }
}
