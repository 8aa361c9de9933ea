//! Whether a start agrees with its boundary conditions in the higher derivatives.
//!
//! The equations give the start's derivatives in time, and those must obey the conditions too. A drum let go from
//! `x(1 - x) y(1 - y)` is zero on its rim, but its acceleration is not. A jump in that derivative then runs inwards.

use crate::inside::model::Model;
use crate::inside::program::{Graph, Id, Var};

/// Derivatives in time that are looked at. A jump in a higher one costs a series little.
const ORDERS: usize = 4;
/// The search ends once its formulas have grown by this many nodes.
const MOST_NODES: usize = 50_000;
/// The shares of an axis at which a formula is sampled. The first and the last are the sides.
const ALONG: [f64; 9] = [0.0, 0.09, 0.23, 0.38, 0.51, 0.62, 0.79, 0.93, 1.0];
const ACROSS: [f64; 3] = [0.17, 0.44, 0.81];

/// The solution's Taylor polynomial in time, as formulas of the coordinates.
struct Taylor<'a> {
    model: &'a Model,
    graph: Graph,
    fields: Vec<Id>,
}

/// Whether some derivative misses a condition by more than a `share` of its own size inside the domain.
pub fn is_at_odds(model: &Model, share: f64) -> bool {
    let mut taylor = Taylor { model, graph: model.graph.clone(), fields: super::profile::initial_values(model) };
    taylor.fields = taylor.at_start(&taylor.fields.clone(), 0).unwrap_or_default();
    for order in 0..=ORDERS {
        match taylor.misses(order, share) {
            Some(false) if order < ORDERS && taylor.extend(order + 1).is_some() => {}
            verdict => return verdict == Some(true),
        }
    }
    false
}

impl Taylor<'_> {
    /// `None`, here and below, if the formulas grow too large.
    fn differentiate(&mut self, roots: &[Id], by: Var, times: usize) -> Option<Vec<Id>> {
        let zero = self.graph.constant(0.0);
        (0..times).try_fold(roots.to_vec(), |roots, _| {
            let has_room = self.graph.size() < self.model.graph.size() + MOST_NODES;
            let gradients = has_room.then(|| self.graph.gradients(&roots, |var| var == by))??;
            Some(gradients.iter().map(|gradient| gradient.first().map_or(zero, |entry| entry.1)).collect())
        })
    }

    /// A derivative in time of each of `roots`, at the start.
    fn at_start(&mut self, roots: &[Id], order: usize) -> Option<Vec<Id>> {
        let derivatives = self.differentiate(roots, Var::Time, order)?;
        Some(self.graph.assign(&derivatives, &[(Var::Time, self.model.ends[0])]))
    }

    /// `roots` with the polynomial in place of the fields.
    fn inserted(&mut self, roots: &[Id]) -> Option<Vec<Id>> {
        let mut jets = Vec::new();
        for var in self.graph.vars(roots) {
            if let Var::State(field, [x, y]) = var {
                let along_x = self.differentiate(&[*self.fields.get(field as usize)?], Var::Space(0), x.into())?;
                jets.push((var, self.differentiate(&along_x, Var::Space(1), y.into())?[0]));
            }
        }
        Some(self.graph.assign(roots, &jets))
    }

    /// Adds the term of this degree.
    fn extend(&mut self, degree: usize) -> Option<()> {
        let rates = self.inserted(&self.model.rates())?;
        let derivatives = self.at_start(&rates, degree - 1)?;
        let time = self.graph.var(Var::Time);
        let elapsed = self.graph.sub(time, self.model.ends[0]);
        for (field, derivative) in self.fields.iter_mut().zip(derivatives) {
            let term = (1..=degree).fold(derivative, |term, k| {
                let factor = self.graph.scale(1.0 / k as f64, elapsed);
                self.graph.mul(term, factor)
            });
            *field = self.graph.add(*field, term);
        }
        Some(())
    }

    fn misses(&mut self, order: usize, share: f64) -> Option<bool> {
        let model = self.model;
        for (axis, along) in model.space.iter().enumerate() {
            let sides: Vec<_> = model.boundaries.iter().filter(|side| side.axis == axis).collect();
            let formulas = if along.periodic {
                let fields = self.fields.clone();
                [self.differentiate(&fields, Var::Space(axis as u8), 1)?, fields].concat()
            } else {
                self.inserted(&sides.iter().map(|side| side.residual).collect::<Vec<_>>())?
            };
            let formulas = self.at_start(&formulas, order)?;
            let lines = self.sample(&formulas, axis);
            for (k, lines) in lines.iter().enumerate() {
                let size = lines.as_flattened().iter().fold(0.0, |size: f64, value| size.max(value.abs()));
                let miss = |&[first, .., last]: &[f64; ALONG.len()]| {
                    if along.periodic { last - first } else { [first, last][sides[k].side] }
                };
                if lines.iter().any(|line| miss(line).abs() > share * size && size > 0.0) {
                    return Some(true);
                }
            }
        }
        Some(false)
    }

    /// For each formula, its values on a few lines along an axis.
    fn sample(&self, formulas: &[Id], axis: usize) -> Vec<[[f64; ALONG.len()]; ACROSS.len()]> {
        let extents: Vec<[f64; 2]> = (0..self.model.space.len()).map(|axis| self.model.extent(axis)).collect();
        let mut lines = vec![[[0.0; ALONG.len()]; ACROSS.len()]; formulas.len()];
        for (i, across) in ACROSS.into_iter().enumerate() {
            for (j, along) in ALONG.into_iter().enumerate() {
                let values = self.graph.values(|var| match var {
                    Var::Space(other) => extents.get(usize::from(other)).map_or(0.0, |[low, high]| {
                        low + (high - low) * if usize::from(other) == axis { along } else { across }
                    }),
                    Var::Parameter(k) => self.model.parameters[k as usize].value,
                    _ => f64::NAN,
                });
                lines.iter_mut().zip(formulas).for_each(|(lines, formula)| lines[i][j] = values[formula.index()]);
            }
        }
        lines
    }
}
