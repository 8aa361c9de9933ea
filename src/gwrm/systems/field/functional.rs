//! A field's value at a point, or its integral, as weights on its entries.

use crate::inside::chebyshev;
use crate::inside::result::Grid;

/// Along one axis.
#[derive(Clone, Copy)]
pub enum Over {
    Point(f64),
    Range([f64; 2]),
    /// The mean over the whole axis.
    Mean,
}

#[derive(Default)]
pub struct Functional(Vec<f64>);

impl Functional {
    /// On a line, the second axis does not count.
    pub fn new(grid: &Grid, over: [Over; 2]) -> Self {
        let in_x = along(&grid.breaks, grid.modes[0], over[0]);
        let in_y = if grid.modes[1] > 1 { along(&grid.height, grid.modes[1], over[1]) } else { vec![1.0] };
        Self(in_x.iter().flat_map(|x| in_y.iter().map(move |y| x * y)).collect())
    }

    /// Of the field that `rows` begin with, for each of their `lanes`.
    pub fn of(&self, rows: &[f64], lanes: usize) -> Vec<f64> {
        let mut sums = vec![0.0; lanes];
        for (weight, row) in self.0.iter().zip(rows.chunks_exact(lanes)).filter(|entry| *entry.0 != 0.0) {
            sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += weight * value);
        }
        sums
    }

    /// What it gives for a field that is 1 everywhere.
    pub fn of_one(&self, grid: &Grid) -> f64 {
        self.0.iter().step_by(grid.modes[0] * grid.modes[1]).sum()
    }
}

/// By subdomain and mode.
fn along(breaks: &[f64], modes: usize, over: Over) -> Vec<f64> {
    let [low, high] = [breaks[0], breaks[breaks.len() - 1]];
    let mut weights = vec![0.0; (breaks.len() - 1) * modes];
    let (range, factor) = match over {
        Over::Point(x) => {
            let j = breaks[1..breaks.len() - 1].partition_point(|&edge| edge <= x);
            chebyshev::basis(chebyshev::to_unit(x, breaks[j], breaks[j + 1]), &mut weights[j * modes..][..modes]);
            return weights;
        }
        Over::Range(range) => (range, 1.0),
        Over::Mean => ([low, high], 1.0 / (high - low)),
    };
    let mut polynomials = vec![0.0; modes + 1];
    for (ends, weights) in breaks.windows(2).zip(weights.chunks_exact_mut(modes)) {
        for (limit, sign) in range.into_iter().zip([-1.0, 1.0]) {
            chebyshev::basis(chebyshev::to_unit(limit.clamp(ends[0], ends[1]), ends[0], ends[1]), &mut polynomials);
            let scale = sign * factor * 0.5 * (ends[1] - ends[0]);
            weights.iter_mut().enumerate().for_each(|(k, weight)| *weight += scale * antiderivative(&polynomials, k));
        }
    }
    weights
}

/// `∫ T_k = T_k+1 / 2(k + 1) - T_k-1 / 2(k - 1)`, from the values of all `T`.
fn antiderivative(polynomials: &[f64], k: usize) -> f64 {
    let part = |degree: usize| polynomials[degree] / (2 * degree) as f64;
    match k {
        0 => polynomials[1],
        1 => part(2),
        _ => part(k + 1) - part(k - 1),
    }
}

/// Where the constant term of each of a field's subdomains starts, in rows of `lanes` numbers.
pub fn constant_terms(grid: &Grid, field: usize, lanes: usize) -> impl Iterator<Item = usize> + use<> {
    let entries = grid.entries();
    (field * entries..(field + 1) * entries).step_by(grid.modes[0] * grid.modes[1]).map(move |row| row * lanes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_is_integrated_across_subdomains() {
        let grid = Grid { breaks: vec![-1.0, 1.0, 3.0], height: [-1.0, 1.0], modes: [4, 1] };
        // x³, where x = s + 2 in the second subdomain.
        let cube = [0.0, 0.75, 0.0, 0.25, 11.0, 12.75, 3.0, 0.25];
        let of = |over| Functional::new(&grid, [over, Over::Mean]).of(&cube, 1)[0];
        assert!((of(Over::Range([0.5, 2.0])) - (16.0 - 0.0625) / 4.0).abs() < 1e-14);
        assert!((of(Over::Point(2.5)) - 15.625).abs() < 1e-14);
        assert!((of(Over::Mean) - 5.0).abs() < 1e-14);
    }
}
