//! The two measures that methods are compared by: error against a far finer solve, and time.

use super::{Subject, sample_times};
use crate::inside::result::Solution;
use crate::inside::study::{Options, Outcome, clock, run_model};
use std::cell::RefCell;
use std::rc::Rc;

const TOLERANCE: f64 = 1e-11;
/// A browser's clock ticks up to a millisecond apart, so a quick solve is repeated in batches of this many seconds.
const BATCH: f64 = 0.004;
const MOST_BATCHES: usize = 5;
/// No further batch starts after this long.
const LONGEST_TIMING: f64 = 0.15;

pub struct Reference {
    /// What was solved: the model's text, and the options.
    problem: (String, Options),
    pub outcome: Outcome,
    pub times: Vec<f64>,
    /// The largest size of each unknown.
    sizes: Vec<f64>,
}

impl Reference {
    /// The last one is kept, since every part of a probe asks for the same.
    pub fn of(subject: &Subject) -> Rc<Self> {
        thread_local!(static LAST: RefCell<Option<Rc<Reference>>> = const { RefCell::new(None) });
        let Options { set, budget, .. } = subject.options.clone();
        let problem = (subject.text.to_owned(), Options { tol: TOLERANCE, set, budget, ..Options::default() });
        let kept = LAST.take().filter(|last| last.problem == problem).unwrap_or_else(|| {
            let outcome = run_model(&subject.model, &problem.1, &mut ());
            let (times, mut sizes) = (sample_times(&outcome.solution), vec![1e-300_f64; subject.model.unknowns.len()]);
            for state in times.iter().filter_map(|&t| outcome.solution.at(t)) {
                sizes.iter_mut().zip(state).for_each(|(size, value)| *size = size.max(value.abs()));
            }
            Rc::new(Self { problem, outcome, times, sizes })
        });
        LAST.set(Some(kept.clone()));
        kept
    }

    /// The error of the worst unknown at `t`, relative to its largest size.
    pub fn error_at(&self, solution: &Solution, t: f64) -> Option<f64> {
        let pairs = solution.piece_at(t)?.values(t).zip(self.outcome.solution.piece_at(t)?.values(t));
        Some(pairs.zip(&self.sizes).map(|((got, wanted), size)| (got - wanted).abs() / size).fold(0.0, f64::max))
    }

    pub fn error(&self, solution: &Solution) -> f64 {
        self.times.iter().filter_map(|&t| self.error_at(solution, t)).fold(0.0, f64::max)
    }

    /// Errors under this are no larger than the reference's own.
    pub fn floor(&self) -> f64 {
        self.outcome.error_estimate.max(1e-15)
    }
}

/// The seconds that `work` takes in its best batch, since the first ones wait for the browser's compiler.
pub fn time(work: &mut dyn FnMut()) -> f64 {
    let (first, mut best) = (clock::now(), f64::INFINITY);
    for _ in 0..MOST_BATCHES {
        let started = clock::now();
        let is_over = |_: &u32| {
            work();
            clock::now() - started >= BATCH
        };
        let runs = (1..=1000).find(is_over).unwrap_or(1000);
        best = best.min((clock::now() - started) / f64::from(runs));
        if clock::now() - first >= LONGEST_TIMING {
            break;
        }
    }
    best
}
