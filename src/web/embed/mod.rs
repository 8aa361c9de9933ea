//! The lab inside a course page. See `docs/embedding.md`.

mod compact;
mod conversation;
mod errand;
pub mod parent;

pub use compact::{Compact, query};
pub use conversation::Conversation;
