//! What a user chose, what came of it, and [`run`]: the one way from the first to the second for every front end.

#![allow(dead_code, unused_imports, reason = "some of this is for the page alone")]

pub mod clock;
mod document;
pub mod export;
pub mod file;
mod fingerprint;
pub mod formula;
pub mod gallery;
mod job;
pub mod lessons;
pub mod link;
pub mod method;
pub mod number;
mod observer;
mod options;
mod outcome;
mod overview;
pub mod probes;
pub mod report;
pub mod request;
mod run;
mod sampler;
mod slices;
pub mod sliders;
mod solved;
mod space;
mod sweep;

pub use document::{MOST_GHOSTS, MOST_VIEWS, Study, View};
pub use fingerprint::Fingerprint;
pub use job::{Answer, Done, Job};
pub use observer::{Observer, Progress};
pub use options::{Method, Options};
pub use outcome::{Outcome, Stats, Status};
pub use overview::Overview;
pub use run::{run, run_model};
pub use sampler::Sampler;
pub use solved::Solved;
pub use sweep::{Backlog, Parcel};
