//! What each button does, by its `data-action`; and the theme.

use web_sys::{Event, KeyboardEvent};

use super::app::App;
use super::dom::{self, El};
use super::drafts::storage;
use super::panels::index_of;
use crate::inside::plot::Theme;
use crate::inside::study::Study;

const THEME_KEY: &str = "gwrm-theme";
const DARK: &str = "(prefers-color-scheme: dark)";
const STARTER: &str = "y' = -k y + sin(t)\nk = 0.5\ny(0) = 1\nt = 0..20";

pub fn bind() {
    dom::on(&dom::document(), "click", |app, event: Event| {
        let button = dom::target(&event, "[data-action]");
        close_menus(dom::target(&event, ".menu").filter(|_| button.is_none()));
        if let Some(button) = button {
            app.act(&button);
        }
    });
    dom::on(&dom::document(), "keydown", |_, event: KeyboardEvent| {
        if event.key() == "Escape" {
            close_menus(None);
        }
    });
    if let Ok(Some(scheme)) = dom::window().match_media(DARK) {
        dom::on(&scheme, "change", |app, _: Event| app.set_theme(&dom::root().get("data-chosen-theme")));
    }
}

fn close_menus(except: Option<El>) {
    for menu in dom::root().all(".menu[open]").into_iter().filter(|menu| Some(menu) != except.as_ref()) {
        if !menu.all(":focus").is_empty() {
            let _ = menu.find("summary").focus();
        }
        menu.flag("open", false);
    }
}

pub fn theme() -> Theme {
    if dom::root().get("data-theme") == "dark" { Theme::Dark } else { Theme::Light }
}

pub fn saved_theme() -> Option<String> {
    storage()?.get_item(THEME_KEY).ok()?
}

impl App {
    fn act(&mut self, button: &El) {
        let view = index_of(button).unwrap_or(0);
        match button.get("data-action").as_str() {
            "add-view" => self.add_view(),
            "cancel" => self.cancel(),
            "clear-setting" => self.use_control(button),
            "close-view" => self.edit_views("close", &|views| drop(views.drain(view..(view + 1).min(views.len())))),
            "copy" => self.copy(&button.value()),
            "dismiss" => dom::id("notice").set_hidden(true),
            "draft" => self.open_draft(&button.value()),
            "enlarge-qr" => _ = button.state("aria-pressed", button.get("aria-pressed") != "true"),
            "example" => self.open_example(&button.value()),
            "export-csv" => self.export_values(),
            "export-png" => self.export_png(view),
            "export-series" => self.export_series(),
            "export-svg" => self.export_svg(view),
            "fit" => self.fit(view),
            "gallery" => self.show_gallery(),
            "go-on" => self.go_on(),
            "lesson" => self.open_lesson(&button.value()),
            "mistake" => self.go_to_mistake(button),
            "new" => self.visit(Study::of_model(STARTER)),
            "open" => dom::id("file-input").click(),
            "pin" => self.pin(),
            "play" => self.play_or_pause(),
            "redo" => self.step(true),
            "reset" => self.reset(),
            "retry" => self.retry(),
            "save" => self.save_model(),
            "save-page" => self.save_page(),
            "share" => self.open_share(),
            "slider-scale" => self.switch_scale(button),
            "syntax" => dom::id("syntax").open_dialog(),
            "tab" => {
                self.panels.current = button.value().parse().unwrap_or(0);
                self.redraw();
            }
            "theme" => {
                let name = if theme() == Theme::Dark { "light" } else { "dark" };
                let _ = storage().map(|storage| storage.set_item(THEME_KEY, name));
                self.set_theme(name);
            }
            "toggle-name" => self.toggle_name(button),
            "undo" => self.step(false),
            "unpin" => self.edit("unpin", |study| study.ghosts.clear()),
            other => panic!("no action {other}"),
        }
    }

    /// `light`, `dark`, or anything else to follow the system.
    pub fn set_theme(&mut self, name: &str) {
        let is_dark = name == "dark" || name != "light" && dom::matches_media(DARK);
        dom::root().set("data-chosen-theme", name).set("data-theme", if is_dark { "dark" } else { "light" });
        self.redraw();
    }
}
