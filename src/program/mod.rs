//! Expressions, their exact derivatives, and their evaluation at many points in one call.
//!
//! ```text
//! Graph ── gradients ──> Graph ── Tape::new ──> Tape ── Program::new ──> Program::run
//! ```

mod derivative;
mod enclosure;
mod graph;
mod interpreter;
mod operation;
mod tape;

pub use enclosure::Enclosure;
pub use graph::{Graph, Id, Node, Var};
pub use interpreter::Program;
pub use operation::{Binary, Unary};
pub use tape::{Instruction, Tape};
