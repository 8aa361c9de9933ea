//! The page and its workers.
//!
//! ```text
//! event ─> Document ─> Study ─> Solves (workers) ─> Solved ─> Panels ─> Figure ─> canvas
//!             └─> drafts  └─> editor, sliders, address
//! ```
//!
//! Imports point up this table only.
//!
//! | Module | Job |
//! |---|---|
//! | `state` | The study, its history and its drafts. It has no DOM, and is tested natively. |
//! | `browser` | A thin layer over the DOM, storage, timers and `www/loader.js` |
//! | `workers` | Keeps the workers on what the study asks for |
//! | `ui` | One module for each part of `index.html` |
//! | `embed` | The compact form, and the conversation with a course page |
//! | `page` | Owns the parts, routes events to them, and shows what changed |

#[cfg(all(target_arch = "wasm32", feature = "web"))]
mod browser;
#[cfg(all(target_arch = "wasm32", feature = "web"))]
mod embed;
#[cfg(all(target_arch = "wasm32", feature = "web"))]
mod page;
#[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "natively, only its tests use it"))]
mod state;
#[cfg(all(target_arch = "wasm32", feature = "web"))]
mod ui;
#[cfg(all(target_arch = "wasm32", feature = "web"))]
mod workers;

/// Starts the page, or a worker where there is no window.
#[cfg(all(target_arch = "wasm32", feature = "web"))]
pub fn start() {
    log_panics();
    if web_sys::window().is_some() { page::start() } else { workers::serve_basics() }
}

/// Starts a worker that has every solver.
#[cfg(all(target_arch = "wasm32", feature = "web"))]
pub fn start_solvers() {
    log_panics();
    workers::serve_all();
}

#[cfg(all(target_arch = "wasm32", feature = "web"))]
fn log_panics() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&panic.to_string().into())));
}
