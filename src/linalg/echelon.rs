//! Gaussian elimination on sparse rows, of which there may be fewer than unknowns, and some may follow from others.

use std::collections::{BTreeMap, BTreeSet};

/// An entry has cancelled if it is below this share of the terms that it is summed from.
const CANCELLED: f64 = 1e-13;

/// As `(column, value)`.
pub type SparseRow = Vec<(usize, f64)>;

struct Step {
    /// The multiples of earlier steps that were taken from the row.
    factors: Vec<(usize, f64)>,
    /// `None` for a row that follows from the earlier ones.
    pivot: Option<(usize, f64)>,
    others: SparseRow,
}

pub struct Echelon {
    steps: Vec<Step>,
    /// For each column, the step that solves for it.
    solvers: Vec<Option<usize>>,
}

impl Echelon {
    /// Each row solves for the column whose entry times its `ease` is the largest. One whose ease is zero stays fixed.
    pub fn new(rows: Vec<SparseRow>, ease: &[f64]) -> Self {
        let mut echelon = Self { steps: Vec::new(), solvers: vec![None; ease.len()] };
        for mut row in rows {
            row.retain(|&(column, value)| ease[column] > 0.0 && value.is_finite());
            let (factors, mut others) = echelon.reduce(row);
            let merit = |k: usize| others[k].1.abs() * ease[others[k].0];
            let best = (0..others.len()).max_by(|&a, &b| merit(a).total_cmp(&merit(b)));
            let pivot = best.map(|k| others.remove(k));
            if let Some((column, _)) = pivot {
                echelon.solvers[column] = Some(echelon.steps.len());
            }
            echelon.steps.push(Step { factors, pivot, others });
        }
        echelon
    }

    /// The multiples of the earlier steps that clear their columns in a row, and what is left of it.
    fn reduce(&self, row: SparseRow) -> (Vec<(usize, f64)>, SparseRow) {
        let mut pending: BTreeSet<usize> = row.iter().filter_map(|entry| self.solvers[entry.0]).collect();
        // Each entry with the size of its terms.
        let mut entries: BTreeMap<usize, [f64; 2]> = BTreeMap::new();
        entries.extend(row.into_iter().map(|(column, value)| (column, [value, value.abs()])));
        let mut factors = Vec::new();
        while let Some(earlier) = pending.pop_first() {
            let step = &self.steps[earlier];
            let Some((column, pivot)) = step.pivot else { continue };
            let factor = entries.remove(&column).map_or(0.0, |[value, _]| value / pivot);
            factors.push((earlier, factor));
            for &(column, value) in &step.others {
                let [sum, size] = entries.entry(column).or_default();
                *sum -= factor * value;
                *size += (factor * value).abs();
                pending.extend(self.solvers[column]);
            }
        }
        let left = entries.into_iter().filter(|(_, [value, size])| value.abs() > CANCELLED * size);
        (factors, left.map(|(column, [value, _])| (column, value)).collect())
    }

    /// A solution in which the columns that no row solves for are zero. Rows that follow from others are not heeded.
    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut reduced: Vec<f64> = Vec::with_capacity(right.len());
        for (step, value) in self.steps.iter().zip(right) {
            reduced.push(step.factors.iter().fold(*value, |rest, &(earlier, factor)| rest - factor * reduced[earlier]));
        }
        let mut solution = vec![0.0; self.solvers.len()];
        for (step, value) in self.steps.iter().zip(reduced).rev() {
            let Some((column, pivot)) = step.pivot else { continue };
            let rest = step.others.iter().fold(value, |rest, &(other, entry)| rest - entry * solution[other]);
            solution[column] = rest / pivot;
        }
        solution
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeated_row_is_passed_over_and_a_fixed_column_stays() {
        let first = vec![(0, 0.1), (1, 0.3), (2, 5.0)];
        let tripled = first.iter().map(|&(column, value)| (column, 3.0 * value)).collect();
        let echelon = Echelon::new(vec![first, tripled, vec![(0, 1.0), (1, -1.0)]], &[1.0, 1.0, 0.0]);
        let solution = echelon.solve(&[0.5, 1.5, 1.0]);
        assert!(solution.iter().zip([2.0, 1.0, 0.0]).all(|(got, wanted)| (got - wanted).abs() < 1e-14));
    }
}
