//! Newton systems in two dimensions, solved approximately by a tensor-product preconditioner.
//!
//! It keeps each field's own highest derivative along each axis, with a constant coefficient, and its boundary
//! conditions. That is a Sylvester equation `c U - a X U - b U Yᵀ = R`, which Schur forms of `X` and `Y` make
//! triangular (Bartels and Stewart). It takes no more memory than the solution; the iteration makes up for the rest.

use super::basis::{apply, stretch};
use super::layers::Layers;
use super::operator::Operator;
use super::space::Jet;
use crate::inside::linalg::{ComplexPair, Triangular, largest, multiply};
use crate::inside::program::Enclosure;
use nalgebra::{Complex, DMatrix};
use std::rc::Rc;

/// A derivative along one axis, on the modes that keep their equations. The others follow from the conditions.
pub(super) struct Reduced {
    pub derivative: u8,
    conditions: DMatrix<f64>,
    pub form: Triangular,
    /// The derivative's kept modes, from all modes.
    pub whole: DMatrix<f64>,
    /// The derivative's part that comes from the conditions' right sides.
    pub lift: DMatrix<f64>,
    /// From the kept modes, and then those right sides, to the replaced modes.
    pub completion: DMatrix<f64>,
}

impl Reduced {
    fn new(conditions: DMatrix<f64>, derivative: u8) -> Option<Self> {
        let (count, modes) = conditions.shape();
        let kept = modes - count;
        let column = |k: usize| {
            let unit: Vec<f64> = (0..modes).map(|i| f64::from(i == k && derivative > 0)).collect();
            (0..derivative).fold(unit, |series, _| crate::inside::chebyshev::derivative(&series))
        };
        let full = DMatrix::from_iterator(modes, modes, (0..modes).flat_map(column));
        let inverse = conditions.columns(kept, count).into_owned().lu().try_inverse()?;
        let mut completion = -&inverse * &conditions;
        completion.columns_mut(kept, count).copy_from(&inverse);
        let through_top = full.view((0, kept), (kept, count)).into_owned() * &completion;
        let form = Triangular::new(full.view((0, 0), (kept, kept)) + through_top.columns(0, kept))?;
        let lift = through_top.columns(kept, count).into_owned();
        Some(Self { derivative, conditions, form, whole: full.rows(0, kept).into_owned(), lift, completion })
    }
}

struct Field {
    index: usize,
    /// For `u_tt`: the equation is that of the next field, `u_t`, which is eliminated.
    is_second_order: bool,
    axes: [Rc<Reduced>; 2],
    /// 0 if it has no rate, else 1.
    mass: f64,
    coefficients: [Complex<f64>; 2],
    /// The coefficient of the field itself, and of `u_t` for `u_tt`.
    reaction: Complex<f64>,
    friction: f64,
    /// In the place of the constant coefficients, where those change much along one axis.
    layers: Option<Layers>,
}

#[derive(Default)]
pub struct PlaneSolver {
    fields: Vec<Field>,
    /// The real and the imaginary part of each complex field. They are solved as `u + iv` and `u - iv`.
    parts: Vec<[usize; 2]>,
    shifts: Vec<ComplexPair>,
    buffers: [Vec<f64>; 2],
}

/// The constant that is nearest to a varying coefficient everywhere.
fn midrange(values: &[f64]) -> f64 {
    let Enclosure { low, high } = Enclosure::around(values);
    0.5 * (low + high)
}

pub(super) fn splat(value: Complex<f64>) -> ComplexPair {
    ComplexPair::load([value.re, value.re, value.im, value.im])
}

impl PlaneSolver {
    /// `is_rate` tells for each field whether it is the time derivative of the one before.
    pub fn factor(&mut self, operator: &Operator, is_rate: &[bool], shifts: &[ComplexPair]) -> usize {
        shifts.clone_into(&mut self.shifts);
        let mut known: Vec<Rc<Reduced>> = self.fields.drain(..).flat_map(|field| field.axes).collect();
        let mut work = 0;
        let slope = |root: usize, jet| {
            operator.interior.all_slopes().find(|s| (s.0, s.1) == (root, jet)).map_or(0.0, |s| midrange(s.2))
        };
        self.parts = complex_parts(operator, slope);
        for index in 0..is_rate.len() {
            if self.fields.last().is_some_and(|last| last.is_second_order && last.index + 1 == index) {
                continue;
            }
            let is_second_order = is_rate.get(index + 1) == Some(&true) && operator.orders[index + 1] == [0, 0];
            let root = index + usize::from(is_second_order);
            let jet = |axis: usize, order: u8| (index, [0, 1].map(|a| if a == axis { order } else { 0 }));
            let pair = self.parts.iter().find(|parts| parts.contains(&index));
            let own = |jet: Jet| match pair {
                Some(&[re, im]) => {
                    Complex::new(slope(re, (re, jet.1)), if index == re { 1.0 } else { -1.0 } * slope(im, (re, jet.1)))
                }
                None => Complex::from(slope(root, jet)),
            };
            let orders =
                [0, 1].map(|axis| (1..=4).rev().find(|&order| own(jet(axis, order)) != Complex::ZERO).unwrap_or(0));
            let axes = [0, 1].map(|axis| {
                let conditions = conditions(operator, axis, index);
                let fits = |old: &&Rc<Reduced>| {
                    let is_alike = old.derivative == orders[axis] && old.conditions.shape() == conditions.shape();
                    is_alike && old.conditions.iter().zip(&conditions).all(|(a, b)| (a - b).abs() <= 0.02 * b.abs())
                };
                let reduced = known.iter().find(fits).cloned().or_else(|| {
                    work += 30 * conditions.ncols().pow(3);
                    Reduced::new(conditions.clone(), orders[axis]).map(Rc::new)
                });
                known.extend(reduced.clone());
                reduced
            });
            let [Some(x), Some(y)] = axes else { continue };
            // `u_xxyy` lies between nothing and `u_xxxx + u_yyyy`.
            let mixed = if orders == [4, 4] { 0.25 * own((index, [2, 2])) } else { Complex::ZERO };
            let coefficient = |axis: usize| {
                (own(jet(axis, orders[axis])) + mixed) * stretch(operator.space.length(axis), orders[axis])
            };
            let reaction = own((index, [0, 0])) + operator.numbers.local_anchor(index);
            let friction = slope(root, (root, [0, 0]));
            let mut field = Field {
                index,
                is_second_order,
                axes: [x, y],
                mass: f64::from(!operator.roles[index].is_algebraic()),
                coefficients: [0, 1].map(coefficient),
                reaction,
                friction,
                layers: None,
            };
            let [_, effective] = field.gains_and_shifts(shifts);
            let layers = |axis| Layers::new(operator, [root, index], &field.axes, axis, &effective);
            field.layers = (0..2).filter(|_| pair.is_none()).find_map(layers);
            if let Some(layers) = &field.layers {
                work += layers.work;
                field.coefficients = [Complex::ZERO; 2];
            }
            self.fields.push(field);
        }
        work
    }

    pub fn solve(&mut self, operator: &Operator, rows: &mut [f64]) -> usize {
        let ([across, up], pairs) = (operator.space.grid.modes, self.shifts.len());
        let block = across * up * 4 * pairs;
        let i = splat(Complex::I);
        self.mix(rows, block, |u, v| [u + i * v, u - i * v]);
        for field in &self.fields {
            let (own, rest) = rows[field.index * block..].split_at_mut(block);
            let rate = if field.is_second_order { &mut rest[..block] } else { &mut [] };
            field.solve(&self.shifts, [across, up], own.as_chunks_mut().0, rate.as_chunks_mut().0, &mut self.buffers);
        }
        self.mix(rows, block, |plus, minus| [(plus + minus).scaled(0.5), i * (minus - plus).scaled(0.5)]);
        self.fields.len() * block * 3 * (across + up)
    }

    /// Replaces the two parts of each complex field, whose rows have `block` numbers each.
    fn mix(&self, rows: &mut [f64], block: usize, mixed: impl Fn(ComplexPair, ComplexPair) -> [ComplexPair; 2]) {
        for &[re, im] in &self.parts {
            let (before, after) = rows.split_at_mut(im * block);
            for (u, v) in before[re * block..][..block].as_chunks_mut().0.iter_mut().zip(after.as_chunks_mut().0) {
                [*u, *v] = mixed(ComplexPair::load(*u), ComplexPair::load(*v)).map(ComplexPair::store);
            }
        }
    }
}

/// The pairs of fields whose derivatives turn into each other as a complex field's parts do, under like conditions.
fn complex_parts(operator: &Operator, slope: impl Fn(usize, Jet) -> f64) -> Vec<[usize; 2]> {
    /// Two coefficients or conditions are alike within this share.
    const ALIKE: f64 = 1e-9;
    let mut parts: Vec<[usize; 2]> = Vec::new();
    for &(re, (im, orders)) in &operator.interior.pattern {
        let turn = slope(re, (im, orders));
        let is_turned = || turn != 0.0 && (turn + slope(im, (re, orders))).abs() <= ALIKE * turn.abs();
        let are_alike = |axis: usize| {
            let [a, b] = [re, im].map(|field| conditions(operator, axis, field));
            a.shape() == b.shape() && a.iter().zip(&b).all(|(a, b)| (a - b).abs() <= ALIKE * a.abs())
        };
        let is_new =
            re < im && im < operator.fields() && !parts.as_flattened().iter().any(|&part| part == re || part == im);
        let is_of_highest = orders == [operator.orders[re][0] as u8, 0] && orders[0] > 1;
        if is_new && is_of_highest && operator.roles[re] == operator.roles[im] && is_turned() && (0..2).all(are_alike) {
            parts.push([re, im]);
        }
    }
    parts
}

/// The weights of a field's conditions along an axis on its modes.
fn conditions(operator: &Operator, axis: usize, field: usize) -> DMatrix<f64> {
    let slots = operator.slots[axis].iter().enumerate().filter(|slot| slot.1.0 == field);
    let weights = slots.flat_map(|(slot, &(_, derivative))| {
        let [left, right] = operator.joint(axis, 0, derivative);
        let joined: Vec<f64> = left.zip(right).map(|(a, b)| a + b).collect();
        let own = (!operator.conditions[axis].is_empty()).then(|| operator.condition_weights(axis, slot, field));
        own.filter(|weights| largest(weights) > 0.0).unwrap_or(joined)
    });
    DMatrix::from_row_iterator(operator.orders[field][axis], operator.space.grid.modes[axis], weights)
}

type Cells = [[f64; 4]];

impl Field {
    fn gains_and_shifts(&self, shifts: &[ComplexPair]) -> [Vec<ComplexPair>; 2] {
        // With u_t eliminated, the shift s acts as s² / (1 - s friction).
        let gains: Vec<ComplexPair> =
            shifts.iter().map(|&s| s * (ComplexPair::ONE - s.scaled(self.friction)).inverse()).collect();
        let effective: Vec<ComplexPair> =
            shifts.iter().zip(&gains).map(|(&s, &gain)| if self.is_second_order { s * gain } else { s }).collect();
        [gains, effective]
    }

    fn solve(
        &self,
        shifts: &[ComplexPair],
        [across, up]: [usize; 2],
        own: &mut Cells,
        rate: &mut Cells,
        [a, b]: &mut [Vec<f64>; 2],
    ) {
        let ([x, y], pairs, load) = (&self.axes, shifts.len(), ComplexPair::load);
        let (nx, ny, width) = (x.form.size, y.form.size, 4 * pairs);
        let at = |i: usize, j: usize, pair: usize| (i * up + j) * pairs + pair;
        let cells = |rows: std::ops::Range<usize>, columns: std::ops::Range<usize>| {
            rows.flat_map(move |i| columns.clone().flat_map(move |j| (0..pairs).map(move |pair| (i, j, pair))))
        };
        let [gains, effective] = self.gains_and_shifts(shifts);
        let lifts: Vec<[ComplexPair; 2]> = effective.iter().map(|&s| self.coefficients.map(|c| s * splat(c))).collect();
        let reciprocals: Vec<ComplexPair> = shifts.iter().map(|s| s.inverse()).collect();
        for (i, j, pair) in cells(nx..across, 0..up).chain(cells(0..nx, ny..up)) {
            own[at(i, j, pair)] = (load(own[at(i, j, pair)]) * reciprocals[pair].scaled(-1.0)).store();
        }
        a.clear();
        for (i, j, pair) in cells(0..nx, 0..ny) {
            let add = |sum, term| sum + term;
            let from_x = (nx..across)
                .map(|k| load(own[at(k, j, pair)]).scaled(x.lift[(i, k - nx)]))
                .fold(ComplexPair::default(), add);
            let from_y = (ny..up)
                .map(|k| load(own[at(i, k, pair)]).scaled(y.lift[(j, k - ny)]))
                .fold(ComplexPair::default(), add);
            let lifted = from_x * lifts[pair][0] + from_y * lifts[pair][1];
            let from_rate = rate.get(at(i, j, pair)).map_or(ComplexPair::default(), |&cell| load(cell) * gains[pair]);
            a.extend((load(own[at(i, j, pair)]) + lifted + from_rate).store());
        }
        if let Some(layers) = &self.layers {
            layers.solve(&self.axes, &effective, own, a.as_chunks_mut().0);
        } else {
            b.resize(a.len(), 0.0);
            multiply(&x.form.transposed, nx, a, ny * width, b);
            apply(&y.form.transposed, ny, b, width, a);
            self.rotate(a.as_chunks_mut().0, pairs, true);
            self.substitute(a.as_chunks_mut().0, &effective);
            self.rotate(a.as_chunks_mut().0, pairs, false);
            apply(&y.form.basis, ny, a, width, b);
            multiply(&x.form.basis, nx, b, ny * width, a);
        }
        for ((i, j, pair), &cell) in cells(0..nx, 0..ny).zip(a.as_chunks().0) {
            if let Some(rate) = rate.get_mut(at(i, j, pair)) {
                *rate = ((load(cell) - load(own[at(i, j, pair)])) * reciprocals[pair]).store();
            }
            own[at(i, j, pair)] = cell;
        }
        complete(&y.completion, own, cells(0..nx, 0..1).map(|(i, _, pair)| at(i, 0, pair)), pairs);
        complete(&x.completion, own, 0..up * pairs, up * pairs);
    }

    /// Applies `Gᴴ`, or `G`, along both axes.
    fn rotate(&self, cells: &mut Cells, pairs: usize, is_inverse: bool) {
        let (load, line) = (ComplexPair::load, self.axes[1].form.size * pairs);
        for (reduced, (block, stride)) in self.axes.iter().zip([(cells.len(), line), (line, pairs)]) {
            for (k, g) in &reduced.form.rotations {
                let g = [0, 1].map(|i| [0, 1].map(|j| splat(if is_inverse { g[j][i].conj() } else { g[i][j] })));
                for first in (k * stride..cells.len()).step_by(block).flat_map(|start| start..start + stride) {
                    let (upper, lower) = (load(cells[first]), load(cells[first + stride]));
                    [cells[first], cells[first + stride]] = g.map(|row| (row[0] * upper + row[1] * lower).store());
                }
            }
        }
    }

    /// Solves the triangular Sylvester equation, from its last entry to its first.
    fn substitute(&self, cells: &mut Cells, shifts: &[ComplexPair]) {
        let ([nx, ny], pairs) = ([0, 1].map(|axis| self.axes[axis].form.size), shifts.len());
        let [tx, ty] =
            [0, 1].map(|k| self.axes[k].form.upper.iter().map(|t| splat(t * self.coefficients[k])).collect::<Vec<_>>());
        let (mut by_rows, mut by_columns) = (vec![ComplexPair::default(); ny], vec![ComplexPair::default(); nx * ny]);
        for (pair, &shift) in shifts.iter().enumerate() {
            let base = ComplexPair::ONE.scaled(self.mass) - shift * splat(self.reaction);
            for (i, j) in (0..nx).rev().flat_map(|i| (0..ny).rev().map(move |j| (i, j))) {
                let (row_x, row_y) = (&tx[i * nx + i..(i + 1) * nx], &ty[j * ny + j..(j + 1) * ny]);
                let later = ComplexPair::dot(&row_x[1..], &by_columns[j * nx + i + 1..])
                    + ComplexPair::dot(&row_y[1..], &by_rows[j + 1..]);
                let cell = &mut cells[(i * ny + j) * pairs + pair];
                let value =
                    (ComplexPair::load(*cell) + shift * later) * (base - shift * (row_x[0] + row_y[0])).inverse();
                (*cell, by_rows[j], by_columns[j * nx + i]) = (value.store(), value, value);
            }
        }
    }
}

/// In each line of modes, turns the conditions' right sides at its end into the modes that they replace.
fn complete(completion: &DMatrix<f64>, cells: &mut Cells, starts: impl Iterator<Item = usize>, stride: usize) {
    let (count, modes) = completion.shape();
    for start in starts {
        let mut sums = [ComplexPair::default(); super::basis::HIGHEST_DERIVATIVE];
        for (k, mode) in (0..count).flat_map(|k| (0..modes).map(move |mode| (k, mode))) {
            sums[k] = sums[k] + ComplexPair::load(cells[start + mode * stride]).scaled(completion[(k, mode)]);
        }
        (0..count).for_each(|k| cells[start + (modes - count + k) * stride] = sums[k].store());
    }
}
