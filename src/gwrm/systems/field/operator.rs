//! The equations on a grid. Each field's highest modes give up their equations, and hold boundary conditions and the
//! continuity between subdomains instead: as many along an axis as the field's order there.

use super::basis::{apply, stretch};
use super::functional::constant_terms;
use super::interface::Interface;
use super::numbers::Numbers;
use super::site::Site;
use super::space::Space;
use crate::inside::gwrm::watch::Switches;
use crate::inside::linalg::multiply;
use crate::inside::model::{Couplings, Model, Role};
use crate::inside::program::{Graph, Id};
use crate::inside::sorting::SharedSort;

pub struct Operator {
    pub space: Space,
    pub interior: Site,
    /// For each axis that is not periodic, its conditions in the order of `slots`.
    pub conditions: [Vec<Site>; 2],
    /// For each axis, the field of each replaced mode, and the derivative that is continuous through it.
    pub slots: [Vec<(usize, u8)>; 2],
    /// Each field's order along each axis.
    pub orders: Vec<[usize; 2]>,
    pub roles: Vec<Role>,
    pub numbers: Numbers,
    pub interfaces: Vec<Interface>,
    pub mass: Vec<f64>,
    pub work: u64,
    lanes: usize,
    /// Whether the sites give changes by the frozen Jacobian, and not values.
    is_varying: bool,
    /// Whether the sides of a plane may disagree at a corner, as those of a field with no rate always may.
    pub has_rough_corners: bool,
    scratch: Vec<f64>,
}

impl Operator {
    pub fn new(model: &Model, couplings: &Couplings, graph: &mut Graph, switches: &Switches, space: Space) -> Self {
        let parameters = model.parameter_values();
        let mut site = |roots: &[Id], sides| {
            let held = switches.hold(graph, roots);
            Site::new(graph, &held, sides, &parameters)
        };
        let slots = [0, 1].map(|axis| {
            let fields = model.unknowns.iter().enumerate();
            fields.flat_map(|(field, unknown)| (0..unknown.orders[axis]).map(move |d| (field, d))).collect::<Vec<_>>()
        });
        let conditions = [0, 1].map(|axis| {
            let along = model.boundaries.iter().filter(|boundary| boundary.axis == axis);
            let sites = along.map(|b| site(&[b.residual], [0, 1].map(|a| (a == axis).then_some(b.side))));
            by_slot(sites.collect(), &slots[axis], axis)
        });
        let orders = model.unknowns.iter().map(|unknown| unknown.orders.map(usize::from)).collect();
        let mut interior = site(&model.rates(), [None; 2]);
        // The equations' character is that of the evolving fields.
        interior.hidden = (0..model.unknowns.len()).filter(|&row| couplings.roles[row] != Role::Evolving).collect();
        let interfaces = couplings.jumps.iter().map(|jump| {
            let held = switches.hold(graph, jump.terms.as_flattened());
            Interface::new(jump, graph, held, &parameters)
        });
        let mut operator = Self {
            space,
            interior,
            conditions,
            slots,
            orders,
            roles: couplings.roles.clone(),
            numbers: Numbers::new(model, &couplings.roles),
            interfaces: interfaces.collect(),
            is_varying: false,
            has_rough_corners: false,
            mass: Vec::new(),
            work: 0,
            lanes: 0,
            scratch: Vec::new(),
        };
        operator.set_space(operator.space.clone());
        operator
    }

    pub fn set_space(&mut self, space: Space) {
        let ([across, up], entries) = (space.grid.modes, space.grid.entries());
        let is_kept = |k: usize, [x, y]: [usize; 2]| k / up % across + x < across && k % up + y < up;
        self.mass = (0..self.orders.len() * entries).map(|k| f64::from(is_kept(k, self.orders[k / entries]))).collect();
        for (row, role) in self.roles.iter().enumerate() {
            match role {
                Role::Constrained { .. } => self.mass[row * entries..][..entries].fill(0.0),
                Role::Measured { .. } => constant_terms(&space.grid, row, 1).for_each(|k| self.mass[k] = 0.0),
                Role::Evolving | Role::Number => {}
            }
        }
        self.numbers.set_grid(&space.grid);
        self.space = space;
    }

    pub fn sites(&mut self) -> impl Iterator<Item = &mut Site> {
        let at_joints = self.interfaces.iter_mut().flat_map(|own| own.sites.iter_mut().chain(&mut own.frozen));
        self.conditions.iter_mut().flatten().chain([&mut self.interior]).chain(at_joints)
    }

    /// The unknowns that are no numbers.
    pub fn fields(&self) -> usize {
        self.numbers.rows.start
    }

    pub fn interface(&self, slot: (usize, u8)) -> Option<&Interface> {
        self.interfaces.iter().find(|interface| interface.slot == slot)
    }

    pub fn set_times(&mut self, times: &[f64]) {
        self.lanes = times.len();
        self.conditions
            .iter_mut()
            .flatten()
            .chain([&mut self.interior])
            .chain(self.interfaces.iter_mut().flat_map(|interface| &mut interface.sites))
            .for_each(|site| site.set_times(&self.space, times));
    }

    pub fn linearize(&mut self, t: f64, state: &[f64]) {
        self.conditions
            .iter_mut()
            .flatten()
            .chain([&mut self.interior])
            .for_each(|site| site.linearize(&self.space, t, state));
        self.interfaces.iter_mut().for_each(|interface| interface.linearize(&self.space, t, state));
        self.numbers.linearize(&self.space, &self.interior);
    }

    /// The mode along `axis` that a slot replaces.
    pub fn mode_of(&self, axis: usize, (field, derivative): (usize, u8)) -> usize {
        self.space.grid.modes[axis] - self.orders[field][axis] + usize::from(derivative)
    }

    /// The weights, on a subdomain's modes and on the next one's, of the jump in a derivative between them. They are
    /// scaled to the field's own units.
    pub fn joint(&self, axis: usize, subdomain: usize, derivative: u8) -> [impl Iterator<Item = f64>; 2] {
        let (basis, next) = (&self.space.bases[axis], (subdomain + 1) % self.space.grid.subdomains());
        let widths = [self.space.width(subdomain), self.space.width(next)];
        let unit = self.space.joint_unit(axis, subdomain, derivative);
        [0, 1].map(|k| {
            let factor = [1.0, -1.0][k] * stretch(widths[k], derivative) / unit;
            basis.synthesis(derivative, Some(1 - k)).iter().map(move |weight| factor * weight)
        })
    }

    /// The rates of the modes that keep their equations, and the residuals in the others.
    pub fn rates(&mut self, rows: &[f64], rates: &mut [f64]) {
        self.work += match self.is_varying {
            true => self.interior.vary(&self.space, rows, self.lanes),
            false => self.interior.evaluate(&self.space, rows),
        } as u64;
        self.space.analyse(&self.interior.outputs, self.lanes, &mut self.scratch, rates);
        self.numbers.complete(&self.space.grid, rows, self.lanes, rates);
        for site in self.interfaces.iter_mut().flat_map(|interface| &mut interface.sites).filter(|_| !self.is_varying) {
            site.evaluate(&self.space, rows);
        }
        // The conditions in x come last, since they take the corner that both would replace.
        for axis in [1, 0] {
            let subdomains = self.space.grid.subdomains();
            let joints = subdomains - usize::from(!self.conditions[axis].is_empty());
            for slot in 0..self.slots[axis].len() {
                (0..joints).for_each(|subdomain| self.join(axis, slot, subdomain, rows, rates));
                if joints < subdomains {
                    self.impose(axis, slot, rows, rates);
                }
            }
        }
    }

    /// The frozen Jacobian times `rows`, which have `lanes` numbers each.
    pub fn changes(&mut self, rows: &[f64], lanes: usize, changes: &mut [f64]) {
        let own_lanes = std::mem::replace(&mut self.lanes, lanes);
        self.is_varying = true;
        self.rates(rows, changes);
        self.is_varying = false;
        self.lanes = own_lanes;
    }

    /// Where the row of a field's mode along `axis` starts, for its mode `other` along the other axis.
    fn row(&self, field: usize, subdomain: usize, axis: usize, mode: usize, other: usize) -> usize {
        let (grid, [i, j]) = (&self.space.grid, if axis == 0 { [mode, other] } else { [other, mode] });
        (((field * grid.subdomains() + subdomain) * grid.modes[0] + i) * grid.modes[1] + j) * self.lanes
    }

    fn join(&self, axis: usize, slot: usize, subdomain: usize, rows: &[f64], rates: &mut [f64]) {
        let ((field, derivative), lanes) = (self.slots[axis][slot], self.lanes);
        let next = (subdomain + 1) % self.space.grid.subdomains();
        for other in 0..self.space.grid.modes[1 - axis] {
            let jump =
                &mut rates[self.row(field, subdomain, axis, self.mode_of(axis, (field, derivative)), other)..][..lanes];
            match self.interface((field, derivative)) {
                Some(interface) if self.is_varying => return interface.changes(&self.space, subdomain, rows, jump),
                Some(interface) => return interface.residuals(&self.space, subdomain, jump),
                None => jump.fill(0.0),
            }
            for (weights, part) in self.joint(axis, subdomain, derivative).into_iter().zip([subdomain, next]) {
                for (mode, weight) in weights.enumerate() {
                    let row = &rows[self.row(field, part, axis, mode, other)..][..lanes];
                    jump.iter_mut().zip(row).for_each(|(jump, value)| *jump += weight * value);
                }
            }
        }
    }

    fn impose(&mut self, axis: usize, number: usize, rows: &[f64], rates: &mut [f64]) {
        let (site, along, lanes) = (&mut self.conditions[axis][number], &self.space.bases[1 - axis], self.lanes);
        match self.is_varying {
            true => site.vary(&self.space, rows, lanes),
            false => site.evaluate(&self.space, rows),
        };
        self.scratch.resize(along.modes * lanes, 0.0);
        apply(&along.analysis, along.nodes(), &site.outputs, lanes, &mut self.scratch);
        let (slot, last) = (self.slots[axis][number], self.space.grid.subdomains() - 1);
        let fixes_value = |site: &&Site| site.pattern == [(0, (slot.0, [0, 0]))];
        if axis == 1
            && (self.has_rough_corners || self.roles[slot.0].is_algebraic())
            && self.orders[slot.0] == [2, 2]
            && fixes_value(&&self.conditions[1][number])
        {
            let ends = self.conditions[0].iter().filter(fixes_value).filter_map(|site| site.sides[0]);
            ends.for_each(|end| excuse_corner(&mut self.scratch, lanes, end));
        }
        for (other, residual) in self.scratch.chunks_exact(lanes).enumerate() {
            rates[self.row(slot.0, last, axis, self.mode_of(axis, slot), other)..][..lanes].copy_from_slice(residual);
        }
    }

    /// A condition's derivative by one field's modes along its axis, with its coefficients averaged along the side.
    pub fn condition_weights(&self, axis: usize, slot: usize, field: usize) -> Vec<f64> {
        let (site, basis) = (&self.conditions[axis][slot], &self.space.bases[axis]);
        let last = self.space.grid.subdomains() - 1;
        let width = if axis == 0 { self.space.width(last * site.sides[0].unwrap_or(0)) } else { self.space.length(1) };
        let mut weights = vec![0.0; basis.modes];
        for (_, (_, orders), slopes) in site.slopes().filter(|(_, jet, _)| jet.0 == field && jet.1[1 - axis] == 0) {
            let factor = stretch(width, orders[axis]) * slopes.iter().sum::<f64>() / slopes.len() as f64;
            weights
                .iter_mut()
                .zip(basis.synthesis(orders[axis], site.sides[axis]))
                .for_each(|(sum, w)| *sum += factor * w);
        }
        weights
    }

    /// In one dimension, the Jacobian of all fields' rates in one subdomain, by rows.
    pub fn block(&self, subdomain: usize, block: &mut [f64]) {
        let (basis, fields) = (&self.space.bases[0], self.fields());
        let (modes, nodes, size) = (basis.modes, basis.nodes(), fields * basis.modes);
        let mut at_nodes = vec![0.0; nodes * size];
        for (field, rows) in block.chunks_exact_mut(modes * size).enumerate() {
            at_nodes.fill(0.0);
            for (_, (by, [derivative, _]), slopes) in
                self.interior.all_slopes().filter(|entry| entry.0 == field && entry.1.0 < fields)
            {
                let (factor, synthesis) =
                    (stretch(self.space.width(subdomain), derivative), basis.synthesis(derivative, None));
                for ((row, values), slope) in
                    at_nodes.chunks_exact_mut(size).zip(synthesis.chunks_exact(modes)).zip(&slopes[subdomain * nodes..])
                {
                    row[by * modes..]
                        .iter_mut()
                        .zip(values)
                        .for_each(|(entry, value)| *entry += factor * slope * value);
                }
            }
            multiply(&basis.analysis, nodes, &at_nodes, size, rows);
            let anchor = self.numbers.local_anchor(field);
            rows[field * modes..].iter_mut().step_by(size + 1).for_each(|diagonal| *diagonal += anchor);
        }
    }
}

/// Where two sides give a corner different values, the highest modes would take up the difference, and spoil all of the
/// solution. So a residual along a side in y is excused its value at that `end`, times a smooth bump there.
fn excuse_corner(residual: &mut [f64], lanes: usize, end: usize) {
    /// Of the cosine that fades the bump's modes out.
    const FADING: f64 = 8.0;
    let modes = residual.len() / lanes;
    let sign = |mode: usize| if end == 0 && mode % 2 == 1 { -1.0 } else { 1.0 };
    let fade = |mode: usize| libm::pow(libm::cos(std::f64::consts::FRAC_PI_2 * mode as f64 / modes as f64), FADING);
    let bump: Vec<f64> = (0..modes).map(|mode| if mode == 0 { 0.5 } else { fade(mode) }).collect();
    let height: f64 = bump.iter().sum();
    for lane in 0..lanes {
        let miss: f64 = (0..modes).map(|mode| sign(mode) * residual[mode * lanes + lane]).sum();
        (0..modes).for_each(|mode| residual[mode * lanes + lane] -= miss * sign(mode) * bump[mode] / height);
    }
}

/// Gives each slot a condition on its own field where one is left, and those with the least choice first.
fn by_slot(mut sites: Vec<Site>, slots: &[(usize, u8)], axis: usize) -> Vec<Site> {
    sites.order_by_key(|site| site.pattern.len());
    let mut placed: Vec<Option<Site>> = slots.iter().take(sites.len()).map(|_| None).collect();
    for site in sites {
        let order_in =
            |field: usize| site.pattern.iter().filter(|entry| entry.1.0 == field).map(|entry| entry.1.1[axis]).max();
        let best =
            (0..placed.len()).rev().filter(|&slot| placed[slot].is_none()).max_by_key(|&slot| order_in(slots[slot].0));
        placed[best.unwrap_or(0)] = Some(site);
    }
    placed.into_iter().flatten().collect()
}
