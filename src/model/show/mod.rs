//! A model's text as the page shows and edits it.

pub mod edit;
pub mod highlight;
pub mod mathml;
