//! A line's joints at which a flux is continuous, or jumps by a point source, in place of one derivative.

use super::basis::stretch;
use super::site::Site;
use super::space::{EVERY_END, Space, doubled};
use crate::inside::model::Jump;
use crate::inside::program::{Graph, Id, Var};

pub struct Interface {
    /// The field and the derivative whose continuity it replaces.
    pub slot: (usize, u8),
    /// Before each joint and after it: each term's coefficient and quantity, and then the derivative of their sum by the
    /// slot's jet.
    pub sites: [Site; 2],
    /// The same, where the Jacobian is frozen.
    pub frozen: [Site; 2],
    terms: usize,
    /// For each joint, the derivatives of its residual by all unknowns' modes before it and after it.
    pub weights: Vec<[Vec<f64>; 2]>,
}

impl Interface {
    /// `roots` are the jump's terms, with their switches in time held.
    pub fn new(jump: &Jump, graph: &mut Graph, mut roots: Vec<Id>, parameters: &[f64]) -> Self {
        let jet = Var::State(jump.field as u32, [jump.derivative, 0]);
        let mut lead = graph.constant(0.0);
        for &[coefficient, quantity] in roots.as_chunks().0 {
            if let Some((_, slope)) =
                graph.gradients(&[quantity], |var| var == jet).and_then(|mut all| all.pop()?.pop())
            {
                let term = graph.mul(coefficient, slope);
                lead = graph.add(lead, term);
            }
        }
        roots.push(lead);
        let mut sites = || [1, 0].map(|end| Site::new(graph, &roots, [Some(EVERY_END + end), None], parameters));
        Self {
            slot: (jump.field, jump.derivative),
            sites: sites(),
            frozen: sites(),
            terms: jump.terms.len(),
            weights: Vec::new(),
        }
    }

    /// An expression's values before a joint and after it.
    fn around(sites: &[Site; 2], space: &Space, root: usize, joint: usize, [lane, lanes]: [usize; 2]) -> [f64; 2] {
        let count = space.grid.subdomains();
        [0, 1].map(|k| sites[k].outputs[(root * count + (joint + k) % count) * lanes + lane])
    }

    /// A term's mean coefficient, over what brings the residual to the field's own units.
    fn factor(&self, sites: &[Site; 2], space: &Space, term: usize, joint: usize, lane: [usize; 2]) -> f64 {
        let [before, after] = Self::around(sites, space, 2 * term, joint, lane);
        let leads = Self::around(sites, space, 2 * self.terms, joint, lane);
        let lead = (leads[0].abs() + leads[1].abs()).max(f64::MIN_POSITIVE.sqrt());
        (before + after) / (lead * space.joint_unit(0, joint, self.slot.1))
    }

    /// From the sites as they were last evaluated.
    pub fn residuals(&self, space: &Space, joint: usize, residuals: &mut [f64]) {
        let lanes = residuals.len();
        for (lane, residual) in residuals.iter_mut().enumerate() {
            let term = |term: usize| {
                let [before, after] = Self::around(&self.sites, space, 2 * term + 1, joint, [lane, lanes]);
                self.factor(&self.sites, space, term, joint, [lane, lanes]) * (before - after)
            };
            *residual = (0..self.terms).map(term).sum();
        }
    }

    /// The coefficients count as constant, since they multiply what sums to zero.
    pub fn linearize(&mut self, space: &Space, t: f64, state: &[f64]) {
        for site in &mut self.frozen {
            site.set_times(space, &[t; 2]);
            site.evaluate(space, &doubled(state));
            site.linearize(space, t, state);
        }
        let (count, basis) = (space.grid.subdomains(), &space.bases[0]);
        let on_side = |joint: usize, k: usize| {
            let subdomain = (joint + k) % count;
            let mut weights = vec![0.0; state.len() / count];
            for (root, (field, [order, _]), slopes) in self.frozen[k].slopes().filter(|entry| entry.0 % 2 == 1) {
                let sign = [1.0, -1.0][k];
                let slope = sign * slopes[subdomain] * stretch(space.width(subdomain), order);
                let factor = slope * self.factor(&self.frozen, space, root / 2, joint, [0, 2]);
                let own = weights[field * basis.modes..].iter_mut();
                own.zip(basis.synthesis(order, Some(1 - k))).for_each(|(weight, value)| *weight += factor * value);
            }
            weights
        };
        self.weights = (0..count).map(|joint| [0, 1].map(|k| on_side(joint, k))).collect();
    }

    /// The change of a joint's residuals when the unknowns change by `rows`.
    pub fn changes(&self, space: &Space, joint: usize, rows: &[f64], changes: &mut [f64]) {
        let (count, modes, lanes) = (space.grid.subdomains(), space.grid.modes[0], changes.len());
        changes.fill(0.0);
        for (k, weights) in self.weights[joint].iter().enumerate() {
            for (column, weight) in weights.iter().enumerate() {
                let row = (column / modes * count + (joint + k) % count) * modes + column % modes;
                changes.iter_mut().zip(&rows[row * lanes..]).for_each(|(change, value)| *change += weight * value);
            }
        }
    }
}
