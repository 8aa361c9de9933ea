//! Points along an interval's series, which grow denser where an argument is in haste.

use super::arguments::Bend;
use crate::inside::chebyshev;
use crate::inside::gwrm::interval::Interval;
use crate::inside::program::Program;
use crate::inside::result::Piece;

/// A gap shorter than this is taken as straight. Halving the values themselves keeps their digits near zero, which
/// the series does not.
const STRAIGHT: f64 = 1e-7;
/// Below this, a gap is halved only to close in on a pole that it holds.
const NARROWEST: f64 = 1e-13;

pub struct Point {
    /// By the interval's own coordinate.
    pub x: f64,
    /// The gap to the next point, which `x` is too coarse to tell.
    pub gap: f64,
    /// The unknowns and time.
    inputs: Vec<f64>,
    /// The arguments, the sizes of their terms, the rates and the guards.
    pub outputs: Vec<f64>,
}

pub struct Path<'a> {
    interval: &'a Interval,
    piece: &'a Piece,
    points: Vec<Point>,
}

impl<'a> Path<'a> {
    /// The start, the nodes before `until`, and that end.
    pub fn new(interval: &'a Interval, piece: &'a Piece, until: f64, probe: &mut Program) -> Self {
        let nodes = interval.rule.fractions[..interval.rule.count].iter().map(|fraction| 2.0 * fraction - 1.0);
        let xs: Vec<f64> = [-1.0].into_iter().chain(nodes.filter(|&x| x < until)).chain([until]).collect();
        let mut path = Self { interval, piece, points: Vec::new() };
        for (k, &x) in xs.iter().enumerate() {
            let inputs = if k == 0 { [&interval.start[..], &[interval.t]].concat() } else { path.inputs_at(x) };
            let gap = xs.get(k + 1).map_or(0.0, |next| next - x);
            path.points.push(Point { x, gap, inputs, outputs: Vec::new() });
        }
        path.evaluate(&Vec::from_iter(0..xs.len()), probe);
        path
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Halves each gap in which an argument is in haste. An argument may dip between two values that are alike, so the
    /// gaps on either side are halved too. Gives the places of the new points.
    pub fn refine(&mut self, bends: &[Bend], probe: &mut Program) -> Vec<usize> {
        let gaps = self.points.len() - 1;
        let is_hasty: Vec<bool> = (0..gaps).map(|k| self.is_hasty(k, bends)).collect();
        let is_due = |k: usize| {
            let is_beside = |other: usize| other < gaps && is_hasty[other] && self.points[k].gap > NARROWEST;
            is_hasty[k] || is_beside(k.wrapping_sub(1)) || is_beside(k + 1)
        };
        let due: Vec<usize> = (0..gaps).filter(|&k| is_due(k)).collect();
        let new: Vec<usize> = due.iter().enumerate().map(|(added, k)| k + added + 1).collect();
        for &k in &new {
            let middle = self.middle(&self.points[k - 1], &self.points[k]);
            self.points[k - 1].gap = middle.gap;
            self.points.insert(k, middle);
        }
        self.evaluate(&new, probe);
        new
    }

    fn is_hasty(&self, k: usize, bends: &[Bend]) -> bool {
        let [before, from, to] = [k.saturating_sub(1), k, k + 1].map(|k| &self.points[k].outputs);
        let is_narrowest = self.points[k].gap < NARROWEST;
        bends.iter().enumerate().any(|(j, bend)| {
            let size = from[bends.len() + j].min(to[bends.len() + j]);
            (!is_narrowest || from[j] * to[j] < 0.0) && bend.is_in_haste([before[j], from[j], to[j]], size)
        })
    }

    fn inputs_at(&self, x: f64) -> Vec<f64> {
        let time = self.interval.t + 0.5 * (x + 1.0) * self.interval.h;
        self.piece.series().map(|series| chebyshev::evaluate(series, x)).chain([time]).collect()
    }

    fn middle(&self, from: &Point, to: &Point) -> Point {
        let gap = 0.5 * from.gap;
        let x = from.x + gap;
        let halfway = || from.inputs.iter().zip(&to.inputs).map(|(a, b)| 0.5 * (a + b)).collect();
        Point { x, gap, inputs: if gap < STRAIGHT { halfway() } else { self.inputs_at(x) }, outputs: Vec::new() }
    }

    fn evaluate(&mut self, places: &[usize], probe: &mut Program) {
        let rows = 0..self.interval.start.len() + 1;
        let points = &self.points;
        let inputs: Vec<f64> = rows.flat_map(|row| places.iter().map(move |&k| points[k].inputs[row])).collect();
        let mut outputs = vec![0.0; probe.outputs() * places.len()];
        probe.run(&inputs, &mut outputs, places.len());
        for (column, &k) in places.iter().enumerate() {
            self.points[k].outputs = outputs[column..].iter().step_by(places.len()).copied().collect();
        }
    }
}
