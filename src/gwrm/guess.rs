//! An interval's first guess.

use super::interval::Interval;
use crate::inside::chebyshev;
use crate::inside::linalg::{multiply_sized, pair, set_pair};
use crate::inside::result::Piece;
use wide::f64x2;

/// Derivatives at the last interval's end that a guess may use. Extrapolating the whole series would magnify its tail
/// a billionfold.
pub const TRENDS: usize = 3;

#[derive(Clone, Copy)]
pub enum Guess<'a> {
    /// Taylor's series from the last interval.
    Taylor,
    /// Its first two terms in Padé form, in which they level off as a decay does.
    Levelled,
    /// The interval that was just solved from the same start, and was too long.
    Rejected,
    /// A coarser pass's series for these times.
    Guided(&'a Piece),
}

impl Interval {
    /// Fills the increments and the values. `before` holds the lanes and the length of the interval solved last.
    #[inline(never)]
    pub(super) fn guess<const LANES: usize>(&mut self, guess: Guess, before: (usize, f64)) {
        let (lanes, h) = (self.lanes::<LANES>(), self.h);
        let fractions = &self.rule.fractions[..lanes];
        let reach = if self.trend_unit == 0.0 { 0.0 } else { h / self.trend_unit };
        match guess {
            Guess::Taylor => {
                for (row, trend) in self.increments.chunks_exact_mut(lanes).zip(&self.trends) {
                    for k in 0..lanes / 2 {
                        let time = pair(fractions, k) * reach;
                        set_pair(row, k, trend.iter().rev().fold(f64x2::ZERO, |sum, &term| (sum + term) * time));
                    }
                }
            }
            Guess::Levelled => {
                for (row, trend) in self.increments.chunks_exact_mut(lanes).zip(&self.trends) {
                    let (linear, square) = (reach * trend[0], reach * reach * trend[1]);
                    let (bend, square) = if linear * square < 0.0 { (-square / linear, 0.0) } else { (0.0, square) };
                    for k in 0..lanes / 2 {
                        let s = pair(fractions, k);
                        set_pair(row, k, s * (s * square + linear) / (s * bend + 1.0));
                    }
                }
            }
            Guess::Rejected => {
                let (modes, length) = before;
                self.tabulate::<LANES>(modes, -1.0, 2.0 * h / length);
                multiply_sized::<LANES>(&self.coefficients, modes, &self.basis, lanes, &mut self.increments);
            }
            Guess::Guided(piece) => {
                let from = chebyshev::to_unit(self.t, piece.start, piece.end);
                self.tabulate::<LANES>(piece.modes, from, 2.0 * h / (piece.end - piece.start));
                multiply_sized::<LANES>(&piece.coefficients, piece.modes, &self.basis, lanes, &mut self.increments);
            }
        }
        self.update_values::<LANES>();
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
            let (mut there, mut here) = ([f64x2::ONE, x], [1.0, from]);
            for row in self.basis.chunks_exact_mut(lanes) {
                set_pair(row, k, there[0] - here[0]);
                there = [(x + x) * there[0] - there[1], there[0]];
                here = [2.0 * from * here[0] - here[1], here[0]];
            }
        }
    }

    #[inline(always)]
    pub(super) fn update_values<const LANES: usize>(&mut self) {
        let lanes = self.lanes::<LANES>();
        let rows = self.values.chunks_exact_mut(lanes).zip(self.increments.chunks_exact(lanes));
        for ((values, increments), &start) in rows.zip(&self.start) {
            (0..lanes / 2).for_each(|k| set_pair(values, k, pair(increments, k) + start));
        }
    }
}
