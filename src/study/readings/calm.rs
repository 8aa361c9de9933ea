//! The part of a solution before it runs away, to infinity or to values that dwarf all that came before.

use crate::inside::study::number::even_steps;
use crate::inside::study::{Solved, Status};

/// Steps along each leg at which the size is looked at.
const STEPS: usize = 400;
/// A leg's growth is its largest size over the largest in its first quarter. It runs away if that passes one of these,
/// for a leg that reached its end and for one that stopped. Growth by a thousand is an ordinary thing to plot.
const RUNAWAY: f64 = 1e5;
const BLOW_UP: f64 = 100.0;
/// A leg is still growing if its last tenth adds this factor.
const STILL_GROWING: f64 = 1.5;
/// The growth that is kept: about three e-foldings, or `1/(1 - t)` as far as 13.
const KEPT: f64 = 12.0;

impl Solved {
    /// The times until the quantities in `columns` run away, on both sides of the start.
    pub fn calm_span(&self, columns: &[usize]) -> Option<[f64; 2]> {
        let has_stopped = self.outcome().is_some_and(|outcome| outcome.status == Status::Stopped);
        self.span_of_growth(columns, if has_stopped { BLOW_UP } else { RUNAWAY })
    }

    /// As [`Self::calm_span`], where a growth of `runaway` is too much.
    pub fn span_of_growth(&self, columns: &[usize], runaway: f64) -> Option<[f64; 2]> {
        Some(self.reached()?.map(|end| {
            let times = even_steps([self.start(), end], STEPS);
            let values = self.columns_at(&times);
            let largest_so_far = |largest: &mut f64, step: usize| {
                *largest = columns.iter().map(|&column| values[column][step].abs()).fold(*largest, f64::max);
                Some(*largest)
            };
            let sizes: Vec<f64> = (0..=STEPS).scan(0.0, largest_so_far).collect();
            times[last_calm_step(&sizes, runaway)]
        }))
    }
}

fn last_calm_step(sizes: &[f64], runaway: f64) -> usize {
    const FIRST: usize = 4;
    let growth = |step: usize| sizes[step] / sizes[step / 4];
    if !(growth(STEPS) > runaway && sizes[STEPS / 4] > 0.0 && sizes[STEPS] > STILL_GROWING * sizes[STEPS * 9 / 10]) {
        return STEPS;
    }
    // From a start at zero, a power of t grows by a steady factor, which is no running away.
    let steady = (FIRST..STEPS).map(growth).fold(f64::INFINITY, f64::min);
    (FIRST..STEPS).rfind(|&step| growth(step) <= KEPT.max(2.0 * steady)).unwrap_or(STEPS)
}
