//! The page and its workers: the only code that touches the browser.
//!
//! ```text
//! event ─> App::edit ─> Study ─> solves (workers) ─> Solved ─> panels ─> Figure ─> canvas
//!                         └─> editor, sliders, address, drafts
//! ```
//!
//! Markup is in `index.html` and looks are in `www/*.css`. Each module here binds one part of them.

mod actions;
mod address;
mod app;
mod canvas;
mod controls;
mod cursor;
mod dom;
mod drafts;
mod editor;
mod embed;
mod fields;
mod files;
mod gallery;
mod gestures;
mod host;
mod lane;
mod lessons;
mod messages;
mod moment;
mod panels;
mod share;
mod sliders;
mod solves;
mod spread;
mod status;
mod undo;
mod worker;

/// Starts the page, or a worker where there is no window.
pub fn start() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&panic.to_string().into())));
    if web_sys::window().is_some() { app::start() } else { worker::start() }
}
