//! What every method returns: a piecewise Chebyshev series that can be evaluated anywhere.

use crate::inside::chebyshev;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    /// In the order of solving, which is backwards in time for a backward span.
    pub pieces: Vec<Piece>,
}

/// One time interval.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Piece {
    pub start: f64,
    pub end: f64,
    /// Coefficients in each series in time.
    pub modes: usize,
    /// One series in time after another: for an ODE one for each unknown, for a PDE one for each entry of [`Grid`].
    pub coefficients: Vec<f64>,
    /// Of the root solver.
    pub iterations: u32,
    pub grid: Option<Arc<Grid>>,
}

/// How a PDE's fields are expanded in space. Its entries run by field, subdomain, mode in x and mode in y.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    /// The subdomains' ends in x, ascending.
    pub breaks: Vec<f64>,
    /// The domain's ends in y.
    pub height: [f64; 2],
    /// Coefficients in x and in y. The second is 1 where there is no y.
    pub modes: [usize; 2],
}

impl Grid {
    pub fn subdomains(&self) -> usize {
        self.breaks.len() - 1
    }

    /// Entries for one field.
    pub fn entries(&self) -> usize {
        self.subdomains() * self.modes[0] * self.modes[1]
    }

    pub fn subdomain_at(&self, x: f64) -> usize {
        self.breaks[1..self.subdomains()].partition_point(|&edge| edge <= x)
    }

    /// One field, given by its entries, with `orders` derivatives in x and y, at each `y` for each `x`.
    pub fn sample(&self, entries: &[f64], orders: [u8; 2], xs: &[f64], ys: &[f64]) -> Vec<f64> {
        let [across, up] = self.modes;
        let differentiate = |series: Vec<f64>, order: u8, width: f64| {
            (0..order)
                .fold(series, |series, _| chebyshev::derivative(&series).into_iter().map(|a| a * 2.0 / width).collect())
        };
        let [bottom, top] = self.height;
        let (mut values, mut current, mut columns) = (Vec::with_capacity(xs.len() * ys.len()), None, Vec::new());
        // T_j at every y, for one j after another, so that a line in y is a sum of rows.
        let (mut table, mut basis) = (vec![0.0; up * ys.len()], vec![0.0; up]);
        for (k, &y) in ys.iter().enumerate() {
            chebyshev::basis(chebyshev::to_unit(y, bottom, top), &mut basis);
            table[k..].iter_mut().step_by(ys.len()).zip(&basis).for_each(|(entry, value)| *entry = *value);
        }
        let mut line = Vec::new();
        for &x in xs {
            let subdomain = self.subdomain_at(x);
            let (left, right) = (self.breaks[subdomain], self.breaks[subdomain + 1]);
            if current.replace(subdomain) != Some(subdomain) {
                let block = &entries[subdomain * across * up..][..across * up];
                let column =
                    |j| differentiate(block[j..].iter().step_by(up).copied().collect(), orders[0], right - left);
                columns = (0..up).map(column).collect();
            }
            line.clear();
            line.extend(columns.iter().map(|column| chebyshev::evaluate(column, chebyshev::to_unit(x, left, right))));
            line = differentiate(line, orders[1], top - bottom);
            let first = values.len();
            values.resize(first + ys.len(), 0.0);
            for (j, a) in line.iter().enumerate() {
                values[first..].iter_mut().zip(&table[j * ys.len()..]).for_each(|(value, basis)| *value += a * basis);
            }
        }
        values
    }
}

impl Piece {
    /// The series in time, one for each unknown or entry.
    pub fn series(&self) -> std::slice::ChunksExact<'_, f64> {
        self.coefficients.chunks_exact(self.modes)
    }

    /// Without the degrees in time that are below a `share` of the largest coefficient in every one of a PDE's fields.
    pub fn truncated(&self, share: f64) -> Self {
        let Some(grid) = self.grid.as_ref().filter(|grid| grid.entries() > 0) else { return self.clone() };
        let needed = |field: &[f64]| {
            let bound = share * crate::inside::linalg::largest(field);
            field.chunks_exact(self.modes).filter_map(|series| series.iter().rposition(|a| a.abs() > bound)).max()
        };
        let modes = 1 + self.coefficients.chunks(grid.entries() * self.modes).filter_map(needed).max().unwrap_or(0);
        let coefficients = self.series().flat_map(|series| &series[..modes]).copied().collect();
        Self { modes, coefficients, grid: Some(grid.clone()), ..*self }
    }

    /// The value of each series at time `t`.
    pub fn values(&self, t: f64) -> impl Iterator<Item = f64> {
        let x = chebyshev::to_unit(t, self.start, self.end);
        self.series().map(move |series| chebyshev::evaluate(series, x))
    }
}

impl Solution {
    /// The first and the last time solved.
    pub fn span(&self) -> Option<[f64; 2]> {
        Some([self.pieces.first()?.start, self.pieces.last()?.end])
    }

    /// The piece that holds `t`. At a joint, where an event may make the solution jump, it is the later one.
    pub fn piece_at(&self, t: f64) -> Option<&Piece> {
        piece_at(&self.pieces, t)
    }

    /// An ODE's unknowns at time `t`, if that was solved.
    pub fn at(&self, t: f64) -> Option<Vec<f64>> {
        Some(self.piece_at(t)?.values(t).collect())
    }
}

pub(crate) fn piece_at(pieces: &[Piece], t: f64) -> Option<&Piece> {
    let (start, end) = (pieces.first()?.start, pieces.last()?.end);
    let direction = (end - start).signum();
    let is_inside = (start.min(end)..=start.max(end)).contains(&t);
    let after = pieces.partition_point(|piece| direction * piece.start <= direction * t);
    pieces.get(after.wrapping_sub(1)).filter(|_| is_inside)
}
