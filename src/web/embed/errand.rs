//! A request for a bifurcation diagram. It has a worker of its own, and leaves the open study as it is.

use serde_json::Value;

use crate::inside::study::bifurcations::Bifurcations;
use crate::inside::study::{Answer, Job, Outcome, Status};
use crate::inside::web::workers::{Heard, Worker};

#[derive(Default)]
pub struct Errand(Worker);

impl Errand {
    pub fn start(&mut self, job: &Job) {
        self.0.pursue(Some(job), None);
    }

    /// The result, once it has come.
    pub fn result(&mut self) -> Option<Value> {
        let result = loop {
            match self.0.hear()? {
                Heard::Done(_, Answer::Branches(result)) => break *result,
                Heard::Lost(_, reason) => {
                    let reason = reason.unwrap_or_else(|| "The solver stopped unexpectedly.".into());
                    break Bifurcations::refused(Outcome { status: Status::Stopped, ..Outcome::invalid(reason) });
                }
                _ => {}
            }
        };
        self.0.stop();
        Some(result.json())
    }
}
