//! Second-order difference formulas on an even grid: centred, and one-sided near a wall.

/// For derivatives 0 to 4 at unit spacing.
const CENTRED: [&[f64]; 5] =
    [&[1.0], &[-0.5, 0.0, 0.5], &[1.0, -2.0, 1.0], &[-0.5, 1.0, 0.0, -1.0, 0.5], &[1.0, -4.0, 6.0, -4.0, 1.0]];

/// The same at the first nodes, for as long as the centred formula would reach past the wall. They start at node 0.
const NEAR_WALL: [&[&[f64]]; 5] = [
    &[],
    &[&[-1.5, 2.0, -0.5]],
    &[&[2.0, -5.0, 4.0, -1.0]],
    &[&[-2.5, 9.0, -12.0, 7.0, -1.5], &[-1.5, 5.0, -6.0, 3.0, -0.5]],
    &[&[3.0, -14.0, 26.0, -24.0, 11.0, -2.0], &[2.0, -9.0, 16.0, -14.0, 6.0, -1.0]],
];

#[derive(Clone, Copy)]
pub(super) struct Stencils {
    /// A periodic grid leaves out its last node, which is its first.
    pub nodes: usize,
    pub spacing: f64,
    pub is_periodic: bool,
}

impl Stencils {
    fn scale(&self, order: usize) -> f64 {
        (0..order).fold(1.0, |scale, _| scale / self.spacing)
    }

    /// The nodes at which the centred formula stays inside the grid.
    fn interior(&self, order: usize) -> std::ops::Range<usize> {
        CENTRED[order].len() / 2..self.nodes - CENTRED[order].len() / 2
    }

    /// Visits each node and weight of a derivative's formula at `node`.
    #[inline]
    pub fn each(&self, order: usize, node: usize, mut visit: impl FnMut(usize, f64)) {
        let interior = self.interior(order);
        let scale = self.scale(order);
        if self.is_periodic || interior.contains(&node) {
            let first = node + self.nodes - interior.start;
            CENTRED[order].iter().enumerate().for_each(|(k, weight)| visit((first + k) % self.nodes, scale * weight));
        } else if node < interior.start {
            NEAR_WALL[order][node].iter().enumerate().for_each(|(k, weight)| visit(k, scale * weight));
        } else {
            // The mirror image of the formula at the first wall.
            let last = self.nodes - 1;
            let scale = if order % 2 == 1 { -scale } else { scale };
            NEAR_WALL[order][last - node].iter().enumerate().for_each(|(k, weight)| visit(last - k, scale * weight));
        }
    }

    /// As [`Stencils::each`] for a run of nodes, with the node that the formula is for first.
    #[inline]
    pub fn each_of(&self, order: usize, nodes: std::ops::Range<usize>, mut visit: impl FnMut(usize, usize, f64)) {
        let interior = self.interior(order);
        let scale = self.scale(order);
        let first = nodes.start.max(interior.start).min(nodes.end);
        let inner = first..nodes.end.min(interior.end).max(nodes.start);
        for (k, weight) in CENTRED[order].iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
            inner.clone().for_each(|node| visit(node, node + k - interior.start, scale * weight));
        }
        for node in (nodes.start..inner.start).chain(inner.end..nodes.end) {
            self.each(order, node, |other, weight| visit(node, other, weight));
        }
    }

    pub fn at(&self, order: usize, node: usize, values: &[f64]) -> f64 {
        let mut sum = 0.0;
        self.each(order, node, |other, weight| sum += weight * values[other]);
        sum
    }

    /// A derivative of `values` at every node.
    pub fn apply(&self, order: usize, values: &[f64], derivative: &mut [f64]) {
        fn slide<const N: usize>(weights: &[f64], scale: f64, values: &[f64], sums: &mut [f64]) {
            let rows: [&[f64]; N] = std::array::from_fn(|k| &values[k..][..sums.len()]);
            let weights: [f64; N] = std::array::from_fn(|k| weights[k]);
            for (node, sum) in sums.iter_mut().enumerate() {
                *sum = scale * (1..N).fold(weights[0] * rows[0][node], |sum, k| sum + weights[k] * rows[k][node]);
            }
        }
        let interior = self.interior(order);
        let slide = [slide::<1>, slide::<3>, slide::<5>][interior.start];
        slide(CENTRED[order], self.scale(order), values, &mut derivative[interior.clone()]);
        for node in (0..interior.start).chain(interior.end..self.nodes) {
            derivative[node] = self.at(order, node, values);
        }
    }

    /// The most that the centred formula can magnify any wave.
    pub fn gain(&self, order: usize) -> f64 {
        self.scale(order) * CENTRED[order].iter().map(|weight| weight.abs()).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_formula_is_exact_one_degree_above_its_derivative() {
        let stencils = Stencils { nodes: 9, spacing: 0.5, is_periodic: false };
        for (order, factorial) in [(0, 1.0), (1, 2.0), (2, 6.0), (3, 24.0), (4, 120.0)] {
            let xs: Vec<f64> = (0..9).map(|node| 0.5 * f64::from(node) - 1.25).collect();
            let values: Vec<f64> = xs.iter().map(|x| x.powi(order + 1)).collect();
            let mut derivative = [0.0; 9];
            stencils.apply(order as usize, &values, &mut derivative);
            assert!(derivative.iter().zip(&xs).all(|(got, x)| (got - factorial * x).abs() < 1e-9), "{order}");
        }
    }
}
