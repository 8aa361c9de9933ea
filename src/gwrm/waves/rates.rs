//! The equations on one grid: from the fields' modes to those of their rates.

use super::arrays::{combine, range};
use super::plan::Plan;
use super::symbol::Symbol;
use super::transform::Transform;
use crate::inside::linalg::largest;
use crate::inside::program::{Program, Var};

/// Operations for each entry: of a transform for each halving of the grid, and of an instruction.
const WORK_PER_HALVING: f64 = 2.0;
const WORK_PER_INSTRUCTION: f64 = 2.0;
/// Growth is looked for at no more places than this.
const MOST_EXTREMES: usize = 4;

/// The fields at one time, and the values of [`Plan::slopes`] there.
pub struct Snapshot {
    /// Each field's least and greatest value.
    pub ranges: Vec<[f64; 2]>,
    /// Halfway between each slope's extremes, which leaves the least to iterate.
    pub middles: Vec<f64>,
    pub means: Vec<f64>,
    /// At each place where the slope by a field itself is greatest.
    pub extremes: Vec<Vec<f64>>,
}

pub struct Rates<'a> {
    plan: &'a Plan<'a>,
    pub transform: Transform,
    pub symbol: Symbol,
    program: Program,
    /// The rows of `plan.inputs` that the products read.
    read: Vec<usize>,
    inputs: Vec<f64>,
    /// The products' values and modes.
    values: Vec<f64>,
    modes: Vec<f64>,
    /// Operations, roughly, since it was last taken.
    pub work: f64,
}

impl<'a> Rates<'a> {
    pub fn new(plan: &'a Plan<'a>, modes: [usize; 2]) -> Self {
        let bases = plan.bases_of(modes);
        let transform = Transform::new(bases);
        let entries = transform.entries();
        let mut inputs = vec![0.0; plan.inputs.len() * entries];
        inputs.extend(plan.sample(&plan.fixed, f64::NAN, &transform.places()));
        let vars = plan.graph.vars(&plan.terms.products);
        let products = plan.terms.products.len();
        Self {
            plan,
            transform,
            symbol: Symbol::new(bases, plan.fields()),
            program: plan.products.clone(),
            read: (0..plan.inputs.len()).filter(|&row| vars.contains(&plan.inputs[row])).collect(),
            inputs,
            values: vec![0.0; products.max(1) * entries],
            modes: vec![0.0; products * entries],
            work: 0.0,
        }
    }

    fn note_transforms(&mut self, count: usize) {
        let entries = self.transform.entries();
        self.work += WORK_PER_HALVING * f64::from(entries.ilog2()) * (count * entries) as f64;
    }

    fn load(&mut self, row: usize, t: f64, state: &[f64]) {
        let entries = self.transform.entries();
        let values = &mut self.inputs[row * entries..][..entries];
        let Var::State(field, orders) = self.plan.inputs[row] else { return values.fill(t) };
        self.transform.values(&state[field as usize * entries..][..entries], orders, values);
        self.note_transforms(1);
    }

    pub fn evaluate(&mut self, t: f64, state: &[f64], rates: &mut [f64]) {
        let entries = self.transform.entries();
        let terms = &self.plan.terms;
        for index in 0..self.read.len() {
            self.load(self.read[index], t, state);
        }
        if !terms.products.is_empty() {
            self.program.run(&self.inputs, &mut self.values, entries);
        }
        for (values, modes) in self.values.chunks_exact(entries).zip(self.modes.chunks_exact_mut(entries)) {
            self.transform.modes(values, modes);
        }
        for ((rates, shares), constant) in rates.chunks_exact_mut(entries).zip(&terms.shares).zip(&terms.constants) {
            let share = |&(product, share): &(usize, f64)| (share, &self.modes[product * entries..][..entries]);
            combine(&shares.iter().map(share).collect::<Vec<_>>(), rates);
            rates[0] += constant;
        }
        self.symbol.apply(&terms.linear, state, rates);
        self.note_transforms(terms.products.len());
        self.work += WORK_PER_INSTRUCTION * (self.program.cost() * entries) as f64;
    }

    /// The largest size of one field, given by its modes.
    pub fn height(&mut self, modes: &[f64]) -> f64 {
        self.note_transforms(1);
        let values = &mut self.values[..modes.len()];
        self.transform.values(modes, [0, 0], values);
        largest(values)
    }

    /// `None` if a value is not finite. `is_loaded` says that this state was the last to be evaluated.
    pub fn snapshot(&mut self, t: f64, state: &[f64], is_loaded: bool) -> Option<Snapshot> {
        let entries = self.transform.entries();
        for row in 0..self.plan.inputs.len() {
            if !(is_loaded && self.read.contains(&row)) {
                self.load(row, t, state);
            }
        }
        let fields = &self.inputs[..self.plan.fields() * entries];
        let mut slopes = vec![0.0; self.plan.slopes.len() * entries];
        if !slopes.is_empty() {
            self.plan.slope_program.clone().run(&self.inputs, &mut slopes, entries);
        }
        if largest(fields).is_nan() {
            return None;
        }
        // `|z|²` may be written as the square of a root, whose slope is 0/0 where z vanishes.
        slopes.iter_mut().for_each(|slope| *slope = if slope.is_finite() { *slope } else { 0.0 });

        let rows = || slopes.chunks_exact(entries);
        let ranges: Vec<[f64; 2]> = rows().map(range).collect();
        let mut places = Vec::new();
        for ((slope, row), &[low, high]) in self.plan.slopes.iter().zip(rows()).zip(&ranges) {
            if slope.powers == [0, 0] && low < high {
                let mut shares = self.plan.terms.shares[slope.by].iter();
                let is_lost = shares.any(|&(product, share)| product == slope.field && share < 0.0);
                let greatest = if is_lost { low } else { high };
                places.extend(row.iter().position(|&value| value == greatest).filter(|place| !places.contains(place)));
            }
        }
        Some(Snapshot {
            ranges: fields.chunks_exact(entries).map(range).collect(),
            middles: ranges.iter().map(|[low, high]| 0.5 * (low + high)).collect(),
            means: rows().map(|row| row.iter().sum::<f64>() / entries as f64).collect(),
            extremes: places.iter().take(MOST_EXTREMES).map(|&place| rows().map(|row| row[place]).collect()).collect(),
        })
    }
}

impl Snapshot {
    /// Each field's largest size.
    pub fn sizes(&self) -> Vec<f64> {
        self.ranges.iter().map(|range| largest(range)).collect()
    }
}
