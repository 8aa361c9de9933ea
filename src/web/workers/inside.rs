//! Inside a worker: a job comes as JSON, beside its parcels if it may pause, and replies go back as postcard,
//! which keeps every bit. A command of the npm package and its reply are plain texts.

use js_sys::{Array, Uint8Array};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use super::commands;
use crate::inside::result::Piece;
use crate::inside::study::{Answer, Job, Observer, Parcel, Progress, basic};

/// Milliseconds until the first report. The gaps then widen, because each one has the plots drawn again.
const FIRST_REPORT: f64 = 100.0;
const GAP_GROWTH: f64 = 1.3;
const LONGEST_GAP: f64 = 400.0;
/// A share of a field that no picture shows. Leaving it out keeps the reports of a PDE small.
const UNSEEN: f64 = 2e-4;

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Ready,
    Progress(Report),
    Done(Answer),
    /// The job needs a worker that has every solver.
    Declined,
    /// What a side job has so far.
    Partial(Answer),
}

#[derive(Serialize, Deserialize)]
pub struct Report {
    /// The share done of the present pass.
    pub fraction: f64,
    /// How many pieces of the first pass were sent before.
    pub earlier: usize,
    pub pieces: Vec<Piece>,
}

type RunJob = fn(&Job, Option<Vec<Parcel>>, &mut Reporter) -> Option<Answer>;
type RunCommand = fn(&str) -> Value;

/// In the page's module. The linker leaves out of it all that these two do not call.
pub fn serve_basics() {
    serve(|job, _, observer| basic::run(job, observer), commands::convert);
}

pub fn serve_all() {
    serve(run_any, commands::answer);
}

fn run_any(job: &Job, parcels: Option<Vec<Parcel>>, reporter: &mut Reporter) -> Option<Answer> {
    job.run_in_parts(&mut |part| reporter.show(part)).or_else(|| Some(job.run(parcels, reporter)))
}

fn serve(run_job: RunJob, run_command: RunCommand) {
    let receive = Closure::<dyn Fn(MessageEvent)>::new(move |event| run(event, run_job, run_command));
    scope().set_onmessage(Some(receive.into_js_value().unchecked_ref()));
    send(&Reply::Ready);
}

fn run(event: MessageEvent, run_job: RunJob, run_command: RunCommand) {
    if let Some(request) = event.data().as_string() {
        return scope().post_message(&run_command(&request).to_string().into()).expect("a text can be posted");
    }
    let message: Array = event.data().unchecked_into();
    let json = message.get(0).as_string().unwrap_or_default();
    let job: Job = serde_json::from_str(&json).expect("the page sends jobs");
    let parcels = message.get(1).dyn_into::<Array>().ok();
    let parcels = parcels.map(|all| all.iter().map(|one| one.unchecked_into::<Uint8Array>().to_vec()).collect());
    let mut reporter = Reporter { due: js_sys::Date::now() + FIRST_REPORT, gap: FIRST_REPORT, sent: 0 };
    send(&run_job(&job, parcels, &mut reporter).map_or(Reply::Declined, Reply::Done));
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn send(reply: &Reply) {
    let bytes = Uint8Array::from(postcard::to_allocvec(reply).expect("replies can be encoded").as_slice());
    scope().post_message_with_transfer(&bytes, &Array::of1(&bytes.buffer())).expect("bytes can be posted");
}

struct Reporter {
    due: f64,
    gap: f64,
    sent: usize,
}

impl Observer for Reporter {
    fn progress(&mut self, progress: &Progress) {
        if js_sys::Date::now() < self.due {
            return;
        }
        let new = progress.solution.pieces.get(self.sent..).filter(|_| progress.pass == 1).unwrap_or_default();
        let pieces = new.iter().map(|piece| piece.truncated(UNSEEN)).collect();
        send(&Reply::Progress(Report { fraction: progress.fraction, earlier: self.sent, pieces }));
        self.sent += new.len();
        self.postpone();
    }
}

impl Reporter {
    fn show(&mut self, answer: &dyn Fn() -> Answer) {
        if js_sys::Date::now() >= self.due {
            send(&Reply::Partial(answer()));
            self.postpone();
        }
    }

    fn postpone(&mut self) {
        self.gap = (self.gap * GAP_GROWTH).min(LONGEST_GAP);
        self.due = js_sys::Date::now() + self.gap;
    }
}
