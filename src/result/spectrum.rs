//! The first eigenvalues of a problem, with their functions.

use super::Solution;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spectrum {
    /// By rising real part.
    pub levels: Vec<Level>,
    /// The one whose function is the solution, from 0.
    pub chosen: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Level {
    /// The real and the imaginary part.
    pub value: [f64; 2],
    pub function: Solution,
}
