//! The choice of each interval's length, order and scheme.

use super::interval::{Interval, Scheme};
use super::pass::Settings;
use super::rule::{MOST_SPLIT_NODES, Rule};
use super::system::System;

/// Beyond this many iterations, a longer interval costs more than it gains. Empirical, as are the limits on `h ρ`.
const SLOW_FIXED_POINT: usize = 24;
const SLOW_FROZEN: usize = 12;
const STIFF_ABOVE: f64 = 3.0;
const MILD_BELOW: f64 = 1.5;

pub struct Control {
    pub h: f64,
    settings: Settings,
    is_stiff: bool,
    /// Whether there is a Jacobian to fall back on.
    may_be_stiff: bool,
    /// The last accepted interval's length and error.
    last: Option<(f64, f64)>,
    /// Since the last accepted interval.
    pub setbacks: usize,
    accepted: usize,
}

impl Control {
    pub fn new(settings: Settings, h: f64, is_stiff: bool) -> Self {
        Self {
            h,
            settings,
            is_stiff: is_stiff || settings.paper.is_some(),
            may_be_stiff: true,
            last: None,
            setbacks: 0,
            accepted: 0,
        }
    }

    pub fn rule(&self) -> &'static Rule {
        let nodes = match self.settings.tolerance {
            1e-7.. if self.is_stiff => 8,
            1e-5.. => 8,
            1e-12.. => 12,
            _ => 14,
        };
        Rule::with_nodes(self.settings.paper.map_or(nodes + self.settings.extra_nodes, |paper| paper.order + 1))
    }

    pub fn scheme(&self) -> Scheme {
        match self.is_stiff {
            true if self.rule().count > MOST_SPLIT_NODES => Scheme::Full,
            true => Scheme::Frozen,
            false => Scheme::FixedPoint,
        }
    }

    /// After a jump, the last interval's error says nothing about the next.
    pub fn forget(&mut self) {
        self.last = None;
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
            self.h = interval.h * if self.last.is_none() || self.setbacks > 1 { 0.2 } else { 0.5 };
        }
        self.setbacks += 1;
        if self.setbacks > 2 {
            interval.forget_trends();
        }
    }

    /// The factor on the length that would bring `error` just under 1.
    fn factor(&self, error: f64, nodes: usize) -> f64 {
        let (safety, power) = if self.settings.paper.is_some() { (0.96, nodes - 2) } else { (0.87, nodes) };
        safety * libm::pow(error.max(1e-30), -1.0 / power as f64)
    }

    pub fn rejected(&mut self, interval: &Interval, error: f64) {
        // Failing again shows that the error does not fall at the series' full order here.
        let most = [0.95, 0.6, 0.3, 0.1][self.setbacks.min(3)];
        self.h =
            interval.h * if error.is_finite() { self.factor(error, interval.rule.count).clamp(0.1, most) } else { 0.2 };
        self.setbacks += 1;
    }

    pub fn accepted(&mut self, interval: &Interval, system: &mut dyn System, error: f64, iterations: usize) {
        let (h, nodes) = (interval.h, interval.rule.count);
        let mut factor = self.factor(error, nodes);
        // Gustafsson's prediction: where intervals have been shrinking, they go on doing so.
        if let Some((last_h, last_error)) = self.last.filter(|_| self.settings.paper.is_none()) {
            factor *=
                (h / last_h * self.factor(error, nodes) / self.factor(last_error.max(0.01), nodes)).clamp(0.6, 1.0);
        }
        self.accepted += 1;
        let is_slow = iterations > if self.is_stiff { SLOW_FROZEN } else { SLOW_FIXED_POINT };
        if is_slow && self.settings.paper.is_none() && !self.turn_stiff(interval, system) {
            factor = factor.min(1.0);
        } else if self.is_stiff && self.accepted.is_multiple_of(4) && self.settings.paper.is_none() {
            self.is_stiff = system.stiffness() * (h * factor).abs() >= MILD_BELOW;
        }
        self.h = h * factor.clamp(0.2, if self.setbacks > 0 { 1.2 } else { 8.0 });
        (self.last, self.setbacks) = (Some((h, error)), 0);
    }
}

/// Near `t` in a span of `length`: the shortest interval that is tried, and the length below which a small unknown
/// no longer has to keep its own digits. One that starts from zero as `t^20` or `√t` looks alike at every length.
pub fn shortest_lengths(t: f64, length: f64) -> [f64; 2] {
    let (t, length) = (t.abs(), length.abs());
    let layer = (1e-9 * t).min(1e-6 * length).max(1e3 * f64::EPSILON * t).max(1e-24 * length);
    [(4.0 * f64::EPSILON * t).max(1e-60 * length).max(1e-300), layer]
}
