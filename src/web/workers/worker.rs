//! One worker, as the page sees it. Without shared memory the only way to stop a job is to end its worker.

use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::Event;

use super::inside::{Reply, Report};
use crate::inside::study::{Answer, Job};
use crate::inside::web::browser::wake::{Alarm, Mailbox};
use crate::inside::web::browser::{dom, host};

/// Milliseconds that an outdated job may still run. Letting quick ones finish keeps a dragged slider's plot moving.
const GRACE: f64 = 100.0;

/// What became of a job.
pub enum Heard {
    Progress(Report),
    /// It has begun or ceased to wait for the module with every solver.
    Fetching,
    Partial(Job, Answer),
    Done(Job, Answer),
    /// With the reason, if no worker for it could even be started.
    Lost(Job, Option<String>),
}

pub struct Worker {
    thread: Option<web_sys::Worker>,
    /// An error is a death, with its reason if that is known.
    mail: Mailbox<Result<Reply, Option<String>>>,
    receive: Closure<dyn Fn(Event)>,
    job: Option<Job>,
    /// The job's, kept in case it is declined.
    parcels: Option<Array>,
    /// Hears when the module with every solver has come, or why it has not.
    fetched: Mailbox<Option<String>>,
    is_fetching: bool,
    /// When the job began. `None` while the worker starts.
    since: Option<f64>,
    alarm: Alarm,
}

impl Default for Worker {
    fn default() -> Self {
        let mail = Mailbox::default();
        let deliver = mail.slot();
        let receive = Closure::new(move |event: Event| {
            event.prevent_default();
            let bytes = dom::property(&event, "data").dyn_into::<Uint8Array>().ok();
            deliver(bytes.and_then(|bytes| postcard::from_bytes(&bytes.to_vec()).ok()).ok_or(None));
        });
        Self {
            thread: None,
            mail,
            receive,
            job: None,
            parcels: None,
            fetched: Mailbox::default(),
            is_fetching: false,
            since: None,
            alarm: Alarm::default(),
        }
    }
}

impl Worker {
    pub fn job(&self) -> Option<&Job> {
        self.job.as_ref()
    }

    pub fn is_fetching(&self) -> bool {
        self.is_fetching
    }

    /// Starts `wanted` as soon as the job that is running has ended or had its grace. [`Job::run`] gets the `parcels`.
    pub fn pursue(&mut self, wanted: Option<&Job>, parcels: Option<Array>) {
        if self.job.is_some() && self.job() != wanted {
            if !self.since.is_some_and(|since| self.alarm.is_due(since + GRACE)) {
                return;
            }
            self.stop();
        }
        if let (None, Some(job)) = (&self.job, wanted) {
            self.start(job, parcels);
        }
    }

    fn start(&mut self, job: &Job, parcels: Option<Array>) {
        self.job = Some(job.clone());
        self.since = self.thread.is_some().then(dom::now);
        let thread = match self.thread.take().map_or_else(host::spawn, Ok) {
            Ok(thread) => self.thread.insert(thread),
            Err(refusal) => return self.mail.leave(Err(Some(host::message_of(&refusal)))),
        };
        let receive: &js_sys::Function = self.receive.as_ref().unchecked_ref();
        thread.set_onmessage(Some(receive));
        thread.set_onerror(Some(receive));
        let json = serde_json::to_string(job).unwrap_or_default();
        let _ = thread.post_message(&Array::of2(&json.into(), &parcels.clone().into()));
        self.parcels = parcels;
    }

    /// The next thing that the worker has said of its job.
    pub fn hear(&mut self) -> Option<Heard> {
        while let Some(failure) = self.fetched.take() {
            // The job that asked may have been stopped since.
            if self.is_fetching {
                let parcels = self.parcels.take();
                let job = self.stop()?;
                if failure.is_some() {
                    return Some(Heard::Lost(job, failure));
                }
                self.start(&job, parcels);
                return Some(Heard::Fetching);
            }
        }
        loop {
            match self.mail.take()? {
                Ok(Reply::Ready) => self.since = Some(dom::now()),
                Ok(Reply::Progress(report)) => return Some(Heard::Progress(report)),
                Ok(Reply::Partial(answer)) => return Some(Heard::Partial(self.job.clone()?, answer)),
                Ok(Reply::Done(answer)) => {
                    self.parcels = None;
                    return Some(Heard::Done(self.job.take()?, answer));
                }
                Ok(Reply::Declined) => {
                    self.fetch_solvers();
                    return Some(Heard::Fetching);
                }
                Err(reason) => return Some(Heard::Lost(self.stop()?, reason)),
            }
        }
    }

    fn fetch_solvers(&mut self) {
        self.is_fetching = true;
        let deliver = self.fetched.slot();
        dom::then(&host::fetch_solvers(), move |failure| deliver(failure.and_then(|reason| reason.as_string())));
    }

    /// Ends the worker, and gives back the job that it was on. The next job starts a new one.
    pub fn stop(&mut self) -> Option<Job> {
        if let Some(thread) = self.thread.take() {
            thread.set_onmessage(None);
            thread.set_onerror(None);
            thread.terminate();
        }
        self.mail.clear();
        self.parcels = None;
        self.is_fetching = false;
        self.job.take()
    }
}
