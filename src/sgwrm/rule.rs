//! The integrals (6), by Gauss-Chebyshev quadrature. A polynomial of degree d is known from d + 1 nodes, so with that
//! many the result is that of multiplying the series out.

use crate::inside::chebyshev::{self, Transform};
use crate::inside::program::{Binary, Graph, Id, Node, Unary, Var};
use nalgebra::DMatrix;

/// A product of higher degree is treated like any other function, whose series converges long before.
const HIGHEST_DEGREE: usize = 400;
/// Derivatives in x that a model may hold.
const HIGHEST_DERIVATIVE: usize = 4;

/// Nodes along one variable, with the ways between coefficients and values.
pub(super) struct Rule {
    pub nodes: Vec<f64>,
    /// For each number of derivatives: that of `T_k` at node `j`, in row `j` and column `k`.
    pub basis: Vec<DMatrix<f64>>,
    /// From values at the nodes to the coefficients that are kept.
    pub expand: DMatrix<f64>,
}

impl Rule {
    pub fn new(modes: usize, nodes: usize) -> Self {
        let transform = Transform::new(nodes);
        let expand = DMatrix::from_fn(modes, nodes, |k, j| transform.weight(k, j));
        Self { basis: basis(modes, &transform.nodes), nodes: transform.nodes, expand }
    }

    /// The values at one place, which are kept as they are.
    pub fn at(modes: usize, place: f64) -> Self {
        Self { basis: basis(modes, &[place]), nodes: vec![place], expand: DMatrix::identity(1, 1) }
    }

    /// From values at the nodes to the coefficients of their integral, as in (8). All of the series is integrated, and
    /// only then cut. Its constant is left as it is.
    pub fn integral(&self) -> DMatrix<f64> {
        let (modes, nodes) = self.expand.shape();
        let transform = Transform::new(nodes);
        let column = |j: usize| {
            let series: Vec<f64> = (0..nodes).map(|k| transform.weight(k, j)).collect();
            chebyshev::integral(&series).into_iter().take(modes)
        };
        DMatrix::from_iterator(modes, nodes, (0..nodes).flat_map(column))
    }
}

fn basis(modes: usize, nodes: &[f64]) -> Vec<DMatrix<f64>> {
    let mut series: Vec<Vec<f64>> = (0..modes).map(|k| (0..modes).map(|j| f64::from(j == k)).collect()).collect();
    let mut matrices = Vec::new();
    for _ in 0..=HIGHEST_DERIVATIVE {
        matrices.push(DMatrix::from_fn(nodes.len(), modes, |j, k| chebyshev::evaluate(&series[k], nodes[j])));
        series = series.iter().map(|series| chebyshev::derivative(series)).collect();
    }
    matrices
}

/// The degree of `roots` in `variable`, where the unknowns have degree `order`. `None` if one is no polynomial.
pub(super) fn degree(graph: &Graph, roots: &[Id], variable: Var, order: usize) -> Option<usize> {
    let mut degrees: Vec<Option<usize>> = vec![None; graph.size()];
    for id in graph.reachable(roots) {
        let of = |id: Id| degrees[id.index()];
        let degree = match graph.node(id) {
            Node::Var(Var::State(..)) => Some(order),
            Node::Var(var) if var == variable => Some(1),
            node if node.operands().all(|operand| of(operand) == Some(0)) => Some(0),
            Node::Unary(Unary::Neg, a) => of(a),
            Node::Binary(Binary::Add | Binary::Sub, a, b) => of(a).zip(of(b)).map(|(a, b)| a.max(b)),
            Node::Binary(Binary::Mul, a, b) => of(a).zip(of(b)).map(|(a, b)| a + b),
            Node::Binary(Binary::Div, a, b) if of(b) == Some(0) => of(a),
            _ => None,
        };
        degrees[id.index()] = degree.filter(|&degree| degree <= HIGHEST_DEGREE);
    }
    roots.iter().try_fold(order, |highest, root| Some(highest.max(degrees[root.index()]?)))
}
