//! Lyapunov exponents. The local ones are the Jacobian's eigenvalues at one state, the paper's Eq. (27): they tell
//! what nearby solutions do for a moment, and nothing of the long run. The finite-time ones, Eq. (22), tell how a
//! small deviation really grows over a stretch of the solution.

use crate::inside::classic::Jacobian;
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::result::Solution;
use nalgebra::{DMatrix, Schur};

/// The work for each point grows as the cube of this.
pub const MOST_UNKNOWNS: usize = 40;
/// A mode that decays by `e` to this power within one interval is no part of the solution's shape.
const STIFF_DECAY: f64 = 10.0;
/// Parts into which each interval is cut, in following a deviation.
const PARTS: usize = 24;
/// The most parts, times the cube of the number of unknowns.
const MOST_WORK: usize = 40_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regime {
    Stable,
    Stiff,
    /// The paper's word for a positive local exponent. A saddle has one too.
    Chaotic,
}

impl Regime {
    /// From local exponents in falling order, and the length of GWRM's interval there.
    pub fn of(exponents: &[[f64; 2]], interval: f64) -> Self {
        // A double eigenvalue at zero is only known to the square root of the rounding error.
        let noise = 1e-7 * largest(exponents.as_flattened());
        match (exponents.first(), exponents.last()) {
            (Some(first), _) if first[0] > noise => Self::Chaotic,
            (_, Some(last)) if -last[0] * interval.abs() > STIFF_DECAY => Self::Stiff,
            _ => Self::Stable,
        }
    }
}

pub struct Exponents {
    jacobian: Jacobian,
    size: usize,
}

impl Exponents {
    /// `None` for a PDE, or with more than [`MOST_UNKNOWNS`].
    pub fn new(model: &Model) -> Option<Self> {
        let size = Some(model.unknowns.len()).filter(|&size| size <= MOST_UNKNOWNS && model.space.is_empty())?;
        Some(Self { jacobian: Jacobian::new(model)?, size })
    }

    fn matrix(&mut self, t: f64, state: &[f64]) -> Option<DMatrix<f64>> {
        self.jacobian.evaluate(t, state);
        let mut matrix = DMatrix::zeros(self.size, self.size);
        self.jacobian.pattern.iter().zip(&self.jacobian.values).for_each(|(&at, &value)| matrix[at] = value);
        largest(&self.jacobian.values).is_finite().then_some(matrix)
    }

    /// The local exponents as `[real, imaginary]`, by falling real part. `None` where the Jacobian is undefined.
    pub fn local(&mut self, t: f64, state: &[f64]) -> Option<Vec<[f64; 2]>> {
        let (mut matrix, size) = (self.matrix(t, state)?, self.size);
        let scale = largest(matrix.as_slice());
        if scale == 0.0 {
            return Some(vec![[0.0; 2]; size]);
        }
        for attempt in 1..=4 {
            if let Some(schur) = Schur::try_new(matrix.clone(), f64::EPSILON, 60 * size) {
                let mut values: Vec<[f64; 2]> = schur.complex_eigenvalues().iter().map(|z| [z.re, z.im]).collect();
                sort_falling(&mut values);
                return largest(values.as_flattened()).is_finite().then_some(values);
            }
            // The QR iteration can cycle on a matrix with much symmetry, which a rotation breaks.
            let turn =
                DMatrix::from_fn(size, size, |i, j| libm::sin((attempt + i * i + 7 * j * (i + 1)) as f64)).qr().q();
            matrix = turn.transpose() * matrix * turn;
        }
        None
    }

    /// The logarithm of how much each axis of a small ball has grown since the start, at the ends of short parts of
    /// the solution: rows of the time and one value for each axis. The axes are kept at right angles (the QR method),
    /// so the first finds the fastest growth. `None` if that is too much work, or the Jacobian is undefined.
    pub fn growth(&mut self, solution: &Solution) -> Option<Growth> {
        let size = self.size;
        if solution.pieces.len() * PARTS > MOST_WORK / (size * size * size + 200) {
            return None;
        }
        let (mut axes, mut logs) = (DMatrix::<f64>::identity(size, size), vec![0.0; size]);
        let mut growth = Growth { times: vec![solution.span()?[0]], logs: vec![logs.clone()] };
        for piece in &solution.pieces {
            let h = (piece.end - piece.start) / PARTS as f64;
            for part in 1..=PARTS {
                let middle = piece.start + (part as f64 - 0.5) * h;
                let step = self.matrix(middle, &piece.values(middle).collect::<Vec<f64>>())? * h;
                let (turned, stretch) = (exponential(&step) * &axes).qr().unpack();
                let (longest, is_finite) = (largest(stretch.as_slice()), largest(turned.as_slice()).is_finite());
                axes = if is_finite { turned } else { axes };
                // An axis that shrank into the rounding error has its rate on the diagonal of Qᵀ J Q.
                let rates = axes.transpose() * step * &axes;
                for (i, log) in logs.iter_mut().enumerate() {
                    let length = stretch[(i, i)].abs();
                    *log += if is_finite && length > 1e-9 * longest { libm::log(length) } else { rates[(i, i)] };
                }
                growth.times.push(if part == PARTS { piece.end } else { middle + 0.5 * h });
                growth.logs.push(logs.clone());
            }
        }
        Some(growth)
    }
}

pub struct Growth {
    times: Vec<f64>,
    logs: Vec<Vec<f64>>,
}

impl Growth {
    /// The finite-time exponents between two times, largest first. `None` unless both were solved.
    pub fn exponents(&self, from: f64, to: f64) -> Option<Vec<f64>> {
        let (before, after) = (self.at(from)?, self.at(to)?);
        let mut rates: Vec<f64> = before.iter().zip(after).map(|(a, b)| (b - a) / (to - from)).collect();
        sort_falling(&mut rates);
        Some(rates)
    }

    fn at(&self, t: f64) -> Option<Vec<f64>> {
        let direction = (self.times.last()? - self.times[0]).signum();
        let next = self.times.partition_point(|time| direction * time < direction * t).max(1);
        let share = Some((t - self.times[next - 1]) / (self.times.get(next)? - self.times[next - 1]));
        let share = share.filter(|share| *share >= 0.0)?;
        Some(self.logs[next - 1].iter().zip(&self.logs[next]).map(|(a, b)| a + share * (b - a)).collect())
    }
}

/// By insertion: the lists are short, and the standard sort would add kilobytes to the page's download.
fn sort_falling<T: PartialOrd>(values: &mut [T]) {
    for end in 1..values.len() {
        (1..=end).rev().for_each(|k| {
            if values[k] > values[k - 1] {
                values.swap(k, k - 1);
            }
        });
    }
}

/// By scaling, Taylor's series and squaring. The identity is left out until the end, so that slow modes keep digits.
fn exponential(matrix: &DMatrix<f64>) -> DMatrix<f64> {
    let size = matrix.nrows();
    let halvings = libm::log2(8.0 * size as f64 * largest(matrix.as_slice())).ceil().clamp(0.0, 100.0);
    let (small, identity) = (matrix * libm::exp2(-halvings), DMatrix::<f64>::identity(size, size));
    let mut change = DMatrix::zeros(size, size);
    for k in (1..=7).rev() {
        change = &small * (change + &identity) / f64::from(k);
    }
    for _ in 0..halvings as usize {
        change = &change * &change + &change * 2.0;
    }
    change + identity
}
