//! What `www/loader.js` calls. Both texts pass through one buffer, in UTF-8.

use std::cell::RefCell;

use crate::markdown;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Gives the buffer this length, and returns where it starts.
#[unsafe(no_mangle)]
extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the Markdown in the buffer by HTML, and returns the length of that.
#[unsafe(no_mangle)]
extern "C" fn typeset() -> usize {
    BUFFER.with_borrow_mut(|buffer| {
        *buffer = markdown::to_html(&String::from_utf8_lossy(buffer)).into_bytes();
        buffer.len()
    })
}
