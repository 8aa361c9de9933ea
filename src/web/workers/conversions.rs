//! Other programs' files, converted in a worker of their own, since a large one takes seconds.

use serde_json::{Value, json};

use crate::inside::web::browser::{dom, host};

/// Hands `deliver` the file in our language, with its settings, or the reason why it has no such form.
pub fn convert(name: &str, text: &str, deliver: impl FnOnce(Result<String, String>) + 'static) {
    let request = json!({"type": "convert", "name": name, "model": text});
    dom::then(&host::convert(&request.to_string()), move |reply| {
        let reply = reply.and_then(|reply| serde_json::from_str::<Value>(&reply.as_string()?).ok()).unwrap_or_default();
        let refusal = || reply["message"].as_str().unwrap_or("the converter failed.").to_owned();
        deliver(reply["text"].as_str().map(String::from).ok_or_else(refusal));
    });
}
