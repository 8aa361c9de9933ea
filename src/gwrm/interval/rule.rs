//! The matrices of one order, made once.
//!
//! On `M = K + 1` Gauss-Chebyshev nodes, the weighted residual equations are `U = u0 + h S f(U)` with `S = V Q V⁻¹`:
//! `V⁻¹` takes values to coefficients, `Q` integrates the series, and `V` evaluates it at the nodes again.

use super::split::Split;
use crate::inside::chebyshev::{self, Transform};
use std::sync::OnceLock;

/// The highest order K of the paper's mode.
pub const HIGHEST_ORDER: usize = 80;
/// Derivatives at the last interval's end that a guess may use. Extrapolating the whole series would magnify its tail
/// a billionfold.
pub const TRENDS: usize = 3;

/// A matrix here has a row for each input and multiplies rows of values from the right.
pub struct Rule {
    pub count: usize,
    /// `count`, rounded up to fill SIMD registers. An extra lane repeats the last node.
    pub lanes: usize,
    /// The nodes on [0, 1].
    pub fractions: Vec<f64>,
    /// `S`.
    pub integrate: Vec<f64>,
    /// `V⁻¹`.
    pub analyse: Vec<f64>,
    /// The nodes lie in mirror pairs, which halves both products. From a pair's sum and from its difference: what each
    /// adds to `S f` at the first half of the nodes, and what the sum adds to the whole integral, twice.
    pub folded_integrate: Vec<f64>,
    /// For each pair, the weights of its sum in the even coefficients and of its difference in the odd ones.
    pub folded_analyse: Vec<f64>,
    /// For each power from the first, its factor in the Taylor series of each `T_k` at 1.
    pub taylor: Vec<f64>,
    /// The transform on one node more, which is exact for a stored series.
    pub stored: Transform,
    split: OnceLock<Split>,
}

impl Default for &'static Rule {
    fn default() -> Self {
        Rule::smallest()
    }
}

impl Rule {
    pub fn with_nodes(count: usize) -> &'static Self {
        static RULES: [OnceLock<Rule>; HIGHEST_ORDER + 2] = [const { OnceLock::new() }; HIGHEST_ORDER + 2];
        RULES[count].get_or_init(|| Self::new(count))
    }

    /// The rule that fills one SIMD register.
    pub fn smallest() -> &'static Self {
        Self::with_nodes(2)
    }

    fn new(count: usize) -> Self {
        let transform = Transform::new(count);
        let lanes = count.next_multiple_of(2);
        let nodes: Vec<f64> = (0..lanes).map(|j| transform.nodes[j.min(count - 1)]).collect();
        let mut integrate = Vec::new();
        let mut analyse = Vec::new();
        for j in 0..count {
            let cardinal: Vec<f64> = (0..count).map(|k| transform.weight(k, j)).collect();
            let integral = chebyshev::integral(&cardinal);
            integrate.extend(nodes.iter().map(|&x| 0.5 * chebyshev::evaluate(&integral, x)));
            analyse.extend((0..lanes).map(|k| cardinal.get(k).unwrap_or(&0.0)));
        }
        Self {
            count,
            lanes,
            fractions: nodes.iter().map(|x| 0.5 * (x + 1.0)).collect(),
            folded_integrate: fold_integrate(&integrate, count, lanes),
            folded_analyse: fold_analyse(&analyse, count, lanes),
            integrate,
            analyse,
            taylor: (1..=TRENDS).flat_map(|power| (0..lanes).map(move |k| taylor_term(power, k))).collect(),
            stored: Transform::new(count + 1),
            split: OnceLock::new(),
        }
    }

    #[inline]
    pub(super) fn split(&self) -> &Split {
        self.split.get_or_init(|| Split::new(&self.analyse, self.lanes))
    }
}

fn fold_integrate(integrate: &[f64], count: usize, lanes: usize) -> Vec<f64> {
    let mut folded = Vec::new();
    for j in 0..lanes / 2 {
        let own = &integrate[j * lanes..];
        let mirror = &integrate[(count - 1 - j) * lanes..];
        for sign in [1.0, -1.0] {
            folded.extend((0..lanes / 2).map(|k| 0.5 * (own[k] + sign * mirror[k])));
        }
        folded.extend([own[0] + mirror[count - 1]; 2]);
    }
    folded
}

fn fold_analyse(analyse: &[f64], count: usize, lanes: usize) -> Vec<f64> {
    let mut folded = Vec::new();
    for j in 0..lanes / 2 {
        // A middle node is its own mirror image, and so counts twice.
        let share = if 2 * j + 1 == count { 0.5 } else { 1.0 };
        folded.extend(analyse[j * lanes..][..lanes].iter().map(|weight| share * weight));
    }
    folded
}

/// The p-th derivative of `T_k` at 1 is the product of `(k² - j²) / (2j + 1)` over `j < p`. This is that over `p!`.
fn taylor_term(power: usize, k: usize) -> f64 {
    (0..power).map(|j| ((k * k) as f64 - (j * j) as f64) / ((2 * j + 1) * (j + 1)) as f64).product()
}
