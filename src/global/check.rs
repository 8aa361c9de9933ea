//! Tightens a solution until a finer one agrees with it, and makes sure that it is isolated.
//!
//! The finer pass has twice the intervals and more nodes. The coarser is returned, since its error is the known one.

use super::curve::{Curve, Gap, halved};
use super::isolation::{self, Isolation};
use super::newton::{Converged, Failure, Newton, Plan};
use super::rule::Rule;
use super::seeds::insert;

/// The first bound on the tails, as a share of the tolerance.
const FIRST_THRESHOLD: f64 = 0.1;
/// Tails below this are rounding.
const LEAST_THRESHOLD: f64 = 2e-15;
/// The passes must agree to this share of the tolerance, since the finer has an error too.
pub const MARGIN: f64 = 0.5;
/// Of the threshold, from one round to the next.
const TIGHTENING: [f64; 2] = [1e-3, 0.1];
/// Of the span. As a last resort, wider intervals are halved whatever their tails.
const WIDE: f64 = 0.03;
/// Small steps may still be far from the solution, where an exponential is large.
const LOOSEST_ITERATION: f64 = 1e-6;
const MOST_STEPS: usize = 40;
/// The threshold at which an echo counts as resolved.
const ECHO_THRESHOLD: f64 = 1e-9;

pub struct Checked {
    pub pass: Converged,
    /// For each unknown.
    pub gaps: Vec<Gap>,
    pub is_isolated: bool,
    /// Whether no finer mesh could change that it is not.
    is_singular: bool,
}

impl Checked {
    /// The best of several rounds that were all rounding owes some of that to luck.
    fn with_margin(mut self) -> Self {
        self.gaps.iter_mut().for_each(|gap| gap.size = (gap.size / MARGIN).min(f64::MAX));
        self
    }

    pub fn estimate(&self) -> f64 {
        self.gaps.iter().map(|gap| gap.size).fold(0.0, f64::max)
    }
}

/// Bounds on the tails, one for each round.
pub struct Thresholds {
    pub present: f64,
    tol: f64,
}

impl Thresholds {
    pub fn new(tol: f64) -> Self {
        Self { present: (FIRST_THRESHOLD * tol).max(LEAST_THRESHOLD), tol }
    }

    /// After a round with this error. False if there is no tighter one.
    pub fn tighten(&mut self, error: f64) -> bool {
        let has_room = self.present > LEAST_THRESHOLD;
        let factor = (FIRST_THRESHOLD * self.tol / error).clamp(TIGHTENING[0], TIGHTENING[1]);
        self.present = (factor * self.present).max(LEAST_THRESHOLD);
        has_room
    }
}

pub fn check(newton: &mut Newton, mut curve: Curve, rule: &Rule, tol: f64) -> Result<Checked, Failure> {
    let finer_rule = rule.finer();
    let mut thresholds = Thresholds::new(tol);
    let mut follows_echo = false;
    let mut best: Option<Checked> = None;
    loop {
        let plan = Plan {
            tol: (thresholds.present / FIRST_THRESHOLD).min(LOOSEST_ITERATION),
            threshold: Some(thresholds.present),
            follows_echo,
            is_damped: true,
            most_steps: MOST_STEPS,
            most_intervals: usize::MAX,
        };
        let round = match compare(newton, curve, [rule, &finer_rule], plan) {
            Ok(round) => round,
            Err(failure) => {
                newton.budget.has_limited |= matches!(failure, Failure::Spent);
                return best.map(Checked::with_margin).ok_or(failure);
            }
        };
        if round.is_isolated && round.estimate() <= MARGIN * tol || round.is_singular && follows_echo {
            return Ok(round);
        }
        curve = round.pass.curve.clone();
        let mut is_last = !thresholds.tighten(if round.is_isolated { round.estimate() } else { 1.0 });
        if let Some(mesh) = is_last.then(|| without_wide_intervals(&curve)).flatten() {
            curve = curve.on(&mesh, rule);
            is_last = false;
        }
        let is_first_doubt = !round.is_isolated && !std::mem::replace(&mut follows_echo, true);
        if is_first_doubt {
            thresholds.present = thresholds.present.min(ECHO_THRESHOLD);
        }
        best = best
            .filter(|best| best.is_isolated && round.is_isolated && best.estimate() < round.estimate())
            .or(Some(round));
        if is_last && !is_first_doubt || newton.budget.has_limited {
            return best.map(Checked::with_margin).ok_or(Failure::Astray);
        }
    }
}

/// Tails say nothing of a stretch in which the unknowns are small, though an error there may grow with them.
fn without_wide_intervals(curve: &Curve) -> Option<Vec<f64>> {
    let wide = curve.mesh.windows(2).filter(|ends| ends[1] - ends[0] > WIDE * curve.length());
    let mut mesh = curve.mesh.clone();
    wide.for_each(|ends| insert(&mut mesh, &halved(ends)));
    (mesh.len() > curve.mesh.len()).then_some(mesh)
}

fn compare(newton: &mut Newton, curve: Curve, [rule, finer_rule]: [&Rule; 2], plan: Plan) -> Result<Checked, Failure> {
    newton.budget.passes += 2;
    let pass = newton.converge(curve, rule, plan)?;
    let start = pass.curve.on(&halved(&pass.curve.mesh), finer_rule);
    let finer = newton.converge(start, finer_rule, Plan { threshold: None, follows_echo: false, ..plan })?;
    // Where one pass takes an unknown for noise, the other may still have some of its own error in it.
    let sizes: Vec<f64> = pass.sizes.iter().zip(&finer.sizes).map(|(a, b)| a.min(*b)).collect();
    let mut gaps = pass.curve.gaps(&finer.curve, &sizes);
    // A finer pass that has not moved agrees for no reason.
    gaps.iter_mut().for_each(|gap| gap.size = (gap.size + finer.unsettled).min(f64::MAX));

    let isolation = isolation::of([&pass, &finer], finer_rule, &newton.system, plan.follows_echo);
    Ok(Checked {
        pass,
        gaps,
        is_isolated: isolation == Isolation::Isolated,
        is_singular: isolation == Isolation::Singular,
    })
}
