//! Syntax to a problem, or to all of its mistakes.
//!
//! ```text
//! survey ─ what each name is ─> scope, names, extras ─ expressions, in one graph
//!   ─> definitions, conditions, boundaries, events, equations, impulses ─> assemble ─> notes
//! ```

mod assemble;
mod boundaries;
mod conditions;
mod definitions;
mod draft;
mod equations;
mod events;
mod extras;
mod impulses;
mod names;
mod notes;
mod scope;
pub mod suggest;
mod survey;

pub use assemble::{Assembled, assemble};
pub use extras::{DERIVATIVE, EQUAL};
pub use survey::Suffixes;
