//! Keeps the page alive after an exception or a panic.

use crate::inside::web::browser::host;
use crate::inside::web::ui::notice;

/// Runs `action`, and tells the user if it fails.
///
/// An exception leaves wasm without running any destructor. So a `RefCell` must be borrowed outside this call, where
/// the borrow still ends.
pub fn guard(action: impl FnOnce()) {
    let mut action = Some(action);
    let Err(error) = host::attempt(&mut || action.take().map_or((), |action| action())) else { return };
    web_sys::console::error_1(&error);
    let text = format!("Something went wrong in the page ({}). Your model is kept.", host::message_of(&error));
    let _ = host::attempt(&mut || notice::say(&text));
}
