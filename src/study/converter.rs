//! Where another program's file is converted. The page's module leaves that to `src/bin/importer`.

use crate::inside::import::{Converted, Format, Remark};

#[cfg(not(all(target_arch = "wasm32", feature = "web")))]
pub fn convert(format: Format, text: &str) -> Result<Converted, Remark> {
    format.convert(text)
}

#[cfg(all(target_arch = "wasm32", feature = "web"))]
pub fn convert(format: Format, text: &str) -> Result<Converted, Remark> {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen]
    extern "C" {
        /// A worker has this once it is handed the importer. See `scripts/glue.mjs`.
        #[wasm_bindgen(catch, js_name = gwrmConvert)]
        fn call_importer(request: &[u8]) -> Result<Vec<u8>, JsValue>;
    }

    let request = postcard::to_allocvec(&(format, text)).expect("a text can be encoded");
    let reply = call_importer(&request).ok().and_then(|reply| postcard::from_bytes(&reply).ok());
    reply.unwrap_or_else(|| Err(Remark { line: 1, message: "The converter failed on this file.".into() }))
}
