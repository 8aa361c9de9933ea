//! Modes that grow from a seed too small for the tolerance to see.
//!
//! A long interval damps such a mode, and does so in every pass. So where the Jacobian has an eigenvalue `λ` with a
//! positive real part, `h |λ|` is kept small enough to follow it. A seed that rounding has taken away is put back, a
//! little differently in each pass, so that their comparison shows what it leads to.

use super::watcher::{Trial, Verdict, Watcher};
use crate::inside::gwrm::interval::{Interval, Iteration};
use crate::inside::gwrm::limits::{CLEAR_OF_FLOOR, UNDERFLOW};
use crate::inside::linalg::{LARGEST_ROUTH, growing_eigenvalues};

/// `h |λ|` is aimed at the first, and an interval is rejected above the second.
const AIMED_TURN: f64 = 3.0;
const MOST_TURN: f64 = 5.0;
/// Every other pass aims at this.
const OTHER_AIMED_TURN: f64 = 2.3;
/// Growth counts if its exponent is above 1 over the span, and above this over one interval.
const LEAST_EXPONENT: f64 = 0.02;
/// Eigenvalues are known to this share of the largest entry.
const EIGENVALUE_NOISE: f64 = 1e-12;
/// Picard's iteration diverges on a growing mode that is too fast, unless it stops within this many steps.
const FEW_ITERATIONS: usize = 3;
/// An unknown sleeps if it changes by less than this many times its weight.
const ASLEEP: f64 = 1e3;
/// Its seed is lost if it changes by less than this many rounding units.
const LOST: f64 = 1e3;
/// Checks may take this share of the work of the intervals.
const SHARE_OF_WORK: f64 = 0.04;
/// An iteration's work for each unknown, over the square of the nodes.
const WORK_PER_ROW: f64 = 4.0;
/// A check's work is its overhead, the cube of its size, and what the eigenvalues take.
const OVERHEAD: f64 = 2000.0;

/// Whatever they cost, there are this many checks over the span, up to each number of moving unknowns.
const CHECKS_PER_SPAN: [(usize, f64); 3] = [(LARGEST_ROUTH, 16.0), (60, 4.0), (200, 2.0)];

#[derive(Default)]
pub struct Growth {
    /// Of the span.
    length: f64,
    /// Whether each unknown has moved since the start, or since an event set it. One that has not is exact.
    has_moved: Vec<bool>,
    credit: f64,
    last_checked: Option<f64>,
    /// `|λ|` of the fastest growing mode, at the last check.
    speed: f64,
    /// The unknowns whose seeds are to be put back, and whether that was done since the growth began.
    seedless: Vec<usize>,
    is_seeded: bool,
}

impl Growth {
    pub fn new(length: f64, unknowns: usize) -> Self {
        Self { length: length.abs(), has_moved: vec![false; unknowns], ..Self::default() }
    }

    /// A seed below the iteration's accuracy gets one step of it, whatever the order. So two passes that check each other,
    /// which differ by four `nodes`, must differ in their lengths too.
    #[inline]
    pub fn limit(&self, h: f64, nodes: usize) -> f64 {
        let turn = if nodes.is_multiple_of(8) { OTHER_AIMED_TURN } else { AIMED_TURN };
        if h.abs() * self.speed > turn { (turn / self.speed).copysign(h) } else { h }
    }

    /// Tells that switches have changed, and events have taken the state from `before` to `after`.
    pub fn note_change(&mut self, before: &[f64], after: &[f64]) {
        self.has_moved.iter_mut().zip(before.iter().zip(after)).for_each(|(has_moved, (a, b))| *has_moved &= a == b);
        self.seedless.clear();
        self.speed = 0.0;
        if after.len() <= LARGEST_ROUTH {
            self.last_checked = None;
        }
    }

    /// Moves the seedless unknowns by a few rounding units. Passes differ in their `nodes`, and so in this.
    #[inline]
    pub fn seed(&mut self, state: &mut [f64], nodes: usize) {
        for row in self.seedless.drain(..) {
            let units = 0.5 * nodes as f64;
            state[row] += units * (CLEAR_OF_FLOOR.sqrt() * UNDERFLOW - f64::EPSILON * state[row]);
            self.is_seeded = true;
        }
    }

    fn has_lost_seed(&self, interval: &Interval, row: usize) -> bool {
        let noise = LOST * f64::EPSILON * interval.start[row].abs() + CLEAR_OF_FLOOR * UNDERFLOW;
        self.has_moved[row] && interval.change(row) <= noise
    }

    #[inline]
    fn is_exposed(&self, trial: &Trial) -> bool {
        let interval = trial.interval;
        let mut rows = 0..self.has_moved.len();
        if trial.is_guided {
            return rows.any(|row| self.has_lost_seed(interval, row));
        }
        let sleeps = |row: usize| self.has_moved[row] && interval.change(row) < ASLEEP * interval.weights[row];
        trial.iteration != Iteration::Picard || trial.iterations <= FEW_ITERATIONS && rows.any(sleeps)
    }

    /// The nodes at which the Jacobian is due to be checked.
    fn due_nodes(&self, trial: &Trial) -> Vec<usize> {
        let interval = trial.interval;
        let moving = self.has_moved.iter().filter(|&&has_moved| has_moved).count();
        let Some((_, checks)) = CHECKS_PER_SPAN.into_iter().find(|entry| moving <= entry.0) else { return Vec::new() };
        let spacing = self.length / checks;
        let is_kept = |&node: &usize| 2.0 * interval.rule.fractions[node] - 1.0 <= trial.until;
        let middle = (0..=interval.rule.count / 2).rev().find(is_kept);
        let is_affordable = self.credit >= OVERHEAD + (moving as f64).powi(3);
        let mut last = self.last_checked;
        let is_due = |&node: &usize| {
            let t = interval.times[node];
            let is_due = last.is_none_or(|last| (t - last).abs() >= spacing) || is_affordable && Some(node) == middle;
            last = if is_due { Some(t) } else { last };
            is_due
        };
        (0..interval.rule.count).take_while(is_kept).filter(is_due).collect()
    }

    /// `|λ|` of the fastest growing mode at a node, and the unknowns that other unknowns or they themselves drive.
    #[cold]
    fn check(&mut self, trial: &mut Trial, node: usize) -> (f64, Vec<usize>) {
        let interval = trial.interval;
        let state: Vec<f64> = interval.rows().map(|row| row[node]).collect();
        trial.jacobian.linearize(interval.times[node], &state);
        let mut entries = trial.jacobian.entries().unwrap_or_default();
        entries.retain(|&(row, column, slope)| self.has_moved[row] && self.has_moved[column] && slope != 0.0);
        let mut driven: Vec<usize> = entries.iter().map(|entry| entry.0).collect();
        driven.dedup();
        let size = driven.len();
        // In units of the least growth that counts, and along the direction of time.
        let least = (1.0 / self.length).max(LEAST_EXPONENT / interval.h.abs());
        let place = |unknown: usize| driven.binary_search(&unknown).ok();
        let scaled = |(row, column, slope): (usize, usize, f64)| {
            Some((place(row)?, place(column)?, slope * interval.h.signum() / least))
        };
        let entries: Vec<_> = entries.into_iter().filter_map(scaled).collect();
        let (values, work) = growing_eigenvalues(size, &entries);
        self.credit -= OVERHEAD + (size as f64).powi(3) + work as f64;
        trial.work += work as u64;
        let noise = EIGENVALUE_NOISE * entries.iter().map(|entry| entry.2.abs()).fold(1.0, f64::max);
        let growing = values.into_iter().filter(|value| value.re > noise);
        (growing.map(|value| least * libm::hypot(value.re + 1.0, value.im)).fold(0.0, f64::max), driven)
    }
}

impl Watcher for Growth {
    fn inspect(&mut self, trial: &mut Trial) -> Verdict {
        let interval = trial.interval;
        for (row, has_moved) in self.has_moved.iter_mut().enumerate() {
            *has_moved = *has_moved || interval.change(row) > 0.0;
        }
        let nodes = interval.rule.count;
        self.credit += SHARE_OF_WORK * WORK_PER_ROW * (trial.iterations * self.has_moved.len() * nodes * nodes) as f64;
        self.seedless.clear();
        if self.has_moved.is_empty() || interval.is_brief || !self.is_exposed(trial) {
            self.speed = 0.0;
            return Verdict::Keep;
        }
        for node in self.due_nodes(trial) {
            let (speed, driven) = self.check(trial, node);
            let turn = speed * interval.h.abs();
            if turn > MOST_TURN {
                // The growth may begin late in the interval, and the part before it need not be taken slowly.
                let is_late = self.speed == 0.0 && node > 0;
                self.last_checked = None;
                self.speed = if is_late { 0.0 } else { speed };
                let calm_share = if is_late { 0.5 * interval.rule.fractions[node] } else { 0.0 };
                return Verdict::Shorten(calm_share.max(AIMED_TURN / turn));
            }
            self.last_checked = Some(interval.times[node]);
            self.speed = speed;
            self.is_seeded &= speed > 0.0;
            if speed > 0.0 && !self.is_seeded {
                self.seedless = driven.into_iter().filter(|&row| self.has_lost_seed(interval, row)).collect();
            }
        }
        Verdict::Keep
    }
}
