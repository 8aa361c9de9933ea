//! The one loop of every method that goes step by step: it keeps to the budget and reports progress.

use crate::inside::chebyshev::from_unit;
use crate::inside::model::readable;
use crate::inside::result::{Halt, Listener, MEMORY_BUDGET, Solution, WORK_BUDGET};

/// About a millisecond.
const WORK_PER_REPORT: f64 = 2e6;
/// A larger budget raises the memory only this far.
const MOST_MEMORY: f64 = 4.0;

pub(crate) const OVERFLOW: &str =
    "the values overflow or leave the model's domain. The steps may be too long to be stable";
pub(crate) const NO_CONVERGENCE: &str = "Newton's method does not converge on a step this long. Take more steps";

/// A solve that is under way.
pub(crate) trait Stepper {
    /// Tries the next step. It may be rejected, and then the time stays.
    fn advance(&mut self) -> Result<(), Halt>;

    fn standing(&self) -> Standing;

    /// What is solved so far.
    fn solution(&self) -> &Solution;

    /// The steps so far, in words.
    fn tally(&self) -> String;
}

/// How far a solve has come, and what that has cost.
pub(crate) struct Standing {
    pub t: f64,
    /// Whether an event has ended it.
    pub has_stopped: bool,
    pub spent: Cost,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    /// Multiplications, roughly.
    pub work: f64,
    /// Those that the solution holds.
    pub coefficients: f64,
}

impl Cost {
    /// What a pass may take. `budget` is in units of the default.
    pub fn allowed(budget: f64) -> Self {
        Self { work: WORK_BUDGET * budget, coefficients: MEMORY_BUDGET * budget.min(MOST_MEMORY) }
    }

    pub fn exceeds(self, allowed: Self) -> bool {
        self.work > allowed.work || self.coefficients > allowed.coefficients
    }
}

/// Steps to the end of `span`, or says why it ended before.
pub(crate) fn march(
    stepper: &mut impl Stepper,
    span: [f64; 2],
    allowed: Cost,
    listener: &mut Listener,
) -> Option<Halt> {
    let [start, end] = span;
    let mut next_report = WORK_PER_REPORT;
    let mut before = start;
    let mut last_length = 0.0;
    loop {
        let Standing { t, has_stopped, spent } = stepper.standing();
        if t == end || has_stopped {
            return None;
        }
        if t != before {
            last_length = (t - before).abs();
            before = t;
        }
        if spent.exceeds(allowed) {
            let last = match stepper.solution().pieces.last() {
                Some(piece) => last_length.min((piece.end - piece.start).abs()),
                None => last_length,
            };
            let ending = if last > 0.0 { format!(", the last of length {}", readable(last)) } else { String::new() };
            return Some(Halt::budget(format!("the budget is used up after {}{ending}", stepper.tally())));
        }
        if spent.work >= next_report {
            next_report = spent.work + WORK_PER_REPORT;
            listener((t - start) / (end - start), stepper.solution());
        }
        if let Err(halt) = stepper.advance() {
            return Some(halt);
        }
    }
}

/// The ends of equal steps over a span. An event may cut a step in two.
pub(crate) struct EqualSteps {
    span: [f64; 2],
    count: usize,
    passed: usize,
}

impl EqualSteps {
    pub fn new(span: [f64; 2], count: usize) -> Self {
        Self { span, count, passed: 0 }
    }

    /// Where the step with this number, from 1, ends.
    pub fn end_of(&self, step: usize) -> f64 {
        from_unit(2.0 * step as f64 / self.count as f64 - 1.0, self.span[0], self.span[1])
    }

    /// The number of steps that a stretch from one of their ends is nearest to, at least one, and where they end.
    pub fn whole_steps(&mut self, [start, end]: [f64; 2]) -> (usize, f64) {
        self.next_after(start);
        let share = (end - start) / (self.span[1] - self.span[0]);
        let count = ((share * self.count as f64).round() as usize).clamp(1, self.count - self.passed);
        (count, self.end_of(self.passed + count))
    }

    /// The first end beyond `t`, which must not go back between calls.
    pub fn next_after(&mut self, t: f64) -> f64 {
        let direction = (self.span[1] - self.span[0]).signum();
        while self.passed + 1 < self.count && direction * (self.end_of(self.passed + 1) - t) <= 0.0 {
            self.passed += 1;
        }
        self.end_of(self.passed + 1)
    }
}

/// Where a step of about `length` from `t` ends. It is stretched by up to `slack` to leave no sliver before `end`.
pub(crate) fn step_end(t: f64, length: f64, end: f64, slack: f64) -> f64 {
    if (end - t) / length <= 1.0 + slack { end } else { t + length }
}
