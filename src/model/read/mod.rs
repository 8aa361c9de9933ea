//! Text to syntax, in the core language.
//!
//! ```text
//! lexer ─> statements ─ each by expression and leibniz ─> syntax
//! ```

pub mod builtin;
pub mod expression;
mod leibniz;
pub mod lexer;
pub mod statements;
pub mod syntax;
