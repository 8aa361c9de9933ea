//! Branches of equilibria. Each seed that lies on no known branch is followed both ways, and each branch point gives
//! seeds on the branches that cross there.

mod equations;
mod seeds;

use std::collections::VecDeque;

use super::curve::{self, Curve, Spot};
use super::dense::moved;
use super::field::Field;
use super::ledger::Ledger;
use super::locate::Part;
use super::walk::Walk;
use crate::inside::result::{Bifurcation, End};
use equations::Rests;
pub use equations::eigenvalues;
pub use seeds::{is_unbounded, root, seeds};

const SETTLED: f64 = 1e-13;
/// A seed is already a root, so Newton's method moves it by less than this.
const SEED_REACH: f64 = 1e-3;
/// How far from a branch point the crossing branch is sought, in turn.
const OFFSETS: [f64; 3] = [0.05, 5e-3, 5e-4];
/// The crossing branch may lie this many offsets along the first, if the angle between them is small.
const CROSSING_REACH: f64 = 30.0;
/// Directions that are tried where several modes pass zero together.
const DIRECTIONS: usize = 12;
/// Growths below this share of the largest pass zero at a branch point.
const TOGETHER: f64 = 1e-6;

/// A Hopf point whose cycles have not been followed.
pub struct Birth {
    /// Its place among the diagram's points.
    pub point: usize,
    pub x: Vec<f64>,
}

pub struct Search<'a> {
    rests: Rests<'a>,
    /// The spots of each walk so far.
    trails: Vec<Vec<Spot>>,
    waiting: VecDeque<Spot>,
    pub births: VecDeque<Birth>,
}

impl<'a> Search<'a> {
    pub fn new(field: &'a Field) -> Self {
        Self { rests: Rests(field), trails: Vec::new(), waiting: VecDeque::new(), births: VecDeque::new() }
    }

    pub fn follow_all(&mut self, seeds: Vec<Vec<f64>>, ledger: &mut Ledger) {
        for seed in seeds {
            let direction = curve::along_parameter(seed.len());
            self.waiting.extend(Spot::near(&self.rests, &seed, &direction, SETTLED, SEED_REACH));
        }
        // A start at a bifurcation would hide it, and the parameter's own value, which comes first, may be one.
        while let Some(start) = self.waiting.pop_back() {
            if self.rests.0.is_spent() || self.is_known(&start.x) || !ledger.begin(self.rests.sample(&start)) {
                continue;
            }
            let first = self.follow(start.reversed(), ledger);
            ledger.turn(first);
            ledger.branch().ends[1] = if first == End::Closed { first } else { self.follow(start, ledger) };
        }
    }

    fn is_known(&self, x: &[f64]) -> bool {
        let steps = self.trails.iter().flat_map(|trail| trail.windows(2));
        self.rests.0.spend(self.trails.iter().map(Vec::len).sum::<usize>() * x.len());
        let mut near = steps.filter(|step| step[0].distance(x) < 2.0 * step[0].distance(&step[1].x));
        near.any(|step| Part::new(&self.rests, &step[0], &step[1]).holds(x))
    }

    fn follow(&mut self, start: Spot, ledger: &mut Ledger) -> End {
        let rests = self.rests;
        let field = rests.0;
        let mut trail = vec![start.clone()];
        let mut walk = Walk::new(&rests, start, SETTLED);
        let end = loop {
            let stride = match walk.advance(&rests, &|_| true) {
                Ok(stride) => stride,
                Err(end) => break end,
            };
            for mark in &stride.marks {
                match (ledger.mark(field, mark), mark.point.kind) {
                    (Some(point), Bifurcation::Hopf) => self.births.push_back(Birth { point, x: mark.spot.x.clone() }),
                    (Some(_), Bifurcation::Branch) => self.seed_crossings(&mark.spot),
                    _ => {}
                }
            }
            let spot = &walk.spot;
            let is_closed = trail.len() > 2 && Part::new(&rests, &stride.from, spot).holds(&trail[0].x);
            ledger.add(rests.sample(spot));
            trail.push(spot.clone());
            if stride.has_left {
                break End::Range;
            } else if is_closed {
                ledger.add(rests.sample(&trail[0]));
                trail.push(trail[0].clone());
                break End::Closed;
            } else if is_unbounded(field, &spot.x) {
                break End::Unbounded;
            } else if seeds::has_gone_round(field, &spot.x) {
                break End::Repeats;
            }
        };
        self.trails.push(trail);
        end
    }

    fn seed_crossings(&mut self, point: &Spot) {
        let field = self.rests.0;
        let [low, high] = field.request.range;
        let sizes = || point.spectrum.modes.iter().map(|mode| mode.growth.abs() + mode.frequency);
        let largest = sizes().fold(0.0, f64::max);
        let is_multiple = sizes().filter(|&size| size <= TOGETHER * largest).count() > 1 || largest < TOGETHER;
        for attempt in 0..if is_multiple { DIRECTIONS } else { 1 } {
            let direction = curve::crossing(&self.rests, &point.x, &point.tangent, attempt);
            for side in [1.0, -1.0] {
                let found = OFFSETS.iter().find_map(|offset| {
                    let guess = moved(&point.x, side * offset, &direction);
                    Spot::near(&self.rests, &guess, &direction, SETTLED, CROSSING_REACH * offset).filter(|spot| {
                        (low..high).contains(&spot.at()) && seeds::is_isolated(field, &spot.x) == Some(true)
                    })
                });
                self.waiting.extend(found.filter(|spot| !seeds::has_gone_round(field, &spot.x)));
            }
        }
    }
}
