//! Records what is drawn on a canvas, as it is drawn.

use wasm_bindgen::prelude::*;
use web_sys::Blob;

use super::dom::{self, El};

/// Each type with its extension. Slides play the first, and Firefox writes only the last.
const TYPES: [(&str, &str); 3] =
    [("video/mp4;codecs=avc1", "mp4"), ("video/webm;codecs=vp9", "webm"), ("video/webm", "webm")];
/// The usual rate blurs thin lines and text.
const BITS_A_SECOND: u32 = 8_000_000;

#[wasm_bindgen]
extern "C" {
    type Source;

    #[wasm_bindgen(catch, method, js_name = captureStream)]
    fn capture_stream(this: &Source) -> Result<JsValue, JsValue>;

    type MediaRecorder;

    #[wasm_bindgen(catch, constructor)]
    fn new(stream: &JsValue, options: &JsValue) -> Result<MediaRecorder, JsValue>;

    #[wasm_bindgen(catch, method)]
    fn start(this: &MediaRecorder) -> Result<(), JsValue>;

    #[wasm_bindgen(catch, method)]
    fn stop(this: &MediaRecorder) -> Result<(), JsValue>;

    #[wasm_bindgen(method, setter)]
    fn set_ondataavailable(this: &MediaRecorder, handler: &js_sys::Function);
}

/// Dropping it ends the recording.
pub struct Video {
    recorder: MediaRecorder,
    extension: &'static str,
}

impl Video {
    /// `None` where the browser cannot.
    pub fn start(canvas: &El) -> Option<Self> {
        let stream = canvas.cast::<Source>().capture_stream().ok()?;
        TYPES.into_iter().find_map(|(media_type, extension)| {
            let options = serde_json::json!({"mimeType": media_type, "videoBitsPerSecond": BITS_A_SECOND});
            let recorder = MediaRecorder::new(&stream, &js_sys::JSON::parse(&options.to_string()).ok()?).ok()?;
            recorder.start().ok().map(|()| Self { recorder, extension })
        })
    }

    pub fn extension(&self) -> &'static str {
        self.extension
    }

    /// Hands `deliver` the file, or `None` if the browser's encoder gave up.
    pub fn finish(self, deliver: impl FnOnce(Option<Blob>) + 'static) {
        if dom::property(&self.recorder, "state") == "inactive" {
            return deliver(None);
        }
        self.recorder.set_ondataavailable(&dom::once(|event| {
            deliver(dom::property(&event, "data").dyn_into::<Blob>().ok().filter(|blob| blob.size() > 0.0));
        }));
    }
}

impl Drop for Video {
    fn drop(&mut self) {
        let _ = self.recorder.stop();
    }
}
