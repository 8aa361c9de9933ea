//! The few names that a user of the library needs. Their insides are private, so that they can grow.

mod answer;
mod error;
mod study;

pub use answer::Answer;
pub use error::{Error, Fix, Remark};
pub use study::Study;
