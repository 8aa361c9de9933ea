//! The conversation with the page that frames this one. See `docs/embedding.md`.

use std::collections::VecDeque;

use serde_json::{Value, json};
use web_sys::{MessageEvent, Window};

use super::app::App;
use super::dom;
use super::solves::Ending;
use crate::inside::study::report::{self, Point};
use crate::inside::study::request::Request;
use crate::inside::study::{Outcome, Status};

/// Requests are served one at a time, so that each gets the result of its own study.
#[derive(Default)]
pub struct Messages {
    queue: VecDeque<(Sender, Value)>,
    /// Who waits for the running solve, and the points that they asked for.
    waiting: Option<(Sender, Vec<Point>)>,
    height: f64,
}

impl Messages {
    pub fn is_waiting(&self) -> bool {
        self.waiting.is_some()
    }
}

struct Sender {
    origin: String,
    id: Value,
}

impl Sender {
    fn reply(&self, mut message: Value) {
        message["id"] = self.id.clone();
        // A sandboxed or local parent has no origin to name.
        post(message, if self.origin.starts_with("http") { &self.origin } else { "*" });
    }
}

fn parent() -> Option<Window> {
    dom::window().parent().ok()?.filter(|parent| *parent != dom::window())
}

pub fn is_framed() -> bool {
    parent().is_some()
}

fn post(mut message: Value, origin: &str) {
    if message.get("type").is_some() {
        message["gwrm"] = 1.into();
    }
    if let (Some(parent), Ok(message)) = (parent(), js_sys::JSON::parse(&message.to_string())) {
        let _ = parent.post_message(&message, origin);
    }
}

pub fn bind() {
    dom::on(&dom::window(), "message", |app, event: MessageEvent| {
        let is_from_parent =
            parent().is_some_and(|parent| js_sys::Object::is(&dom::property(&event, "source"), &parent));
        if !is_from_parent || dom::property(&event.data(), "gwrm") != 1 {
            return;
        }
        let text = js_sys::JSON::stringify(&event.data()).ok().and_then(|text| text.as_string());
        if let Some(message) = text.and_then(|text| serde_json::from_str::<Value>(&text).ok()) {
            app.messages.queue.push_back((Sender { origin: event.origin(), id: message["id"].clone() }, message));
            app.answer_parent();
        }
    });
    dom::on_resize(&dom::root().find("body"), |app| {
        let height = dom::root().find("body").get_bounding_client_rect().height().ceil();
        // The full lab fills whatever frame it is given.
        if app.embed.is_some() && std::mem::replace(&mut app.messages.height, height) != height {
            post(json!({"type": "resize", "height": height}), "*");
            post(json!({"subject": "lti.frameResize", "height": height}), "*");
        }
    });
}

impl App {
    pub fn greet_parent(&self) {
        post(json!({"type": "ready"}), "*");
    }

    /// Answers as many requests as can be answered now.
    pub fn answer_parent(&mut self) {
        loop {
            if let Some((sender, at)) = &self.messages.waiting {
                let result = match (self.current(), self.ending()) {
                    (Some(solved), _) => solved.report(at).unwrap_or_default(),
                    (_, None) => return self.dispatch(),
                    (_, Some(Ending::Invalid(outcome))) => report::json(outcome, None),
                    (_, Some(_)) => report::json(
                        &Outcome { status: Status::Stopped, ..Outcome::invalid("The solve was cancelled or failed.") },
                        None,
                    ),
                };
                sender.reply(json!({"type": "result", "result": result}));
                self.messages.waiting = None;
            }
            let Some((sender, message)) = self.messages.queue.pop_front() else { return };
            self.serve(sender, &message);
        }
    }

    /// Not inlined, so that a first visit need not download it.
    #[inline(never)]
    fn serve(&mut self, sender: Sender, message: &Value) {
        match Request::read(message, &self.study) {
            Ok(Request::Open(study, at)) => {
                self.visit(study);
                self.messages.waiting = Some((sender, at));
            }
            Ok(Request::Change(changed, at)) => {
                self.edit("message", |study| *study = changed);
                self.messages.waiting = Some((sender, at));
            }
            Ok(Request::GetState) => {
                sender.reply(json!({"type": "state", "state": self.study.to_json(), "link": self.link()}))
            }
            Ok(Request::Theme(name)) => self.set_theme(&name),
            Err(reason) => {
                sender.reply(json!({"type": "result", "result": report::json(&Outcome::invalid(reason), None)}))
            }
        }
    }
}
