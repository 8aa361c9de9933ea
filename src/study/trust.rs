//! Which times of a solution can be relied on.

use super::{Solved, Status};

/// A stop this share of the way after the end of trust is told apart from it.
const APART: f64 = 0.01;

/// Times at one end of the span for which there is no trustworthy value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Doubt {
    /// Where it begins, seen from the start.
    pub from: f64,
    /// The end of the span.
    pub to: f64,
    pub reason: &'static str,
}

impl Solved {
    /// The time from which there is no trustworthy value ahead of the start, and why in a few words.
    pub fn doubt(&self) -> Option<(f64, &'static str)> {
        self.doubt_ahead().map(|doubt| (doubt.from, doubt.reason))
    }

    /// Those behind the start and ahead of it.
    pub fn doubts(&self) -> Vec<Doubt> {
        self.doubt_behind().into_iter().chain(self.doubt_ahead()).collect()
    }

    pub fn is_doubted(&self, t: f64) -> bool {
        self.doubts().iter().any(|doubt| (t - doubt.from) * (doubt.to - self.start()) > 0.0)
    }

    /// The part of [`Solved::reached`] that is not in doubt.
    pub fn trusted(&self) -> Option<[f64; 2]> {
        let [first, last] = self.reached()?;
        Some([self.doubt_behind().map_or(first, |doubt| doubt.from), self.doubt().map_or(last, |(from, _)| from)])
    }

    /// The relative error that the result may have, where it is trusted.
    pub fn accuracy(&self) -> f64 {
        let outcome = self.outcome().filter(|outcome| outcome.status == Status::Ok);
        self.options().tol.max(outcome.map_or(0.0, |outcome| outcome.error_estimate))
    }

    fn doubt_ahead(&self) -> Option<Doubt> {
        let outcome = self.outcome()?;
        let status = outcome.legs.map_or(outcome.status, |legs| legs.statuses[1]);
        let reached = self.reached().map_or(self.start(), |[_, end]| end);
        self.doubt_of_leg(status, outcome.trusted_until, reached, self.span()[1])
    }

    fn doubt_behind(&self) -> Option<Doubt> {
        let legs = self.outcome()?.legs?;
        self.doubt_of_leg(legs.statuses[0], legs.trusted_from, legs.reached_from, self.span()[0])
    }

    fn doubt_of_leg(&self, status: Status, trusted: Option<f64>, reached: f64, to: f64) -> Option<Doubt> {
        let (from, reason) = match (status, trusted) {
            (Status::Stopped, Some(t)) if (t - reached).abs() > APART * (reached - self.start()).abs() => {
                (t, "inaccurate, then stopped")
            }
            (Status::Stopped, _) if self.is_spanning() => (reached, "not solved"),
            (Status::Stopped, t) => (t.unwrap_or(reached), "not reached"),
            (_, t) => (t?, "error above the tolerance"),
        };
        Some(Doubt { from, to, reason })
    }
}
