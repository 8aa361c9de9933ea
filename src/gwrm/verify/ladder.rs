//! The global error of a solution that is not smooth, from passes on ever finer rungs.
//!
//! Such an error falls only as a low power of the work, so a check that is far finer than the answer cannot be
//! afforded. The finest pass is the answer instead. If each rung divides the error by `r`, and the last two differ by
//! `d`, the last one's error is `d / (r - 1)`. The differences before tell `r`.
//!
//! The rungs do not depend on `tol`, which only says where to stop. So an estimate, once reached, can be had as `ok`.

use super::comparison::Comparison;
use super::rounds::Verified;
use crate::inside::gwrm::settings::Settings;
use crate::inside::result::{Doubt, Pass, WORK_BUDGET};
use std::rc::Rc;

/// The constants of one kind of domain. All are empirical.
struct Spacing {
    first_tolerance: f64,
    /// From one rung to the next, the tolerance falls by this factor.
    step: f64,
    rungs: usize,
    /// A rung is never trusted to divide the error by more than this.
    most_gain: f64,
    /// All rungs leave out what is below their tolerance. That adds up to this many times it.
    least_error: f64,
    /// A rung is climbed if it is likely to take less than this share of the budget, or than the second if the
    /// climb is then likely to reach `tol`.
    quick: f64,
    patient: f64,
}

const ON_LINE: Spacing = Spacing {
    first_tolerance: 1.6e-3,
    step: 3.0,
    rungs: 20,
    most_gain: 2.6,
    least_error: 5.0,
    quick: 0.75,
    patient: 1.4,
};
const IN_PLANE: Spacing = Spacing {
    first_tolerance: 1e-3,
    step: 6.0,
    rungs: MODES.len(),
    most_gain: 2.0,
    least_error: 1.0,
    quick: 0.12,
    patient: 0.3,
};
/// A plane's modes along each axis, on each rung.
const MODES: [usize; 7] = [16, 24, 34, 48, 66, 92, 128];
/// It takes this many rungs to see how the error falls.
const FEWEST_RUNGS: usize = 3;
/// A rung that was begun may take this many times the budget.
const OVERDRAFT: f64 = 2.0;
const LEAST_GAIN: f64 = 1.25;
/// Coarse rungs gain less than fine ones, so the last one's gain is about this power of the earlier ones'. Empirical.
const CATCHING_UP: f64 = 1.3;
/// Rungs that still differ by this much, and gain nothing, have a jump that lasts.
const JUMP: f64 = 0.05;
/// Finer ones then only sharpen the picture, and get this share of what they would.
const SHARE_FOR_PICTURE: f64 = 0.25;
/// A rung that differs by more than this from the last has run away.
const RUNAWAY: f64 = 10.0;

/// One pass, and what its system knows of it.
pub(crate) struct Climbed {
    pub pass: Pass,
    pub work: u64,
    pub doubt: Option<Doubt>,
}

/// Makes a pass, with this many modes if it is in a plane.
pub(crate) type Climb<'a> = dyn FnMut(Settings, usize) -> Climbed + 'a;

pub(crate) struct Ladder {
    pub is_plane: bool,
    /// For each unknown, whether its error counts.
    pub judged: Vec<bool>,
    pub budget: f64,
}

pub(crate) struct Summit {
    pub verified: Verified,
    pub doubt: Option<Doubt>,
    /// Whether finer rungs lower the error.
    pub converges: bool,
}

/// What is remembered of each rung.
#[derive(Clone, Copy)]
struct Rung {
    tolerance: f64,
    work: f64,
    /// From the rung before. Infinite for the first.
    difference: f64,
}

#[derive(Clone, Copy)]
struct Estimate {
    error: f64,
    converges: bool,
}

struct Candidate {
    pass: Rc<Pass>,
    doubt: Option<Doubt>,
    comparison: Comparison,
    estimate: Estimate,
}

impl Ladder {
    /// `None` if too few rungs reach the end to tell an error, or one meets a singularity.
    pub fn climb(&self, climb: &mut Climb, tol: f64) -> Option<Summit> {
        let mut rungs: Vec<Rung> = Vec::new();
        let mut below: Option<Rc<Pass>> = None;
        let mut best: Option<Candidate> = None;
        while let Some(tolerance) = self.next_tolerance(&rungs, tol) {
            let settings = Settings { tolerance, budget: OVERDRAFT * self.budget, ..Settings::new(tolerance) };
            let Climbed { mut pass, work, doubt } = climb(settings, MODES[rungs.len().min(MODES.len() - 1)]);
            match &pass.halt {
                Some(halt) if halt.out_of_budget => break,
                Some(_) => return None,
                None => self.excuse_rates(&mut pass),
            }
            let pass = Rc::new(pass);
            // The finer pass leads, since its grid is dense where the two differ.
            let comparison = below.replace(pass.clone()).map(|below| Comparison::new(&pass, &below, self.judged.len()));
            let difference = comparison.as_ref().map_or(f64::INFINITY, Comparison::estimate);
            if comparison.is_some() && difference > RUNAWAY {
                break;
            }
            rungs.push(Rung { tolerance, work: work as f64, difference });
            if let Some((comparison, estimate)) = comparison.zip(self.estimate(&rungs)) {
                let is_better = |old: &Estimate| !old.converges || estimate.error < old.error;
                if best.as_ref().is_none_or(|best| is_better(&best.estimate)) {
                    best = Some(Candidate { pass, doubt, comparison, estimate });
                }
            }
        }
        drop(below);
        best.map(|best| best.summit(tol))
    }

    fn spacing(&self) -> &'static Spacing {
        if self.is_plane { &IN_PLANE } else { &ON_LINE }
    }

    fn excuse_rates(&self, pass: &mut Pass) {
        pass.noise.iter_mut().zip(&self.judged).filter(|entry| !entry.1).for_each(|entry| *entry.0 = f64::INFINITY);
    }

    /// `None` at the top.
    fn next_tolerance(&self, rungs: &[Rung], tol: f64) -> Option<f64> {
        let spacing = self.spacing();
        let next = rungs.last().map_or(spacing.first_tolerance, |last| last.tolerance / spacing.step);
        let (Some(estimate), [.., first, _, last]) = (self.estimate(rungs), rungs) else { return Some(next) };
        let growth = (last.work / first.work).sqrt();
        let share_after = |rungs: f64| last.work * libm::pow(growth, rungs) / (WORK_BUDGET * self.budget);
        let is_affordable = match estimate.converges {
            true => {
                // An estimate scatters, so this count is hopeful.
                let left = (libm::log(estimate.error / tol) / libm::log(spacing.most_gain)).floor();
                share_after(1.0) <= spacing.quick || share_after(left.max(1.0)) <= spacing.patient
            }
            false => share_after(1.0) <= SHARE_FOR_PICTURE * spacing.quick,
        };
        (estimate.error > tol && is_affordable && rungs.len() < spacing.rungs).then_some(next)
    }

    /// Of the last rung.
    fn estimate(&self, rungs: &[Rung]) -> Option<Estimate> {
        let spacing = self.spacing();
        let [.., before, last] = rungs else { return None };
        if rungs.len() < FEWEST_RUNGS {
            return None;
        }
        // Two rungs may agree by chance, but an error seldom falls faster than the tolerance.
        let difference = last.difference.max(before.difference / spacing.step);
        // The gain scatters from rung to rung, so it is averaged over two where there are as many.
        let gain = match rungs {
            [.., _, first, _, _] => (first.difference / difference).sqrt(),
            _ => before.difference / difference,
        };
        if gain < LEAST_GAIN && difference > JUMP {
            return Some(Estimate { error: difference, converges: false });
        }
        let gain = if gain > LEAST_GAIN { libm::pow(gain, CATCHING_UP).min(spacing.most_gain) } else { LEAST_GAIN };
        Some(Estimate { error: (difference / (gain - 1.0)).max(spacing.least_error * last.tolerance), converges: true })
    }
}

impl Candidate {
    fn summit(self, tol: f64) -> Summit {
        let Self { pass, doubt, comparison, estimate: Estimate { error, converges } } = self;
        // The error is taken to be spread over time as the difference is.
        let first_miss = comparison.trusted_until(tol * comparison.estimate() / error);
        let trusted_until = first_miss.or(pass.solution.span().map(|[start, _]| start)).filter(|_| error > tol);
        let verified = Verified { pass: Rc::unwrap_or_clone(pass), estimate: error, trusted_until };
        Summit { verified, doubt, converges }
    }
}
