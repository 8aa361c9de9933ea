//! The preconditioner of a plane whose coefficients change along one axis alone, here called x, as in polar coordinates.
//!
//! The equation is `U - s (A U + B U Yᵀ) = R`, where `A` has all terms in x, and `B` multiplies by the coefficient of
//! the derivative `Y` in y. With `Y = Z T Zᴴ`, each column of `U Z̄` takes one dense system in x, from the last on.

use super::basis::{HIGHEST_DERIVATIVE, stretch};
use super::operator::Operator;
use super::plane::{Reduced, splat};
use crate::inside::linalg::{BandedLu, ComplexPair, Triangular};
use crate::inside::model::turned;
use crate::inside::program::Enclosure;
use nalgebra::{Complex, DMatrix};
use std::rc::Rc;

/// A constant stands in well enough for a coefficient whose extremes are within this factor.
const NEARLY_CONSTANT: f64 = 1.5;
/// The most entries of the factors for one pair of shifts: 20 MB.
const MOST_ENTRIES: usize = 600_000;

pub struct Layers {
    /// The one that is called x here.
    axis: usize,
    /// `A` and `B`, from the kept modes in x and then the conditions' right sides, to the kept modes.
    own: DMatrix<f64>,
    coupling: DMatrix<f64>,
    /// `Z`, by rows.
    unitary: Vec<Complex<f64>>,
    /// For each mode in y and each pair of shifts.
    factors: Vec<BandedLu>,
    pub work: usize,
}

impl Layers {
    /// For the equation `root` and a `field`. `None` unless the coefficient of its highest derivative in y changes
    /// much with x, and not at all with y.
    pub fn new(
        operator: &Operator,
        [root, field]: [usize; 2],
        axes: &[Rc<Reduced>; 2],
        axis: usize,
        shifts: &[ComplexPair],
    ) -> Option<Self> {
        let space = &operator.space;
        let [x, y] = [&axes[axis], &axes[1 - axis]];
        let counts = [axis, 1 - axis].map(|axis| space.bases[axis].nodes());
        // For each node in x, a slope's values along y.
        let lines = |orders: [u8; 2]| {
            let jet = (field, turned(axis, orders));
            let (.., slopes) = operator.interior.all_slopes().find(|slope| (slope.0, slope.1) == (root, jet))?;
            Some((0..counts[0]).map(move |i| (0..counts[1]).map(move |j| slopes[index(axis, [i, j], counts)])))
        };
        let means = |orders| Some(lines(orders)?.map(|line| line.sum::<f64>() / counts[1] as f64).collect::<Vec<_>>());
        let along_y = [0, y.derivative];
        let coefficients = means(along_y)?;
        let Enclosure { low, high } = Enclosure::around(&coefficients.iter().map(|c| c.abs()).collect::<Vec<f64>>());
        let is_layered = lines(along_y)?.all(|line| line.clone().zip(line.skip(1)).all(|(a, b)| a == b));
        let [kept, columns] = [x.form.size, y.form.size];
        if y.derivative == 0 || !is_layered || high <= NEARLY_CONSTANT * low || kept * kept * columns > MOST_ENTRIES {
            return None;
        }

        let basis = &space.bases[axis];
        let analysis = DMatrix::from_row_slice(basis.modes, basis.nodes(), &basis.analysis).rows(0, kept).into_owned();
        let mut completion = DMatrix::identity(basis.modes, basis.modes);
        completion.rows_mut(kept, basis.modes - kept).copy_from(&x.completion);
        let term = |coefficients: &[f64], order: u8, factor: f64| {
            let mut values = DMatrix::from_row_slice(basis.nodes(), basis.modes, basis.synthesis(order, None));
            values.row_iter_mut().zip(coefficients).for_each(|(mut row, coefficient)| row *= factor * coefficient);
            &analysis * values * &completion
        };
        let in_x = |order: u8| Some(term(&means([order, 0])?, order, stretch(space.length(axis), order)));
        let own = (0..=HIGHEST_DERIVATIVE as u8).filter_map(in_x).fold(DMatrix::zeros(kept, basis.modes), |a, b| a + b);
        let coupling = term(&coefficients, 0, stretch(space.length(1 - axis), y.derivative));

        let mass = f64::from(!operator.roles[field].is_algebraic());
        let anchor = operator.numbers.local_anchor(field);
        let factor = |eigenvalue: ComplexPair, shift: ComplexPair| {
            let mut lu = BandedLu::default();
            lu.reset(kept, kept - 1);
            let coupled = shift * eigenvalue;
            for (i, k) in (0..kept).flat_map(|i| (0..kept).map(move |k| (i, k))) {
                let identity = (ComplexPair::ONE.scaled(mass) - shift.scaled(anchor)).scaled(f64::from(i == k));
                lu.add(i, k, identity - shift.scaled(own[(i, k)]) - coupled.scaled(coupling[(i, k)]));
            }
            lu.factor();
            lu
        };
        let eigenvalues = y.form.upper.iter().step_by(columns + 1).map(|&eigenvalue| splat(eigenvalue));
        let factors: Vec<BandedLu> =
            eigenvalues.flat_map(|eigenvalue| shifts.iter().map(move |&shift| factor(eigenvalue, shift))).collect();
        Some(Self { axis, work: factors.len() * kept.pow(3), own, coupling, unitary: unitary(&y.form), factors })
    }

    /// `sides` has `R` by kept mode in x, kept mode in y and pair of shifts, and then `U`. `whole` has all modes, with
    /// the conditions' right sides in those that are replaced.
    pub fn solve(&self, axes: &[Rc<Reduced>; 2], shifts: &[ComplexPair], whole: &[[f64; 4]], sides: &mut [[f64; 4]]) {
        let y = &axes[1 - self.axis];
        let (kept, across) = self.own.shape();
        let (columns, up) = y.whole.shape();
        let pairs = shifts.len();
        let sum = |count: std::ops::Range<usize>, term: &dyn Fn(usize) -> ComplexPair| {
            count.fold(ComplexPair::default(), |sum, k| sum + term(k))
        };
        let [forward, backward] = [false, true].map(|is_back| {
            let entry = |k: usize| match is_back {
                true => self.unitary[k],
                false => self.unitary[k % columns * columns + k / columns].conj(),
            };
            (0..columns * columns).map(entry).map(splat).collect::<Vec<ComplexPair>>()
        });
        for (pair, &shift) in shifts.iter().enumerate() {
            let given =
                |i: usize, j: usize| ComplexPair::load(whole[index(self.axis, [i, j], [across, up]) * pairs + pair]);
            let place = |i: usize, j: usize| index(self.axis, [i, j], [kept, columns]) * pairs + pair;
            // What the conditions' right sides add to the derivative in y, by mode in y and in x.
            let lifted = |(j, i): (usize, usize)| match i < kept {
                true => sum(columns..up, &|k| given(i, k).scaled(y.lift[(j, k - columns)])),
                false => sum(0..up, &|k| given(i, k).scaled(y.whole[(j, k)])),
            };
            let lifted: Vec<_> = (0..columns * across).map(|k| lifted((k / across, k % across))).collect();
            let mut modes = vec![ComplexPair::default(); kept * columns];
            for (i, modes) in modes.chunks_exact_mut(columns).enumerate() {
                let side = |j: usize| {
                    let by_x = sum(kept..across, &|k| given(k, j).scaled(self.own[(i, k)]));
                    let by_y = sum(0..across, &|k| lifted[j * across + k].scaled(self.coupling[(i, k)]));
                    ComplexPair::load(sides[place(i, j)]) + shift * (by_x + by_y)
                };
                let line: Vec<ComplexPair> = (0..columns).map(side).collect();
                modes
                    .iter_mut()
                    .zip(forward.chunks(columns))
                    .for_each(|(mode, row)| *mode = ComplexPair::dot(row, &line));
            }
            for j in (0..columns).rev() {
                let upper: Vec<_> = y.form.upper[j * columns..][j + 1..columns].iter().map(|&t| splat(t)).collect();
                let later: Vec<_> =
                    modes.chunks(columns).map(|line| ComplexPair::dot(&upper, &line[j + 1..])).collect();
                let side =
                    |i| modes[i * columns + j] + shift * sum(0..kept, &|k| later[k].scaled(self.coupling[(i, k)]));
                let mut column: Vec<ComplexPair> = (0..kept).map(side).collect();
                self.factors[j * pairs + pair].solve(&mut column);
                modes[j..].iter_mut().step_by(columns).zip(column).for_each(|(mode, value)| *mode = value);
            }
            for (i, line) in modes.chunks(columns).enumerate() {
                for (j, row) in backward.chunks(columns).enumerate() {
                    sides[place(i, j)] = ComplexPair::dot(row, line).store();
                }
            }
        }
    }
}

/// Of an entry in an array that is in the order of the model's axes.
fn index(axis: usize, entry: [usize; 2], counts: [usize; 2]) -> usize {
    let [row, column] = turned(axis, entry);
    row * turned(axis, counts)[1] + column
}

/// `Q G`.
fn unitary(form: &Triangular) -> Vec<Complex<f64>> {
    let mut unitary: Vec<Complex<f64>> = form.basis.iter().map(|&entry| entry.into()).collect();
    for &(k, g) in &form.rotations {
        for row in unitary.chunks_exact_mut(form.size) {
            [row[k], row[k + 1]] = [0, 1].map(|j| row[k] * g[0][j] + row[k + 1] * g[1][j]);
        }
    }
    unitary
}
