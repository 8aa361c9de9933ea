//! The names of `gwrm::differences`.

pub use crate::inside::classic::line::{
    Calibration, FEWEST_CELLS, MOST_CELLS, Plan, check, distance, run_through, solve,
};
