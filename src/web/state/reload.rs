//! The last edit in this tab. The address is written only after a pause, so a reload may start from an older one.

use serde_json::{Value, json};

use super::store::Store;
use crate::inside::study::Study;

const KEY: &str = "gwrm-last-edit";

/// Notes that `study` is newer than what `address` holds.
pub fn note(session: &dyn Store, address: &str, study: &Study) {
    if !session.set(KEY, &json!({"address": address, "study": study.to_json()}).to_string()) {
        session.remove(KEY);
    }
}

/// Forgets the note, and returns its study if it was made at `address`.
pub fn take(session: &dyn Store, address: &str) -> Option<Study> {
    let text = session.get(KEY)?;
    session.remove(KEY);
    let mut note: Value = serde_json::from_str(&text).ok()?;
    if note["address"] != address {
        return None;
    }
    Study::from_json(note.get_mut("study")?.take()).ok()
}

#[cfg(test)]
mod tests {
    use super::super::store::memory::Memory;
    use super::*;

    #[test]
    fn an_edit_comes_back_once_and_only_at_its_own_address() {
        let session = Memory::default();
        let study = Study::of_model("y' = y");
        note(&session, "#old", &study);
        assert_eq!(take(&session, "#other"), None);
        note(&session, "#old", &study);
        assert_eq!(take(&session, "#old"), Some(study));
        assert_eq!(take(&session, "#old"), None);
    }
}
