//! The Jacobian for Newton's method. A lag that is short beside the interval moves with its source, and so its column
//! is added to that one's. A longer one reads what is already settled, and its column is dropped.

use crate::inside::linalg::ShiftedLu;

/// A lag is short up to this share of the interval.
const SHORT: f64 = 0.25;

#[derive(Default)]
pub struct Folded {
    /// The places of the entries that it was made for, and where each of those goes.
    given: Vec<(usize, usize)>,
    targets: Vec<usize>,
    pattern: Vec<(usize, usize)>,
    pub values: Vec<f64>,
    pub lu: Option<ShiftedLu>,
}

impl Folded {
    /// `lags` holds the source and the length of each. Their columns follow those of the `states`. False if the
    /// factors would be too large.
    pub fn freeze(&mut self, entries: &[(usize, usize, f64)], states: usize, lags: &[(usize, f64)], h: f64) -> bool {
        let lag = |column: usize| column.checked_sub(states).map(|number| lags[number]);
        let places = entries.iter().map(|&(row, column, _)| (row, column));
        if self.lu.is_none() || !places.clone().eq(self.given.iter().copied()) {
            self.given = places.collect();
            let folded = self.given.iter().map(|&(row, column)| (row, lag(column).map_or(column, |lag| lag.0)));
            self.pattern = folded.clone().collect();
            self.pattern.sort();
            self.pattern.dedup();
            self.targets = folded.map(|place| self.pattern.partition_point(|&other| other < place)).collect();
            self.lu = ShiftedLu::new(states + lags.len(), &self.pattern);
        }
        self.values.clear();
        self.values.resize(self.pattern.len(), 0.0);
        for (&(_, column, slope), &target) in entries.iter().zip(&self.targets) {
            if lag(column).is_none_or(|(_, length)| length <= SHORT * h) {
                self.values[target] += slope;
            }
        }
        self.lu.is_some()
    }

    pub fn entries(&self) -> Vec<(usize, usize, f64)> {
        self.pattern.iter().zip(&self.values).map(|(&(row, column), &value)| (row, column, value)).collect()
    }
}
