//! Keeps the workers on what the study asks for now: one on the main solve, one on ghosts and the views' jobs.

use super::app::App;
use super::lane::Lane;
use super::worker::Reply;
use crate::study::{Answer, Done, Job, Outcome, Solved};

/// Who asked for a side job. A slot keeps its last result until the next one comes, so nothing flickers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    /// The view, and the job's place in its list.
    View(usize, usize),
    Ghost(usize),
}

/// How the main solve ended.
pub enum Ending {
    /// Its result is [`Solves::solved`].
    Solved,
    Invalid(Box<Outcome>),
    Cancelled,
    Crashed,
}

pub struct Solves {
    main: Lane,
    side: Lane,
    /// The last good solution, whole or partial.
    pub solved: Option<Solved>,
    ended: Option<(Job, Ending)>,
    /// The share done, once the main solve has taken long enough to report it.
    pub progress: Option<f64>,
    /// The main job that has already lost one worker.
    suspect: Option<Job>,
    /// Whether the running job belongs to a study that has been closed.
    is_orphan: bool,
    wanted: Vec<(Slot, Job)>,
    /// The slot that the running side job is for.
    serving: Option<Slot>,
    results: Vec<(Slot, Job, Option<Done>)>,
}

impl Default for Solves {
    fn default() -> Self {
        Self {
            main: Lane::new(App::hear_main),
            side: Lane::new(App::hear_side),
            solved: None,
            ended: None,
            progress: None,
            suspect: None,
            is_orphan: false,
            wanted: Vec::new(),
            serving: None,
            results: Vec::new(),
        }
    }
}

impl Solves {
    pub fn forget(&mut self) {
        (self.solved, self.ended, self.progress, self.is_orphan) = (None, None, None, true);
        self.serving = None;
        self.want(Vec::new());
    }

    /// Replaces the list of side jobs, and says whether that dropped a result.
    pub fn want(&mut self, wanted: Vec<(Slot, Job)>) -> bool {
        let count = self.results.len();
        self.results.retain(|(slot, ..)| wanted.iter().any(|(wanted, _)| wanted == slot));
        self.wanted = wanted;
        self.results.len() < count
    }

    pub fn result(&self, slot: Slot) -> Option<&Done> {
        self.results.iter().find(|(known, ..)| *known == slot)?.2.as_ref()
    }

    pub fn results_of_view(&self, view: usize) -> Vec<Option<&Done>> {
        let slots = self
            .wanted
            .iter()
            .map(|&(slot, _)| slot)
            .filter(|slot| matches!(slot, Slot::View(owner, _) if *owner == view));
        slots.map(|slot| self.result(slot)).collect()
    }

    pub fn is_busy(&self) -> bool {
        self.main.job.is_some() || self.side.job.is_some()
    }

    fn open_side_jobs(&self) -> impl Iterator<Item = &(Slot, Job)> {
        self.wanted
            .iter()
            .filter(|(slot, job)| !self.results.iter().any(|(known, done, _)| (known, done) == (slot, job)))
    }
}

impl App {
    /// An empty editor is not yet a mistake, unless a message waits for an answer.
    fn main_job(&self) -> Option<Job> {
        let is_wanted = !self.study.model.trim().is_empty() || self.messages.is_waiting();
        is_wanted.then(|| Job::Solve { text: self.study.model.clone(), options: self.study.options.clone() })
    }

    /// How the solve of the study as it now is ended, if it has.
    pub fn ending(&self) -> Option<&Ending> {
        let (job, ending) = self.solves.ended.as_ref()?;
        (Some(job) == self.main_job().as_ref()).then_some(ending)
    }

    /// The finished solution of the study as it now is.
    pub fn current(&self) -> Option<&Solved> {
        self.solves.solved.as_ref().filter(|_| matches!(self.ending(), Some(Ending::Solved)))
    }

    pub fn dispatch(&mut self) {
        let main = self.main_job().filter(|_| self.ending().is_none());
        if let (Some(job @ Job::Solve { text, options }), Some(solved)) = (&main, &self.solves.solved)
            && let Some(outcome) = solved.evaluated_for(text, options)
        {
            return self.accept(job.clone(), Box::new(outcome));
        }
        // Side jobs cost about as much as the main one, so they wait for a slow one and end with a cancelled one.
        let is_held =
            self.solves.progress.is_some() || matches!(self.ending(), Some(Ending::Cancelled | Ending::Crashed));
        let solves = &mut self.solves;
        solves.main.pursue(main.clone());
        solves.is_orphan &= solves.main.job.is_some() && solves.main.job != main;
        if solves.main.job.is_none() {
            solves.progress = None;
        }
        // Slots take turns, or a dragged slider would keep the first one busy and starve the rest.
        let is_turn = |(slot, job): &&(Slot, Job)| match &solves.side.job {
            Some(running) => running == job,
            None => Some(*slot) > solves.serving,
        };
        let next = solves.open_side_jobs().find(is_turn).or_else(|| solves.open_side_jobs().next());
        let (slot, job) = next.filter(|_| !is_held).cloned().unzip();
        solves.side.pursue(job.clone());
        if job.is_some() && solves.side.job == job {
            solves.serving = slot;
        }
        self.show_busy();
    }

    pub fn cancel(&mut self) {
        self.solves.main.stop();
        self.solves.side.stop();
        if let Some(job) = self.main_job().filter(|_| self.ending().is_none()) {
            self.end_main(job, Ending::Cancelled);
        }
    }

    pub fn retry(&mut self) {
        (self.solves.ended, self.solves.suspect) = (None, None);
        self.dispatch();
        self.show_status();
    }

    fn hear_main(&mut self, reply: Option<Reply>) {
        let solves = &mut self.solves;
        match reply {
            Some(Reply::Ready) => solves.main.became_ready(),
            Some(Reply::Progress(..)) if solves.is_orphan => {}
            Some(Reply::Progress(fraction, earlier, pieces)) => {
                solves.progress = Some(fraction);
                if let (false, Some(Job::Solve { text, options })) = (pieces.is_empty(), &solves.main.job) {
                    if earlier == 0 {
                        solves.solved = Solved::begun(text, options, solves.solved.as_ref());
                    }
                    solves.solved.iter_mut().for_each(|solved| solved.extend(earlier, &pieces));
                    // A partial solution has taken the place of the one that `ended` speaks of.
                    solves.ended = None;
                    self.redraw();
                }
            }
            Some(Reply::Done(answer)) => {
                if let (Some(job), Answer::Outcome(outcome), false) = (solves.main.job.take(), answer, solves.is_orphan)
                {
                    self.accept(job, outcome);
                }
            }
            None => match solves.main.stop() {
                Some(job) if solves.suspect.as_ref() == Some(&job) => self.end_main(job, Ending::Crashed),
                job => solves.suspect = job,
            },
        }
        self.dispatch();
        self.show_status();
    }

    fn accept(&mut self, job: Job, outcome: Box<Outcome>) {
        let Job::Solve { text, options } = &job else { return };
        let ending = match Solved::new(text, options, outcome, self.solves.solved.as_ref()) {
            Ok(solved) => {
                // Results for other unknowns would be drawn on the wrong axes.
                if self.solves.solved.as_ref().is_some_and(|old| old.names() != solved.names()) {
                    self.solves.results.clear();
                }
                self.solves.solved = Some(solved);
                Ending::Solved
            }
            Err(outcome) => Ending::Invalid(outcome),
        };
        self.end_main(job, ending);
    }

    fn end_main(&mut self, job: Job, ending: Ending) {
        (self.solves.ended, self.solves.progress) = (Some((job, ending)), None);
        self.dispatch();
        self.compose();
        self.show_status();
        self.check_fingerprint();
        self.answer_parent();
    }

    fn hear_side(&mut self, reply: Option<Reply>) {
        let solves = &mut self.solves;
        let (job, answer) = match reply {
            Some(Reply::Ready) => {
                solves.side.became_ready();
                (None, None)
            }
            Some(Reply::Progress(..)) => return,
            Some(Reply::Done(answer)) => (solves.side.job.take(), Some(answer)),
            None => (solves.side.stop(), None),
        };
        if let (Some(job), Some(slot)) = (job, solves.serving) {
            let done = answer.and_then(|answer| job.finish(answer));
            solves.results.retain(|(known, ..)| *known != slot);
            solves.results.push((slot, job, done));
            self.redraw();
        }
        self.dispatch();
    }
}
