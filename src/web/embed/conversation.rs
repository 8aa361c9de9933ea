//! The requests of the page that frames this one. They are served one at a time, so that each gets the result of its
//! own study.

use std::collections::VecDeque;

use serde_json::{Value, json};
use web_sys::MessageEvent;

use super::errands::Errands;
use super::parent;
use crate::inside::study::imported::Imported;
use crate::inside::study::report::{self, Point};
use crate::inside::study::request::Request;
use crate::inside::study::{Outcome, Status};
use crate::inside::web::browser::dom;
use crate::inside::web::browser::wake::Mailbox;
use crate::inside::web::state::document::Document;
use crate::inside::web::ui::{address, theme};
use crate::inside::web::workers::{Ending, Fitter, Solves, conversions};

#[derive(Default)]
pub struct Conversation {
    queue: VecDeque<(Sender, Value)>,
    /// Who waits for the running solve, and the points that they asked for.
    waiting: Option<(Sender, Vec<Point>)>,
    /// A request whose model is another program's file, and where that will come in our language.
    converting: Option<(Sender, Value)>,
    converted: Mailbox<Result<String, String>>,
    /// Who waits for one of the `errands`.
    asking: Option<Sender>,
    errands: Errands,
}

struct Sender {
    origin: String,
    id: Value,
}

impl Sender {
    fn reply(&self, mut message: Value) {
        message["id"] = self.id.clone();
        // A sandboxed or local parent has no origin to name.
        parent::post(message, if self.origin.starts_with("http") { &self.origin } else { "*" });
    }

    fn send_result(&self, result: Value) {
        self.reply(json!({"type": "result", "result": result}));
    }
}

impl Conversation {
    pub fn greet(&self) {
        parent::announce(json!({"type": "ready"}));
    }

    pub fn is_waiting(&self) -> bool {
        self.waiting.is_some()
    }

    pub fn receive(&mut self, event: &MessageEvent) {
        let source = dom::property(event, "source");
        let is_from_parent = dom::parent().is_some_and(|parent| js_sys::Object::is(&source, &parent));
        if !is_from_parent || dom::property(&event.data(), "gwrm") != 1 {
            return;
        }
        let text = js_sys::JSON::stringify(&event.data()).ok().and_then(|text| text.as_string());
        if let Some(message) = text.and_then(|text| serde_json::from_str::<Value>(&text).ok()) {
            self.queue.push_back((Sender { origin: event.origin(), id: message["id"].clone() }, message));
        }
    }

    /// Answers the request that waits, if its solve has ended, and then starts on the next. Says whether it did start.
    pub fn advance(&mut self, document: &mut Document, solves: &Solves, fitter: &mut Fitter) -> bool {
        if let Some((sender, at)) = self.waiting.take_if(|_| solves.ending().is_some()) {
            sender.send_result(result(solves, &at));
        }
        if let Some(result) = self.errands.result(document.study(), fitter) {
            self.asking.take().inspect(|sender| sender.send_result(result));
        }
        if self.is_waiting() || self.asking.is_some() {
            return false;
        }
        let Some((sender, message)) = self.next_message() else { return false };
        if message.as_ref().is_ok_and(|message| self.errands.start(message, document, fitter)) {
            self.asking = Some(sender);
            return true;
        }
        match message.and_then(|message| Request::read(&message, document.study())) {
            Ok(Request::Open(study, at)) => {
                document.visit(study);
                self.waiting = Some((sender, at));
            }
            Ok(Request::Change(changed, at)) => {
                document.edit("message", |study| *study = changed);
                self.waiting = Some((sender, at));
            }
            Ok(Request::Branches(job)) => {
                self.errands.start_job(&job);
                self.asking = Some(sender);
            }
            Ok(Request::GetState) => {
                let link = address::link(document.study(), solves.current());
                sender.reply(json!({"type": "state", "state": document.study().to_json(), "link": link}));
            }
            Ok(Request::Theme(name)) => theme::choose(&name),
            Err(reason) => sender.send_result(report::json(&Outcome::invalid(reason), None)),
        }
        true
    }

    /// `None` while the next one's model is being converted.
    fn next_message(&mut self) -> Option<(Sender, Result<Value, String>)> {
        if self.converting.is_some() {
            let converted = self.converted.take()?;
            let (sender, mut message) = self.converting.take()?;
            let replaced = converted.map(|text| message["model"] = text.into());
            return Some((sender, replaced.map(|()| message)));
        }
        let (sender, message) = self.queue.pop_front()?;
        let model = message["model"].as_str().filter(|_| message["type"] == "solve" || message["type"] == "branches");
        let Some(foreign) = model.filter(|text| Imported::format("", text).is_some()) else {
            return Some((sender, Ok(message)));
        };
        conversions::convert("", foreign, self.converted.slot());
        self.converting = Some((sender, message));
        None
    }
}

fn result(solves: &Solves, at: &[Point]) -> Value {
    let stopped = |reason: &str| report::json(&Outcome { status: Status::Stopped, ..Outcome::invalid(reason) }, None);
    match (solves.current(), solves.ending()) {
        (Some(solved), _) => solved.report(at).unwrap_or_default(),
        (_, Some(Ending::Invalid(outcome))) => report::json(outcome, None),
        (_, Some(Ending::Refused(reason))) => stopped(reason),
        _ => stopped("The solve was cancelled or failed."),
    }
}
