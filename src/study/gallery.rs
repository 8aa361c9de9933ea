//! The shipped examples: the files of `www/examples`, gathered by `build.rs`.

use super::{Study, file};

/// Each example's name and file, in the gallery's order.
pub const EXAMPLES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/examples.rs"));

pub fn example(name: &str) -> Option<Study> {
    EXAMPLES.iter().find(|(known, _)| *known == name).and_then(|(_, text)| file::read(text).ok())
}
