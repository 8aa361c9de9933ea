//! The browser's two stores. Each is `None` where the browser blocks it.

use web_sys::Storage;

use super::dom;
use crate::inside::web::state::store::Store;

/// Shared by all tabs, and lasting.
pub fn local() -> Option<Box<dyn Store>> {
    Some(Box::new(dom::window().local_storage().ok()??))
}

/// This tab's own.
pub fn session() -> Option<Box<dyn Store>> {
    Some(Box::new(dom::window().session_storage().ok()??))
}

impl Store for Storage {
    fn keys(&self) -> Vec<String> {
        (0..self.length().unwrap_or(0)).filter_map(|index| self.key(index).ok()?).collect()
    }

    fn get(&self, key: &str) -> Option<String> {
        self.get_item(key).ok()?
    }

    fn set(&self, key: &str, value: &str) -> bool {
        self.set_item(key, value).is_ok()
    }

    fn remove(&self, key: &str) {
        let _ = self.remove_item(key);
    }
}
