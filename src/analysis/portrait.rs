//! The portrait of a phase plane: what its rates tell at once, and the skeleton that takes solving.

use serde::{Deserialize, Serialize};

use super::cycles::{self, Cycle, Ray};
use super::equilibria::{Equilibria, Equilibrium, Shape};
use super::flow::{self, Flow};
use super::nullclines::{Segment, nullcline};
use super::phase::{self, Plane, Window};
use crate::inside::model::Model;
use crate::inside::sorting::SharedSort;

/// Equilibria are sought in a window this many times as wide, since their curves may come into sight.
const SEARCHED: f64 = 1.6;
/// Orbits are followed in one this many times as wide.
const FOLLOWED: f64 = 5.0;
/// Of the saddles, and of the others, this many nearest to the middle have their orbits followed.
const MOST_FOLLOWED: usize = 8;
/// Intervals for all separatrices, and for all cycles: a few tenths of a second.
const SEPARATRIX_ALLOWANCE: usize = 4000;
const CYCLE_ALLOWANCE: usize = 25_000;
const SEPARATRIX_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Portrait {
    /// Of each unknown.
    pub nullclines: [Vec<Segment>; 2],
    pub equilibria: Equilibria,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Skeleton {
    /// With those decided that the linearization leaves between a centre and a spiral.
    pub equilibria: Vec<Equilibrium>,
    /// The orbits into and out of saddles, each in the order of time.
    pub separatrices: Vec<Vec<[f64; 2]>>,
    pub cycles: Vec<Cycle>,
}

impl Portrait {
    /// At the time of the model's start. `None` unless it is an ODE with two unknowns.
    pub fn of(model: &Model, window: Window) -> Option<Self> {
        let mut plane = Plane::new(model)?;
        let [t, _] = model.span();
        Some(Self {
            nullclines: [0, 1].map(|unknown| nullcline(&mut plane, t, window, unknown)),
            equilibria: Equilibria::find(&mut plane, t, window),
        })
    }
}

impl Skeleton {
    /// `None` unless the model's orbits are those of a fixed field in the plane.
    pub fn of(model: &Model, window: Window) -> Option<Self> {
        let mut plane = Plane::new(model).filter(|_| model.is_autonomous() && model.events.is_empty())?;
        let mut equilibria = Equilibria::find(&mut plane, 0.0, phase::enlarged(window, SEARCHED)).isolated;
        let from_middle = |one: &Equilibrium| phase::apart(window, one.state, phase::place(window, [0.5; 2]));
        equilibria.order_by(|a, b| from_middle(a).total_cmp(&from_middle(b)));

        let mut skeleton = Self { equilibria: equilibria.clone(), ..Self::default() };
        let mut flow = Flow { model, tolerance: SEPARATRIX_TOLERANCE, allowance: SEPARATRIX_ALLOWANCE };
        for saddle in equilibria.iter().filter(|one| one.shape == Shape::Saddle).take(MOST_FOLLOWED) {
            for (eigenvalue, [x, y]) in saddle.eigenvectors() {
                for direction in [[x, y], [-x, -y]] {
                    let branch = Branch { from: saddle.state, direction, eigenvalue };
                    skeleton.separatrices.push(branch.follow(&mut flow, window, &equilibria));
                }
            }
        }
        let mut flow = Flow { model, tolerance: cycles::TOLERANCE, allowance: CYCLE_ALLOWANCE };
        let may_be_circled = |&index: &usize| !plane.is_linear() && equilibria[index].shape != Shape::Saddle;
        for index in (0..equilibria.len()).filter(may_be_circled).take(MOST_FOLLOWED) {
            skeleton.circle(&mut flow, window, index, &equilibria);
        }
        Some(skeleton)
    }

    /// Follows the orbits round one of the equilibria.
    fn circle(&mut self, flow: &mut Flow, window: Window, index: usize, equilibria: &[Equilibrium]) {
        /// Of the window's width, for an equilibrium near its right edge.
        const SHORTEST_RAY: f64 = 0.3;
        let centre = &mut self.equilibria[index];
        let [start, end] = flow.model.span();
        let speed = centre.eigenvalues.iter().map(|&[re, im]| libm::hypot(re, im)).fold(0.0, f64::max);
        let duration = if centre.shape == Shape::Undecided { 0.1 * (end - start).abs() } else { 4.0 / speed };
        for direction in [1.0, -1.0] {
            let ray = Ray {
                origin: centre.state,
                length: (window[0][1] - centre.state[0]).max(SHORTEST_RAY * phase::widths(window)[0]),
                stretch: direction * duration,
                bounds: phase::enlarged(window, FOLLOWED),
                equilibria,
            };
            let gains = ray.gains(flow);
            if centre.shape == Shape::CentreOrSpiral && direction > 0.0 {
                decide(centre, &gains);
            }
            for cycle in ray.cycles(flow, &gains) {
                if !self.cycles.iter().any(|known| known.is_same_as(&cycle, window)) {
                    self.cycles.push(cycle);
                }
            }
            if gains.iter().flatten().all(|&gain| gain == 0.0) && centre.shape == Shape::Centre {
                break;
            }
        }
    }
}

/// The innermost orbit that does not close shows a spiral. If they all do, as far out as they come back, it is a centre.
fn decide(equilibrium: &mut Equilibrium, gains: &[Option<f64>]) {
    const FEWEST_CLOSED: usize = 3;
    let inner: Vec<f64> = gains.iter().map_while(|&gain| gain).collect();
    if let Some(&gain) = inner.iter().find(|&&gain| gain != 0.0) {
        equilibrium.shape = Shape::WeakSpiral;
        equilibrium.attracts = Some(gain < 0.0);
    } else if inner.len() >= FEWEST_CLOSED {
        equilibrium.shape = Shape::Centre;
    }
}

/// One of the four orbits that meet at a saddle.
struct Branch {
    from: [f64; 2],
    direction: [f64; 2],
    eigenvalue: f64,
}

impl Branch {
    /// Away from the saddle, which is backwards in time for a negative eigenvalue.
    fn follow(&self, flow: &mut Flow, window: Window, equilibria: &[Equilibrium]) -> Vec<[f64; 2]> {
        /// As shares of the window: where it starts, when it is under way, and how near an equilibrium it ends.
        const START: f64 = 1e-5;
        const UNDER_WAY: f64 = 5e-3;
        const ARRIVED: f64 = 1e-3;
        /// One that winds onto a cycle has long been drawn by then.
        const MOST_POINTS: usize = 4000;
        let offset = START / phase::apart(window, self.direction, [0.0; 2]);
        let start = [0, 1].map(|k| self.from[k] + offset * self.direction[k]);
        let bounds = phase::enlarged(window, FOLLOWED);
        let mut points = vec![self.from];
        let mut is_under_way = false;
        flow.follow(start, 4.0 / self.eigenvalue, &mut |piece| {
            flow::points(piece, piece.end).all(|point| {
                points.push(point);
                is_under_way |= phase::apart(window, point, self.from) > UNDER_WAY;
                let has_arrived = equilibria.iter().any(|one| phase::apart(window, point, one.state) < ARRIVED);
                phase::holds(bounds, point) && !(is_under_way && has_arrived) && points.len() < MOST_POINTS
            })
        });
        if self.eigenvalue < 0.0 {
            points.reverse();
        }
        points
    }
}
