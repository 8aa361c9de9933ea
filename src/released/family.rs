//! The names of `gwrm::family`.

pub use crate::inside::result::{Family, Range};
