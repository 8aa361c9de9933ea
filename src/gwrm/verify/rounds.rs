//! Passes at ever tighter settings, until a finer one shows that the one before it is within `tol`.

use super::comparison::Comparison;
use crate::inside::gwrm::settings::Settings;
use crate::inside::result::Pass;

/// How much tighter a checking pass is.
const FINER: f64 = 0.02;
/// One that kept to the coarser pass's intervals is likely to be this much more accurate. Empirical.
const FINER_IF_GUIDED: f64 = 0.001;
/// Rounding makes anything tighter pointless.
const TIGHTEST: f64 = 2e-16;
/// Rounding does about as much harm as this tolerance, within a factor of ten. Empirical.
const ROUNDING_AS_TOLERANCE: f64 = 2e-12;
const TIGHTEST_OWN: f64 = 1e-12;
const MOST_ROUNDS: usize = 7;
/// Where both passes end at a singularity, each finer one only creeps nearer to it.
const MOST_HALTED_ROUNDS: usize = 3;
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
}

fn tightened(settings: Settings, factor: f64) -> Settings {
    let [tolerance, own_tolerance] = [settings.tolerance, settings.own_tolerance].map(|t| (t * factor).max(TIGHTEST));
    // With the same order, two passes whose intervals are set by something else would make the same error.
    let extra_nodes = if settings.extra_nodes == 2 { 4 } else { 2 };
    Settings { tolerance, own_tolerance, extra_nodes, paper: None, ..settings }
}

/// Settings for a pass that checks `pass`.
fn checking(settings: Settings, factor: f64, pass: &Pass, budget: f64) -> Settings {
    let reached = pass.solution.span().map(|span| span[1]);
    let until = reached.filter(|_| pass.halt.as_ref().is_some_and(|halt| halt.out_of_budget));
    Settings { until, budget: CHECKING_BUDGET * budget, ..tightened(settings, factor) }
}

/// Solves to a global error of `tol`, or as near as rounding and the budget allow. The pass that is returned is the
/// coarser of the last two, since its error is the one that is known.
pub fn verify(solve: &mut Solve, first: Settings, tol: f64, unknowns: usize) -> Verified {
    let (mut settings, mut coarse) = (first, solve(first, None));
    let (mut last_estimate, mut noise) = (f64::INFINITY, 0.0);
    for round in 1.. {
        if coarse.solution.pieces.is_empty() {
            break;
        }
        let finer = checking(settings, FINER, &coarse, first.budget);
        let fine = solve(finer, Some(&coarse));
        let mut comparison = Comparison::new(&coarse, &fine, unknowns);
        // Two passes whose errors are mostly rounding agree by chance now and then. Three hardly do.
        if comparison.estimate() <= tol && noise > 0.5 * tol {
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
        let is_spent = [&coarse, &fine]
            .iter()
            .any(|pass| pass.halt.as_ref().is_some_and(|halt| halt.out_of_budget) || pass.caveat.is_some());
        let is_stuck = settings.tolerance <= 10.0 * TIGHTEST
            && (settings.own_tolerance <= TIGHTEST_OWN || estimate > 0.5 * last_estimate);
        // A failure that the finer pass does not share was the coarser one's own.
        let disagree = coarse.halt.is_some() && fine.halt.is_none();
        let excess = (estimate / tol).max(if round <= 2 { comparison.own_excess } else { 0.0 });
        let most_rounds = if coarse.halt.is_some() && fine.halt.is_some() { MOST_HALTED_ROUNDS } else { MOST_ROUNDS };
        if excess <= 1.0 && !disagree || is_spent || is_stuck || round >= most_rounds {
            coarse.caveat = coarse.caveat.or(fine.caveat).or(fine
                .halt
                .filter(|_| estimate > tol)
                .map(|halt| format!("a finer solve ends early: {}", halt.cause)));
            return Verified::new(coarse, &comparison, tol);
        }
        // The error falls about as the tolerance does, unless it has saturated.
        let needed =
            if estimate > 0.1 { (if round == 1 { 3e-2 } else { 1e-4 }) / excess } else { 0.3 / excess }.max(1e-7);
        last_estimate = estimate;
        let next = if needed >= if fine.was_guided { FINER_IF_GUIDED } else { 0.3 * FINER } {
            settings = finer;
            fine
        } else {
            settings = Settings { until: None, ..tightened(settings, needed) };
            // So near to rounding, another round would gain nothing on this one.
            if settings.tolerance <= 100.0 * TIGHTEST {
                settings.tolerance = settings.tolerance.min(10.0 * TIGHTEST);
                settings.own_tolerance = settings.own_tolerance.min(TIGHTEST_OWN);
            }
            drop(fine);
            solve(Settings { budget: finer.budget, ..settings }, None)
        };
        // A whole answer that is less accurate is worth more than the beginning of a better one.
        if coarse.halt.is_none() && next.halt.as_ref().is_some_and(|halt| halt.out_of_budget) {
            coarse.caveat = Some("a more accurate solve would take a larger `budget`".into());
            return Verified::new(coarse, &comparison, tol);
        }
        coarse = next;
    }
    Verified { pass: coarse, estimate: 0.0, trusted_until: None }
}

/// The global error of a pass that was steered locally, by any method, from GWRM passes that are far finer.
pub fn measure(solve: &mut Solve, mut pass: Pass, budget: f64, unknowns: usize) -> Verified {
    let mut tol = 1e-7;
    loop {
        let until = checking(Settings::new(tol), 1.0, &pass, budget).until;
        let reference = verify(solve, Settings { until, budget, ..Settings::new(tol) }, tol, unknowns);
        // No method can be judged within the initial layer of a rough PDE.
        pass.layer = reference.pass.layer;
        let comparison = Comparison::new(&pass, &reference.pass, unknowns);
        let estimate = comparison.estimate();
        if reference.estimate <= 0.2 * estimate || reference.trusted_until.is_some() || tol <= 1e-13 {
            return Verified { pass, estimate, trusted_until: None };
        }
        tol = (0.02 * estimate).min(0.01 * tol).max(1e-13);
    }
}
