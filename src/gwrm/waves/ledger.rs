//! The fields' sizes, and the errors that are measured against them.

use crate::inside::gwrm::verify::Comparison;

/// A field that decays keeps about this accuracy relative to its own size, down to the second share of its peak.
const OWN_TOLERANCE: f64 = 1e-4;
const FADED: f64 = 1e-9;
/// It has decayed once it is this many times smaller than its peak.
const DECAYED: f64 = 3.0;
/// A field that swings through zero has not decayed. So its size falls by no more than this in an interval.
const MOST_FALL: f64 = 0.1;

pub struct Ledger {
    /// Each field's largest size so far, and that while it was checked.
    pub peaks: Vec<f64>,
    checked_peaks: Vec<f64>,
    present: Vec<f64>,
    /// A field's errors are measured against no more than this many times its present size.
    reach: f64,
    /// For each interval that was checked, its start and what each field may be off by.
    misses: Vec<(f64, Vec<f64>)>,
    /// From when nothing was.
    unchecked_from: Option<f64>,
}

impl Ledger {
    pub fn new(sizes: Vec<f64>, tol: f64) -> Self {
        Self {
            peaks: sizes.clone(),
            checked_peaks: sizes.clone(),
            present: sizes,
            reach: DECAYED.max(OWN_TOLERANCE / tol),
            misses: Vec::new(),
            unchecked_from: None,
        }
    }

    /// What the errors of a field are measured against, in an interval at whose end it has `size`.
    pub fn scale(&self, field: usize, size: f64) -> f64 {
        let peak = self.peaks[field].max(size);
        peak.min(self.reach * self.present[field].max(size).max(FADED * peak))
    }

    /// `misses` are `None` if the interval from `t` was not checked.
    pub fn note(&mut self, t: f64, sizes: &[f64], misses: Option<Vec<f64>>) {
        for (field, &size) in sizes.iter().enumerate() {
            self.peaks[field] = self.peaks[field].max(size);
            self.present[field] = size.max(MOST_FALL * self.present[field]);
        }
        match misses {
            Some(misses) => {
                self.checked_peaks.clone_from(&self.peaks);
                self.misses.push((t, misses));
            }
            None => self.unchecked_from = self.unchecked_from.or(Some(t)),
        }
    }

    fn error(&self, misses: &[f64]) -> f64 {
        let sized = misses.iter().zip(&self.checked_peaks).filter(|&(_, &peak)| peak > 0.0);
        sized.map(|(miss, peak)| miss / peak).fold(0.0, f64::max)
    }

    pub fn last_error(&self) -> f64 {
        self.misses.last().map_or(0.0, |(_, misses)| self.error(misses))
    }

    pub fn comparison(&self) -> Comparison {
        let checked = self.misses.iter().map(|(t, misses)| (*t, self.error(misses)));
        Comparison { errors: checked.chain(self.unchecked_from.map(|t| (t, 1.0))).collect(), own_excess: 0.0 }
    }
}
