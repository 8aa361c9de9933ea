//! One time interval: its solve, its series, and the value handed to the next one.
//!
//! ```text
//! rule ─ the nodes and their matrices
//! guess ─> solve ─ by picard, newton or damped ─> series ─> hand_over
//! ```

mod damped;
mod equations;
mod guess;
mod hand_over;
mod lanes;
mod newton;
mod picard;
mod rows;
mod rule;
mod series;
mod solve;
mod split;

pub use damped::MOST_EQUATIONS;
pub use equations::{Equations, Jacobian, Solvable, Weights};
pub use guess::Guess;
pub(super) use lanes::for_lanes;
pub use picard::Stages;
pub use rows::Interval;
pub use rule::{HIGHEST_ORDER, Rule};
pub use solve::Iteration;
pub use split::MOST_SPLIT_NODES;
