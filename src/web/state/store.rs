//! Texts that outlive the page.

/// The browser's local or session storage. Other tabs may change it at any time.
pub trait Store {
    fn keys(&self) -> Vec<String>;

    fn get(&self, key: &str) -> Option<String>;

    /// Says whether there was room.
    fn set(&self, key: &str, value: &str) -> bool;

    fn remove(&self, key: &str);
}

#[cfg(test)]
pub mod memory {
    use std::cell::RefCell;
    use std::collections::BTreeMap;
    use std::rc::Rc;

    /// Longer values find no room.
    pub const ROOM: usize = 10_000;

    /// Its clones share their contents, as the tabs of a browser do.
    #[derive(Clone, Default)]
    pub struct Memory(Rc<RefCell<BTreeMap<String, String>>>);

    impl super::Store for Memory {
        fn keys(&self) -> Vec<String> {
            self.0.borrow().keys().cloned().collect()
        }

        fn get(&self, key: &str) -> Option<String> {
            self.0.borrow().get(key).cloned()
        }

        fn set(&self, key: &str, value: &str) -> bool {
            let fits = value.len() <= ROOM;
            if fits {
                self.0.borrow_mut().insert(key.into(), value.into());
            }
            fits
        }

        fn remove(&self, key: &str) {
            self.0.borrow_mut().remove(key);
        }
    }
}
