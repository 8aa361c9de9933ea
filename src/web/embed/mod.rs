//! The lab inside a course page. See `docs/embedding.md`.

mod compact;
mod conversation;
mod errands;
pub mod parent;

pub use compact::{Compact, query};
pub use conversation::Conversation;
