//! Syntax to a problem, or to all of its mistakes.
//!
//! ```text
//! complex ─ real statements ─> survey, algebraic ─ what each name is
//!   ─> scope, names, extras, columns ─ expressions, in one graph
//!   ─> definitions, history, conditions, sides, events, equations, implicit, impulses, delays
//!   ─> fields, boundaries ─ for a PDE ─> assemble ─> notes
//! ```

mod algebraic;
mod assemble;
mod boundaries;
mod chance;
mod columns;
mod complex;
mod conditions;
mod definitions;
mod delays;
mod draft;
mod equations;
mod events;
mod extras;
mod fields;
mod history;
mod implicit;
mod impulses;
mod names;
mod notes;
mod scope;
mod sides;
mod spanning;
mod special;
pub mod suggest;
mod survey;

pub use assemble::{Assembled, assemble};
pub use complex::is_complex_function;
pub use extras::{DERIVATIVE, EQUAL, is_unreserved_function};
pub use fields::{BOUNDARY, DIVERGENCE, GRADIENT, INSULATED, INTEGRAL, LAPLACIAN, PARTIAL};
pub use history::HISTORY;
pub use spanning::EIGENVALUE;
pub use survey::Suffixes;
