//! Keeps the workers on what the study asks for now: one on the main solve, a few on ghosts and the views' jobs.
//! All of them share a slow sweep.

mod commands;
pub mod conversions;
mod errand;
mod fitter;
mod inside;
mod sides;
mod solves;
mod spread;
mod worker;

pub use errand::Errand;
pub use fitter::Fitter;
pub use inside::{serve_all, serve_basics};
pub use sides::{Growth, Slot};
pub use solves::{Ending, News, Solves};
