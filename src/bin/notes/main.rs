//! The wasm module that typesets notes. It is apart from the app, so that only a note with markup downloads it.

#[cfg(target_arch = "wasm32")]
mod buffer;
#[cfg(target_arch = "wasm32")]
mod markdown;

/// Replaces Markdown by HTML. Both are in UTF-8.
#[cfg(target_arch = "wasm32")]
#[unsafe(no_mangle)]
extern "C" fn typeset() -> usize {
    buffer::replace(|text| markdown::to_html(&String::from_utf8_lossy(text)).into_bytes())
}

fn main() {}
