//! The matrices of one spatial order, and the products that apply them along either axis.

use crate::inside::chebyshev::{self, Transform};
use crate::inside::linalg::multiply;
use crate::inside::model::TOP_DERIVATIVE;

/// The highest derivative in space.
pub const HIGHEST_DERIVATIVE: usize = 4;

#[derive(Clone)]
pub struct Basis {
    pub modes: usize,
    /// The quadrature nodes, then -1 and 1.
    pub places: Vec<f64>,
    /// For each derivative, from coefficients to its values at the places.
    synthesis: Vec<Vec<f64>>,
    /// From values at the nodes to coefficients.
    pub analysis: Vec<f64>,
}

impl Basis {
    pub fn new(modes: usize, nodes: usize) -> Self {
        let transform = Transform::new(nodes);
        let places = [&transform.nodes[..], &[-1.0, 1.0]].concat();
        let mut synthesis = vec![vec![0.0; places.len() * modes]; usize::from(TOP_DERIVATIVE) + 1];
        for (q, &x) in places.iter().enumerate() {
            let at = |k: usize| q * modes + k;
            (0..modes).for_each(|k| {
                synthesis[0][at(k)] = if q < nodes { transform.polynomial(k, q) } else { x.powi(k as i32 % 2) }
            });
            // T_k⁽ᵈ⁾ / k = 2 T_{k-1}⁽ᵈ⁻¹⁾ + T_{k-2}⁽ᵈ⁾ / (k - 2)
            for (d, k) in (1..=HIGHEST_DERIVATIVE).flat_map(|d| (1..modes).map(move |k| (d, k))) {
                let earlier = if k > 2 { synthesis[d][at(k - 2)] / (k - 2) as f64 } else { 0.0 };
                synthesis[d][at(k)] = k as f64 * (k.min(2) as f64 * synthesis[d - 1][at(k - 1)] + earlier);
            }
        }
        // The last derivative that is not constant, up to a factor.
        for (q, sign) in [(nodes, -1.0), (nodes + 1, 1.0)].into_iter().filter(|_| modes > 1) {
            let top = &mut synthesis[usize::from(TOP_DERIVATIVE)][(q + 1) * modes - 2..][..2];
            top.copy_from_slice(&[0.5 / (modes - 1) as f64, sign]);
        }
        Self {
            modes,
            places,
            synthesis,
            analysis: (0..modes * nodes).map(|i| transform.weight(i / nodes, i % nodes)).collect(),
        }
    }

    pub fn nodes(&self) -> usize {
        self.places.len() - 2
    }

    /// The places that are the nodes, or with a side, that end alone.
    pub fn select(&self, side: Option<usize>) -> std::ops::Range<usize> {
        side.map_or(0..self.nodes(), |side| self.nodes() + side % 2..self.nodes() + side % 2 + 1)
    }

    /// From coefficients to the values of a derivative at the places that [`Self::select`] gives.
    pub fn synthesis(&self, derivative: u8, side: Option<usize>) -> &[f64] {
        let places = self.select(side);
        &self.synthesis[usize::from(derivative)][places.start * self.modes..places.end * self.modes]
    }
}

/// Applies a matrix with `columns` columns to each block of `columns` rows, where a row has `width` numbers.
pub fn apply(matrix: &[f64], columns: usize, input: &[f64], width: usize, output: &mut [f64]) {
    for (input, output) in
        input.chunks_exact(columns * width).zip(output.chunks_exact_mut(matrix.len() / columns * width))
    {
        multiply(matrix, columns, input, width, output);
    }
}

/// The factor that a derivative on [-1, 1] takes on a span of `width`.
pub fn stretch(width: f64, derivative: u8) -> f64 {
    (0..derivative).fold(1.0, |factor, _| factor * 2.0 / width)
}

/// The places of `basis` on the span between `ends`.
pub fn spread<'a>(basis: &'a Basis, side: Option<usize>, ends: &'a [f64]) -> impl Iterator<Item = f64> {
    basis.places[basis.select(side)].iter().map(|&x| chebyshev::from_unit(x, ends[0], ends[1]))
}
