//! The names of `gwrm::gwrm`.

pub use crate::inside::gwrm::{
    Comparison, HIGHEST_ORDER, Node, Paper, ParameterSweep, Part, Settings, Solve, Solver, SweepListener, Verified,
    measure, solve, verify,
};
pub use crate::inside::result::{Counts, DEFAULT_CAVEAT, Firing, Halt, Listener, MEMORY_BUDGET, Pass, WORK_BUDGET};
