//! The names of `gwrm::chebyshev`.

pub use crate::inside::chebyshev::{
    Transform, basis, derivative, evaluate, from_unit, integral, lobatto_coefficients, lobatto_nodes, mean, nodes,
    range, restrict, roots, to_unit,
};
