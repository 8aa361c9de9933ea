//! The names of `gwrm::steppers`.

pub use crate::inside::classic::{Jacobian, Scheme, Stepping};

use crate::inside::classic::ode;
use crate::inside::linalg::Band;
use crate::inside::model::Model;
use crate::inside::result::{Listener, Pass};

/// One pass over an ODE's span. `budget` is in units of GWRM's default. An error says why the model is refused.
pub fn solve(
    model: &Model,
    scheme: Scheme,
    stepping: Stepping,
    budget: f64,
    listener: &mut Listener,
) -> Result<Pass, String> {
    ode::solve(model, scheme.into(), stepping, budget, listener)
}

/// Real LU factors with row pivoting, for a band matrix.
#[derive(Clone, Debug)]
pub struct BandedLu(Band<f64>);

impl BandedLu {
    /// A zero matrix with that many diagonals below and above the main one. `None` if it is too large.
    pub fn new(size: usize, below: usize, above: usize) -> Option<Self> {
        Band::new(size, below, above).map(Self)
    }

    /// Multiplications in a factorization and in a solve.
    pub fn work(&self) -> [u64; 2] {
        [self.0.factor_work(), self.0.solve_work()]
    }

    /// Starts again from the identity matrix.
    pub fn set_identity(&mut self) {
        self.0.set_identity();
    }

    /// The entry must lie in the band.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.0.add(row, column, value);
    }

    /// In place. A singular matrix gives solutions that are not finite.
    pub fn factor(&mut self) {
        self.0.factor();
    }

    /// In place, after [`Self::factor`].
    pub fn solve(&self, x: &mut [f64]) {
        self.0.solve(x);
    }
}
