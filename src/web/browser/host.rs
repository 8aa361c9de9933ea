//! What `www/loader.js` provides.

use wasm_bindgen::prelude::*;

use super::dom;

#[wasm_bindgen(js_namespace = gwrmHost)]
extern "C" {
    /// A new worker. It runs this same module, or the one with every solver once that has come.
    #[wasm_bindgen(catch)]
    pub fn spawn() -> Result<web_sys::Worker, JsValue>;

    /// Gets the module with every solver. The promise gives nothing, or the reason why that failed.
    #[wasm_bindgen(js_name = fetchSolvers)]
    pub fn fetch_solvers() -> js_sys::Promise;

    /// The address of an example's picture.
    pub fn picture(name: &str) -> String;

    /// Replaces the content of `element` by its `data-source`, typeset, now or once the module for that has come.
    pub fn typeset(element: &web_sys::HtmlElement);

    /// Answers a `convert` command in a new worker, once the module for that has come. Both texts are JSON.
    pub fn convert(request: &str) -> js_sys::Promise;

    /// The text of the whole app as one file.
    pub fn page() -> js_sys::Promise;

    /// Whether the user came here by reloading.
    #[wasm_bindgen(js_name = isReload)]
    pub fn is_reload() -> bool;

    /// Calls `action` from JavaScript, which is the only place where an exception or a panic can be caught.
    #[wasm_bindgen(catch)]
    pub fn attempt(action: &mut dyn FnMut()) -> Result<(), JsValue>;
}

/// The message of what was thrown.
pub fn message_of(error: &JsValue) -> String {
    dom::property(error, "message").as_string().or_else(|| error.as_string()).unwrap_or_default()
}
