//! Light or dark.

use crate::inside::plot::Theme;
use crate::inside::web::browser::{dom, storage};

const KEY: &str = "gwrm-theme";
pub const SYSTEM_IS_DARK: &str = "(prefers-color-scheme: dark)";

pub fn current() -> Theme {
    if dom::root().get("data-theme") == "dark" { Theme::Dark } else { Theme::Light }
}

pub fn saved() -> Option<String> {
    storage::local()?.get(KEY)
}

/// `light`, `dark`, or anything else to follow the system.
pub fn choose(name: &str) {
    let is_dark = name == "dark" || name != "light" && dom::matches_media(SYSTEM_IS_DARK);
    dom::root().set("data-chosen-theme", name).set("data-theme", if is_dark { "dark" } else { "light" });
}

pub fn follow_system() {
    choose(&dom::root().get("data-chosen-theme"));
}

/// Turns to the other theme, and remembers it.
pub fn switch() {
    let name = if current() == Theme::Dark { "light" } else { "dark" };
    if let Some(store) = storage::local() {
        store.set(KEY, name);
    }
    choose(name);
}
