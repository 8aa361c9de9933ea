//! Runs a fit one step at a time, and writes each step's values into the study, so that the curve is seen to settle.

use super::errand::Errand;
use crate::inside::study::fit::{Advance, Fitted, Task};
use crate::inside::study::{Answer, Job, Options, Outcome, Study};
use crate::inside::web::browser::dom;
use crate::inside::web::browser::wake::Alarm;
use crate::inside::web::state::document::Document;

/// Each of the first steps is solved, and shown for this many milliseconds. Later ones hardly move the curve.
const PACE: f64 = 90.0;
const PACED_STEPS: usize = 10;

#[derive(Default)]
pub struct Fitter {
    errand: Errand,
    alarm: Alarm,
    running: Option<Running>,
    /// The last result, and what it speaks of.
    ended: Option<(Subject, Box<Fitted>)>,
}

/// A study's text and options.
type Subject = (String, Options);

struct Running {
    task: Task,
    /// The study as the fit left it. Any other change to that ends the fit.
    written: Subject,
    /// Whether the history holds the study from before the fit.
    is_recorded: bool,
    steps: usize,
    /// When the next step may be shown.
    due: f64,
}

fn subject_of(study: &Study) -> Subject {
    (study.text(), study.options.clone())
}

impl Fitter {
    /// The task must be of the open study.
    pub fn start(&mut self, task: Task) {
        self.errand.start(&Job::Fit(Box::new(task.clone()), None));
        let written = (task.text.clone(), task.options.clone());
        self.running = Some(Running { task, written, is_recorded: false, steps: 0, due: 0.0 });
        self.ended = None;
    }

    /// The values stay as they are.
    pub fn stop(&mut self) {
        self.errand.cancel();
        self.running = None;
    }

    /// The steps so far, while a fit runs.
    pub fn steps(&self) -> Option<usize> {
        self.running.as_ref().map(|running| running.steps)
    }

    /// The last result, as long as the study is the one that it gave.
    pub fn result(&self, study: &Study) -> Option<&Fitted> {
        self.ended.as_ref().filter(|ended| ended.0 == subject_of(study)).map(|ended| &*ended.1)
    }

    /// Takes in what the worker has said, and says whether there is news. `is_solved` is of the study as it is.
    pub fn advance(&mut self, document: &mut Document, is_solved: bool) -> bool {
        let Some(running) = &mut self.running else { return false };
        if running.written != subject_of(document.study()) {
            self.stop();
            return true;
        }
        let is_seen = !(1..=PACED_STEPS).contains(&running.steps) || is_solved && self.alarm.is_due(running.due);
        let Some(heard) = is_seen.then(|| self.errand.hear()).flatten() else { return false };
        let fitted = match heard {
            Ok(Answer::Fit(Advance::Step(stage, text))) => {
                running.write(document, &text);
                running.steps = stage.steps;
                running.due = dom::now() + PACE;
                self.errand.start(&Job::Fit(Box::new(running.task.clone()), Some(stage)));
                return true;
            }
            Ok(Answer::Fit(Advance::Ended(fitted))) => fitted,
            other => Box::new(Fitted::failed(Outcome::stopped(other.err().unwrap_or_default()))),
        };
        if !fitted.estimates.is_empty() {
            running.write(document, &fitted.text);
        }
        self.ended = Some((subject_of(document.study()), fitted));
        self.running = None;
        true
    }
}

impl Running {
    /// All of a fit is one step to undo, however long it takes.
    fn write(&mut self, document: &mut Document, text: &str) {
        if text == self.written.0 {
            return;
        } else if std::mem::replace(&mut self.is_recorded, true) {
            document.amend(|study| study.set_text(text));
        } else {
            document.edit("fit", |study| study.set_text(text));
        }
        self.written = subject_of(document.study());
    }
}
