//! LU factors of `I - s J` for a sparse `J` and several complex shifts `s` at once.
//!
//! The pivots are the diagonal, in minimum-degree order. Not pivoting on values lets all shifts share one pattern and
//! one SIMD instruction, and makes the factors indifferent to the unknowns' units. They only drive a Newton
//! correction, so a poor pivot costs iterations and never accuracy.

use super::ComplexPair;
use std::{array::from_fn, collections::BTreeSet, ops::Range};

/// Most multiplications in one factorization: a full matrix of about 450 unknowns.
const MOST_WORK: usize = 30_000_000;

/// Calls a method for each group of pairs of shifts, with the group's size as its constant. Four fill the registers.
macro_rules! in_groups {
    ($pairs:expr, $first:ident => $object:ident.$method:ident($($argument:expr),*)) => {
        for $first in (0..$pairs).step_by(4) {
            match $pairs - $first {
                1 => $object.$method::<1>($($argument),*),
                2 => $object.$method::<2>($($argument),*),
                3 => $object.$method::<3>($($argument),*),
                _ => $object.$method::<4>($($argument),*),
            }
        }
    };
}

#[derive(Clone, Debug)]
struct Row {
    unknown: usize,
    /// Its entries are `start..end`: those of L, the inverted pivot at `diagonal`, then those of U.
    start: usize,
    diagonal: usize,
    end: usize,
}

#[derive(Clone, Debug)]
pub struct ShiftedLu {
    /// In the order of elimination.
    rows: Vec<Row>,
    /// For each entry, the unknown of its column.
    columns: Vec<usize>,
    /// For each entry, the one that it is in `J`.
    sources: Vec<Option<usize>>,
    row_of: Vec<usize>,
    /// By group of pairs of shifts, then by entry, then by pair.
    factors: Vec<ComplexPair>,
    scratch: Vec<ComplexPair>,
    pairs: usize,
    work: usize,
}

impl ShiftedLu {
    /// Plans for the given `(row, column)` entries. `None` if the factors would fill in too much.
    pub fn new(size: usize, pattern: &[(usize, usize)]) -> Option<Self> {
        let order = minimum_degree(size, pattern)?;
        let mut row_of = vec![0; size];
        order.iter().enumerate().for_each(|(position, &unknown)| row_of[unknown] = position);
        let mut given = vec![Vec::new(); size];
        pattern.iter().enumerate().for_each(|(source, &(row, column))| given[row].push((row_of[column], source)));
        let (mut rows, mut columns, mut sources, mut work) = (Vec::<Row>::new(), Vec::<usize>::new(), Vec::new(), size);
        for (position, &unknown) in order.iter().enumerate() {
            given[unknown].sort();
            let mut filled: BTreeSet<usize> = given[unknown].iter().map(|entry| entry.0).chain([position]).collect();
            let mut next = 0;
            while let Some(&above) = filled.range(next..position).next() {
                filled.extend(columns[rows[above].diagonal..rows[above].end].iter().map(|&column| row_of[column]));
                (next, work) = (above + 1, work + rows[above].end - rows[above].diagonal);
            }
            let start = columns.len();
            rows.push(Row {
                unknown,
                start,
                diagonal: start + filled.range(..position).count(),
                end: start + filled.len(),
            });
            columns.extend(filled.iter().map(|&position| order[position]));
            let source = |position| given[unknown].binary_search_by_key(position, |entry| entry.0).ok();
            sources.extend(filled.iter().map(|position| source(position).map(|k| given[unknown][k].1)));
        }
        Some(Self { rows, columns, sources, row_of, factors: Vec::new(), scratch: Vec::new(), pairs: 0, work })
    }

    /// Multiplications, for each shift, in a factorization and in a solve.
    pub fn work(&self) -> [usize; 2] {
        [self.work, self.columns.len()]
    }

    /// `jacobian` holds the pattern's entries. A singular matrix gives solutions that are not finite.
    pub fn factor(&mut self, jacobian: &[f64], shifts: &[ComplexPair]) {
        self.pairs = shifts.len();
        self.factors.resize(self.columns.len() * self.pairs, ComplexPair::default());
        self.scratch.resize(self.rows.len() * self.pairs, ComplexPair::default());
        in_groups!(self.pairs, first => self.factor_group(first, jacobian, shifts));
    }

    fn factor_group<const GROUP: usize>(&mut self, first: usize, jacobian: &[f64], shifts: &[ComplexPair]) {
        let shifts = *group::<_, GROUP>(shifts, first);
        let factors = self.factors[first * self.columns.len()..].as_chunks_mut::<GROUP>().0;
        let scratch = self.scratch.as_chunks_mut::<GROUP>().0;
        for row in &self.rows {
            for entry in row.start..row.end {
                let value = self.sources[entry].map_or(0.0, |source| -jacobian[source]);
                scratch[self.columns[entry]] = from_fn(|k| shifts[k].scaled(value));
            }
            scratch[row.unknown].iter_mut().for_each(|diagonal| diagonal.re += ComplexPair::ONE.re);
            for entry in row.start..row.diagonal {
                let above = &self.rows[self.row_of[self.columns[entry]]];
                let (numerator, pivot) = (&scratch[above.unknown], &factors[above.diagonal]);
                let factor: [_; GROUP] = from_fn(|k| numerator[k] * pivot[k]);
                factors[entry] = factor;
                for upper in above.diagonal + 1..above.end {
                    let (target, upper) = (&mut scratch[self.columns[upper]], &factors[upper]);
                    (0..GROUP).for_each(|k| target[k] = target[k] - factor[k] * upper[k]);
                }
            }
            let pivot = &scratch[row.unknown];
            factors[row.diagonal] = from_fn(|k| pivot[k].inverse());
            for entry in row.diagonal + 1..row.end {
                let (target, source) = (&mut factors[entry], &scratch[self.columns[entry]]);
                (0..GROUP).for_each(|k| target[k] = source[k]);
            }
        }
    }

    /// Solves in place. `values` holds, by unknown and then by pair of shifts, what [`ComplexPair::load`] reads.
    pub fn solve(&self, values: &mut [f64]) {
        let values = values.as_chunks_mut::<4>().0;
        in_groups!(self.pairs, first => self.solve_group(first, values));
    }

    fn solve_group<const GROUP: usize>(&self, first: usize, values: &mut [[f64; 4]]) {
        let factors = &self.factors[first * self.columns.len()..].as_chunks::<GROUP>().0[..self.columns.len()];
        for row in self.rows.iter().filter(|row| row.start < row.diagonal) {
            let rest = self.remainder(factors, &values[first..], row.unknown, row.start..row.diagonal);
            let target = &mut values[row.unknown * self.pairs + first..][..GROUP];
            (0..GROUP).for_each(|k| target[k] = rest[k].store());
        }
        for row in self.rows.iter().rev() {
            let rest = self.remainder(factors, &values[first..], row.unknown, row.diagonal + 1..row.end);
            let (target, pivot) = (&mut values[row.unknown * self.pairs + first..][..GROUP], &factors[row.diagonal]);
            (0..GROUP).for_each(|k| target[k] = (rest[k] * pivot[k]).store());
        }
    }

    /// An unknown's value, less these entries of its row times their unknowns' values.
    #[inline(always)]
    fn remainder<const GROUP: usize>(
        &self,
        factors: &[[ComplexPair; GROUP]],
        values: &[[f64; 4]],
        unknown: usize,
        entries: Range<usize>,
    ) -> [ComplexPair; GROUP] {
        let own = group::<_, GROUP>(values, unknown * self.pairs);
        let mut rest: [_; GROUP] = from_fn(|k| ComplexPair::load(own[k]));
        for (factor, column) in factors[entries.clone()].iter().zip(&self.columns[entries]) {
            let other = group::<_, GROUP>(values, column * self.pairs);
            (0..GROUP).for_each(|k| rest[k] = rest[k] - factor[k] * ComplexPair::load(other[k]));
        }
        rest
    }
}

#[inline(always)]
fn group<T, const GROUP: usize>(items: &[T], first: usize) -> &[T; GROUP] {
    items[first..].first_chunk().expect("there are values for every pair of shifts")
}

/// Eliminates, each time, the unknown with the fewest neighbours left.
fn minimum_degree(size: usize, pattern: &[(usize, usize)]) -> Option<Vec<usize>> {
    let mut neighbours = vec![BTreeSet::new(); size];
    for &(row, column) in pattern.iter().filter(|entry| entry.0 != entry.1) {
        neighbours[row].insert(column);
        neighbours[column].insert(row);
    }
    let mut queue: BTreeSet<(usize, usize)> = (0..size).map(|unknown| (neighbours[unknown].len(), unknown)).collect();
    let (mut order, mut work) = (Vec::new(), 0usize);
    while let Some((degree, unknown)) = queue.pop_first() {
        order.push(unknown);
        work += degree * degree;
        if degree.saturating_pow(3) / 3 > MOST_WORK.saturating_sub(work) {
            return None;
        } else if degree == queue.len() {
            // What is left is full, so its order does not matter.
            order.extend(queue.iter().map(|entry| entry.1));
            break;
        }
        let clique = std::mem::take(&mut neighbours[unknown]);
        for &member in &clique {
            queue.remove(&(neighbours[member].len(), member));
            neighbours[member].extend(clique.iter().filter(|&&other| other != member));
            neighbours[member].remove(&unknown);
            queue.insert((neighbours[member].len(), member));
        }
    }
    Some(order)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_for_any_number_of_shifts() {
        // A ring with chords, which fills in.
        let size = 9;
        let pattern: Vec<_> = (0..size).flat_map(|i| [0, 1, 4].map(|step| (i, (i + step) % size))).collect();
        let jacobian: Vec<f64> = (0..pattern.len()).map(|k| if k % 3 == 0 { -5.0 } else { 0.1 * k as f64 }).collect();
        let mut lu = ShiftedLu::new(size, &pattern).unwrap();
        for pairs in 1..=9 {
            let shifts: Vec<_> = (0..pairs).map(|k| ComplexPair::load([0.3, 1.0 + k as f64, 0.0, 0.7])).collect();
            let wanted: Vec<[f64; 4]> = (0..size * pairs).map(|k| [1.0, k as f64, -2.0, 0.5]).collect();
            let mut values = wanted.clone();
            for (&(row, column), &entry) in pattern.iter().zip(&jacobian) {
                for (k, shift) in shifts.iter().enumerate() {
                    let term = shift.scaled(entry) * ComplexPair::load(wanted[column * pairs + k]);
                    values[row * pairs + k] = (ComplexPair::load(values[row * pairs + k]) - term).store();
                }
            }
            lu.factor(&jacobian, &shifts);
            lu.solve(values.as_flattened_mut());
            assert!(values.as_flattened().iter().zip(wanted.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-11));
        }
    }
}
