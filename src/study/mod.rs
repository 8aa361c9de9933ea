//! What a user chose, what came of it, and [`run`]: the one way from the first to the second for every front end.

pub mod clock;
mod options;
mod outcome;
pub mod report;
mod run;
mod sampler;

pub use options::{Method, Options};
pub use outcome::{Outcome, Stats, Status};
pub use run::{Observer, Progress, run, run_model};
pub use sampler::Sampler;
