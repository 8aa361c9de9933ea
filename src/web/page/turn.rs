//! The one way to the page's state.

use std::cell::RefCell;

use wasm_bindgen::JsCast;
use web_sys::EventTarget;

use super::fault::guard;
use super::parts::Page;
use crate::inside::web::browser::dom;

thread_local! {
    static PAGE: RefCell<Page> = RefCell::new(Page::new());
}

/// Runs `handler`, and shows what it changed. An event that the page's own changes set off is dropped.
pub fn take(handler: impl FnOnce(&mut Page)) {
    PAGE.with(|page| {
        let Ok(mut page) = page.try_borrow_mut() else { return };
        guard(|| handler(&mut page));
        guard(|| page.refresh());
    });
}

/// Takes a turn on every such event, for as long as the page lives.
pub fn on<E: JsCast + 'static>(target: &EventTarget, event: &str, handler: fn(&mut Page, E)) {
    dom::listen(target, event, Box::new(move |event| take(|page| handler(page, event.unchecked_into()))));
}
