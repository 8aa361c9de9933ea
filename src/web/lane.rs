//! One worker, as the page sees it. Without shared memory the only way to stop a job is to end its worker.

use js_sys::Array;
use wasm_bindgen::prelude::*;
use web_sys::{Event, Worker};

use super::app::{self, App};
use super::worker::Reply;
use super::{dom, host};
use crate::inside::study::Job;

/// Milliseconds that an outdated job may still run. Letting quick ones finish keeps a dragged slider's plot moving.
const GRACE: f64 = 100.0;

pub struct Lane {
    worker: Option<Worker>,
    receive: Closure<dyn Fn(Event)>,
    pub job: Option<Job>,
    /// When the job began. `None` while the worker starts.
    since: Option<f64>,
}

impl Lane {
    /// `listener` is told of each reply, or with `None` that the worker died.
    pub fn new(listener: impl Fn(&mut App, Option<Reply>) + 'static) -> Self {
        let receive = Closure::new(move |event: Event| {
            event.prevent_default();
            let bytes = dom::property(&event, "data").dyn_into::<js_sys::Uint8Array>().ok();
            let reply = bytes.and_then(|bytes| postcard::from_bytes(&bytes.to_vec()).ok());
            app::with(|app| listener(app, reply));
        });
        Self { worker: None, receive, job: None, since: None }
    }

    /// Starts `wanted` as soon as the job that is running has ended or had its grace. [`Job::run`] gets the `parcels`.
    pub fn pursue(&mut self, wanted: Option<Job>, parcels: Option<Array>) {
        if self.job.is_some() && self.job != wanted {
            let Some(since) = self.since else { return };
            let left = since + GRACE - dom::now();
            if left > 0.0 {
                return dom::after(left.ceil() as i32, App::dispatch);
            }
            self.stop();
        }
        if let (None, Some(job)) = (&self.job, wanted) {
            self.start(job, parcels);
        }
    }

    fn start(&mut self, job: Job, parcels: Option<Array>) {
        self.since = self.worker.is_some().then(dom::now);
        let receive: &js_sys::Function = self.receive.as_ref().unchecked_ref();
        self.worker = self.worker.take().or_else(|| host::spawn().ok());
        match &self.worker {
            Some(worker) => {
                worker.set_onmessage(Some(receive));
                worker.set_onerror(Some(receive));
                let json = serde_json::to_string(&job).unwrap_or_default();
                let _ = worker.post_message(&Array::of2(&json.into(), &parcels.into()));
            }
            // Reported as a death, once the app is free to hear of it.
            None => drop(dom::window().set_timeout_with_callback(
                &receive.bind1(&JsValue::NULL, &Event::new("error").unwrap_throw()).unchecked_into(),
            )),
        }
        self.job = Some(job);
    }

    pub fn became_ready(&mut self) {
        self.since = Some(dom::now());
    }

    /// Ends the worker, and gives back the job that it was on. The next job starts a new one.
    pub fn stop(&mut self) -> Option<Job> {
        if let Some(worker) = self.worker.take() {
            worker.set_onmessage(None);
            worker.set_onerror(None);
            worker.terminate();
        }
        self.job.take()
    }
}
