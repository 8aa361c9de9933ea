//! A pattern that grows from a seed too faint for the tolerance to see.
//!
//! While the fields are nearly at rest and some ripple grows everywhere, at the rate `σ`, errors are measured against
//! the motion `|u_t| / σ` and not against the fields' size. The grid and the intervals then follow the seed.

use super::character;
use super::fields::Fields;
use super::sizes;
use super::space::doubled;
use crate::inside::linalg::largest;

/// Fields that would change by less than this share of their size over the span are nearly at rest.
const AT_REST: f64 = 0.1;
/// The motion is the measure while it is below this share of the size.
const FAINT: f64 = 1e-2;
/// `h σ` is at most this.
const MOST_EXPONENT: f64 = 3.0;
/// By this exponent even rounding has grown to full size. If nothing has, the sides keep the ripple from growing.
const FULL_GROWTH: f64 = 45.0;
/// Calm fields are examined this often over the span.
const CHECKS_PER_SPAN: f64 = 4.0;

#[derive(Default)]
pub struct Seeds {
    /// `σ`, while a seed is followed.
    rate: f64,
    last_checked: Option<f64>,
    /// The integral of `σ` over the time in which seeds were followed.
    exponent: f64,
}

impl Seeds {
    pub fn limit(&self, h: f64) -> f64 {
        if h.abs() * self.rate > MOST_EXPONENT { (MOST_EXPONENT / self.rate).copysign(h) } else { h }
    }
}

impl Fields<'_> {
    /// Sets the share of the fields' size that errors are measured against. True if that is below 1.
    pub(super) fn follow_seeds(&mut self, t: f64, state: &[f64]) -> bool {
        let [start, end] = self.model.span();
        let length = (end - start).abs();
        let elapsed = self.seeds.last_checked.map_or(f64::INFINITY, |last| (t - last).abs());
        let was_following = self.seeds.rate > 0.0;
        if self.settings.paper.is_some() || !was_following && elapsed < length / CHECKS_PER_SPAN {
            return false;
        }
        self.seeds.last_checked = Some(t);
        self.seeds.exponent += if was_following { self.seeds.rate * elapsed } else { 0.0 };
        self.seeds.rate = 0.0;
        self.sizes.focus = 1.0;
        let speed = self.relative_speed(t, state);
        let is_calm = was_following || speed * length < AT_REST;
        if speed > 0.0 && is_calm && self.seeds.exponent < FULL_GROWTH {
            self.operator.linearize(t, state);
            let rate = character::growth_everywhere(self.model, &self.operator) / length;
            if rate * length > 1.0 && speed < FAINT * rate {
                self.seeds.rate = rate;
                self.sizes.focus = speed / (FAINT * rate);
            }
        }
        self.seeds.rate > 0.0
    }

    /// The largest rate of any field, over the largest size of any.
    fn relative_speed(&mut self, t: f64, state: &[f64]) -> f64 {
        let mut rates = vec![0.0; 2 * state.len()];
        self.operator.set_times(&[t; 2]);
        self.operator.rates(&doubled(state), &mut rates);
        let moving = rates.iter().step_by(2).zip(&self.operator.mass).map(|(rate, mass)| (rate * mass).abs());
        moving.fold(0.0, f64::max) / largest(&sizes::measure(&self.operator.space.grid, state, 1))
    }
}
