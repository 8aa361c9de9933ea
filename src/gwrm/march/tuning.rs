//! The constants that steer each kind of problem. All are empirical: the cheapest on the cases in `tests/cases/ode`, and
//! on published models of cell biology. Those in `benches/cases` are held out.

use crate::inside::gwrm::settings::{Paper, Settings};
use crate::inside::result::Pass;
use crate::inside::sir::Patience;

/// The constants of one way to iterate.
#[derive(Clone, Copy)]
pub struct Method {
    /// The share of an interval's allowed error that is left to the iteration. It is small because that error is
    /// handed on whole, while most of the series' truncation error is not.
    pub share: f64,
    pub patience: Patience,
    /// Whether it stops before its patience ends, once it is seen to be too slow. That pays if shorter intervals are quicker.
    pub gives_up_early: bool,
    /// Beyond this many iterations, a longer interval may cost more than it gains.
    pub slow: usize,
    /// The most by which a trend towards longer intervals is continued.
    pub most_trend: f64,
}

#[derive(Clone, Copy)]
pub struct Tuning {
    /// In each interval. Newton's method takes one fewer where it is taken up later, which fills its split form best.
    pub nodes: usize,
    pub picard: Method,
    pub newton: Method,
    pub starts_with_newton: bool,
    /// The share of the predicted length that is taken.
    pub safety: f64,
    /// The error falls as the length to the power of the nodes, less this.
    pub lost_orders: usize,
    /// Whether lengths follow the trend of the errors and the iteration's speed, and not the last error alone.
    pub looks_ahead: bool,
    /// The logarithm of the least error that tells a trend.
    pub least_log_error: f64,
    /// The least factor by which a trend towards shorter intervals is continued.
    pub least_trend: f64,
    /// The factor on a length at which the iteration first diverged.
    pub after_divergence: f64,
    /// The most factor on the first length that passes after a setback.
    pub after_setback: f64,
    /// Whether lengths stay below one that diverged lately.
    pub has_ceiling: bool,
}

/// Steps that stall below this many times their accuracy have met rounding.
const ROUNDING_NOISE: f64 = 50.0;

/// An ODE's intervals shrink quickly as a spike nears, so a setback counts for much. After a stiff one's transient
/// they go on growing. Newton's method leaves an error of one sign, which piles up, so its share is the smaller.
const ODE: Tuning = Tuning {
    nodes: 0,
    picard: Method {
        share: 0.001,
        patience: Patience { grace: 7, most: 30, noise: ROUNDING_NOISE },
        gives_up_early: false,
        slow: 15,
        most_trend: 1.0,
    },
    newton: Method {
        share: 0.0005,
        patience: Patience { grace: 3, most: 24, noise: ROUNDING_NOISE },
        gives_up_early: true,
        slow: 9,
        most_trend: 3.0,
    },
    starts_with_newton: false,
    safety: 0.82,
    lost_orders: 0,
    looks_ahead: true,
    least_log_error: -8.0,
    least_trend: 0.35,
    after_divergence: 0.35,
    after_setback: 0.9,
    has_ceiling: false,
};

/// A PDE damps the iteration's error. In the plane the linear solves are approximate, and no shorter interval converges
/// faster, so it is patient. A stall far above rounding is a mode that diverges slowly.
const FIELDS: Tuning = Tuning {
    newton: Method {
        share: 0.02,
        patience: Patience { grace: 3, most: 40, noise: 0.0 },
        gives_up_early: false,
        slow: 12,
        most_trend: 1.0,
    },
    starts_with_newton: true,
    safety: 0.87,
    least_log_error: -4.6,
    least_trend: 0.6,
    after_divergence: 0.5,
    after_setback: 1.2,
    has_ceiling: true,
    ..ODE
};

/// The nodes, from each tolerance up.
const ODE_NODES: [(f64, usize); 3] = [(1e-6, 8), (1e-11, 12), (0.0, 16)];
const FIELD_NODES: [(f64, usize); 3] = [(1e-7, 8), (1e-12, 12), (0.0, 14)];
/// A checking pass has this many more nodes, or as many fewer once the most are reached.
const CHECKING_NODES: usize = 4;
const MOST_NODES: usize = 20;
/// A checking pass starts from the answer that it checks, and would inherit a part of that one's error if its
/// iteration stopped as soon.
const CHECKING_SHARE: f64 = 0.00015;
/// Newton's method is for models that damp their errors. Its share of the far tighter tolerance still leaves a
/// seventeenth of what the first pass's does, and any less is often below the rounding of fast reactions.
const CHECKING_NEWTON_SHARE: f64 = 0.0015;
/// Below this tolerance a PDE's iteration may stall at rounding too.
const FIELD_ROUNDING_TOLERANCE: f64 = 1e-11;
const PAPER_SHARE: f64 = 0.005;
const PAPER_SAFETY: f64 = 0.96;
/// Criterion (28) compares the coefficient of order K - 1, which is two below the number of nodes.
const PAPER_LOST_ORDERS: usize = 2;

impl Tuning {
    /// `coarser` is the pass that this one checks.
    pub fn of_ode(settings: Settings, coarser: Option<&Pass>) -> Self {
        if let Some(paper) = settings.paper {
            return Self { newton: Method { share: PAPER_SHARE, gives_up_early: false, ..ODE.newton }, ..ODE }
                .in_mode_of(paper);
        }
        let Some(coarser) = coarser else { return Self { nodes: nodes_for(settings, ODE_NODES), ..ODE } };
        Self {
            nodes: match coarser.nodes {
                MOST_NODES.. => MOST_NODES - CHECKING_NODES,
                nodes => nodes + CHECKING_NODES,
            },
            picard: Method { share: CHECKING_SHARE, ..ODE.picard },
            newton: Method { share: CHECKING_NEWTON_SHARE, ..ODE.newton },
            ..ODE
        }
    }

    /// Delay equations have no fixed-point iteration.
    pub fn of_delays(settings: Settings, coarser: Option<&Pass>) -> Self {
        Self { starts_with_newton: true, ..Self::of_ode(settings, coarser) }
    }

    pub fn of_fields(settings: Settings) -> Self {
        let mut tuning = Self { nodes: nodes_for(settings, FIELD_NODES) + settings.extra_nodes, ..FIELDS };
        if settings.tolerance < FIELD_ROUNDING_TOLERANCE {
            tuning.newton.patience.noise = ROUNDING_NOISE;
        }
        settings.paper.map_or(tuning, |paper| tuning.in_mode_of(paper))
    }

    /// The paper's mode has a fixed order, and each length follows from the last criterion alone.
    fn in_mode_of(self, paper: Paper) -> Self {
        Self {
            nodes: paper.order + 1,
            starts_with_newton: true,
            safety: PAPER_SAFETY,
            lost_orders: PAPER_LOST_ORDERS,
            looks_ahead: false,
            after_divergence: FIELDS.after_divergence,
            after_setback: FIELDS.after_setback,
            ..self
        }
    }
}

fn nodes_for(settings: Settings, table: [(f64, usize); 3]) -> usize {
    let [.., tightest] = table;
    table.into_iter().find(|&(least, _)| settings.tolerance >= least).unwrap_or(tightest).1
}
