//! Tells when something happens ever faster, as a ball's bounces do.

/// Gaps between repeats that shrink by this factor, each shorter than the last, are taken to shrink for ever.
const PILE_UP: f64 = 1e-5;

/// The times at which one thing keeps happening.
#[derive(Clone, Default)]
pub struct Rhythm {
    pub last: Option<f64>,
    gap: f64,
    /// The gap with which the present run of shrinking ones began, and that run's length.
    run: (f64, usize),
}

impl Rhythm {
    pub fn piles_up(&mut self, t: f64) -> bool {
        let Some(gap) = self.last.replace(t).map(|last| (t - last).abs()) else { return false };
        self.run = if gap <= self.gap { (self.run.0, self.run.1 + 1) } else { (gap, 0) };
        // Where gaps shrink very fast, the next hop would already be lost in rounding.
        let next = gap * gap / std::mem::replace(&mut self.gap, gap);
        self.run.1 >= 3 && (gap <= PILE_UP * self.run.0 || gap <= 1e3 * f64::EPSILON * t.abs())
            || self.run.1 >= 2 && next <= 0.01 * PILE_UP * self.run.0
    }
}
