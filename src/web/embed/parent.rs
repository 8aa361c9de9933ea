//! Messages to the page that frames this one.

use serde_json::Value;

use crate::inside::web::browser::dom;

/// Says something that any parent may hear.
pub fn announce(message: Value) {
    post(message, "*");
}

pub(super) fn post(mut message: Value, origin: &str) {
    if message.get("type").is_some() {
        message["gwrm"] = 1.into();
    }
    if let (Some(parent), Ok(message)) = (dom::parent(), js_sys::JSON::parse(&message.to_string())) {
        let _ = parent.post_message(&message, origin);
    }
}
