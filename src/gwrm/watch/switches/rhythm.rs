//! Tells when something happens ever faster, as a ball's bounces do.

/// Gaps between repeats that shrink by this factor, each shorter than the last, are taken to shrink for ever.
const PILE_UP: f64 = 1e-5;
/// So are those that reach this many rounding units of the time.
const FEWEST_TICKS: f64 = 1e3;
/// That takes a run of this many gaps, or one fewer if the next would shrink by the second factor.
const SHORTEST_RUN: usize = 3;
const SUDDEN_PILE_UP: f64 = 0.01 * PILE_UP;

/// The times at which one thing keeps happening.
#[derive(Clone, Default)]
pub struct Rhythm {
    pub last: Option<f64>,
    gap: f64,
    /// The gap with which the present run of shrinking ones began, and that run's length.
    first_gap: f64,
    run: usize,
}

impl Rhythm {
    pub fn piles_up(&mut self, t: f64) -> bool {
        let Some(gap) = self.last.replace(t).map(|last| (t - last).abs()) else { return false };
        if gap <= self.gap {
            self.run += 1;
        } else {
            self.first_gap = gap;
            self.run = 0;
        }
        // Where gaps shrink very fast, the next hop would already be lost in rounding.
        let next = gap * gap / std::mem::replace(&mut self.gap, gap);
        let is_tiny = gap <= PILE_UP * self.first_gap || gap <= FEWEST_TICKS * f64::EPSILON * t.abs();
        self.run >= SHORTEST_RUN && is_tiny || self.run + 1 >= SHORTEST_RUN && next <= SUDDEN_PILE_UP * self.first_gap
    }
}
