//! What the page knows, apart from how it is shown. Nothing here touches the browser.

pub mod brackets;
pub mod completion;
pub mod document;
pub mod drafts;
mod history;
pub mod offsets;
pub mod opening;
pub mod reading;
pub mod reload;
pub mod search;
pub mod store;
pub mod views;
