//! Passes at ever tighter settings, until a finer one shows that the one before it is within `tol`.

use super::comparison::Comparison;
use crate::inside::gwrm::settings::Settings;
use crate::inside::result::{Doubt, Pass};

/// How much tighter a checking pass is.
const FINER: f64 = 0.02;
/// It is likely to be this much more accurate, and more so if it kept to the coarser pass's intervals. Empirical.
const GAIN: f64 = 0.3 * FINER;
const GAIN_IF_GUIDED: f64 = 0.001;
/// Rounding makes anything tighter pointless. A round ends the tightening at the second, and goes there from the third.
const TIGHTEST: f64 = 2e-16;
const LAST_TOLERANCE: f64 = 10.0 * TIGHTEST;
const NEAR_LAST_TOLERANCE: f64 = 100.0 * TIGHTEST;
const TIGHTEST_OWN: f64 = 1e-12;
/// Rounding does about as much harm as this tolerance, within a factor of ten. Empirical.
const ROUNDING_AS_TOLERANCE: f64 = 2e-12;
const MOST_ROUNDS: usize = 7;
/// Where both passes end at a singularity, each finer one only creeps nearer to it.
const MOST_HALTED_ROUNDS: usize = 3;
/// The digits of small values call for no more rounds than this.
const MOST_ROUNDS_FOR_OWN_DIGITS: usize = 2;
/// A checking pass may cost this many times the budget, so that it reaches as far as the pass that it checks.
const CHECKING_BUDGET: f64 = 3.0;

/// Makes a pass, which may start from a coarser one.
pub type Solve<'a> = dyn FnMut(Settings, Option<&Pass>) -> Pass + 'a;

/// A pass with its error.
pub struct Verified {
    pub pass: Pass,
    /// The largest error of any unknown, relative to its largest size.
    pub estimate: f64,
    /// From when the error is over `tol`, if it ever is.
    pub trusted_until: Option<f64>,
}

impl Verified {
    fn new(pass: Pass, comparison: &Comparison, tol: f64) -> Self {
        Self { pass, estimate: comparison.estimate(), trusted_until: comparison.trusted_until(tol) }
    }

    /// Ends the trust at a doubt, unless it ends nearer to `start` already. The error may then be anything.
    pub(crate) fn doubt(&mut self, doubt: &Doubt, start: f64) {
        self.estimate = self.estimate.max(1.0);
        if self.trusted_until.is_none_or(|t| (doubt.from - start).abs() < (t - start).abs()) {
            self.trusted_until = Some(doubt.from);
            self.pass.caveat = Some(doubt.cause.clone());
        }
    }
}

/// Solves to a global error of `tol`, or as near as rounding and the budget allow. The pass that is returned is the
/// coarser of the last two, since its error is the one that is known.
pub fn verify(solve: &mut Solve, first: Settings, tol: f64, unknowns: usize) -> Verified {
    let mut settings = first;
    let mut coarse = solve(first, None);
    let mut last_estimate = f64::INFINITY;
    // The error that rounding alone is likely to leave.
    let mut noise = 0.0;
    for round in 1.. {
        if coarse.solution.pieces.is_empty() {
            break;
        }
        let finer = checking(settings, FINER, &coarse, first.budget);
        let fine = solve(finer, Some(&coarse));
        let mut comparison = Comparison::new(&coarse, &fine, unknowns);
        // Two passes whose errors are mostly rounding agree by chance now and then. Three hardly do.
        if comparison.estimate() <= tol && 2.0 * noise > tol {
            let third = solve(checking(finer, FINER, &coarse, first.budget), Some(&fine));
            let other = Comparison::new(&coarse, &third, unknowns);
            if third.halt.is_none() && other.estimate() > comparison.estimate() {
                comparison = other;
            }
        }
        let estimate = comparison.estimate();
        if round == 1 {
            noise = estimate * ROUNDING_AS_TOLERANCE / first.tolerance;
        }

        let own_excess = if round <= MOST_ROUNDS_FOR_OWN_DIGITS { comparison.own_excess } else { 0.0 };
        let excess = (estimate / tol).max(own_excess);
        // A failure that the finer pass does not share was the coarser one's own.
        let is_done = excess <= 1.0 && (coarse.halt.is_none() || fine.halt.is_some());
        let has_stalled = settings.own_tolerance <= TIGHTEST_OWN || 2.0 * estimate > last_estimate;
        if is_done || settings.tolerance <= LAST_TOLERANCE && has_stalled || is_hopeless(&coarse, &fine, round) {
            let early_end = fine.halt.filter(|_| estimate > tol);
            let early_end = early_end.map(|halt| format!("a finer solve ends early: {}", halt.cause));
            coarse.caveat = coarse.caveat.or(fine.caveat).or(early_end);
            return Verified::new(coarse, &comparison, tol);
        }

        last_estimate = estimate;
        let needed = tightening(estimate, excess, round);
        let next = if needed >= if fine.was_guided { GAIN_IF_GUIDED } else { GAIN } {
            settings = finer;
            fine
        } else {
            settings = afresh(settings, needed);
            drop(fine);
            solve(Settings { budget: finer.budget, ..settings }, None)
        };
        // A whole answer that is less accurate is worth more than the beginning of a better one.
        if coarse.halt.is_none() && is_out_of_budget(&next) {
            coarse.caveat = Some("a more accurate solve would take a larger `budget`".into());
            return Verified::new(coarse, &comparison, tol);
        }
        coarse = next;
    }
    Verified { pass: coarse, estimate: 0.0, trusted_until: None }
}

/// The global error of a pass that was steered locally, by any method, from GWRM passes that are far finer.
pub fn measure(solve: &mut Solve, mut pass: Pass, budget: f64, unknowns: usize) -> Verified {
    const FIRST_TOLERANCE: f64 = 1e-7;
    const LEAST_TOLERANCE: f64 = 1e-13;
    /// The reference's own error may be this share of the one that it measures.
    const MOST_SHARE: f64 = 0.2;
    /// The next reference is at least this much tighter.
    const LEAST_STEP: f64 = 0.01;
    let mut tol = FIRST_TOLERANCE;
    loop {
        let until = checking(Settings::new(tol), 1.0, &pass, budget).until;
        let reference = verify(solve, Settings { until, budget, ..Settings::new(tol) }, tol, unknowns);
        // No method can be judged within the initial layer of a rough PDE.
        pass.layer = reference.pass.layer;
        let estimate = Comparison::new(&pass, &reference.pass, unknowns).estimate();
        if reference.estimate <= MOST_SHARE * estimate || reference.trusted_until.is_some() || tol <= LEAST_TOLERANCE {
            return Verified { pass, estimate, trusted_until: None };
        }
        tol = (FINER * estimate).min(LEAST_STEP * tol).max(LEAST_TOLERANCE);
    }
}

fn is_out_of_budget(pass: &Pass) -> bool {
    pass.halt.as_ref().is_some_and(|halt| halt.out_of_budget)
}

/// Whether no further round can help.
fn is_hopeless(coarse: &Pass, fine: &Pass, round: usize) -> bool {
    let is_spent = [coarse, fine].iter().any(|pass| is_out_of_budget(pass) || pass.caveat.is_some());
    is_spent || round >= if coarse.halt.is_some() && fine.halt.is_some() { MOST_HALTED_ROUNDS } else { MOST_ROUNDS }
}

/// The factor on the tolerances that should bring an error `excess` times too large within bounds. The error falls
/// about as they do. But one that has saturated tells only that much more is needed, and more yet if it does so again.
fn tightening(estimate: f64, excess: f64, round: usize) -> f64 {
    const SATURATED: f64 = 0.1;
    const SAFETY: f64 = 0.3;
    const SAFETY_IF_SATURATED: [f64; 2] = [3e-2, 1e-4];
    const LEAST_FACTOR: f64 = 1e-7;
    let safety = if estimate > SATURATED { SAFETY_IF_SATURATED[usize::from(round > 1)] } else { SAFETY };
    (safety / excess).max(LEAST_FACTOR)
}

fn tightened(settings: Settings, factor: f64) -> Settings {
    let [tolerance, own_tolerance] = [settings.tolerance, settings.own_tolerance].map(|t| (t * factor).max(TIGHTEST));
    // With the same order, two passes whose intervals are set by something else would make the same error.
    let extra_nodes = if settings.extra_nodes == 2 { 4 } else { 2 };
    Settings { tolerance, own_tolerance, extra_nodes, paper: None, ..settings }
}

/// Settings for the only pass that checks one with `settings`.
pub(crate) fn checking_once(settings: Settings, pass: &Pass) -> Settings {
    checking(settings, FINER, pass, settings.budget)
}

/// Settings for a pass that checks `pass`.
fn checking(settings: Settings, factor: f64, pass: &Pass, budget: f64) -> Settings {
    let until = pass.solution.span().map(|[_, reached]| reached).filter(|_| is_out_of_budget(pass));
    Settings { until, budget: CHECKING_BUDGET * budget, ..tightened(settings, factor) }
}

/// Settings for a tighter pass that follows none.
fn afresh(settings: Settings, factor: f64) -> Settings {
    let mut settings = Settings { until: None, ..tightened(settings, factor) };
    // So near to rounding, another round would gain nothing on this one.
    if settings.tolerance <= NEAR_LAST_TOLERANCE {
        settings.tolerance = settings.tolerance.min(LAST_TOLERANCE);
        settings.own_tolerance = settings.own_tolerance.min(TIGHTEST_OWN);
    }
    settings
}
