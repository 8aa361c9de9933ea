//! Newton's linear system for a cycle, at a cost that is linear in the number of intervals.
//!
//! 1. Each interval's nodes are solved for, in terms of its left end and the two constants.
//! 2. That leaves a ring of left ends. The constants, and the running sums of the two dense rows, join each end as
//!    unknowns of its own, so that every equation ties two neighbours only.
//! 3. Taking the ends from both sides in turn makes the ring a band.

use nalgebra::DMatrix;

use super::equations::{CONSTANTS, Cycles, parameter, period, states};
use super::multipliers;
use crate::inside::branches::curve::{Factors, Spectrum};
use crate::inside::branches::dense;
use crate::inside::linalg::{Band, add_multiple, dot};

pub struct Chain<'a> {
    cycles: &'a Cycles<'a>,
    links: Vec<Link>,
    ring: Band<f64>,
    /// The phase condition, and the normal.
    borders: [Vec<f64>; CONSTANTS],
    rates: Vec<f64>,
    units: Vec<f64>,
    /// The integral of the Jacobian's trace over the period.
    divergence: f64,
}

/// One interval.
struct Link {
    factors: Band<f64>,
    /// How its nodes move with each unknown at its left end, and then with each constant.
    responses: Vec<Vec<f64>>,
}

impl Link {
    fn new(cycles: &Cycles, duration: f64, rates: &[f64], jacobians: &[f64]) -> Self {
        let size = cycles.field.size();
        let basis = &cycles.mesh.basis;
        let mut factors = dense::zero(rates.len());
        let mut responses = vec![vec![0.0; rates.len()]; size + CONSTANTS];
        for (row, derivatives) in jacobians.chunks_exact(size + 1).enumerate() {
            let (node, k) = (row / size, row % size);
            let slopes = &basis.slopes[node * (basis.degree + 1)..][..basis.degree + 1];
            (0..basis.degree).for_each(|other| factors.add(row, other * size + k, slopes[other + 1]));
            (0..size).for_each(|other| factors.add(row, node * size + other, -duration * derivatives[other]));
            responses[k][row] = -slopes[0];
            responses[size][row] = duration * rates[row];
            responses[size + 1][row] = duration * derivatives[size];
        }
        factors.factor();
        responses.iter_mut().for_each(|response| factors.solve(response));
        cycles.field.spend(factors.factor_work() as usize + responses.len() * factors.solve_work() as usize);
        Self { factors, responses }
    }

    /// How the `row`-th unknown at the right end moves with the `column`-th cause.
    fn transfer(&self, row: usize, column: usize) -> f64 {
        let response = &self.responses[column];
        response[response.len() + CONSTANTS - self.responses.len() + row]
    }
}

impl<'a> Chain<'a> {
    pub fn new(cycles: &'a Cycles<'a>, x: &[f64], borders: [Vec<f64>; CONSTANTS]) -> Self {
        let size = cycles.field.size();
        let block = size * cycles.mesh.basis.degree;
        let rates = cycles.field.rates(states(x), parameter(x));
        let jacobians = cycles.field.jacobians(states(x), parameter(x));
        let parts = rates.chunks_exact(block).zip(jacobians.chunks_exact(block * (size + 1))).enumerate();
        let links =
            parts.map(|(k, (rates, jacobians))| Link::new(cycles, cycles.half_duration(x, k), rates, jacobians));
        let links = links.collect();
        let trace = |jacobian: &[f64]| jacobian.iter().step_by(size + 2).sum::<f64>();
        let traces: Vec<f64> = jacobians.chunks_exact(size * (size + 1)).map(trace).collect();
        let divergence = period(x) * dot(&traces, &cycles.mesh.weights());
        let mut chain =
            Self { cycles, links, ring: Band::default(), borders, rates, units: cycles.units(x), divergence };
        chain.ring = chain.ring();
        chain
    }

    /// Unknowns at each left end: the state, the constants, and the running sums.
    fn width(&self) -> usize {
        self.cycles.field.size() + 2 * CONSTANTS
    }

    /// Where the unknowns of an interval's left end, and its equations, begin in the band.
    fn place(&self, interval: usize) -> usize {
        let count = self.links.len();
        let interval = interval % count;
        self.width() * if 2 * interval < count { 2 * interval } else { 2 * (count - interval) - 1 }
    }

    fn ring(&self) -> Band<f64> {
        let size = self.cycles.field.size();
        let block = size * self.cycles.mesh.basis.degree;
        let sums = size + CONSTANTS;
        let reach = 3 * self.width() - 1;
        let mut ring = Band::default();
        ring.reset(self.links.len() * self.width(), reach, reach);
        for (interval, link) in self.links.iter().enumerate() {
            let [here, next] = [interval, interval + 1].map(|interval| self.place(interval));
            for (row, unit) in self.units.iter().enumerate() {
                (0..sums).for_each(|column| ring.add(here + row, here + column, link.transfer(row, column) / unit));
                ring.add(here + row, next + row, -1.0 / unit);
            }
            for (k, border) in self.borders.iter().enumerate() {
                let [constant, sum] = [size + k, sums + k];
                for (column, response) in link.responses.iter().enumerate() {
                    ring.add(here + sum, here + column, dot(&border[interval * block..], response));
                }
                ring.add(here + sum, here + sum, 1.0);
                if interval + 1 < self.links.len() {
                    ring.add(here + sum, next + sum, -1.0);
                    ring.add(here + constant, here + constant, 1.0);
                    ring.add(here + constant, next + constant, -1.0);
                } else {
                    // The last sum is the whole row. The constants need no last equation, and the sums need a first.
                    let own = &border[border.len() - CONSTANTS..];
                    (0..CONSTANTS).for_each(|other| ring.add(here + sum, here + size + other, own[other]));
                    ring.add(here + constant, next + sum, 1.0);
                }
            }
        }
        ring.factor();
        self.cycles.field.spend(ring.factor_work() as usize);
        ring
    }
}

impl Factors for Chain<'_> {
    fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        let size = self.cycles.field.size();
        let block = size * self.cycles.mesh.basis.degree;
        let sums = size + CONSTANTS;
        let (nodes, constants) = right.split_at_mut(self.links.len() * block);
        let mut ends = vec![0.0; self.links.len() * self.width()];
        for (interval, (link, own)) in self.links.iter().zip(nodes.chunks_exact_mut(block)).enumerate() {
            link.factors.solve(own);
            let here = &mut ends[self.place(interval)..];
            (0..size).for_each(|row| here[row] = -own[block - size + row] / self.units[row]);
            (0..CONSTANTS).for_each(|k| here[sums + k] = -dot(&self.borders[k][interval * block..], own));
        }
        add_multiple(&mut ends[self.place(self.links.len() - 1) + sums..], 1.0, constants);
        self.ring.solve(&mut ends);
        for (interval, (link, own)) in self.links.iter().zip(nodes.chunks_exact_mut(block)).enumerate() {
            let causes = &ends[self.place(interval)..];
            link.responses.iter().zip(causes).for_each(|(response, &cause)| add_multiple(own, cause, response));
        }
        constants.copy_from_slice(&ends[size..sums]);
        self.cycles.field.spend(self.ring.solve_work() as usize + self.links.len() * block * block);
        right
    }

    fn spectrum(&self) -> Option<Spectrum> {
        let size = self.cycles.field.size();
        if size == 2 {
            return multipliers::of_plane(self.divergence);
        }
        let units = &self.units;
        let transfer = |link: &Link| DMatrix::from_fn(size, size, |i, j| link.transfer(i, j) * units[j] / units[i]);
        let flow = |interval| {
            let rates = &self.rates[self.cycles.mesh.left(interval) * size..];
            rates.iter().zip(units).map(|(rate, unit)| rate / unit).collect()
        };
        let flows: Vec<Vec<f64>> = (0..self.links.len()).map(flow).collect();
        multipliers::of_transfers(&self.links.iter().map(transfer).collect::<Vec<_>>(), &flows)
    }
}
