//! Differential equations, typed as a textbook prints them, solved by the time-spectral method GWRM.

pub mod chebyshev;
pub mod model;
pub mod program;
