//! The residual of (9) and its Jacobian, as their terms are added up. Rows and columns are counted in series.

use super::rule::Rule;
use super::space::{Joint, Space};
use crate::inside::chebyshev::from_unit;
use crate::inside::classic::terms::{Slope, Terms};
use crate::inside::program::Var;
use nalgebra::{DMatrix, DMatrixView};

pub(super) struct Sum<'a> {
    a: &'a [f64],
    pub residual: &'a mut [f64],
    /// By rows. Empty if it is not asked for.
    jacobian: &'a mut [f64],
    space: &'a Space,
    time: &'a Rule,
    ends: [f64; 2],
    /// K + 1.
    modes: usize,
    /// Multiplications, with those of factoring the Jacobian.
    pub work: f64,
}

impl<'a> Sum<'a> {
    pub fn new(
        a: &'a [f64],
        residual: &'a mut [f64],
        jacobian: &'a mut [f64],
        space: &'a Space,
        time: &'a Rule,
        ends: [f64; 2],
    ) -> Self {
        residual.fill(0.0);
        jacobian.fill(0.0);
        let work = jacobian.len() as f64 * a.len() as f64 / 3.0;
        Self { a, residual, jacobian, space, time, ends, modes: time.expand.nrows(), work }
    }

    /// The series with `l = 0` of a field in a subdomain.
    fn first(&self, field: usize, s: usize) -> usize {
        (field * self.space.subdomains.len() + s) * self.space.modes
    }

    /// Adds a multiple of one series of the unknowns.
    pub fn add_series(&mut self, row: usize, series: usize, factor: f64) {
        for k in 0..self.modes {
            let [i, j] = [row, series].map(|series| series * self.modes + k);
            self.residual[i] += factor * self.a[j];
            if let Some(entry) = self.jacobian.get_mut(i * self.a.len() + j) {
                *entry += factor;
            }
        }
    }

    /// Adds the difference between a joint's two places.
    pub fn add_joint(&mut self, joint: &Joint, row: usize) {
        for ((s, xi), sign) in joint.places.into_iter().zip([1.0, -1.0]) {
            let factor = sign * self.space.scale(s, joint.order);
            for (l, weight) in Rule::at(self.space.modes, xi).basis[joint.order].iter().enumerate() {
                self.add_series(row, self.first(joint.field, s) + l, factor * weight);
            }
        }
    }

    /// Adds the coefficients of expressions in subdomain `s`. `in_time` takes values at the nodes in τ to what is
    /// wanted of them, and `row` says where an expression's mode `l` goes.
    pub fn add_terms(
        &mut self,
        terms: &mut Terms,
        s: usize,
        in_space: &Rule,
        in_time: &DMatrix<f64>,
        row: &dyn Fn(usize, usize) -> Option<usize>,
    ) {
        let times = self.time.nodes.len();
        let places = in_space.nodes.len();
        terms.evaluate(times * places, !self.jacobian.is_empty(), |var, values| self.fill(var, s, in_space, values));
        self.work += (times * places * terms.cost(true)) as f64;
        for (of, values) in terms.values().chunks(times * places).enumerate() {
            let coefficients = in_time * DMatrixView::from_slice(values, times, places) * in_space.expand.transpose();
            for (l, series) in coefficients.as_slice().chunks(self.modes).enumerate() {
                let Some(row) = row(of, l) else { continue };
                self.residual[row * self.modes..].iter_mut().zip(series).for_each(|(sum, term)| *sum += term);
            }
        }
        if !self.jacobian.is_empty() {
            for (slope, values) in terms.slopes() {
                self.add_slope(slope, values, s, in_space, in_time, row);
            }
        }
    }

    /// A variable at the nodes, for one ξ after another.
    fn fill(&self, var: Var, s: usize, in_space: &Rule, values: &mut [f64]) {
        let times = self.time.nodes.len();
        if let Var::State(field, [order, _]) = var {
            let own = &self.a[self.first(field as usize, s) * self.modes..];
            let a = DMatrixView::from_slice(own, self.modes, self.space.modes);
            let u = &self.time.basis[0] * a * in_space.basis[usize::from(order)].transpose();
            return values.copy_from_slice((u * self.space.scale(s, order.into())).as_slice());
        }
        for (i, value) in values.iter_mut().enumerate() {
            *value = match var {
                Var::Space(_) => self.space.x((s, in_space.nodes[i / times])),
                _ => from_unit(self.time.nodes[i % times], self.ends[0], self.ends[1]),
            };
        }
    }

    /// The chain rule: the slope times each of the ansatz's terms, expanded like the expression itself.
    fn add_slope(
        &mut self,
        Slope { of, by, order }: Slope,
        values: &[f64],
        s: usize,
        in_space: &Rule,
        in_time: &DMatrix<f64>,
        row: &dyn Fn(usize, usize) -> Option<usize>,
    ) {
        let times = self.time.nodes.len();
        let slope = DMatrixView::from_slice(values, times, in_space.nodes.len());
        let basis = &in_space.basis[order] * self.space.scale(s, order);
        for l in 0..in_space.expand.nrows() {
            let Some(row) = row(of, l) else { continue };
            // Mode `l` of the slope times each T_m(ξ), at each node in τ.
            let weighted =
                DMatrix::from_fn(basis.nrows(), basis.ncols(), |i, m| in_space.expand[(l, i)] * basis[(i, m)]);
            for (m, along) in (slope * weighted).column_iter().enumerate() {
                let block = in_time * DMatrix::from_fn(times, self.modes, |j, k| along[j] * self.time.basis[0][(j, k)]);
                let column = (self.first(by, s) + m) * self.modes;
                for (k, terms) in block.row_iter().enumerate() {
                    let entries = &mut self.jacobian[(row * self.modes + k) * self.a.len() + column..];
                    entries.iter_mut().zip(terms.iter()).for_each(|(sum, term)| *sum += term);
                }
                self.work += (values.len() + times * self.modes * self.modes) as f64;
            }
        }
    }
}
