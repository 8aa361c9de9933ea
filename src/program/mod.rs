//! Expressions, their exact derivatives, and their evaluation at many points in one call.
//!
//! ```text
//! Graph ── gradients ──> Graph ── Tape::new ──> Tape ── Program::new ──> Program::run
//!                                 └─ generator ──> wasm ── kernel ──────────┘ once hot, in a worker
//! ```

mod derivative;
mod elementary;
mod enclosure;
#[cfg(target_arch = "wasm32")]
mod generator;
mod graph;
mod interpreter;
#[cfg(target_arch = "wasm32")]
mod kernel;
mod operation;
mod tape;

pub use enclosure::Enclosure;
pub use graph::{Graph, Id, Node, Var};
pub use interpreter::Program;
pub use operation::{Binary, Unary};
pub use tape::{Instruction, Tape};
