//! A solved interval as a Chebyshev series, and how good that is.

use super::lanes::{even_and_odd_sums, worst};
use super::rows::Interval;
use super::rule::Rule;
use crate::inside::linalg::{MOST_PAIRS, larger, largest, multiply, pair, set_pair};
use wide::f64x2;

/// The weight of the last coefficient that is kept, beside the dropped one. Empirical.
const LAST_KEPT_WEIGHT: f64 = 0.2;
/// A row's size, for its rounding, counts its linear coefficient this many times.
const SLOPE_WEIGHT: f64 = 4.0;
/// A tail of this many rounding errors passes.
const EXCUSED_ROUNDINGS: f64 = 8.0;
/// This share of a tail counts, even if it may all be rounding.
const LEAST_SHARE_OF_TAIL: f64 = 0.1;
/// A floor is a bound that noise seldom comes near. A tail that is not noise is held to this share of it.
const SHARE_OF_FLOOR: f64 = 0.02;
/// Noise has a level spectrum. A series whose last two coefficients are below this share of the four before is smooth.
const FALLING: f64 = 0.05;

impl Interval {
    /// From the increments to the coefficients, and the dropped one.
    #[inline(never)]
    pub(super) fn analyse<const LANES: usize>(&mut self) {
        let rule = self.rule;
        let lanes = self.lanes::<LANES>();
        if LANES == 0 {
            multiply(&self.increments, lanes, &rule.analyse, lanes, &mut self.coefficients);
        } else {
            for (row, series) in self.increments.chunks_exact(LANES).zip(self.coefficients.chunks_exact_mut(LANES)) {
                analyse_folded::<LANES>(rule, row, series);
            }
        }
        for (dropped, series) in self.dropped.iter_mut().zip(self.coefficients.chunks_exact(lanes)) {
            let [even, odd] = even_and_odd_sums(series, lanes);
            *dropped = if rule.count.is_multiple_of(2) { odd - even } else { even - odd };
        }
    }

    /// The estimated error over the allowed one, in the worst row. The dropped coefficient alone can vanish by
    /// symmetry, and does so in stiff rows, so the last one kept counts too.
    pub fn error(&self, mass: &[f64], floors: &[f64]) -> f64 {
        let Rule { count, lanes, .. } = *self.rule;
        worst((0..self.start.len()).map(|row| {
            let series = &self.coefficients[row * lanes..][..count];
            let dropped = mass.get(row).unwrap_or(&1.0) * self.dropped[row].abs();
            let tail = dropped + LAST_KEPT_WEIGHT * series[count - 1].abs();
            // A tail made of rounding errors must pass, and yet not promise a far longer interval.
            let rounding = f64::EPSILON * (self.start[row].abs() + SLOPE_WEIGHT * series[1].abs());
            let is_on_floor = floors.get(row).is_some_and(|&floor| floor >= self.weights[row]);
            let weight = self.weights[row] * if is_on_floor && still_falls(series) { SHARE_OF_FLOOR } else { 1.0 };
            larger(tail - rounding, LEAST_SHARE_OF_TAIL * tail) / (weight + EXCUSED_ROUNDINGS * rounding)
        }))
    }

    /// About how far a row's series is from the solution of its smooth equations.
    pub fn own_error(&self, row: usize) -> f64 {
        let Rule { count, lanes, .. } = *self.rule;
        let tail = self.dropped[row].abs() + self.coefficients[row * lanes + count - 1].abs();
        let rounding = f64::EPSILON * (self.start[row].abs() + SLOPE_WEIGHT * self.change(row));
        tail + self.iteration_share * self.weights[row] + rounding
    }

    /// About how far a row moves.
    #[inline]
    pub fn change(&self, row: usize) -> f64 {
        let series = &self.coefficients[row * self.rule.lanes..];
        series[0].abs() + series[1].abs()
    }

    /// The left side of the paper's criterion (28), `(|a_K| + |a_K-1|) / (|a_0| + |a_1|)` with `a_0` at half weight,
    /// for the worst unknown. A field's sums run over its `entries` spatial modes. 0/0 counts as 0.
    pub fn criterion(&self, entries: usize, judged: usize) -> f64 {
        let Rule { count, lanes, .. } = *self.rule;
        let of_field = |(coefficients, starts): (&[f64], &[f64])| {
            let mut tail = 0.0;
            let mut head = 0.0;
            for (a, start) in coefficients.chunks_exact(lanes).zip(starts) {
                tail = tail + a[count - 1].abs() + a[count - 2].abs();
                head = head + 2.0 * (start + a[0]).abs() + a[1].abs();
            }
            if tail == 0.0 { 0.0 } else { tail / head }
        };
        let fields = self.coefficients.chunks(entries * lanes).zip(self.start.chunks(entries));
        fields.take(judged).map(of_field).fold(0.0, f64::max)
    }

    /// The rows' series, `modes` coefficients each: K + 1 as in the paper, or with the dropped one.
    pub fn series(&self, modes: usize) -> Vec<f64> {
        let Rule { count, lanes, .. } = *self.rule;
        let mut all = Vec::with_capacity(self.start.len() * modes);
        for (row, (start, dropped)) in self.start.iter().zip(&self.dropped).enumerate() {
            let series = &self.coefficients[row * lanes..][..count];
            // Adding zero makes this a loop, since a browser's block copy is slow for so few numbers.
            all.extend(series.iter().map(|&a| a + 0.0));
            all[row * modes] += start;
            if modes > count {
                all.push(*dropped);
            }
        }
        all
    }
}

#[cold]
fn still_falls(series: &[f64]) -> bool {
    let (before, last) = series[series.len().saturating_sub(6)..].split_at(series.len().min(6) - 2);
    largest(last) < FALLING * largest(before)
}

/// The sum of a mirror pair of nodes gives the even coefficients, and its difference the odd ones.
#[inline(always)]
fn analyse_folded<const LANES: usize>(rule: &Rule, row: &[f64], series: &mut [f64]) {
    let weights = rule.folded_analyse.as_chunks::<LANES>().0;
    let mirrors = row[..rule.count].iter().rev();
    let mut sums = [f64x2::ZERO; MOST_PAIRS];
    for ((&own, &mirror), weights) in row.iter().zip(mirrors).zip(weights) {
        let folded = f64x2::splat(own) + f64x2::splat(mirror) * f64x2::from([1.0, -1.0]);
        (0..LANES / 2).for_each(|k| sums[k] += folded * pair(weights, k));
    }
    (0..LANES / 2).for_each(|k| set_pair(series, k, sums[k]));
}
