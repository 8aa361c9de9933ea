//! The one buffer through which a small module's input and output pass.

use std::cell::RefCell;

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

/// Replaces the input by the output, and returns the length of that.
pub fn replace(output_of: impl FnOnce(&[u8]) -> Vec<u8>) -> usize {
    BUFFER.with_borrow_mut(|buffer| {
        *buffer = output_of(buffer);
        buffer.len()
    })
}
