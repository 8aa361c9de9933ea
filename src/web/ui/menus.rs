//! The menus that drop down.

use crate::inside::web::browser::dom::{self, El};

pub fn close_all(except: Option<El>) {
    for menu in dom::root().all(".menu[open]").into_iter().filter(|menu| Some(menu) != except.as_ref()) {
        if !menu.all(":focus").is_empty() {
            let _ = menu.find("summary").focus();
        }
        menu.flag("open", false);
    }
}
