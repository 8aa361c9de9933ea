//! What `www/loader.js` provides.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = gwrmHost)]
extern "C" {
    /// A new worker that runs this same module.
    #[wasm_bindgen(catch)]
    pub fn spawn() -> Result<web_sys::Worker, JsValue>;

    /// The address of an example's picture.
    pub fn picture(name: &str) -> String;

    /// The text of the whole app as one file.
    pub fn page() -> js_sys::Promise;
}
