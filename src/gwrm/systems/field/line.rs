//! Newton systems in one dimension, in time and memory that are linear in the number of subdomains.
//!
//! Each subdomain's equations leave as many free unknowns as there are conditions at a joint. Those of all subdomains
//! make a narrow banded system. A periodic domain is folded, first beside last, so that it stays banded.

use super::operator::Operator;
use super::shelf::Shelf;
use crate::inside::linalg::{BandedLu, ComplexPair, Condensed, largest};
use crate::inside::sorting::SharedSort;

/// A linear condition: where its residual is kept, and its weights on the unknowns of one or two subdomains.
struct Constraint {
    row: usize,
    parts: Vec<(usize, Vec<f64>)>,
    scale: f64,
}

#[derive(Default)]
struct Shifted {
    /// `-1/s`, since a constraint's row of `mass - s J` is `-s` times its weights.
    reciprocal: ComplexPair,
    subdomains: Vec<Condensed>,
    joints: BandedLu,
}

#[derive(Default)]
pub struct LineSolver {
    constraints: Vec<Constraint>,
    /// Each subdomain's place in the banded system.
    positions: Vec<usize>,
    shifted: Vec<Shifted>,
    right: Vec<ComplexPair>,
    free: Vec<ComplexPair>,
    solution: Vec<ComplexPair>,
    pub shelf: Shelf,
}

fn weigh(weights: &[f64], values: &[ComplexPair]) -> ComplexPair {
    weights.iter().zip(values).fold(ComplexPair::default(), |sum, (&weight, value)| sum + value.scaled(weight))
}

impl LineSolver {
    fn plan(&mut self, operator: &Operator, units: &[f64]) {
        let (count, modes) = (operator.space.grid.subdomains(), operator.space.grid.modes[0]);
        let is_periodic = operator.conditions[0].is_empty();
        let folded = |j: usize| if 2 * j < count { 2 * j } else { 2 * (count - 1 - j) + 1 };
        self.positions = (0..count).map(|j| if is_periodic { folded(j) } else { j }).collect();
        self.constraints.clear();
        for (j, (slot, &(field, derivative))) in
            (0..count).flat_map(|j| operator.slots[0].iter().enumerate().map(move |slot| (j, slot)))
        {
            let parts: Vec<(usize, Vec<f64>)> = if is_periodic || j + 1 < count {
                let padded = |weights| std::iter::repeat_n(0.0, field * modes).chain(weights).collect();
                let weights = match operator.interface((field, derivative)) {
                    Some(interface) => interface.weights[j].each_ref().map(|weights| weights[..units.len()].to_vec()),
                    None => operator.joint(0, j, derivative).map(padded),
                };
                [j, (j + 1) % count].into_iter().zip(weights).collect()
            } else {
                let weights = (0..operator.fields()).flat_map(|field| operator.condition_weights(0, slot, field));
                vec![(j * operator.conditions[0][slot].sides[0].unwrap_or(0), weights.collect())]
            };
            let size = parts
                .iter()
                .flat_map(|part| part.1.iter().zip(units))
                .fold(1e-300, |size: f64, (w, unit)| size.max(w.abs() * unit));
            let row = (field * count + j) * modes + operator.mode_of(0, (field, derivative));
            self.constraints.push(Constraint { row, parts, scale: 1.0 / size });
        }
        let positions = &self.positions;
        self.constraints.order_by_key(|c| positions[c.parts[0].0] + positions[c.parts[c.parts.len() - 1].0]);
    }

    /// `sizes` holds each field's typical size. Gives the work that this took.
    pub fn factor(&mut self, operator: &Operator, sizes: &[f64], shifts: &[ComplexPair]) -> usize {
        let (count, modes, free) =
            (operator.space.grid.subdomains(), operator.space.grid.modes[0], operator.slots[0].len());
        let (size, overall) = (sizes.len() * modes, largest(sizes));
        let units: Vec<f64> =
            (0..size).map(|k| Some(sizes[k / modes] / overall).filter(|&unit| unit > 1e-30).unwrap_or(1.0)).collect();
        self.plan(operator, &units);
        self.shifted.resize_with(shifts.len(), Shifted::default);
        let mut block = vec![0.0; size * size];
        let mut shared = 0;
        self.shelf.turn_to(shifts);
        for j in 0..count {
            operator.block(j, &mut block);
            if let Some(known) = self.shelf.find(&block) {
                for (shifted, factors) in self.shifted.iter_mut().zip(known) {
                    shifted.subdomains.resize_with(count, Condensed::default);
                    shifted.subdomains[j] = factors.clone();
                }
                shared += 1;
                continue;
            }
            for (shifted, &shift) in self.shifted.iter_mut().zip(shifts) {
                shifted.subdomains.resize_with(count, Condensed::default);
                let kept = block
                    .chunks_exact(size)
                    .enumerate()
                    .filter(|(k, _)| k % modes + operator.orders[k / modes][0] < modes);
                let entry = move |has_mass: bool, value: f64| {
                    ComplexPair::ONE.scaled(f64::from(has_mass)) - shift.scaled(value)
                };
                let entries = kept.flat_map(|(k, row)| {
                    let diagonal = if operator.roles[k / modes].is_algebraic() { size } else { k };
                    row.iter().enumerate().map(move |(column, &value)| entry(column == diagonal, value))
                });
                shifted.subdomains[j].factor(entries, &units, &mut self.right);
            }
            self.shelf.keep(&block, self.shifted.iter().map(|shifted| &shifted.subdomains[j]));
        }
        let spans =
            self.constraints.iter().enumerate().flat_map(|(row, c)| c.parts.iter().map(move |part| (row, part.0)));
        let reach = spans
            .map(|(row, j)| {
                row.abs_diff(self.positions[j] * free).max(row.abs_diff((self.positions[j] + 1) * free - 1))
            })
            .max();
        for (shifted, shift) in self.shifted.iter_mut().zip(shifts) {
            shifted.reciprocal = shift.scaled(-1.0).inverse();
            shifted.joints.reset(count * free, reach.unwrap_or(0));
            for (row, constraint) in self.constraints.iter().enumerate() {
                for (j, weights) in &constraint.parts {
                    for (k, vector) in shifted.subdomains[*j].null_space.chunks_exact(size).enumerate() {
                        shifted.joints.add(
                            row,
                            self.positions[*j] * free + k,
                            weigh(weights, vector).scaled(constraint.scale),
                        );
                    }
                }
            }
            shifted.joints.factor();
        }
        size.pow(3) * (count + 3 * shifts.len() * (count - shared))
    }

    pub fn solve(&mut self, operator: &Operator, rows: &mut [f64]) -> usize {
        let (count, modes, free) =
            (operator.space.grid.subdomains(), operator.space.grid.modes[0], operator.slots[0].len());
        let (rows, pairs, fields) = (rows.as_chunks_mut::<4>().0, self.shifted.len(), operator.fields());
        let size = fields * modes;
        self.solution.resize(count * size, ComplexPair::default());
        for (pair, shifted) in self.shifted.iter().enumerate() {
            let load = |row: usize| ComplexPair::load(rows[row * pairs + pair]);
            for (j, solution) in self.solution.chunks_exact_mut(size).enumerate() {
                self.right.clear();
                for (field, order) in operator.orders[..fields].iter().enumerate() {
                    self.right.extend((0..modes - order[0]).map(|mode| load((field * count + j) * modes + mode)));
                }
                shifted.subdomains[j].solve(&mut self.right, solution);
            }
            self.free.clear();
            self.free.extend(self.constraints.iter().map(|Constraint { row, parts, scale }| {
                let wanted = load(*row) * shifted.reciprocal;
                parts
                    .iter()
                    .fold(wanted, |rest, (j, weights)| rest - weigh(weights, &self.solution[j * size..]))
                    .scaled(*scale)
            }));
            shifted.joints.solve(&mut self.free);
            for (j, solution) in self.solution.chunks_exact_mut(size).enumerate() {
                for (vector, &amount) in
                    shifted.subdomains[j].null_space.chunks_exact(size).zip(&self.free[self.positions[j] * free..])
                {
                    solution
                        .iter_mut()
                        .zip(vector)
                        .for_each(|(value, &direction)| *value = *value + amount * direction);
                }
                for (field, values) in solution.chunks_exact(modes).enumerate() {
                    let targets = rows[(field * count + j) * modes * pairs + pair..].iter_mut().step_by(pairs);
                    targets.zip(values).for_each(|(target, value)| *target = value.store());
                }
            }
        }
        8 * pairs * count * size * (size + 3 * free)
    }
}
