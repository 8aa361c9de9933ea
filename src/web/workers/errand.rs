//! A worker for one job at a time that a user or a message has asked for, beside those that follow from the study.

use super::worker::{Heard, Worker};
use crate::inside::study::{Answer, Job};

#[derive(Default)]
pub struct Errand(Worker);

impl Errand {
    /// Drops any job that is running.
    pub fn start(&mut self, job: &Job) {
        self.cancel();
        self.0.pursue(Some(job), None);
    }

    pub fn cancel(&mut self) {
        if self.0.job().is_some() {
            self.0.stop();
        }
    }

    /// The job's answer once it has come, or why none will.
    pub fn hear(&mut self) -> Option<Result<Answer, String>> {
        loop {
            match self.0.hear()? {
                Heard::Done(_, answer) => return Some(Ok(answer)),
                Heard::Lost(_, reason) => return Some(Err(reason.unwrap_or("The worker failed.".into()))),
                _ => {}
            }
        }
    }
}
