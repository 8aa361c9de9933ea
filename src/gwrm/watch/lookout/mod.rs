//! Narrow features in a box of coordinates or parameters, which all its nodes could miss.
//!
//! Each term that can bend sharply is bounded over the box by interval arithmetic. Where the bound leaves the range of
//! the term's samples, bisection finds a point at which the term really does, or shows that there is none. A step
//! needs no search, since the samples see it, but two of them can cancel into a pulse; so each must be resolved alone.

mod terms;

use crate::inside::gwrm::interval::Rule;
use crate::inside::gwrm::limits::UNDERFLOW;
use crate::inside::linalg::{largest, multiply};
use crate::inside::program::{Enclosure, Graph, Id, Var};
pub use terms::Axes;
use terms::Term;

pub const MOST_AXES: usize = 4;
/// Boxes that one search looks at before it gives up.
const MOST_BOXES: usize = 200;
/// A climb goes no deeper along an axis. Beyond, it would find the rounding noise of a 0/0 such as `x/(exp(x) - 1)`.
const MOST_HALVINGS: usize = 32;
/// A term may leave the range of its samples by this share of that range.
const SHARE_OF_RANGE: f64 = 0.25;
/// Below this share of its peak, or the second share of its samples' size, a term has not begun.
const SHARE_OF_PEAK: f64 = 1e-13;
const SHARE_OF_SIZE: f64 = 1e-11;
/// A step is resolved if its series' last coefficients are below this share of what it may leave its range by.
const RESOLVED: f64 = 0.02;
/// A point is near the peak if nothing can be this many times as high.
const NEAR_PEAK: f64 = 2.0;
/// Multiplications, roughly, for a node's value and for its bounds.
const WORK_PER_VALUE: usize = 20;
const WORK_PER_BOUND: usize = 60;

pub type Point = [f64; MOST_AXES];
/// Two opposite corners.
pub type Region = [Point; 2];
/// The value of a variable at a point.
pub type Scene<'a> = &'a dyn Fn(Var, &Point) -> f64;

pub struct Sighting {
    pub point: Point,
    /// Whether the term jumps along a line that moves, which no grid follows.
    pub has_moving_switch: bool,
}

pub struct Lookout {
    terms: Vec<Term>,
    /// By node.
    values: Vec<f64>,
    bounds: Vec<Enclosure>,
    /// Multiplications, roughly, since it was last taken.
    pub work: u64,
}

impl Lookout {
    /// `axes` tells along which a variable varies, or `None` if no term that reads it is to be watched. Of the terms
    /// that remain, those are kept whose axes are `wanted`.
    pub fn new(graph: &Graph, roots: &[Id], axes: impl Fn(Var) -> Option<Axes>, wanted: impl Fn(Axes) -> bool) -> Self {
        let terms = terms::find(graph, roots, axes, wanted);
        let size = terms.iter().map(|term| term.root().index() + 1).max().unwrap_or(0);
        Self { terms, values: vec![0.0; size], bounds: vec![Enclosure::around(&[0.0]); size], work: 0 }
    }

    pub fn is_idle(&self) -> bool {
        self.terms.is_empty()
    }

    /// Bounds each term over all that there is, which tells when it is negligible.
    pub fn find_peaks(&mut self, scene: Scene, whole: Region) {
        for k in 0..self.terms.len() {
            let Enclosure { low, high } = self.bound(k, scene, whole);
            self.terms[k].peak = Some(largest(&[low, high])).filter(|peak| peak.is_finite()).unwrap_or(0.0);
        }
    }

    pub fn forget_samples(&mut self) {
        self.terms.iter_mut().for_each(|term| term.seen = Enclosure::around(&[]));
    }

    /// Samples the terms at every combination of the places along each axis.
    pub fn sample(&mut self, scene: Scene, places: &[&[f64]]) {
        for k in 0..self.terms.len() {
            let mut points = vec![Point::default()];
            for (axis, places) in places.iter().enumerate() {
                let count = if self.terms[k].axes.has(axis) { places.len() } else { 1 };
                let moved = |mut point: Point, place: f64| {
                    point[axis] = place;
                    point
                };
                points =
                    points.iter().flat_map(|&point| places[..count].iter().map(move |&x| moved(point, x))).collect();
            }
            let Enclosure { low, high } = self.terms[k].seen;
            let mut samples: Vec<f64> = points.iter().map(|point| self.value(k, scene, point)).collect();
            samples.extend([low, high].into_iter().filter(|_| low <= high));
            self.terms[k].seen = Enclosure::around(&samples);
        }
    }

    /// Where in the region a term is furthest outside what its samples have seen, if it is far outside anywhere.
    pub fn search(&mut self, scene: Scene, region: Region) -> Option<Sighting> {
        (0..self.terms.len()).find_map(|k| {
            let point = self.search_term(k, scene, region, true)?;
            Some(Sighting { point, has_moving_switch: self.terms[k].has_moving_switch })
        })
    }

    /// Whether the nodes of a rule on `start..end`, along the first axis, miss something.
    pub fn is_missed_by(&mut self, rule: &Rule, scene: Scene, [start, end]: [f64; 2]) -> bool {
        let point = |place: f64| [place; MOST_AXES];
        (0..self.terms.len()).any(|k| {
            let places = rule.fractions.iter().map(|fraction| start + (end - start) * fraction);
            let samples: Vec<f64> = places.map(|place| self.value(k, scene, &point(place))).collect();
            self.terms[k].seen = Enclosure::around(&samples);
            // A term that is infinite at the start, such as 1/t, looks alike however short the interval.
            let is_finite = largest(&samples).is_finite() && self.value(k, scene, &point(start)).is_finite();
            is_finite
                && (self.is_rough_step(k, rule, &samples)
                    || self.search_term(k, scene, [start, end].map(point), false).is_some())
        })
    }

    fn is_rough_step(&self, k: usize, rule: &Rule, samples: &[f64]) -> bool {
        let mut series = vec![0.0; rule.lanes];
        multiply(samples, rule.lanes, &rule.analyse, rule.lanes, &mut series);
        self.terms[k].is_step && largest(&series[rule.count - 2..]) > RESOLVED * self.margin(k) + self.noise(k)
    }

    fn noise(&self, k: usize) -> f64 {
        let Term { seen, peak, .. } = self.terms[k];
        (SHARE_OF_PEAK * peak).max(SHARE_OF_SIZE * largest(&[seen.low, seen.high])) + UNDERFLOW
    }

    fn margin(&self, k: usize) -> f64 {
        SHARE_OF_RANGE * (self.terms[k].seen.high - self.terms[k].seen.low) + self.noise(k)
    }

    /// With `climbs`, it goes on from the first such point to one near the peak.
    fn search_term(&mut self, k: usize, scene: Scene, region: Region, climbs: bool) -> Option<Point> {
        let Term { seen, axes, .. } = self.terms[k];
        let margin = Some(self.margin(k)).filter(|margin| margin.is_finite())?;
        let excess = |bound: Enclosure| (seen.low - bound.low).max(bound.high - seen.high) - margin;
        let axes: Vec<usize> = axes.each().collect();
        // Each box with the most that it may hold, and the number of times that it was halved.
        let mut boxes = vec![(excess(self.bound(k, scene, region)), 0, region)];
        let mut found = None;
        let mut to_beat = 0.0;
        for _ in 0..MOST_BOXES {
            // Among boxes that may hold as much, a line's widest goes first. More axes have too many for that.
            let rank = |&(excess, depth, _): &(f64, i32, Region)| (excess, if axes.len() > 1 { depth } else { -depth });
            let open = (0..boxes.len()).filter(|&j| boxes[j].0 > to_beat);
            let Some(best) = open.reduce(|i, j| if rank(&boxes[j]) > rank(&boxes[i]) { j } else { i }) else { break };
            let (_, depth, [from, to]) = boxes.swap_remove(best);
            let middle: Point = std::array::from_fn(|axis| 0.5 * (from[axis] + to[axis]));
            let value = self.value(k, scene, &middle);
            let height = excess(Enclosure::around(&[value]));
            if value.is_finite() && NEAR_PEAK * height > to_beat {
                found = Some(middle);
                to_beat = if climbs { NEAR_PEAK * height } else { f64::INFINITY };
            }
            if climbs && depth as usize >= MOST_HALVINGS * axes.len() {
                continue;
            }
            let axis = axes[depth as usize % axes.len()];
            for corner in 0..2 {
                let mut half = [from, to];
                half[corner][axis] = middle[axis];
                boxes.push((excess(self.bound(k, scene, half)), depth + 1, half));
            }
        }
        found
    }

    fn value(&mut self, k: usize, scene: Scene, point: &Point) -> f64 {
        let term = &self.terms[k];
        self.work += (WORK_PER_VALUE * term.nodes.len()) as u64;
        for &(id, node, _) in &term.nodes {
            self.values[id.index()] = node.value(|a| self.values[a.index()], |var| scene(var, point));
        }
        self.values[term.root().index()]
    }

    /// A variable is taken to lie between its values at the corners and in the middle.
    fn bound(&mut self, k: usize, scene: Scene, [from, to]: Region) -> Enclosure {
        let term = &self.terms[k];
        self.work += (WORK_PER_BOUND * term.nodes.len()) as u64;
        let middle: Point = std::array::from_fn(|axis| 0.5 * (from[axis] + to[axis]));
        for &(id, node, axes) in &term.nodes {
            let variable = |var: Var| {
                let corner = |far: Axes| std::array::from_fn(|axis| if far.has(axis) { to[axis] } else { from[axis] });
                let values = axes.subsets().map(corner).chain([middle]).map(|point| scene(var, &point));
                values.fold(Enclosure::around(&[]), |bound, value| Enclosure {
                    low: bound.low.min(value),
                    high: bound.high.max(value),
                })
            };
            self.bounds[id.index()] = Enclosure::of(node, |a| self.bounds[a.index()], variable);
        }
        self.bounds[term.root().index()]
    }
}
