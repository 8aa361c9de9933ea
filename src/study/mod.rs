//! What a user chose, what came of it, and [`run`]: the one way from the first to the second for every front end.

#![allow(dead_code, unused_imports, reason = "some of this is for the page alone")]

mod assumed;
pub mod clock;
mod converter;
mod document;
pub mod export;
pub mod file;
mod fingerprint;
pub mod formula;
pub mod gallery;
mod horizon;
pub mod imported;
mod job;
pub mod labels;
pub mod legs;
pub mod lessons;
pub mod link;
pub mod method;
pub mod number;
mod observer;
mod options;
mod outcome;
mod overview;
pub mod pins;
pub mod probes;
pub mod readings;
pub mod report;
pub mod request;
mod rough;
mod run;
mod sampler;
pub(crate) mod sheet;
mod slices;
pub mod sliders;
mod sliding;
mod solved;
mod space;
pub mod spanning;
mod sweep;
mod trust;

pub use document::{MOST_GHOSTS, MOST_QUESTIONS, MOST_VIEWS, Question, Study, View};
pub use fingerprint::Fingerprint;
pub use job::{Answer, Done, Job};
pub use legs::Start;
pub use observer::{Observer, Progress};
pub use options::{Method, Options};
pub use outcome::{Outcome, Stats, Status};
pub use overview::Overview;
pub use readings::Verdict;
pub use run::{run, run_course, run_model, run_problem};
pub use sampler::Sampler;
pub use solved::Solved;
pub use sweep::{Backlog, Parcel};
