//! The messages that ask for a fit, a section, an orbit diagram or a bifurcation diagram.

use serde_json::Value;

use crate::inside::study::chaos::Share;
use crate::inside::study::{Answer, Job, Outcome, Study, errand, report};
use crate::inside::web::state::document::Document;
use crate::inside::web::workers::{Errand, Fitter};

#[derive(Default)]
pub struct Errands {
    worker: Errand,
    awaited: Option<Awaited>,
}

enum Awaited {
    Fit,
    Worker,
    Refusal(Box<Outcome>),
}

impl Errands {
    /// False for a message of another type.
    pub fn start(&mut self, message: &Value, document: &mut Document, fitter: &mut Fitter) -> bool {
        let started = if message["type"] == "fit" {
            start_fit(message, document, fitter)
        } else if errand::is_chaos(message) {
            errand::chaos_task(document.study(), message).map(|task| {
                self.worker.start(&Job::Returns(Box::new(task), Share::WHOLE));
                Awaited::Worker
            })
        } else {
            return false;
        };
        self.awaited = Some(started.unwrap_or_else(Awaited::Refusal));
        true
    }

    pub fn start_job(&mut self, job: &Job) {
        self.worker.start(job);
        self.awaited = Some(Awaited::Worker);
    }

    /// The reply to the message that was started, once it is known.
    pub fn result(&mut self, study: &Study, fitter: &Fitter) -> Option<Value> {
        let stopped = |reason: String| report::verdict(&Outcome::stopped(reason));
        let result = match self.awaited.as_ref()? {
            Awaited::Fit if fitter.steps().is_some() => return None,
            Awaited::Fit => {
                fitter.result(study).map_or_else(|| stopped("The fit was stopped.".into()), |fit| fit.json())
            }
            Awaited::Worker => match self.worker.hear()? {
                Ok(Answer::Returns(returns)) => returns.json(),
                Ok(Answer::Branches(diagram)) => diagram.json(),
                other => stopped(other.err().unwrap_or_default()),
            },
            Awaited::Refusal(refusal) => report::verdict(refusal),
        };
        self.awaited = None;
        Some(result)
    }
}

fn start_fit(message: &Value, document: &mut Document, fitter: &mut Fitter) -> Result<Awaited, Box<Outcome>> {
    let mut changed = document.study().clone();
    let task = errand::fit_task(&mut changed, message).map_err(Outcome::invalid)?;
    document.edit("message", |study| *study = changed);
    fitter.start(task);
    Ok(Awaited::Fit)
}
