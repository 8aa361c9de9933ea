//! The names of `gwrm::analysis`.

pub mod basins {
    pub use crate::inside::analysis::basins::{MOST_ITERATIONS, map, start, summary};
}

pub mod exponents {
    pub use crate::inside::analysis::exponents::{Exponents, Growth, MOST_UNKNOWNS, Regime};
}

pub mod one_interval {
    pub use crate::inside::analysis::one_interval::solve;
}

pub mod phase {
    pub use crate::released::phase::{Equilibrium, Kind, Plane, Portrait, portrait};
}

pub mod resolution {
    pub use crate::inside::analysis::resolution::{Gauge, MOST_EXTREMA, line_through};
}

pub mod shape {
    pub use crate::inside::analysis::shape::{FITS, Shape, criterion, decay, estimated_modes, turns};
}
