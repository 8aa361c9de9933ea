//! The choice of each interval's length and iteration. The constants here hold for every kind of problem.

use super::tuning::{Method, Tuning};
use crate::inside::gwrm::interval::{Interval, Iteration, Jacobian, MOST_SPLIT_NODES, Rule};
use crate::inside::linalg::{larger, smaller};
use std::f64::consts::{LN_2, LOG2_E};

/// Limits on `h ρ(J)`. Newton's method is taken up above the first, and kept down to the second if it converges
/// within `QUICK_NEWTON` steps, and else to the third.
const STIFF_ABOVE: f64 = 3.0;
const MILD_BELOW_IF_QUICK: f64 = 2.5;
const MILD_BELOW: f64 = 8.0;
const QUICK_NEWTON: usize = 4;
const INTERVALS_PER_STIFFNESS_CHECK: usize = 4;

/// Bounds on the factor from one length to the next.
const LEAST_FACTOR: f64 = 0.2;
const MOST_FACTOR: f64 = 8.0;
/// The most while the iteration is slow, but has not got slower.
const MOST_FACTOR_WHILE_SLOW: f64 = 1.3;
/// The most after each further rejection. Failing again shows that the error does not fall at the full order here.
const MOST_FACTORS_AFTER_REJECTIONS: [f64; 4] = [0.95, 0.6, 0.3, 0.1];
const LEAST_FACTOR_AFTER_REJECTION: f64 = 0.1;
/// The ceiling is this share of the length that diverged, and rises by a factor with each interval.
const CEILING_SHARE: f64 = 0.7;
const CEILING_RISE: f64 = 1.1;
/// After more setbacks than this, the trends are a worse guess than none.
const SETBACKS_WITH_TRENDS: usize = 2;
const LEAST_ERROR: f64 = 1e-30;

#[derive(Clone, Copy)]
struct Accepted {
    h: f64,
    log_error: f64,
}

pub struct Control {
    pub h: f64,
    /// Since the last accepted interval.
    pub setbacks: usize,
    tuning: Tuning,
    picard_rule: &'static Rule,
    newton_rule: &'static Rule,
    is_stiff: bool,
    /// Whether there is a Jacobian to fall back on.
    may_be_stiff: bool,
    ceiling: f64,
    last: Option<Accepted>,
    last_iterations: usize,
    accepted: usize,
}

impl Control {
    pub fn new(tuning: Tuning) -> Self {
        Self {
            h: 0.0,
            setbacks: 0,
            tuning,
            picard_rule: Rule::with_nodes(tuning.nodes),
            newton_rule: Rule::with_nodes(tuning.nodes - usize::from(!tuning.starts_with_newton)),
            is_stiff: tuning.starts_with_newton,
            may_be_stiff: true,
            ceiling: f64::INFINITY,
            last: None,
            last_iterations: 0,
            accepted: 0,
        }
    }

    #[inline]
    pub fn rule(&self) -> &'static Rule {
        if self.is_stiff { self.newton_rule } else { self.picard_rule }
    }

    #[inline]
    pub fn method(&self) -> &Method {
        if self.is_stiff { &self.tuning.newton } else { &self.tuning.picard }
    }

    #[inline]
    pub fn iteration(&self) -> Iteration {
        match self.is_stiff {
            true if self.newton_rule.count > MOST_SPLIT_NODES => Iteration::Damped,
            true => Iteration::Newton,
            false => Iteration::Picard,
        }
    }

    /// Takes up Newton's method without trying Picard's first.
    pub fn expect_stiffness(&mut self) {
        self.is_stiff |= self.may_be_stiff;
    }

    /// After a jump, the last interval's error says nothing about the next.
    pub fn forget(&mut self) {
        self.last = None;
        self.ceiling = f64::INFINITY;
    }

    /// Turns to Newton's method if stiffness is what holds the iteration back.
    pub fn turn_stiff(&mut self, interval: &Interval, jacobian: &mut dyn Jacobian) -> bool {
        if self.is_stiff || !self.may_be_stiff {
            return false;
        }
        self.may_be_stiff = jacobian.linearize(interval.times[0], &interval.start);
        self.is_stiff = self.may_be_stiff && jacobian.stiffness() * interval.h.abs() > STIFF_ABOVE;
        self.is_stiff
    }

    pub fn diverged(&mut self, interval: &mut Interval, jacobian: &mut dyn Jacobian) {
        if !self.turn_stiff(interval, jacobian) {
            let is_far_off = self.last.is_none() || self.setbacks > 1;
            self.h = interval.h * if is_far_off { LEAST_FACTOR } else { self.tuning.after_divergence };
        }
        if self.tuning.has_ceiling && self.last.is_some() && self.setbacks == 0 {
            self.ceiling = CEILING_SHARE * interval.h.abs();
        }
        self.setbacks += 1;
        if self.setbacks > SETBACKS_WITH_TRENDS {
            interval.forget_trends();
        }
    }

    /// The factor on the length that would bring an error with this logarithm safely under 1.
    #[inline]
    fn factor(&self, log_error: f64, nodes: usize) -> f64 {
        let order = nodes - self.tuning.lost_orders;
        self.tuning.safety * rough_exp(-log_error / order as f64)
    }

    pub fn rejected(&mut self, interval: &Interval, error: f64) {
        let most = MOST_FACTORS_AFTER_REJECTIONS[self.setbacks.min(MOST_FACTORS_AFTER_REJECTIONS.len() - 1)];
        let factor = match error.is_finite() {
            true => self.factor(rough_log(error), interval.rule.count).clamp(LEAST_FACTOR_AFTER_REJECTION, most),
            false => LEAST_FACTOR,
        };
        self.h = interval.h * factor;
        self.setbacks += 1;
    }

    pub fn accepted(&mut self, interval: &Interval, jacobian: &mut dyn Jacobian, error: f64, iterations: usize) {
        let this = Accepted { h: interval.h, log_error: rough_log(larger(error, LEAST_ERROR)) };
        let mut factor = self.factor(this.log_error, interval.rule.count);
        self.accepted += 1;
        if self.tuning.looks_ahead {
            factor *= self.trend(this, interval.rule.count);
            factor = self.heed_iteration(interval, jacobian, factor, iterations);
        }
        self.ceiling *= CEILING_RISE;
        let most = if self.setbacks > 0 { self.tuning.after_setback } else { MOST_FACTOR };
        self.h = this.h * smaller(factor, self.ceiling / this.h.abs()).clamp(LEAST_FACTOR, most);
        self.last = Some(this);
        self.last_iterations = iterations;
        self.setbacks = 0;
    }

    /// Gustafsson's prediction, `(h / h_last) (error_last / error)^(1 / nodes)`: where intervals have been shrinking,
    /// they go on doing so.
    #[inline]
    fn trend(&self, this: Accepted, nodes: usize) -> f64 {
        let Some(last) = self.last else { return 1.0 };
        let fall = larger(last.log_error, self.tuning.least_log_error) - this.log_error;
        let trend = this.h / last.h * rough_exp(fall / nodes as f64);
        trend.clamp(self.tuning.least_trend, self.method().most_trend)
    }

    /// Changes between the two iterations, and gives the factor that the present one's speed allows.
    #[inline]
    fn heed_iteration(
        &mut self,
        interval: &Interval,
        jacobian: &mut dyn Jacobian,
        factor: f64,
        iterations: usize,
    ) -> f64 {
        if iterations > self.method().slow && !self.turn_stiff(interval, jacobian) {
            return smaller(factor, if iterations > self.last_iterations { 1.0 } else { MOST_FACTOR_WHILE_SLOW });
        }
        if self.is_stiff && self.accepted.is_multiple_of(INTERVALS_PER_STIFFNESS_CHECK) {
            let mild_below = if iterations > QUICK_NEWTON { MILD_BELOW } else { MILD_BELOW_IF_QUICK };
            self.is_stiff = jacobian.stiffness() * (interval.h * factor).abs() >= mild_below;
        }
        factor
    }
}

/// The layout of a double.
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: f64 = 1023.0;
const LARGEST_POWER_OF_TWO: f64 = 1000.0;

/// `e^x` within 0.3%: a power of two, times a parabola for the rest.
#[inline]
fn rough_exp(x: f64) -> f64 {
    const LINEAR: f64 = 0.66;
    const SQUARE: f64 = 0.34;
    let power = (x * LOG2_E).clamp(-LARGEST_POWER_OF_TWO, LARGEST_POWER_OF_TWO) + EXPONENT_BIAS;
    let fraction = power - f64::from(power as i32);
    f64::from_bits((power as i32 as u64) << MANTISSA_BITS) * (1.0 + fraction * (LINEAR + SQUARE * fraction))
}

/// The natural logarithm within 0.03, from the bits: the exponent, with the mantissa as its fraction.
#[inline]
fn rough_log(x: f64) -> f64 {
    /// The exponent's bias, less half of the most by which a mantissa falls short of its logarithm.
    const CENTRED_BIAS: f64 = 1022.957;
    (x.to_bits() as i64 as f64 / (1_u64 << MANTISSA_BITS) as f64 - CENTRED_BIAS) * LN_2
}
