//! Branches of cycles: from Hopf points, from the cycles that the trials settle on, and from the points at which a
//! stable cycle doubles or is crossed.

mod adapt;
mod ends;
mod equations;
mod factors;
mod mesh;
mod multipliers;
mod starts;

use std::collections::VecDeque;

use super::curve::{Curve, Spot};
use super::field::Field;
use super::ledger::Ledger;
use super::rests::{Birth, root};
use super::trials::Trial;
use super::walk::Walk;
use crate::inside::result::{Bifurcation, End, Sample, Special, Swing};
use ends::{COLLAPSED, Outline};
use equations::Cycles;
use starts::{SETTLED, Start};

const MOST_UNKNOWNS: usize = 24;
/// A cascade is followed to this many doublings of its first period.
const MOST_DOUBLINGS: usize = 3;
/// A step may be this share of the way to where the cycle would collapse.
const APPROACH: f64 = 0.6;
/// A collapsing cycle ends at a known point within this length.
const NEAR: f64 = 0.1;
/// A new mesh moves a cycle by less than this length.
const REMESHING_REACH: f64 = 0.02;
/// A mesh breaks the symmetry of a pitchfork, and so joins a prong to the stem. It is this much finer where the largest
/// multiplier may be about to reach 1: within the first length, and the second of its logarithm.
const FINENESS: f64 = 4.0;
const BEFORE_A_CROSSING: [f64; 2] = [0.15, 0.3];

/// A branch that is still to be followed.
struct Waiting<'a> {
    start: Start<'a>,
    /// The point that it is born at, by its place in the diagram. Without one, it is followed both ways.
    origin: Option<usize>,
    doublings: usize,
    /// The trail that it crosses, and so lies close to at first.
    crossed: Option<usize>,
}

impl<'a> Waiting<'a> {
    fn new(start: Start<'a>) -> Self {
        Self { start, origin: None, doublings: 0, crossed: None }
    }
}

pub struct Search<'a> {
    field: &'a Field,
    trials: std::slice::Iter<'a, Trial>,
    waiting: VecDeque<Waiting<'a>>,
    /// The cycles of each walk so far.
    trails: Vec<Vec<Outline>>,
    /// The points at which a branch has ended, so that none need start there.
    reached: Vec<usize>,
    /// An equilibrium that cycles have shrunk to, on no known branch.
    stray: Option<Vec<f64>>,
}

impl<'a> Search<'a> {
    pub fn new(field: &'a Field, trials: &'a [Trial]) -> Self {
        let trials = trials.iter();
        Self { field, trials, waiting: VecDeque::new(), trails: Vec::new(), reached: Vec::new(), stray: None }
    }

    /// Goes on until all are followed, or one leads to a new equilibrium. That is returned.
    pub fn follow_all(&mut self, births: &mut VecDeque<Birth>, ledger: &mut Ledger) -> Option<Vec<f64>> {
        if self.field.size() > MOST_UNKNOWNS {
            ledger.note(&format!("Cycles are followed only in models of at most {MOST_UNKNOWNS} unknowns."));
            return None;
        }
        while self.field.size() > 1 && self.stray.is_none() && !self.field.is_spent() {
            if let Some(Birth { point, x }) = births.pop_front() {
                let period = ledger.diagram.points[point].period.filter(|_| !self.reached.contains(&point));
                match period.map(|period| Start::at_hopf(self.field, &x, period)) {
                    Some(Some(start)) => self.follow(Waiting { origin: Some(point), ..Waiting::new(start) }, ledger),
                    Some(None) => ledger.note("The cycles of a Hopf point were not found within the range."),
                    None => {}
                }
            } else if let Some(waiting) = self.waiting.pop_front() {
                self.follow(waiting, ledger);
            } else if let Some(start) = Start::of_trial(self.field, self.trials.next()?) {
                let is_collapsed = Outline::of(&start.cycles, &start.spot).asymmetry < COLLAPSED;
                self.waiting.extend((!is_collapsed).then_some(Waiting::new(start)));
            }
        }
        self.stray.take()
    }

    fn is_known(&self, outline: &Outline, crossed: Option<usize>) -> bool {
        let unit = self.field.parameter_unit(outline.at);
        let others = self.trails.iter().enumerate().filter(|(place, _)| Some(*place) != crossed);
        others.flat_map(|(_, trail)| trail.windows(2)).any(|step| outline.lies_between(&step[0], &step[1], unit))
    }

    fn follow(&mut self, Waiting { start, origin, doublings, crossed }: Waiting<'a>, ledger: &mut Ledger) {
        let first = start.cycles.sample(&start.spot);
        let kind = origin.map(|place| ledger.diagram.points[place].kind);
        let is_known = match kind {
            Some(Bifurcation::PeriodDoubling) => origin.is_some_and(|place| self.reached.contains(&place)),
            _ => self.is_known(&Outline::of(&start.cycles, &start.spot), crossed),
        };
        let born = origin.map(|place| limit(&ledger.diagram.points[place], &first));
        if is_known || !ledger.begin(born.unwrap_or_else(|| first.clone())) {
            return;
        }
        let back = match kind {
            Some(Bifurcation::Hopf) => End::Hopf,
            Some(Bifurcation::PeriodDoubling) => End::PeriodDoubling,
            Some(_) => End::Branch,
            None => self.walk(Start { spot: start.spot.reversed(), ..start.clone() }, None, doublings, ledger),
        };
        ledger.turn(back);
        if origin.is_some() {
            self.reached.extend(origin);
            ledger.add(first);
        }
        let hopf = origin.filter(|_| back == End::Hopf);
        ledger.branch().ends[1] = if back == End::Closed { back } else { self.walk(start, hopf, doublings, ledger) };
    }

    /// `hopf` is the point that the cycles are born at, whose nature the first of them tell.
    fn walk(&mut self, start: Start<'a>, mut hopf: Option<usize>, doublings: usize, ledger: &mut Ledger) -> End {
        let Start { mut cycles, spot } = start;
        let mut trail = vec![Outline::of(&cycles, &spot)];
        let mut walk = Walk::new(&cycles, spot, SETTLED);
        let mut slowest = walk.spot.spectrum.slowest();
        let mut has_left_start = false;
        let end = loop {
            if let Some(place) = hopf.take_if(|_| slowest.is_some()) {
                ledger.diagram.points[place].is_subcritical = slowest.map(|growth| growth > 0.0);
            }
            walk.step = walk.step.min(APPROACH * trail[trail.len() - 1].asymmetry);
            let stride = match walk.advance(&cycles, &|spot| cycles.resolves(spot)) {
                Ok(stride) => stride,
                Err(end) => break end,
            };
            for mark in stride.marks {
                if let Some(place) = ledger.mark(self.field, &mark).filter(|_| mark.borders_stability) {
                    self.branch_off(Start { cycles: cycles.clone(), spot: mark.spot }, place, doublings, ledger);
                }
            }
            ledger.add(cycles.sample(&walk.spot));
            trail.push(Outline::of(&cycles, &walk.spot));
            slowest = walk.spot.spectrum.slowest().or(slowest);

            let [before, last] = [2, 1].map(|back| &trail[trail.len() - back]);
            let is_at_start = trail[0].lies_between(before, last, self.field.parameter_unit(last.at));
            // The other prong of a pitchfork may look the same, but is passed the other way.
            let is_same_way = (last.at - before.at) * (trail[1].at - trail[0].at) >= 0.0;
            if stride.has_left {
                break End::Range;
            } else if let Some(end) = ends::end(&cycles, &walk.spot, &trail) {
                break end;
            } else if is_at_start && has_left_start && is_same_way {
                break End::Closed;
            }
            has_left_start |= !is_at_start;
            remesh(&mut cycles, &mut walk);
        };
        let last = &trail[trail.len() - 1];
        if matches!(end, End::Hopf | End::PeriodDoubling) {
            self.collapse(&Start { cycles, spot: walk.spot }, last, end, slowest, ledger);
        }
        self.trails.push(trail);
        end
    }

    fn branch_off(&mut self, at: Start<'a>, place: usize, doublings: usize, ledger: &mut Ledger) {
        let origin = Some(place);
        match ledger.diagram.points[place].kind {
            Bifurcation::PeriodDoubling if doublings == MOST_DOUBLINGS => {
                ledger.note(&format!("A cascade is followed to {} times its first period.", 1 << MOST_DOUBLINGS));
            }
            Bifurcation::PeriodDoubling => {
                self.waiting.extend(at.doubled().map(|start| Waiting {
                    origin,
                    doublings: doublings + 1,
                    ..Waiting::new(start)
                }));
            }
            Bifurcation::Branch => {
                let sides = [1.0, -1.0].into_iter().filter_map(|side| at.crossing(side));
                let crossed = Some(self.trails.len());
                self.waiting.extend(sides.map(|start| Waiting { start, origin, doublings, crossed }));
            }
            _ => {}
        }
    }

    /// Joins the branch to the point that its `last` cycle is beside. If there is none, that point's branch is new.
    fn collapse(&mut self, at: &Start<'a>, last: &Outline, end: End, slowest: Option<f64>, ledger: &mut Ledger) {
        let (kind, turns) =
            if end == End::Hopf { (Bifurcation::Hopf, 1.0) } else { (Bifurcation::PeriodDoubling, 2.0) };
        let distance = |point: &Special| {
            let state: Vec<f64> = self.field.free.iter().map(|&k| point.sample.values[k]).collect();
            let apart = if end == End::Hopf { last.distance(&state) } else { 0.0 };
            let slower = libm::log(turns * point.period.unwrap_or(f64::NAN) / last.period);
            apart + slower.abs() + (point.sample.at - last.at).abs() / self.field.parameter_unit(last.at)
        };
        let points = ledger.diagram.points.iter().enumerate();
        let open = points.filter(|(place, point)| point.kind == kind && !self.reached.contains(place));
        let nearest = open.map(|(place, point)| (place, distance(point))).min_by(|a, b| a.1.total_cmp(&b.1));
        match nearest.filter(|nearest| nearest.1 < NEAR) {
            Some((place, _)) => {
                self.reached.push(place);
                let point = &mut ledger.diagram.points[place];
                point.is_subcritical = slowest.filter(|_| end == End::Hopf).map(|growth| growth > 0.0);
                let sample = limit(point, &at.cycles.sample(&at.spot));
                ledger.add(sample);
            }
            None if end == End::Hopf => self.stray = root(self.field, last.means.clone(), last.at),
            None => self.waiting.extend(at.halved().map(Waiting::new)),
        }
    }
}

/// The point at which a branch is born, as a cycle of the branch that `beside` is on.
fn limit(point: &Special, beside: &Sample) -> Sample {
    let Sample { values, cycle, .. } = point.sample.clone();
    let turns = if point.kind == Bifurcation::PeriodDoubling { 2.0 } else { 1.0 };
    let period = turns * point.period.unwrap_or(f64::NAN);
    let (least, greatest) = cycle.map_or((values.clone(), values.clone()), |cycle| (cycle.least, cycle.greatest));
    Sample { at: point.sample.at, stability: beside.stability, values, cycle: Some(Swing { period, least, greatest }) }
}

fn remesh(cycles: &mut Cycles, Walk { spot, way, .. }: &mut Walk) {
    let is_near_crossing = *way < BEFORE_A_CROSSING[0] && spot.spectrum.modes[0].growth.abs() < BEFORE_A_CROSSING[1];
    let fineness = if is_near_crossing && cycles.field.size() > 2 { FINENESS } else { 1.0 };
    let Some(better) = cycles.adapted(&spot.x, fineness) else { return };
    let [x, tangent] = [&spot.x, &spot.tangent].map(|vector| cycles.rewritten(vector, &better.mesh, 1.0));
    if let Some(moved) = Spot::near(&better, &x, &tangent, SETTLED, REMESHING_REACH) {
        *cycles = better;
        *spot = moved;
    }
}
