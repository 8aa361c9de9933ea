//! Text to a checked model: a first-order system whose parts are expressions in one graph.
//!
//! ```text
//! text ─ read ─> syntax ─ check ─> Problem
//!   └─ if that is refused: arrays, respell ─> text in the core language ─ read, check ─> Problem
//! ```
//!
//! A text that the core language accepts is never respelled, so no new spelling can change what it means.

mod arrays;
#[cfg(any(test, all(target_arch = "wasm32", feature = "web")))]
mod assume;
mod check;
mod conditions;
mod couplings;
mod element;
mod manifold;
mod polar;
mod problem;
mod read;
mod reader;
mod remark;
mod respell;
pub(crate) mod seed;
mod show;
mod supplement;
mod system;

pub(crate) use arrays::{counts, is_heading, is_name};
#[cfg(any(test, all(target_arch = "wasm32", feature = "web")))]
pub(crate) use assume::assumptions;
pub use conditions::Conditions;
pub use couplings::{Couplings, Jump, Outlet, Reach, Role, Spikes, TOP_DERIVATIVE};
pub(crate) use manifold::{Manifold, consistent_start};
pub(crate) use polar::turned;
pub use problem::{Family, Member, Place, Problem, Table};
pub use read::{builtin, lexer, syntax};
pub use reader::{parse, parse_with, read_problem};
pub use remark::{Diagnostic, Edit, Fix, Refusal, Remark, Span, readable};
pub use show::{edit, highlight, mathml};
pub use supplement::{Constraints, Delays, Divisor, Invariant, Lag, Moment, Supplement};
pub use system::{Axis, Boundary, Event, Literal, Model, Named, Parameter, Unknown};

/// In bytes.
pub const LONGEST_TEXT: usize = 4 * 1024 * 1024;
pub const DEEPEST_NESTING: usize = 200;
/// Of the first-order system.
pub const MOST_UNKNOWNS: usize = 10_000;
/// Of a PDE's first-order system.
pub const MOST_FIELDS: usize = 16;
/// Operations in the graph, once functions are expanded.
pub const MOST_OPERATIONS: usize = 200_000;
pub const MOST_SPECTRAL_PARAMETERS: usize = 3;
