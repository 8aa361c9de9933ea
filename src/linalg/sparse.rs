//! LU factors of `I - s J` for a sparse `J` and several complex shifts `s` at once.
//!
//! The pivots are the diagonal, in minimum-degree order. Not pivoting on values lets all shifts share one pattern and
//! one SIMD instruction, and makes the factors indifferent to the unknowns' units. They only drive a Newton
//! correction, so a poor pivot costs iterations and never accuracy.

use super::ComplexPair;
use std::collections::BTreeSet;

/// Most multiplications in one factorization: a full matrix of about 450 unknowns.
const MOST_WORK: usize = 30_000_000;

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
    /// By entry, then by pair of shifts.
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
            given[unknown].sort_unstable();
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
        let pairs = shifts.len();
        self.pairs = pairs;
        self.factors.resize(self.columns.len() * pairs, ComplexPair::default());
        self.scratch.resize(self.rows.len() * pairs, ComplexPair::default());
        let at = |index: usize| index * pairs..(index + 1) * pairs;
        for row in &self.rows {
            for entry in row.start..row.end {
                let value = self.sources[entry].map_or(0.0, |source| -jacobian[source]);
                let base = if entry == row.diagonal { ComplexPair::ONE } else { ComplexPair::default() };
                let targets = self.scratch[at(self.columns[entry])].iter_mut();
                targets.zip(shifts).for_each(|(target, shift)| *target = base + shift.scaled(value));
            }
            for entry in row.start..row.diagonal {
                let above = &self.rows[self.row_of[self.columns[entry]]];
                for pair in 0..pairs {
                    let factor =
                        self.scratch[above.unknown * pairs + pair] * self.factors[above.diagonal * pairs + pair];
                    self.factors[entry * pairs + pair] = factor;
                    for upper in above.diagonal + 1..above.end {
                        let target = &mut self.scratch[self.columns[upper] * pairs + pair];
                        *target = *target - factor * self.factors[upper * pairs + pair];
                    }
                }
            }
            for entry in row.diagonal..row.end {
                self.factors[at(entry)].copy_from_slice(&self.scratch[at(self.columns[entry])]);
            }
            self.factors[at(row.diagonal)].iter_mut().for_each(|pivot| *pivot = pivot.inverse());
        }
    }

    /// Solves in place. `values` holds, by unknown and then by pair of shifts, what [`ComplexPair::load`] reads.
    pub fn solve(&self, values: &mut [f64]) {
        let (values, pairs) = (values.as_chunks_mut::<4>().0, self.pairs);
        let remainder = |values: &[[f64; 4]], unknown: usize, entries: std::ops::Range<usize>, pair: usize| {
            entries.fold(ComplexPair::load(values[unknown * pairs + pair]), |rest, entry| {
                rest - self.factors[entry * pairs + pair]
                    * ComplexPair::load(values[self.columns[entry] * pairs + pair])
            })
        };
        for row in self.rows.iter().filter(|row| row.start < row.diagonal) {
            for pair in 0..pairs {
                values[row.unknown * pairs + pair] =
                    remainder(values, row.unknown, row.start..row.diagonal, pair).store();
            }
        }
        for row in self.rows.iter().rev() {
            for pair in 0..pairs {
                let rest = remainder(values, row.unknown, row.diagonal + 1..row.end, pair);
                values[row.unknown * pairs + pair] = (rest * self.factors[row.diagonal * pairs + pair]).store();
            }
        }
    }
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
