//! Differential equations solved by the time-spectral method GWRM.
