//! A wide matrix, with more unknowns than equations, reduced to a particular solution and a null space.
//!
//! Pivoting on columns picks the free unknowns. No fixed choice would do: which ones are safe depends on the shift.

use super::ComplexPair;

#[derive(Clone, Debug, Default)]
pub struct Condensed {
    rows: usize,
    columns: usize,
    /// L and U with the columns in the order of `unknowns`, and the pivots inverted.
    entries: Vec<ComplexPair>,
    unknowns: Vec<usize>,
    /// One vector for each free unknown.
    pub null_space: Vec<ComplexPair>,
}

impl Condensed {
    /// `units` holds each unknown's typical size. `scratch` is working space.
    pub fn factor(
        &mut self,
        entries: impl Iterator<Item = ComplexPair>,
        units: &[f64],
        scratch: &mut Vec<ComplexPair>,
    ) {
        let columns = units.len();
        self.entries.clear();
        self.entries.extend(entries);
        (self.rows, self.columns) = (self.entries.len() / columns, columns);
        self.unknowns.clear();
        self.unknowns.extend(0..columns);
        for k in 0..self.rows {
            let merits =
                (k..columns).map(|j| (j, self.entries[k * columns + j].scaled(units[self.unknowns[j]]).merit()));
            let pivot = merits.fold((k, 0.0), |best, next| if next.1 > best.1 { next } else { best }).0;
            self.entries.chunks_exact_mut(columns).for_each(|row| row.swap(k, pivot));
            self.unknowns.swap(k, pivot);
            let (top, rest) = self.entries[k * columns..].split_at_mut(columns);
            top[k] = top[k].inverse();
            for row in rest.chunks_exact_mut(columns) {
                let factor = row[k] * top[k];
                row[k] = factor;
                row[k + 1..].iter_mut().zip(&top[k + 1..]).for_each(|(entry, &above)| *entry = *entry - factor * above);
            }
        }
        let mut null_space = std::mem::take(&mut self.null_space);
        null_space.resize((columns - self.rows) * columns, ComplexPair::default());
        for (free, vector) in (self.rows..columns).zip(null_space.chunks_exact_mut(columns)) {
            scratch.clear();
            scratch.resize(columns, ComplexPair::default());
            scratch[free] = ComplexPair::ONE;
            self.substitute_back(scratch, vector);
        }
        self.null_space = null_space;
    }

    /// The solution whose free unknowns are zero. `right` holds the right side, and is used up.
    pub fn solve(&self, right: &mut Vec<ComplexPair>, solution: &mut [ComplexPair]) {
        for (k, row) in self.entries.chunks_exact(self.columns).enumerate() {
            right[k] = right[k] - ComplexPair::dot(&row[..k], right);
        }
        right.resize(self.columns, ComplexPair::default());
        self.substitute_back(right, solution);
    }

    fn substitute_back(&self, values: &mut [ComplexPair], solution: &mut [ComplexPair]) {
        for (k, row) in self.entries.chunks_exact(self.columns).enumerate().rev() {
            values[k] = (values[k] - ComplexPair::dot(&row[k + 1..], &values[k + 1..])) * row[k];
        }
        self.unknowns.iter().zip(values).for_each(|(&unknown, value)| solution[unknown] = *value);
    }
}
