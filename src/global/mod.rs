//! Problems that are solved over their whole span at once: boundary values and eigenvalues.
//!
//! ```text
//! seeds ─> start ─> search ─ newton ─ factors, refine, kinks ─> check ─> Finished
//!   └────> eigen: survey ─> polish ─────────────────────────────────────┘
//! ```
//!
//! The unknowns are a piecewise Chebyshev series, collocated at Gauss-Chebyshev nodes. All intervals form one almost
//! block diagonal system, so the cost is linear in their number.

mod budget;
mod check;
mod curve;
mod eigen;
mod factors;
mod isolation;
mod kinks;
mod newton;
mod poles;
mod reduction;
mod refine;
mod rule;
mod search;
mod seeds;
mod sizes;
mod start;
mod system;

use crate::inside::model::{Conditions, Model};
use crate::inside::result::{Counts, Halt, Solution, Spectrum};

pub const HIGHEST_MODE: usize = 40;

/// What is asked, beside the problem.
#[derive(Clone, Copy)]
pub struct Request {
    pub tol: f64,
    /// In units of the default.
    pub budget: f64,
    /// Of an eigenproblem, from 1.
    pub mode: Option<usize>,
}

/// A solution that a finer one has checked.
#[derive(Default)]
pub struct Finished {
    pub solution: Solution,
    pub estimate: f64,
    /// Why the estimate exceeds the tolerance, if it does.
    pub doubt: Option<Halt>,
    /// Sentences on what was solved.
    pub notes: Vec<String>,
    pub spectrum: Option<Spectrum>,
}

/// The result, or in whole sentences why there is none; and what it took.
pub fn solve(model: &Model, conditions: &Conditions, request: Request) -> (Result<Finished, Halt>, Counts, usize) {
    let mut budget = budget::Budget::new(request.budget);
    let result = match conditions.eigenvalue_power {
        Some(power) => eigen::solve(model, conditions, power, request, &mut budget),
        None => search::solve(model, conditions, request.tol, &mut budget),
    };
    (result, budget.counts, budget.passes)
}
