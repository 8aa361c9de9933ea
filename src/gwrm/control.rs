//! The choice of each interval's length, order and scheme.

use super::interval::{Interval, Scheme};
use super::rule::{MOST_SPLIT_NODES, Rule};
use super::settings::Settings;
use super::system::System;
use crate::inside::linalg::{larger, smaller};
use crate::inside::sir::Patience;
use std::f64::consts::{LN_2, LOG2_E};

// These, like the choice of nodes and every factor on a length, are empirical: the cheapest on the benchmark's cases.
/// Beyond this many iterations, a longer interval may cost more than it gains.
const SLOW_FIXED_POINT: usize = 15;
const SLOW_FROZEN: usize = 9;
const SLOW_FIELD: usize = 12;
/// Limits on `h ρ(J)`. Newton's method is taken up above `STIFF_ABOVE`, and kept down to the first of `MILD_BELOW`
/// if it converges quickly, and else to the second.
const STIFF_ABOVE: f64 = 3.0;
const MILD_BELOW: [f64; 2] = [2.5, 8.0];
const QUICK_FROZEN: usize = 4;
const MOST_NODES: usize = 20;

pub struct Control {
    pub h: f64,
    settings: Settings,
    /// For fixed-point iteration, and for Newton's method, whose split form is filled best by one node fewer.
    rules: [&'static Rule; 2],
    is_stiff: bool,
    /// Whether there is a Jacobian to fall back on.
    may_be_stiff: bool,
    is_field: bool,
    is_check: bool,
    /// A PDE's intervals stay below this length, since a longer one diverged lately.
    ceiling: f64,
    last_iterations: usize,
    /// The last accepted interval's length, and the logarithm of its error.
    last: Option<(f64, f64)>,
    /// Since the last accepted interval.
    pub setbacks: usize,
    accepted: usize,
}

impl Control {
    /// `coarser` is the number of nodes in the pass that this one checks.
    pub fn new(settings: Settings, h: f64, is_field: bool, coarser: Option<usize>) -> Self {
        let nodes = match (settings.paper, coarser, settings.tolerance) {
            (Some(paper), ..) => paper.order + 1,
            (_, _, 1e-7..) if is_field => 8 + settings.extra_nodes,
            (_, _, 1e-12..) if is_field => 12 + settings.extra_nodes,
            _ if is_field => 14 + settings.extra_nodes,
            (_, Some(MOST_NODES..), _) => MOST_NODES - 4,
            (_, Some(nodes), _) => nodes + 4,
            (_, _, 1e-6..) => 8,
            (_, _, 1e-11..) => 12,
            _ => 16,
        };
        let is_stiff = is_field || settings.paper.is_some();
        let rules = [nodes, nodes - usize::from(!is_stiff)].map(Rule::with_nodes);
        Self {
            h,
            settings,
            rules,
            is_stiff,
            may_be_stiff: true,
            is_field,
            is_check: coarser.is_some(),
            ceiling: f64::INFINITY,
            last_iterations: 0,
            last: None,
            setbacks: 0,
            accepted: 0,
        }
    }

    /// What a pass that checks this one must differ from.
    pub fn nodes(&self) -> usize {
        self.rules[0].count
    }

    #[inline]
    pub fn rule(&self) -> &'static Rule {
        self.rules[usize::from(self.is_stiff)]
    }

    #[inline]
    pub fn scheme(&self) -> Scheme {
        match self.is_stiff {
            true if self.rule().count > MOST_SPLIT_NODES => Scheme::Full,
            true => Scheme::Frozen,
            false => Scheme::FixedPoint,
        }
    }

    /// The share of an interval's allowed error that is left to the iteration. It is small because that error is
    /// handed on whole, while most of the series' truncation error is not. Newton's method leaves an
    /// error of one sign, which piles up; a PDE damps it. A checking pass starts from the answer that it checks, and
    /// would inherit a part of that one's error if it stopped as soon.
    #[inline]
    pub fn iteration_share(&self) -> f64 {
        match self.is_stiff {
            _ if self.is_field => 0.02,
            _ if self.settings.paper.is_some() => 0.005,
            _ if self.is_check => 0.00015,
            true => 0.0005,
            false => 0.001,
        }
    }

    #[inline]
    pub fn patience(&self) -> Patience {
        // In a PDE, a stall far above rounding is a mode that diverges slowly. An ODE's small unknowns may meet
        // rounding at any tolerance.
        let noise = if self.is_field && self.settings.tolerance >= 1e-11 { 0.0 } else { 50.0 };
        match (self.is_stiff, self.is_field) {
            (false, _) => Patience { grace: 7, most: 30, noise },
            (true, false) => Patience { grace: 3, most: 24, noise },
            // In the plane, the linear solves are approximate, and no shorter interval converges faster.
            (true, true) => Patience { grace: 3, most: 40, noise },
        }
    }

    /// An ODE's intervals shrink quickly as a spike nears, so a setback counts for more.
    #[inline]
    fn is_free_ode(&self) -> bool {
        !self.is_field && self.settings.paper.is_none()
    }

    /// After a jump, the last interval's error says nothing about the next.
    pub fn forget(&mut self) {
        (self.last, self.ceiling) = (None, f64::INFINITY);
    }

    /// Turns to Newton's method if stiffness is what holds the iteration back.
    fn turn_stiff(&mut self, interval: &Interval, system: &mut dyn System) -> bool {
        if self.is_stiff || !self.may_be_stiff {
            return false;
        }
        self.may_be_stiff = system.linearize(interval.t + interval.h * interval.rule.fractions[0], &interval.start);
        self.is_stiff = self.may_be_stiff && system.stiffness() * interval.h.abs() > STIFF_ABOVE;
        self.is_stiff
    }

    pub fn diverged(&mut self, interval: &mut Interval, system: &mut dyn System) {
        if !self.turn_stiff(interval, system) {
            let at_first = if self.is_free_ode() { 0.35 } else { 0.5 };
            self.h = interval.h * if self.last.is_none() || self.setbacks > 1 { 0.2 } else { at_first };
        }
        if self.is_field && self.last.is_some() && self.setbacks == 0 {
            self.ceiling = 0.7 * interval.h.abs();
        }
        self.setbacks += 1;
        if self.setbacks > 2 {
            interval.forget_trends();
        }
    }

    /// The factor on the length that would bring an error with this logarithm safely under 1.
    #[inline]
    fn factor(&self, log_error: f64, nodes: usize) -> f64 {
        let (safety, power) = match (self.settings.paper, self.is_field) {
            (Some(_), _) => (0.96, nodes - 2),
            (None, true) => (0.87, nodes),
            (None, false) => (0.82, nodes),
        };
        safety * rough_exp(-log_error / power as f64)
    }

    pub fn rejected(&mut self, interval: &Interval, error: f64) {
        // Failing again shows that the error does not fall at the series' full order here.
        let most = [0.95, 0.6, 0.3, 0.1][self.setbacks.min(3)];
        let factor = || self.factor(rough_log(error), interval.rule.count).clamp(0.1, most);
        self.h = interval.h * if error.is_finite() { factor() } else { 0.2 };
        self.setbacks += 1;
    }

    pub fn accepted(&mut self, interval: &Interval, system: &mut dyn System, error: f64, iterations: usize) {
        let (h, nodes, log_error) = (interval.h, interval.rule.count, rough_log(larger(error, 1e-30)));
        let (mut factor, is_free) = (self.factor(log_error, nodes), self.settings.paper.is_none());
        // Gustafsson's prediction: where intervals have been shrinking, they go on doing so. After a stiff ODE's
        // transient they go on growing too.
        if let Some((last_h, last_log)) = self.last.filter(|_| is_free) {
            let (least_log, least, most) =
                if self.is_field { (-4.6, 0.6, 1.0) } else { (-8.0, 0.35, if self.is_stiff { 1.7 } else { 1.0 }) };
            factor *=
                (h / last_h * rough_exp((larger(last_log, least_log) - log_error) / nodes as f64)).clamp(least, most);
        }
        self.accepted += 1;
        let slow = if self.is_stiff { SLOW_FROZEN } else { SLOW_FIXED_POINT };
        let is_slow = iterations > if self.is_field { SLOW_FIELD } else { slow };
        if is_slow && is_free && !self.turn_stiff(interval, system) {
            factor = smaller(factor, if iterations > self.last_iterations { 1.0 } else { 1.3 });
        } else if self.is_stiff && self.accepted.is_multiple_of(4) && is_free {
            self.is_stiff =
                system.stiffness() * (h * factor).abs() >= MILD_BELOW[usize::from(iterations > QUICK_FROZEN)];
        }
        (self.ceiling, self.last_iterations) = (1.1 * self.ceiling, iterations);
        let after_setback = if self.is_free_ode() { 0.9 } else { 1.2 };
        let most = if self.setbacks > 0 { after_setback } else { 8.0 };
        self.h = h * smaller(factor, self.ceiling / h.abs()).clamp(0.2, most);
        (self.last, self.setbacks) = (Some((h, log_error)), 0);
    }
}

/// `e^x` within 0.3%: a power of two, times a parabola for the rest.
#[inline]
fn rough_exp(x: f64) -> f64 {
    let power = (x * LOG2_E).clamp(-1000.0, 1000.0) + 1023.0;
    let fraction = power - f64::from(power as i32);
    f64::from_bits((power as i32 as u64) << 52) * (1.0 + fraction * (0.66 + 0.34 * fraction))
}

/// The natural logarithm within 0.03, from the bits: the exponent, with the mantissa as its fraction.
#[inline]
fn rough_log(x: f64) -> f64 {
    (x.to_bits() as i64 as f64 / (1_u64 << 52) as f64 - 1022.957) * LN_2
}

/// Near `t` in a span of `length`: the shortest interval that is tried, and the length below which a small unknown
/// no longer has to keep its own digits. One that starts from zero as `t^20` or `√t` looks alike at every length.
#[inline]
pub fn shortest_lengths(t: f64, length: f64) -> [f64; 2] {
    let (t, length) = (t.abs(), length.abs());
    let layer = larger(smaller(1e-9 * t, 1e-6 * length), larger(1e3 * f64::EPSILON * t, 1e-24 * length));
    [larger(4.0 * f64::EPSILON * t, larger(1e-60 * length, 1e-300)), layer]
}
