//! The views, and the time cursor that they share.

pub mod canvas;
pub mod controls;
pub mod cursor;
mod field;
pub mod gestures;
pub mod panel;
pub mod panels;
mod readout;
pub mod recording;
