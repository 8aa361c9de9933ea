//! One period, cut into intervals with a Chebyshev series on each.
//!
//! A function is stored by its values at each interval's Lobatto nodes, one node after another, without the left end.
//! That is the last node of the interval before.

use std::rc::Rc;

use crate::inside::chebyshev;
use crate::inside::linalg::{add_multiple, dot};

/// The matrices of one degree, by rows. Their columns stand for the nodes, from the left end.
pub struct Basis {
    pub degree: usize,
    nodes: Vec<f64>,
    /// To the coefficients.
    fitting: Vec<f64>,
    /// To the slopes at the nodes on [-1, 1], without the left end.
    pub slopes: Vec<f64>,
    /// To the mean.
    means: Vec<f64>,
}

#[derive(Clone)]
pub struct Mesh {
    pub basis: Rc<Basis>,
    /// From 0 to 1.
    pub breaks: Vec<f64>,
}

impl Basis {
    pub fn new(degree: usize) -> Rc<Self> {
        let nodes = chebyshev::lobatto_nodes(degree + 1);
        let cardinal = |node| (0..=degree).map(|other| f64::from(other == node)).collect::<Vec<f64>>();
        let series: Vec<Vec<f64>> = (0..=degree).map(|node| chebyshev::lobatto_coefficients(&cardinal(node))).collect();
        let derivatives: Vec<Vec<f64>> = series.iter().map(|series| chebyshev::derivative(series)).collect();
        let slopes = nodes[1..].iter().flat_map(|&x| derivatives.iter().map(move |a| chebyshev::evaluate(a, x)));
        Rc::new(Self {
            degree,
            fitting: (0..=degree).flat_map(|k| series.iter().map(move |series| series[k])).collect(),
            slopes: slopes.collect(),
            means: series.iter().map(|series| chebyshev::mean(series)).collect(),
            nodes,
        })
    }
}

impl Mesh {
    pub fn even(basis: Rc<Basis>, intervals: usize) -> Self {
        Self { basis, breaks: (0..=intervals).map(|k| k as f64 / intervals as f64).collect() }
    }

    pub fn intervals(&self) -> usize {
        self.breaks.len() - 1
    }

    pub fn nodes(&self) -> usize {
        self.intervals() * self.basis.degree
    }

    pub fn width(&self, interval: usize) -> f64 {
        self.breaks[interval + 1] - self.breaks[interval]
    }

    /// The node at an interval's left end.
    pub fn left(&self, interval: usize) -> usize {
        (interval * self.basis.degree + self.nodes() - 1) % self.nodes()
    }

    /// Where each node lies in the period.
    pub fn phases(&self) -> Vec<f64> {
        let nodes = &self.basis.nodes[1..];
        self.breaks
            .windows(2)
            .flat_map(|ends| nodes.iter().map(|&x| chebyshev::from_unit(x, ends[0], ends[1])))
            .collect()
    }

    /// Each node's weight in a mean over the period.
    pub fn weights(&self) -> Vec<f64> {
        let mut weights = vec![0.0; self.nodes()];
        for interval in 0..self.intervals() {
            let width = self.width(interval);
            add_multiple(&mut weights[interval * self.basis.degree..], width, &self.basis.means[1..]);
            weights[self.left(interval)] += width * self.basis.means[0];
        }
        weights
    }

    /// The derivatives on [-1, 1] of `size` functions, stored as they are.
    pub fn slopes(&self, values: &[f64], size: usize) -> Vec<f64> {
        let degree = self.basis.degree;
        let mut slopes = vec![0.0; self.nodes() * size];
        let mut rises = vec![0.0; degree];
        for interval in 0..self.intervals() {
            for k in 0..size {
                let first = interval * degree * size + k;
                // From differences, so that a small cycle far from zero keeps its digits.
                let left = values[self.left(interval) * size + k];
                rises.iter_mut().enumerate().for_each(|(node, rise)| *rise = values[first + node * size] - left);
                for (node, row) in self.basis.slopes.chunks_exact(degree + 1).enumerate() {
                    slopes[first + node * size] = dot(&row[1..], &rises);
                }
            }
        }
        slopes
    }

    /// The series of the `k`-th of `size` functions on one interval.
    pub fn series(&self, values: &[f64], size: usize, k: usize, interval: usize) -> Vec<f64> {
        let degree = self.basis.degree;
        let nodes = [self.left(interval)].into_iter().chain(interval * degree..(interval + 1) * degree);
        let own: Vec<f64> = nodes.map(|node| values[node * size + k]).collect();
        self.basis.fitting.chunks_exact(degree + 1).map(|row| dot(row, &own)).collect()
    }

    /// The functions at other phases, which may lie in any period.
    pub fn evaluate(&self, values: &[f64], size: usize, phases: &[f64]) -> Vec<f64> {
        let mut result = Vec::with_capacity(phases.len() * size + 2);
        let mut present = None;
        let mut series: Vec<Vec<f64>> = Vec::new();
        for phase in phases.iter().map(|phase| phase - phase.floor()) {
            let interval = self.breaks[1..self.intervals()].partition_point(|&end| end < phase);
            if present.replace(interval) != Some(interval) {
                series = (0..size).map(|k| self.series(values, size, k, interval)).collect();
            }
            let x = chebyshev::to_unit(phase, self.breaks[interval], self.breaks[interval + 1]);
            result.extend(series.iter().map(|series| chebyshev::evaluate(series, x)));
        }
        result
    }

    /// The least and the greatest value of one function, from the series beside its extreme nodes.
    pub fn extent(&self, values: &[f64], size: usize, k: usize) -> [f64; 2] {
        if !values[k..].iter().step_by(size).all(|value| value.is_finite()) {
            return [f64::NAN; 2];
        }
        let order = |a: &usize, b: &usize| values[a * size + k].total_cmp(&values[b * size + k]);
        let extremes = [(0..self.nodes()).min_by(order), (0..self.nodes()).max_by(order)];
        let beside = extremes.into_iter().flatten().flat_map(|node| [node, (node + 1) % self.nodes()]);
        let mut intervals: Vec<usize> = beside.map(|node| node / self.basis.degree).collect();
        intervals.dedup();
        let ranges = intervals.into_iter().map(|interval| chebyshev::range(&self.series(values, size, k, interval)));
        ranges.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], range| [low.min(range[0]), high.max(range[1])])
    }

    /// A mesh in which each present interval is given its share of `needs`, which count intervals.
    pub fn spread(&self, needs: &[f64]) -> Self {
        let total: f64 = needs.iter().sum();
        let count = total.ceil();
        let mut breaks = vec![0.0];
        let mut before = 0.0;
        for (interval, need) in needs.iter().enumerate() {
            while (breaks.len() as f64) < count && breaks.len() as f64 * total / count <= before + need {
                let share = (breaks.len() as f64 * total / count - before) / need;
                breaks.push(self.breaks[interval] + share * self.width(interval));
            }
            before += need;
        }
        breaks.push(1.0);
        Self { basis: self.basis.clone(), breaks }
    }
}
