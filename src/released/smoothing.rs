//! The names of `gwrm::smoothing`.

pub use crate::inside::smoothing::{
    Average, HIGHEST_DERIVATIVE, Shift, Smoothed, Smoothing, Solver, has_constant_coefficients, solve,
};
