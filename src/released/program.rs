//! The names of `gwrm::program`.

pub use crate::inside::program::{Binary, Enclosure, Graph, Id, Instruction, Node, Program, Tape, Unary, Var};
