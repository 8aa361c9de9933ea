//! Syntax to a problem, or to all of its mistakes.
//!
//! ```text
//! survey ─ what each name is ─> scope, names, extras ─ expressions, in one graph
//!   ─> definitions, history, conditions, boundaries, events, equations, implicit, impulses, delays ─> assemble ─> notes
//! ```

mod assemble;
mod boundaries;
mod conditions;
mod definitions;
mod delays;
mod draft;
mod equations;
mod events;
mod extras;
mod history;
mod implicit;
mod impulses;
mod names;
mod notes;
mod scope;
pub mod suggest;
mod survey;

pub use assemble::{Assembled, assemble};
pub use extras::{DERIVATIVE, EQUAL};
pub use history::HISTORY;
pub use survey::Suffixes;
