//! The wasm module that typesets notes. It is apart from the app, so that only a note with markup downloads it.

#[cfg(target_arch = "wasm32")]
mod exports;
#[cfg(target_arch = "wasm32")]
mod markdown;

fn main() {}
