//! Outcomes and progress as Chebyshev series throughout, for programs that read the coefficients.

use super::{Observer, Outcome, Progress, Status};
use crate::inside::model::readable;
use crate::inside::result::Solution;
use crate::inside::result::waves::{Expansion, MOST_EXPANDED, Packed};

/// Where an expansion ends and why, if that is before its solution does.
pub fn shortfall(expanded: &Solution, solution: &Solution) -> Option<(f64, String)> {
    let [_, end] = expanded.span().filter(|_| expanded.pieces.len() < solution.pieces.len())?;
    let [time, most] = [end, MOST_EXPANDED].map(readable);
    Some((end, format!("The Chebyshev series end at {time}, since they would take more than {most} numbers.")))
}

impl Outcome {
    /// It is stopped where the series would take too much memory.
    pub(crate) fn expanded(self) -> Self {
        let Some(solution) = Expansion::of(&self.solution) else { return self };
        match shortfall(&solution, &self.solution) {
            Some((t_reached, message)) => {
                let trusted_until = self.trusted_until.filter(|&t| t < t_reached);
                Self {
                    status: Status::Stopped,
                    message,
                    t_reached,
                    trusted_until,
                    out_of_budget: false,
                    solution,
                    ..self
                }
            }
            None => Self { solution, ..self },
        }
    }
}

/// Passes on each pass's progress.
pub struct Expanding<'a> {
    observer: &'a mut dyn Observer,
    pass: usize,
    expansion: Expansion,
}

impl<'a> Expanding<'a> {
    pub fn new(observer: &'a mut dyn Observer) -> Self {
        Self { observer, pass: 0, expansion: Expansion::default() }
    }
}

impl Observer for Expanding<'_> {
    fn progress(&mut self, progress: &Progress) {
        if std::mem::replace(&mut self.pass, progress.pass) != progress.pass {
            self.expansion = Expansion::default();
        }
        if progress.solution.pieces.first().and_then(Packed::of).is_none() {
            return self.observer.progress(progress);
        }
        self.expansion.catch_up(progress.solution);
        self.observer.progress(&Progress { solution: &self.expansion.solution, ..*progress });
    }
}
