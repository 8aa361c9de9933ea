//! What the page knows, apart from how it is shown. Nothing here touches the browser.

pub mod document;
pub mod drafts;
mod history;
pub mod opening;
pub mod reading;
pub mod reload;
pub mod store;
pub mod views;
