//! Linear terms with constant coefficients and even derivatives. They couple the fields, but no two modes.

use crate::inside::program::Var;
use crate::inside::result::waves::Basis;

/// The highest derivative along an axis is twice this.
pub const HIGHEST_POWER: usize = 2;

/// `coefficient` times a derivative of the field `by`, in the rate of `field`.
#[derive(Clone, Copy, PartialEq)]
pub struct Term {
    pub field: usize,
    pub by: usize,
    /// Of `-k²` along each axis.
    pub powers: [usize; 2],
    pub coefficient: f64,
}

impl Term {
    /// `None` unless `var` is a field with an even number of derivatives along each axis.
    pub fn of(field: usize, var: Var, coefficient: f64) -> Option<Self> {
        let Var::State(by, orders) = var else { return None };
        let powers = orders.map(|order| usize::from(order / 2));
        let is_even = orders.iter().all(|order| order.is_multiple_of(2));
        is_even.then_some(Self { field, by: by as usize, powers, coefficient })
    }

    /// What it multiplies a wave by.
    pub fn at(&self, wavenumbers: [f64; 2]) -> f64 {
        self.coefficient * power(wavenumbers[0], self.powers[0]) * power(wavenumbers[1], self.powers[1])
    }
}

fn power(wavenumber: f64, power: usize) -> f64 {
    (0..power).fold(1.0, |product, _| -product * wavenumber * wavenumber)
}

/// Applies and inverts such terms on one grid, a row of modes at a time.
pub struct Symbol {
    fields: usize,
    /// The wavenumbers in x.
    across: Vec<f64>,
    /// `-k²` in y.
    up: Vec<f64>,
    /// For each pair of fields, one row's entries.
    matrix: Vec<Vec<f64>>,
}

/// A polynomial in `-k²` in y, for each pair of fields that the terms couple.
type Row = Vec<Option<[f64; HIGHEST_POWER + 1]>>;

impl Symbol {
    pub fn new(bases: [Basis; 2], fields: usize) -> Self {
        Self {
            fields,
            across: (0..bases[0].modes).map(|mode| bases[0].wavenumber(mode)).collect(),
            up: (0..bases[1].modes).map(|mode| power(bases[1].wavenumber(mode), 1)).collect(),
            matrix: vec![vec![0.0; bases[1].modes]; fields * fields],
        }
    }

    fn gather(&self, terms: &[Term], factor: f64, row: usize, polynomials: &mut Row) {
        polynomials.fill(None);
        for term in terms {
            let polynomial = polynomials[term.field * self.fields + term.by].get_or_insert_default();
            polynomial[term.powers[1]] += factor * term.coefficient * power(self.across[row], term.powers[0]);
        }
    }

    fn place(&self, field: usize, row: usize) -> std::ops::Range<usize> {
        let start = (field * self.across.len() + row) * self.up.len();
        start..start + self.up.len()
    }

    /// Adds the terms of `state` to `rates`.
    pub fn apply(&self, terms: &[Term], state: &[f64], rates: &mut [f64]) {
        let mut polynomials = vec![None; self.matrix.len()];
        for row in 0..self.across.len() {
            self.gather(terms, 1.0, row, &mut polynomials);
            for (pair, polynomial) in polynomials.iter().enumerate() {
                let Some([a, b, c]) = *polynomial else { continue };
                let rates = &mut rates[self.place(pair / self.fields, row)];
                let modes = state[self.place(pair % self.fields, row)].iter().zip(&self.up);
                rates.iter_mut().zip(modes).for_each(|(rate, (mode, q))| *rate += (a + q * (b + q * c)) * mode);
            }
        }
    }

    /// Solves with `1 - length · terms`, in place. Without pivots: a vanishing one only fails the interval.
    pub fn solve(&mut self, terms: &[Term], length: f64, sides: &mut [f64]) {
        let fields = self.fields;
        let mut polynomials = vec![None; self.matrix.len()];
        for row in 0..self.across.len() {
            self.gather(terms, -length, row, &mut polynomials);
            polynomials.iter_mut().step_by(fields + 1).for_each(|own| own.get_or_insert_default()[0] += 1.0);
            for (entries, polynomial) in self.matrix.iter_mut().zip(&polynomials) {
                let Some([a, b, c]) = *polynomial else { continue };
                entries.iter_mut().zip(&self.up).for_each(|(entry, q)| *entry = a + q * (b + q * c));
            }
            for pivot in 0..fields {
                self.eliminate(pivot, row, &mut polynomials, sides);
            }
        }
    }

    /// One step of Gauss-Jordan elimination, in all modes of a row. `pattern` tells which entries are not zero.
    fn eliminate(&mut self, pivot: usize, row: usize, pattern: &mut Row, sides: &mut [f64]) {
        const DISTINCT: &str = "the rows of an elimination are distinct";
        let fields = self.fields;
        let own = pivot * fields + pivot;
        let own_side = self.place(pivot, row);
        divide(&mut sides[own_side.clone()], &self.matrix[own]);
        for entry in (own + 1..(pivot + 1) * fields).filter(|&entry| pattern[entry].is_some()) {
            let [entries, pivots] = self.matrix.get_disjoint_mut([entry, own]).expect(DISTINCT);
            divide(entries, pivots);
        }
        for field in (0..fields).filter(|&field| field != pivot) {
            let factor = field * fields + pivot;
            if pattern[factor].is_none() {
                continue;
            }
            let [side, solved] = sides.get_disjoint_mut([self.place(field, row), own_side.clone()]).expect(DISTINCT);
            subtract_product(side, &self.matrix[factor], solved);
            for offset in 1..fields - pivot {
                if pattern[own + offset].is_none() {
                    continue;
                }
                let [entries, factors, above] =
                    self.matrix.get_disjoint_mut([factor + offset, factor, own + offset]).expect(DISTINCT);
                if pattern[factor + offset].replace(Default::default()).is_none() {
                    entries.fill(0.0);
                }
                subtract_product(entries, factors, above);
            }
        }
    }
}

fn divide(entries: &mut [f64], by: &[f64]) {
    entries.iter_mut().zip(by).for_each(|(entry, by)| *entry /= by);
}

fn subtract_product(entries: &mut [f64], a: &[f64], b: &[f64]) {
    entries.iter_mut().zip(a.iter().zip(b)).for_each(|(entry, (a, b))| *entry -= a * b);
}
