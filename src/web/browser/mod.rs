//! A thin layer over the browser, which knows nothing of the lab.

pub mod dom;
pub mod host;
pub mod storage;
pub mod video;
pub mod wake;
