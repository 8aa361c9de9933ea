//! One stage of Picard's step: some rates, and the rows that they renew.

use crate::inside::gwrm::interval::rows::Interval;
use crate::inside::linalg::{MOST_PAIRS, multiply, pair, set_pair};
use crate::inside::program::Program;
use wide::f64x2;

/// A step is an integral, and so smooth that one pair of nodes in this many tells its size.
const PAIRS_PER_MEASURE: usize = 3;

pub struct Stage {
    /// `None` where each rate is one of the values, as in `x' = v`.
    pub program: Option<Program>,
    /// The program reads the rows of values before this one, and writes from here on.
    pub first_output: usize,
    /// Each row that it renews, and the row of values that is its rate.
    pub rows: Vec<[usize; 2]>,
}

impl Stage {
    /// `LANES` is 0 unless every lane is a node.
    #[inline(always)]
    pub fn run<const LANES: usize>(&mut self, interval: &mut Interval, is_interpreted: bool) {
        let lanes = interval.lanes::<LANES>();
        if let Some(program) = &mut self.program {
            let (inputs, outputs) = interval.values.split_at_mut(self.first_output * lanes);
            if is_interpreted { program.interpret(inputs, outputs, lanes) } else { program.run(inputs, outputs, lanes) }
        }
        for &[row, source] in &self.rows {
            renew::<LANES>(interval, row, source);
        }
    }
}

/// Sets a row to the integral of the row `source`.
#[inline(always)]
fn renew<const LANES: usize>(interval: &mut Interval, row: usize, source: usize) {
    let lanes = interval.lanes::<LANES>();
    let rates = &interval.values[source * lanes..][..lanes];
    let sums = if LANES == 0 {
        multiply(rates, lanes, &interval.rule.integrate, lanes, &mut interval.steps);
        Default::default()
    } else {
        integrate::<LANES>(rates, &interval.rule.folded_integrate)
    };
    let increments = &mut interval.increments[row * lanes..][..lanes];
    let values = &mut interval.values[row * lanes..][..lanes];
    let h = f64x2::splat(interval.h);
    let start = f64x2::splat(interval.start[row]);
    let integral = |k: usize| if LANES == 0 { pair(&interval.steps, k) } else { sums[k] };
    let mut step = f64x2::ZERO;
    for k in 0..lanes / 2 {
        let new = h * integral(k);
        if tells_step(k, lanes) {
            step += (new - pair(increments, k)).abs();
        }
        set_pair(increments, k, new);
        set_pair(values, k, start + new);
    }
    interval.step_sizes[row] = 0.5 * step.reduce_add();
}

/// Whether the pair of nodes `k` counts in the size of a step. The last one does.
#[inline(always)]
pub fn tells_step(k: usize, lanes: usize) -> bool {
    (lanes / 2 - k) % PAIRS_PER_MEASURE == 1
}

/// `S f` by pairs, for a multiple of four nodes. Where a node gets `a + b` from the sums and the differences of the
/// mirror pairs, its own mirror image gets the whole integral less `a - b`.
#[inline(always)]
fn integrate<const LANES: usize>(rates: &[f64], folded: &[f64]) -> [f64x2; MOST_PAIRS] {
    let quarter = LANES / 4;
    let mut sums = [f64x2::splat(-0.0); MOST_PAIRS + 1];
    for (j, weights) in (0..LANES).zip(folded.chunks_exact(LANES + 2)) {
        let own = f64x2::splat(rates[j]);
        let mirror = f64x2::splat(rates[LANES - 1 - j]);
        for (k, sum) in sums[..=2 * quarter].iter_mut().enumerate() {
            *sum += if k / quarter == 1 { own - mirror } else { own + mirror } * pair(weights, k);
        }
    }
    let whole = sums[2 * quarter];
    let mut integrals = [f64x2::ZERO; MOST_PAIRS];
    for k in 0..quarter {
        let [last, first] = (whole - (sums[k] - sums[quarter + k])).to_array();
        integrals[k] = sums[k] + sums[quarter + k];
        integrals[2 * quarter - 1 - k] = f64x2::from([first, last]);
    }
    integrals
}
