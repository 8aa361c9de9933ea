//! What a pass has spent, of work and of memory.

use crate::inside::gwrm::interval::{Iteration, MOST_EQUATIONS};
use crate::inside::linalg::smaller;
use crate::inside::result::{Halt, MEMORY_BUDGET, Piece, WORK_BUDGET};

/// A larger budget raises the memory up to this many times.
const MOST_MEMORY_BUDGETS: f64 = 4.0;
/// The room that a piece takes besides its coefficients, in numbers.
const NUMBERS_PER_PIECE: usize = 10;
/// What a solve and each of its iterations cost whatever the size, in multiplications.
const WORK_PER_SOLVE: u64 = 2000;
const WORK_PER_ITERATION: u64 = 100;
/// Newton's step multiplies by `S`, `T⁻¹` and `T`.
const PRODUCTS_PER_NEWTON_STEP: usize = 3;

pub struct Budget {
    /// In units of the default budget.
    size: f64,
    /// Multiplications, roughly, besides the system's own.
    pub work: u64,
    /// Numbers in the solution.
    kept: usize,
}

impl Budget {
    pub fn new(size: f64) -> Self {
        Self { size, work: 0, kept: 0 }
    }

    #[inline]
    pub fn note_solve(&mut self, iteration: Iteration, iterations: usize, rows: usize, nodes: usize) {
        let equations = rows * nodes;
        let each = match iteration {
            Iteration::Picard => equations * nodes,
            Iteration::Newton => PRODUCTS_PER_NEWTON_STEP * equations * nodes,
            Iteration::Damped => equations.min(MOST_EQUATIONS).pow(3),
        };
        self.work += WORK_PER_SOLVE + iterations as u64 * (each as u64 + WORK_PER_ITERATION);
    }

    #[inline]
    pub fn note_kept(&mut self, piece: &Piece) {
        self.kept += piece.coefficients.len() + NUMBERS_PER_PIECE;
    }

    /// `work` includes the system's.
    #[inline]
    pub fn check(&self, work: u64, intervals: usize) -> Result<(), Halt> {
        if work as f64 > WORK_BUDGET * self.size {
            Err(Halt::budget(format!("the budget for work is used up, after {intervals} intervals")))
        } else if self.kept as f64 > MEMORY_BUDGET * smaller(self.size, MOST_MEMORY_BUDGETS) {
            let cause = format!("the budget for memory is used up, after {intervals} intervals");
            Err(Halt { cause, out_of_budget: self.size < MOST_MEMORY_BUDGETS })
        } else {
            Ok(())
        }
    }
}
