//! What every method returns: a piecewise Chebyshev series that can be evaluated anywhere.

use crate::chebyshev;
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
        for &x in xs {
            let subdomain = self.subdomain_at(x);
            let (left, right) = (self.breaks[subdomain], self.breaks[subdomain + 1]);
            if current.replace(subdomain) != Some(subdomain) {
                let block = &entries[subdomain * across * up..][..across * up];
                let column =
                    |j| differentiate(block[j..].iter().step_by(up).copied().collect(), orders[0], right - left);
                columns = (0..up).map(column).collect();
            }
            let line = columns.iter().map(|column| chebyshev::evaluate(column, chebyshev::to_unit(x, left, right)));
            let line = differentiate(line.collect(), orders[1], top - bottom);
            values.extend(ys.iter().map(|&y| chebyshev::evaluate(&line, chebyshev::to_unit(y, bottom, top))));
        }
        values
    }
}

impl Piece {
    /// The series in time, one for each unknown or entry.
    pub fn series(&self) -> std::slice::ChunksExact<'_, f64> {
        self.coefficients.chunks_exact(self.modes)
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
