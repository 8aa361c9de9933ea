//! The start of an interval: its times, and its first guess.

use super::equations::Equations;
use super::lanes::for_lanes;
use super::rows::Interval;
use super::rule::{Rule, TRENDS};
use crate::inside::chebyshev;
use crate::inside::linalg::{multiply_sized, pair, set_pair};
use crate::inside::result::Piece;
use wide::f64x2;

#[derive(Clone, Copy)]
pub enum Guess<'a> {
    /// Taylor's series from the last interval.
    Taylor,
    /// Its first two terms in Padé form, in which they level off as a decay does.
    Levelled,
    /// The interval that was just solved from the same start, and was too long.
    Rejected,
    /// A coarser pass's series for these times.
    Coarser(&'a Piece),
}

impl Interval {
    /// Sets up the interval from `t` to `t + h`, with its first guess.
    pub fn begin(
        &mut self,
        equations: &mut dyn Equations,
        rule: &'static Rule,
        [t, h]: [f64; 2],
        state: &[f64],
        guess: Guess,
    ) {
        let rows = state.len();
        let last_length = self.h;
        let is_same_shape = rule.lanes == self.rule.lanes && rows == self.start.len();
        self.rule = rule;
        self.t = t;
        self.h = h;
        let known_rows = equations.known_rows();
        if !is_same_shape || self.values.len() != (rows + known_rows) * rule.lanes {
            self.resize(rows, known_rows);
        }
        self.trends.resize(rows, [0.0; TRENDS]);
        // Adding zero makes this a loop, since a browser's block copy is slow for so few numbers.
        self.start.iter_mut().zip(state).for_each(|(start, value)| *start = value + 0.0);
        self.times.iter_mut().zip(&rule.fractions).for_each(|(time, fraction)| *time = t + h * fraction);
        equations.set_times(&self.times, &mut self.values[rows * rule.lanes..]);
        if self.has_coarse_times() {
            equations.mend_times(self);
        }
        equations.note_begun(self);
        let guess = if matches!(guess, Guess::Rejected) && !is_same_shape { Guess::Levelled } else { guess };
        for_lanes!(rule.lanes, self.guess(guess, last_length));
    }

    /// The rates at one point. This leaves the interval with no length.
    pub fn rates_at(&mut self, equations: &mut dyn Equations, t: f64, state: &[f64]) -> Vec<f64> {
        let rule = Rule::smallest();
        self.begin(equations, rule, [t, 0.0], state, Guess::Levelled);
        equations.rates(&self.values, &mut self.rates);
        self.rates.iter().step_by(rule.lanes).copied().collect()
    }

    /// Fills the increments and the values.
    #[inline(never)]
    fn guess<const LANES: usize>(&mut self, guess: Guess, last_length: f64) {
        let lanes = self.lanes::<LANES>();
        match guess {
            Guess::Taylor => self.extrapolate::<LANES>(),
            Guess::Levelled => self.level_off::<LANES>(),
            Guess::Rejected => {
                self.tabulate::<LANES>(lanes, -1.0, 2.0 * self.h / last_length);
                multiply_sized::<LANES>(&self.coefficients, lanes, &self.basis, lanes, &mut self.increments);
            }
            Guess::Coarser(piece) => {
                let from = chebyshev::to_unit(self.t, piece.start, piece.end);
                self.tabulate::<LANES>(piece.modes, from, 2.0 * self.h / (piece.end - piece.start));
                multiply_sized::<LANES>(&piece.coefficients, piece.modes, &self.basis, lanes, &mut self.increments);
            }
        }
        self.update_values::<LANES>();
    }

    /// The length, in the trends' unit of time.
    #[inline(always)]
    fn length_for_trends(&self) -> f64 {
        if self.trend_unit == 0.0 { 0.0 } else { self.h / self.trend_unit }
    }

    #[inline(always)]
    fn extrapolate<const LANES: usize>(&mut self) {
        let lanes = self.lanes::<LANES>();
        let fractions = &self.rule.fractions[..lanes];
        let length = self.length_for_trends();
        for (row, trend) in self.increments.chunks_exact_mut(lanes).zip(&self.trends) {
            for k in 0..lanes / 2 {
                let time = pair(fractions, k) * length;
                set_pair(row, k, trend.iter().rev().fold(f64x2::ZERO, |sum, &term| (sum + term) * time));
            }
        }
    }

    /// `a s + b s²` becomes `a s / (1 - s b / a)` where the two terms oppose each other.
    #[inline(always)]
    fn level_off<const LANES: usize>(&mut self) {
        let lanes = self.lanes::<LANES>();
        let fractions = &self.rule.fractions[..lanes];
        let length = self.length_for_trends();
        for (row, trend) in self.increments.chunks_exact_mut(lanes).zip(&self.trends) {
            let linear = length * trend[0];
            let square = length * length * trend[1];
            let (bend, square) = if linear * square < 0.0 { (-square / linear, 0.0) } else { (0.0, square) };
            for k in 0..lanes / 2 {
                let s = pair(fractions, k);
                set_pair(row, k, s * (s * square + linear) / (s * bend + 1.0));
            }
        }
    }

    /// For each `T_k`, its change from `from` to each node, where the interval is `width` long.
    fn tabulate<const LANES: usize>(&mut self, modes: usize, from: f64, width: f64) {
        let lanes = self.lanes::<LANES>();
        // A checking pass needs the same table for interval after interval.
        let wanted = (self.rule.count, modes, from, width);
        if std::mem::replace(&mut self.tabulated, wanted) == wanted {
            return;
        }
        self.basis.resize(modes * lanes, 0.0);
        for k in 0..lanes / 2 {
            let x = pair(&self.rule.fractions, k) * width + from;
            // T_k and T_k-1, from k = 0, where T_-1 = T_1.
            let mut at_nodes = [f64x2::ONE, x];
            let mut at_start = [1.0, from];
            for row in self.basis.chunks_exact_mut(lanes) {
                set_pair(row, k, at_nodes[0] - at_start[0]);
                at_nodes = [(x + x) * at_nodes[0] - at_nodes[1], at_nodes[0]];
                at_start = [2.0 * from * at_start[0] - at_start[1], at_start[0]];
            }
        }
    }
}
