//! The parts of `index.html`. Each shows the state that it is given, and turns its events into edits of the document.

pub mod address;
pub mod authoring;
pub mod editor;
pub mod fields;
pub mod files;
pub mod fitting;
pub mod gallery;
pub mod heading;
pub mod lessons;
mod markup;
pub mod menus;
pub mod notice;
pub mod questions;
pub mod seed;
pub mod share;
pub mod sheets;
pub mod sliders;
pub mod stage;
pub mod status;
pub mod theme;
pub mod welcome;
