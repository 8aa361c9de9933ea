//! Which part hears which event.

use web_sys::{ClipboardEvent, DragEvent, Event, KeyboardEvent, MessageEvent, PointerEvent, WheelEvent};

use super::actions::act;
use super::parts::Page;
use super::turn::{self, on};
use crate::inside::web::browser::dom;
use crate::inside::web::ui::{
    authoring, editor, fields, files, fitting, gallery, heading, menus, share, sheets, theme, welcome,
};

pub fn bind() {
    bind_window();
    bind_editor();
    bind_side();
    bind_questions();
    bind_stage();
    bind_dialogs();
    bind_files();
}

fn bind_window() {
    let window = &dom::window();
    on(window, "click", click);
    on(window, "keydown", shortcut);
    on(window, "pointerdown", |page, _: Event| page.document.set_pressed(true));
    for event in ["pointerup", "pointercancel"] {
        on(window, event, |page, _: Event| page.document.set_pressed(false));
    }
    on(window, "popstate", |page, _: Event| page.address.open(&mut page.document, false));
    on(window, "message", |page, event: MessageEvent| page.conversation.receive(&event));
    // The full lab fills whatever frame it is given.
    dom::on_resize(&dom::body(), || turn::take(|page| page.compact.iter_mut().for_each(|form| form.tell_height())));
    if let Ok(Some(scheme)) = window.match_media(theme::SYSTEM_IS_DARK) {
        on(&scheme, "change", |_, _: Event| theme::follow_system());
    }
}

fn click(page: &mut Page, event: Event) {
    let button = dom::target(&event, "[data-action]");
    menus::close_all(dom::target(&event, ".menu").filter(|_| button.is_none()));
    if let Some(button) = button {
        act(page, &button);
    }
}

fn shortcut(page: &mut Page, event: KeyboardEvent) {
    if event.key() == "Escape" {
        menus::close_all(None);
    }
    let is_command = (event.ctrl_key() || event.meta_key()) && !event.alt_key();
    if !is_command || editor::is_composing(&event) || dom::target(&event, "dialog, .question, [type=search]").is_some()
    {
        return;
    }
    match event.key().to_lowercase().as_str() {
        "z" if !event.shift_key() => page.document.undo(),
        "z" | "y" => page.document.redo(),
        _ => return,
    }
    event.prevent_default();
}

fn bind_editor() {
    let text = &dom::id("text");
    on(text, "input", |page, event: Event| {
        welcome::show(false);
        page.editor.typed(&mut page.document, &event);
    });
    on(text, "keydown", |page, event: KeyboardEvent| page.editor.key(&mut page.document, &event));
    on(text, "compositionstart", |_, _: Event| editor::set_composing(true));
    on(text, "compositionend", |_, _: Event| editor::set_composing(false));
    on(text, "blur", |page, _: Event| page.editor.follow_caret());
    on(&dom::document(), "selectionchange", |page, _: Event| page.editor.follow_caret());
    // These act on the text, which keeps the focus, and so a phone keeps its keyboard.
    for part in ["keys", "completions"] {
        on(&dom::id(part), "mousedown", |_, event: Event| event.prevent_default());
    }
}

fn bind_questions() {
    let list = &dom::id("question-list");
    on(list, "input", |page, event: Event| {
        dom::target(&event, "input").inspect(|input| page.questions.retract(input));
    });
    // A sandbox may forbid forms, which would do this by themselves.
    on(list, "keydown", |page, event: KeyboardEvent| {
        if event.key() == "Enter" && !editor::is_composing(&event) {
            dom::target(&event, "input").inspect(|input| page.check_answer(input));
        }
    });
    on(&dom::id("askings"), "input", |page, event: Event| {
        dom::target(&event, "input").inspect(|field| authoring::edit(&mut page.document, field));
    });
}

fn bind_side() {
    on(&dom::id("slider-finder"), "input", |page, _: Event| page.show_sliders());
    on(&dom::id("sliders"), "input", |page, event: Event| {
        if let Some(input) = dom::target(&event, "input") {
            page.sliders.read(&mut page.document, &input);
        }
    });
    on(&dom::id("sliders"), "focusout", |page, event: Event| {
        if let Some(number) = dom::target(&event, ".number") {
            page.sliders.leave(&number);
        }
    });
    on(&dom::id("fit-choices"), "change", |page, event: Event| {
        dom::target(&event, "input").inspect(|input| fitting::tick(&mut page.document, input));
    });
    on(&dom::id("options"), "change", |page, event: Event| {
        if let Some(field) = dom::target(&event, "[name]") {
            fields::set_option(&mut page.document, &field);
        }
    });
}

fn bind_stage() {
    let views = &dom::id("views");
    dom::on_resize(views, || turn::take(|page| page.panels.redraw()));
    // Moving to a screen of another density changes no size.
    on(&dom::window(), "resize", |page, _: Event| page.panels.redraw());
    on(&dom::id("cursor"), "input", |page, _: Event| page.cursor.read_slider());
    on(views, "change", |page, event: Event| {
        dom::target(&event, "select, input").inspect(|field| page.read_control(field));
    });
    on(views, "input", |page, event: Event| {
        dom::target(&event, "[type=range]").inspect(|slider| page.read_control(slider));
        dom::target(&event, ".finder").inspect(|_| page.panels.redraw());
    });
    on(views, "pointerdown", |page, event: PointerEvent| page.with_plots(|plots| plots.press(&event)));
    on(views, "pointermove", |page, event: PointerEvent| page.with_plots(|plots| plots.drag(&event)));
    on(views, "pointerup", |page, event: PointerEvent| page.with_plots(|plots| plots.release(&event)));
    on(views, "pointercancel", |page, _: Event| page.with_plots(|plots| plots.abandon()));
    on(views, "pointerout", |page, event: PointerEvent| page.with_plots(|plots| plots.leave(&event)));
    on(views, "wheel", |page, event: WheelEvent| page.with_plots(|plots| plots.wheel(&event)));
    on(views, "keydown", |page, event: KeyboardEvent| page.with_plots(|plots| plots.key(&event)));
}

fn bind_dialogs() {
    on(&dom::id("gallery-search"), "input", |page, _: Event| gallery::show(&page.document));
    on(&dom::id("captions"), "input", |page, _: Event| heading::edit(&mut page.document));
    on(&dom::id("embedding"), "change", |page, _: Event| page.show_links());
    on(&dom::id("share"), "close", |_, _: Event| share::closed());
}

fn bind_files() {
    let window = &dom::window();
    on(&dom::id("file-input"), "change", |page, _: Event| page.opener.read_picked());
    on(&dom::id("text"), "paste", |page, event: ClipboardEvent| page.opener.paste(&event));
    on(window, "paste", |page, event: ClipboardEvent| sheets::paste(&mut page.document, &event));
    on(window, "dragover", |_, event: DragEvent| files::drag_over(&event));
    on(window, "dragleave", |_, _: Event| files::end_drag());
    on(window, "drop", |page, event: DragEvent| page.opener.read_dropped(&event));
}
