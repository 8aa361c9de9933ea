//! The wasm module that converts XPPAUT and SBML files. It is apart from the app, so that only such a file downloads it.

#[cfg(target_arch = "wasm32")]
#[path = "../notes/buffer.rs"]
mod buffer;
#[cfg(target_arch = "wasm32")]
#[path = "../../import/mod.rs"]
#[allow(dead_code, reason = "the app recognises the file, and makes a study of the result")]
mod import;

/// Replaces a format and a file's text by what they convert to. Both are in postcard.
#[cfg(target_arch = "wasm32")]
#[unsafe(no_mangle)]
extern "C" fn convert() -> usize {
    buffer::replace(|request| {
        let (format, text): (import::Format, &str) = postcard::from_bytes(request).expect("the app sends requests");
        postcard::to_allocvec(&format.convert(text)).expect("results can be encoded")
    })
}

fn main() {}
