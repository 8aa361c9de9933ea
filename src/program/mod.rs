//! Expressions, their exact derivatives, and their evaluation at many points in one call.
//!
//! ```text
//! Graph ── gradients ──> Graph ── Tape::new ──> Tape ── Program::new ──> Program::run
//!                                 └─ pointwise ──> wasm ── kernel ──────────┘ once hot, in a worker
//! ```

mod bessel;
mod degrees;
mod derivative;
mod domain;
mod elementary;
mod enclosure;
mod evaluator;
mod filippov;
mod folding;
#[cfg(target_arch = "wasm32")]
pub(crate) mod generator;
mod graph;
mod interpreter;
#[cfg(target_arch = "wasm32")]
pub(crate) mod kernel;
mod operation;
#[cfg(target_arch = "wasm32")]
mod pointwise;
mod tape;
mod wide;

pub(crate) use bessel::{HIGHEST_BESSEL_ORDER, is_bessel_order};
#[cfg(target_arch = "wasm32")]
pub(crate) use elementary::Arithmetic;
pub use enclosure::Enclosure;
pub(crate) use evaluator::Evaluator;
pub(crate) use filippov::Surface;
pub use graph::{Graph, Id, Node, Var};
pub use interpreter::Program;
pub use operation::{Binary, Unary};
pub use tape::{Instruction, Tape};
