//! Collocation on [-1, 1]: a series of degree K, known by its left end and its slopes at K Gauss-Chebyshev nodes.

use crate::inside::chebyshev::{self, Transform};

/// Below this tolerance, more nodes are cheaper than more intervals.
const TIGHT: f64 = 1e-7;
const LOOSE_NODES: usize = 12;
const TIGHT_NODES: usize = 16;
/// Odd, because a mode that is too fast for its interval passes through with the sign (-1)^K. So two passes differ on it.
const MORE_NODES: usize = 3;

/// Every matrix is stored by rows.
pub struct Rule {
    pub nodes: Vec<f64>,
    /// From slopes to the rise since the left end: at each node, and then at the right end.
    pub rises: Vec<f64>,
    /// From slopes to the coefficients of their integral.
    pub integral: Vec<f64>,
    /// From coefficients to values at the nodes, and to slopes there.
    pub values: Vec<f64>,
    pub slopes: Vec<f64>,
    /// Fits a series of degree K.
    pub fitting: Transform,
}

impl Rule {
    pub fn new(count: usize) -> Self {
        let transform = Transform::new(count);
        let modes = count + 1;
        let mut rises = vec![0.0; modes * count];
        let mut integral = vec![0.0; modes * count];
        for node in 0..count {
            let cardinal: Vec<f64> = (0..count).map(|k| transform.weight(k, node)).collect();
            let series = chebyshev::integral(&cardinal);
            for (row, &x) in transform.nodes.iter().chain(&[1.0]).enumerate() {
                rises[row * count + node] = chebyshev::evaluate(&series, x);
                integral[row * count + node] = series[row];
            }
        }
        let mut values = vec![0.0; count * modes];
        let mut slopes = vec![0.0; count * modes];
        for mode in 0..modes {
            let mut unit = vec![0.0; modes];
            unit[mode] = 1.0;
            let derivative = chebyshev::derivative(&unit);
            for (node, &x) in transform.nodes.iter().enumerate() {
                // The nodes are the roots of the last mode.
                values[node * modes + mode] = if mode < count { transform.polynomial(mode, node) } else { 0.0 };
                slopes[node * modes + mode] = chebyshev::evaluate(&derivative, x);
            }
        }
        Self { nodes: transform.nodes, rises, integral, values, slopes, fitting: Transform::new(modes) }
    }

    pub fn for_tolerance(tol: f64) -> Self {
        Self::new(if tol < TIGHT { TIGHT_NODES } else { LOOSE_NODES })
    }

    /// For the pass that checks this rule's.
    pub fn finer(&self) -> Self {
        Self::new(self.count() + MORE_NODES)
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn modes(&self) -> usize {
        self.count() + 1
    }

    /// The nodes of every interval.
    pub fn points(&self, mesh: &[f64]) -> Vec<f64> {
        spread(&self.nodes, mesh)
    }
}

/// Points of [-1, 1], in each interval of a mesh.
pub fn spread(nodes: &[f64], mesh: &[f64]) -> Vec<f64> {
    let mut points = Vec::with_capacity(nodes.len() * mesh.len());
    for ends in mesh.windows(2) {
        points.extend(nodes.iter().map(|&x| chebyshev::from_unit(x, ends[0], ends[1])));
    }
    points
}
