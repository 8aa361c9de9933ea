//! LU factors of a banded matrix, with partial pivoting, for two complex matrices of one shape at once.

use super::ComplexPair;

#[derive(Clone, Debug, Default)]
pub struct BandedLu {
    size: usize,
    below: usize,
    /// Entries kept for each row, from `below` columns left of the diagonal. Pivoting widens the band to the right.
    width: usize,
    entries: Vec<ComplexPair>,
    pivots: Vec<usize>,
}

impl BandedLu {
    /// Starts a zero matrix with `reach` diagonals on either side of the main one.
    pub fn reset(&mut self, size: usize, reach: usize) {
        (self.size, self.below, self.width) = (size, reach, 3 * reach + 1);
        self.entries.clear();
        self.entries.resize(size * self.width, ComplexPair::default());
        self.pivots.resize(size, 0);
    }

    fn index(&self, row: usize, column: usize) -> usize {
        row * self.width + self.below + column - row
    }

    pub fn add(&mut self, row: usize, column: usize, value: ComplexPair) {
        let index = self.index(row, column);
        self.entries[index] = self.entries[index] + value;
    }

    pub fn factor(&mut self) {
        for k in 0..self.size {
            let (rows, count) = (k + 1..self.size.min(k + self.below + 1), (self.size - k).min(2 * self.below + 1));
            let merit = |row: usize| self.entries[self.index(row, k)].merit();
            let pivot = rows.clone().fold(k, |best, row| if merit(row) > merit(best) { row } else { best });
            let (top, other) = (self.index(k, k), self.index(pivot, k));
            (0..count).for_each(|j| self.entries.swap(top + j, other + j));
            (self.pivots[k], self.entries[top]) = (pivot, self.entries[top].inverse());
            for row in rows {
                let start = self.index(row, k);
                let factor = self.entries[start] * self.entries[top];
                self.entries[start] = factor;
                (1..count)
                    .for_each(|j| self.entries[start + j] = self.entries[start + j] - factor * self.entries[top + j]);
            }
        }
    }

    pub fn solve(&self, values: &mut [ComplexPair]) {
        for k in 0..self.size {
            values.swap(k, self.pivots[k]);
            for row in k + 1..self.size.min(k + self.below + 1) {
                values[row] = values[row] - self.entries[self.index(row, k)] * values[k];
            }
        }
        for k in (0..self.size).rev() {
            let row = &self.entries[self.index(k, k)..][..(self.size - k).min(2 * self.below + 1)];
            values[k] = (values[k] - ComplexPair::dot(&row[1..], &values[k + 1..])) * row[0];
        }
    }
}
