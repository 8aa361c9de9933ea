//! A thin layer over the DOM. It panics only where the code and `index.html` disagree.

use wasm_bindgen::prelude::*;
use web_sys::{
    AddEventListenerOptions, Document, Element, Event, EventTarget, HtmlElement, HtmlTemplateElement, Window,
};

pub fn window() -> Window {
    web_sys::window().expect("the page has a window")
}

pub fn document() -> Document {
    window().document().expect("the window has a document")
}

/// In milliseconds.
pub fn now() -> f64 {
    window().performance().map_or(0.0, |performance| performance.now())
}

pub fn root() -> El {
    El(document().document_element().expect("the document has a root").unchecked_into())
}

pub fn body() -> El {
    root().find("body")
}

pub fn id(id: &str) -> El {
    El(document().get_element_by_id(id).unwrap_or_else(|| panic!("no #{id}")).unchecked_into())
}

pub fn create(tag: &str) -> El {
    El(document().create_element(tag).expect("a valid tag").unchecked_into())
}

/// A copy of what `<template id="NAME-template">` holds.
pub fn instance(name: &str) -> El {
    let content = id(&format!("{name}-template")).cast::<HtmlTemplateElement>().content();
    let first = content.first_element_child().expect("a template holds an element");
    El(document().import_node_with_deep(&first, true).expect("an element can be copied").unchecked_into())
}

pub fn matches_media(query: &str) -> bool {
    window().match_media(query).ok().flatten().is_some_and(|list| list.matches())
}

/// The window that frames this one.
pub fn parent() -> Option<Window> {
    window().parent().ok()?.filter(|parent| *parent != window())
}

/// Calls `handler` on every such event for as long as the page lives. So listen on what lasts, and let events bubble.
pub fn listen(target: &EventTarget, event: &str, handler: Box<dyn Fn(Event)>) {
    let options = AddEventListenerOptions::new();
    options.set_passive(false);
    let callback = Closure::wrap(handler).into_js_value();
    let _ = target.add_event_listener_with_callback_and_add_event_listener_options(
        event,
        callback.unchecked_ref(),
        &options,
    );
}

/// A function for JavaScript to call once.
pub fn once(action: impl FnOnce(JsValue) + 'static) -> js_sys::Function {
    Closure::once_into_js(action).unchecked_into()
}

pub fn after(milliseconds: f64, action: impl FnOnce() + 'static) {
    let callback = once(|_| action());
    let _ = window().set_timeout_with_callback_and_timeout_and_arguments_0(&callback, milliseconds.ceil() as i32);
}

/// Calls `action` with the promise's value, or with `None` if it fails.
pub fn then(promise: &js_sys::Promise, action: impl FnOnce(Option<JsValue>) + 'static) {
    let settled = js_sys::Promise::all_settled(&js_sys::Array::of1(promise));
    let deliver = once(|results| {
        let value = property(&property(&results, "0"), "value");
        action(Some(value).filter(|value| !value.is_undefined()));
    });
    let _ = js_sys::Function::from(property(&settled, "then")).call1(&settled, &deliver);
}

/// Calls `action` whenever `element` changes size.
pub fn on_resize(element: &El, action: fn()) {
    let callback = Closure::<dyn Fn()>::new(action).into_js_value();
    if let Ok(observer) = web_sys::ResizeObserver::new(callback.unchecked_ref()) {
        observer.observe(element);
    }
}

/// `object[name]`, or `undefined`.
pub fn property(object: &JsValue, name: &str) -> JsValue {
    js_sys::Reflect::get(object, &name.into()).unwrap_or_default()
}

/// The nearest element that matches `selector`, from where the event happened outwards.
pub fn target(event: &Event, selector: &str) -> Option<El> {
    El(event.target()?.dyn_into::<Element>().ok()?.unchecked_into()).closest(selector)
}

#[derive(Clone, PartialEq)]
pub struct El(HtmlElement);

impl std::ops::Deref for El {
    type Target = HtmlElement;

    fn deref(&self) -> &HtmlElement {
        &self.0
    }
}

impl El {
    pub fn cast<T: JsCast>(&self) -> T {
        self.0.clone().unchecked_into()
    }

    pub fn find(&self, selector: &str) -> El {
        El(self.query_selector(selector).ok().flatten().unwrap_or_else(|| panic!("no {selector}")).unchecked_into())
    }

    pub fn all(&self, selector: &str) -> Vec<El> {
        let list = self.query_selector_all(selector).expect("a valid selector");
        (0..list.length()).filter_map(|index| list.get(index)).map(|node| El(node.unchecked_into())).collect()
    }

    pub fn closest(&self, selector: &str) -> Option<El> {
        self.0.closest(selector).ok().flatten().map(|element| El(element.unchecked_into()))
    }

    pub fn get(&self, attribute: &str) -> String {
        self.get_attribute(attribute).unwrap_or_default()
    }

    pub fn set(&self, attribute: &str, value: &str) -> &Self {
        let _ = self.set_attribute(attribute, value);
        self
    }

    /// For ARIA states, which are spelt out.
    pub fn state(&self, attribute: &str, on: bool) -> &Self {
        self.set(attribute, if on { "true" } else { "false" })
    }

    /// For attributes that are either there or not, such as `disabled`.
    pub fn flag(&self, attribute: &str, on: bool) -> &Self {
        let _ = self.toggle_attribute_with_force(attribute, on);
        self
    }

    pub fn show(&self, shown: bool) -> &Self {
        self.flag("hidden", !shown)
    }

    pub fn class(&self, class: &str, on: bool) -> &Self {
        let _ = self.class_list().toggle_with_force(class, on);
        self
    }

    pub fn css(&self, name: &str, value: &str) -> &Self {
        let _ = self.style().set_property(name, value);
        self
    }

    /// Leaves equal text alone, so that a screen reader does not repeat it.
    pub fn text(&self, text: &str) -> &Self {
        if self.text_content().as_deref() != Some(text) {
            self.set_text_content(Some(text));
        }
        self
    }

    /// Text in which what stands between backticks is set as code.
    pub fn message(&self, text: &str) -> &Self {
        if self.text_content() != Some(text.replace('`', "")) {
            self.clear();
            for (index, part) in text.split('`').enumerate() {
                self.add(create(if index % 2 == 0 { "span" } else { "code" }).text(part));
            }
        }
        self
    }

    pub fn add(&self, child: &El) -> &Self {
        let _ = self.append_child(child);
        self
    }

    pub fn add_text(&self, text: &str) -> &Self {
        let _ = self.append_with_str_1(text);
        self
    }

    pub fn clear(&self) -> &Self {
        self.set_text_content(None);
        self
    }

    /// Makes this hold `count` instances of a template, and returns them. Those it has are kept, and so is the focus.
    pub fn repeat(&self, template: &str, count: usize) -> Vec<El> {
        let mut children = self.all(":scope > *");
        children.drain(count.min(children.len())..).for_each(|child| child.remove());
        while children.len() < count {
            children.push(instance(template));
            self.add(&children[children.len() - 1]);
        }
        children
    }

    /// The value of a field or button.
    pub fn value(&self) -> String {
        property(self, "value").as_string().unwrap_or_default()
    }

    pub fn set_value(&self, value: &str) -> &Self {
        if self.value() != value {
            let _ = js_sys::Reflect::set(self, &"value".into(), &value.into());
        }
        self
    }

    pub fn is_checked(&self) -> bool {
        property(self, "checked").is_truthy()
    }

    pub fn set_checked(&self, on: bool) -> &Self {
        self.cast::<web_sys::HtmlInputElement>().set_checked(on);
        self
    }

    /// Moves a range input, and colours its track up to there.
    pub fn set_range(&self, [least, most]: [f64; 2], value: f64) -> &Self {
        self.set("min", &least.to_string()).set("max", &most.to_string()).set_value(&value.to_string());
        self.css("--filled", &format!("{}%", (100.0 * (value - least) / (most - least)).round()))
    }

    pub fn has_focus(&self) -> bool {
        document().active_element().is_some_and(|active| active == *self.0)
    }

    /// The place in a list that a button's value names.
    pub fn index(&self) -> Option<usize> {
        self.value().parse().ok()
    }

    pub fn open_dialog(&self) {
        let _ = self.cast::<web_sys::HtmlDialogElement>().show_modal();
    }

    pub fn close_dialog(&self) {
        self.cast::<web_sys::HtmlDialogElement>().close();
    }

    /// Tells scripts that watch the page, such as its benchmark.
    pub fn announce(&self, event: &str) {
        let _ = Event::new(event).and_then(|event| self.dispatch_event(&event));
    }
}
