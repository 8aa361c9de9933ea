//! Collocation at Radau's nodes, which damps stiff modes and ends on a node.

use crate::inside::chebyshev::{self, Transform};

/// Matrices are by rows. Their columns are the start and then the nodes, unless they say otherwise.
pub struct Rule {
    /// The start and the nodes, as shares of the interval.
    pub fractions: Vec<f64>,
    /// `S`: from rates at the nodes alone to their integral up to each node.
    pub integrals: Vec<Vec<f64>>,
    /// `Q`, a lower triangle that stands in for `S` in a sweep. It is `Uᵀ` of `Sᵀ = L U`, with which the stiffest
    /// modes are exact after as many sweeps as there are nodes (Weiser's choice).
    pub triangle: Vec<Vec<f64>>,
    /// To each Chebyshev coefficient.
    pub series: Vec<Vec<f64>>,
}

impl Rule {
    pub fn new(nodes: usize) -> Self {
        let transform = Transform::new(nodes + 1);
        let mut places = vec![-1.0];
        places.extend(chebyshev::roots(&transform.fit(|x| radau(nodes, x))[..nodes]));
        places.push(1.0);
        let cardinal = |places: &[f64], m: usize| transform.fit(|x| lagrange(places, m, x));

        let primitives: Vec<Vec<f64>> = (0..nodes).map(|m| chebyshev::integral(&cardinal(&places[1..], m))).collect();
        let up_to = |&x: &f64| primitives.iter().map(|series| 0.5 * chebyshev::evaluate(series, x)).collect();
        let integrals: Vec<Vec<f64>> = places[1..].iter().map(up_to).collect();

        let mut triangle = integrals.clone();
        for (pivot, column) in (0..nodes).flat_map(|pivot| (pivot + 1..nodes).map(move |column| (pivot, column))) {
            let factor = triangle[pivot][column] / triangle[pivot][pivot];
            triangle.iter_mut().for_each(|row| row[column] -= factor * row[pivot]);
        }
        let cardinals: Vec<Vec<f64>> = (0..=nodes).map(|m| cardinal(&places, m)).collect();
        Self {
            fractions: places.iter().map(|x| 0.5 * (x + 1.0)).collect(),
            integrals,
            triangle,
            series: (0..=nodes).map(|degree| cardinals.iter().map(|series| series[degree]).collect()).collect(),
        }
    }

    pub fn nodes(&self) -> usize {
        self.integrals.len()
    }

    /// The weights that give the value at a share of the interval.
    pub fn at(&self, fraction: f64) -> Vec<f64> {
        (0..=self.nodes()).map(|m| lagrange(&self.fractions, m, fraction)).collect()
    }

    /// From one interval to a guess for the next, which is `ratio` times as long: the end, and the trend of the
    /// series' terms up to `degree`.
    pub fn continuation(&self, ratio: f64, degree: usize) -> Vec<Vec<f64>> {
        let row = |fraction: &f64| {
            let mut polynomials = vec![0.0; degree + 1];
            chebyshev::basis(1.0 + 2.0 * ratio * fraction, &mut polynomials);
            let trend = |m: usize| polynomials.iter().zip(&self.series).map(|(t, row)| (t - 1.0) * row[m]).sum::<f64>();
            (0..=self.nodes()).map(|m| trend(m) + f64::from(m == self.nodes())).collect()
        };
        self.fractions.iter().map(row).collect()
    }
}

/// `(P_n - P_{n-1}) / (x - 1)`, of Legendre's polynomials.
fn radau(n: usize, x: f64) -> f64 {
    let next = |[before, last]: [f64; 2], k: f64| [last, ((2.0 * k + 1.0) * x * last - k * before) / (k + 1.0)];
    let [before, last] = (1..n).map(|k| k as f64).fold([1.0, x], next);
    (last - before) / (x - 1.0)
}

/// The polynomial that is 1 at place `m` and 0 at the others.
fn lagrange(places: &[f64], m: usize, x: f64) -> f64 {
    let others = places.iter().enumerate().filter(|&(k, _)| k != m);
    others.map(|(_, place)| (x - place) / (places[m] - place)).product()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quadrature_has_radaus_degree() {
        for nodes in 3..=12 {
            let rule = Rule::new(nodes);
            let degree = (2 * nodes - 2) as f64;
            let terms = rule.integrals[nodes - 1].iter().zip(&rule.fractions[1..]);
            let integral: f64 = terms.map(|(weight, &x)| weight * libm::pow(x, degree)).sum();
            assert!((integral * (degree + 1.0) - 1.0).abs() < 1e-13, "{nodes}");
        }
    }
}
