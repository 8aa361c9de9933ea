//! The main solve: what is asked for, what is running, and what came of it.

use js_sys::Array;

use super::inside::Report;
use super::sides::{Growth, Sides, Slot};
use super::spread::Spread;
use super::worker::{Heard, Worker};
use crate::inside::study::{Answer, Done, Job, Options, Outcome, Solved};
use crate::inside::web::browser::dom;

/// How the main solve ended.
pub enum Ending {
    /// Its result is [`Solves::solved`].
    Solved,
    Invalid(Box<Outcome>),
    Cancelled,
    /// Two workers died on it.
    Crashed,
    /// No worker can be started for it, for this reason.
    Refused(String),
}

/// What has happened since the page last looked. Each implies those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum News {
    #[default]
    None,
    Status,
    /// A part of the solution, or the result of a side job.
    Drawing,
    Ending,
}

pub struct Solves {
    /// The solve of the study as it now is.
    asked: Option<Job>,
    main: Worker,
    sides: Sides,
    /// On one core, sharing a sweep would only add messages.
    may_spread: bool,
    /// The main job, if it is a sweep that has paused to be shared.
    spread: Option<Spread>,
    solved: Option<Solved>,
    ended: Option<(Job, Ending)>,
    progress: Option<f64>,
    growth: Growth,
    /// The main job that has already lost one worker.
    suspect: Option<Job>,
    /// Whether the running job belongs to a study that has been closed.
    is_orphan: bool,
    news: News,
}

impl Default for Solves {
    fn default() -> Self {
        let navigator = dom::property(&dom::window(), "navigator");
        let cores = dom::property(&navigator, "hardwareConcurrency").as_f64().unwrap_or_default() as usize;
        Self {
            asked: None,
            main: Worker::default(),
            sides: Sides::new(cores),
            may_spread: cores != 1,
            spread: None,
            solved: None,
            ended: None,
            progress: None,
            growth: Growth::Whole,
            suspect: None,
            is_orphan: false,
            news: News::None,
        }
    }
}

impl Solves {
    /// The last good solution, whole or partial.
    pub fn solved(&self) -> Option<&Solved> {
        self.solved.as_ref()
    }

    /// How the solve of the study as it now is ended, if it has.
    pub fn ending(&self) -> Option<&Ending> {
        let (job, ending) = self.ended.as_ref()?;
        (Some(job) == self.asked.as_ref()).then_some(ending)
    }

    /// The finished solution of the study as it now is.
    pub fn current(&self) -> Option<&Solved> {
        self.solved().filter(|_| matches!(self.ending(), Some(Ending::Solved)))
    }

    /// The share done, once the main solve has taken long enough to report it.
    pub fn progress(&self) -> Option<f64> {
        self.progress
    }

    /// Whether the main solve waits for the module with every solver.
    pub fn is_fetching(&self) -> bool {
        self.main.is_fetching()
    }

    /// Why the job of a ghost or a view could not be started.
    pub fn side_refusal(&self) -> Option<&str> {
        self.sides.refusal()
    }

    /// Of the views' jobs.
    pub fn growth(&self) -> Growth {
        self.growth
    }

    pub fn is_busy(&self) -> bool {
        self.main.job().is_some() || self.sides.running().next().is_some()
    }

    /// The solutions of those of the first `count` ghosts that have one.
    pub fn ghosts(&self, count: usize) -> Vec<&Solved> {
        (0..count).filter_map(|index| self.sides.result(Slot::Ghost(index))?.solved()).collect()
    }

    pub fn results_of_view(&self, view: usize) -> Vec<Option<&Done>> {
        self.sides.results_of_view(view)
    }

    pub fn take_news(&mut self) -> News {
        std::mem::take(&mut self.news)
    }

    /// Drops all that belongs to a study that has been closed.
    pub fn forget(&mut self) {
        self.solved = None;
        self.ended = None;
        self.progress = None;
        self.spread = None;
        self.is_orphan = true;
        self.sides.forget();
    }

    /// Names the text and options that the main worker is to solve.
    pub fn ask(&mut self, wanted: Option<(&str, &Options)>) {
        if wanted != self.asked.as_ref().and_then(problem_of) {
            self.asked = wanted.map(|(text, options)| Job::Solve { text: text.into(), options: options.clone() });
            self.tell(News::Status);
            self.evaluate_series();
        }
        self.steer();
    }

    /// Replaces the list of side jobs, and says whether that dropped a result.
    pub fn want(&mut self, jobs: Vec<(Slot, Job)>) -> bool {
        let was_refused = self.side_refusal().is_some();
        let has_dropped = self.sides.want(jobs);
        if was_refused && has_dropped {
            self.tell(News::Status);
        }
        self.steer();
        has_dropped
    }

    pub fn cancel(&mut self) {
        self.main.stop();
        self.sides.stop();
        self.tell(News::Drawing);
        if let Some(job) = self.open_job().cloned() {
            self.end(job, Ending::Cancelled);
        }
    }

    pub fn retry(&mut self) {
        self.ended.take_if(|(_, ending)| !matches!(ending, Ending::Solved));
        self.sides.retry();
        self.suspect = None;
        self.tell(News::Status);
    }

    /// Takes in what the workers have said.
    pub fn hear(&mut self) {
        while let Some(heard) = self.main.hear() {
            match heard {
                Heard::Fetching => {}
                Heard::Progress(_) | Heard::Done(..) if self.is_orphan => {}
                Heard::Partial(..) => {}
                Heard::Progress(report) => self.hear_progress(report),
                Heard::Done(job, answer) => self.hear_answer(job, answer),
                Heard::Lost(job, reason) => self.hear_death(job, reason),
            }
            self.tell(News::Status);
        }
        if self.sides.hear(&mut self.spread) {
            self.tell(News::Drawing);
        }
        self.steer();
    }

    fn tell(&mut self, news: News) {
        self.news = self.news.max(news);
    }

    fn open_job(&self) -> Option<&Job> {
        self.asked.as_ref().filter(|_| self.ending().is_none())
    }

    /// A new value of a spectral parameter needs no worker: the series in it is already here.
    fn evaluate_series(&mut self) {
        let (Some(job), Some(solved)) = (self.open_job(), &self.solved) else { return };
        if let Some(outcome) = problem_of(job).and_then(|(text, options)| solved.evaluated_for(text, options)) {
            self.accept(job.clone(), Box::new(outcome));
        }
    }

    fn steer(&mut self) {
        let is_open = self.ending().is_none();
        let open = self.asked.as_ref().filter(|_| is_open);
        self.spread.take_if(|spread| Some(&spread.job) != open);
        match &self.spread {
            None => self.main.pursue(open, self.may_spread.then(Array::new)),
            Some(spread) if spread.is_gathered() => self.main.pursue(open, Some(spread.parcels.clone())),
            Some(spread) => {
                let running: Vec<&Job> = self.sides.running().collect();
                self.main.pursue(spread.batch_for(self.main.job(), &running).as_ref(), None);
            }
        }
        self.is_orphan &= self.main.job().is_some() && self.main.job() != open;

        let reported = self.progress.filter(|_| self.main.job().is_some());
        let progress = self.spread.as_ref().map(Spread::progress).or(reported);
        if std::mem::replace(&mut self.progress, progress) != progress {
            self.tell(News::Status);
        }
        // Side jobs cost about as much as the main one, so they wait for a slow one and end with a cancelled one.
        let is_abandoned = matches!(self.ending(), Some(Ending::Cancelled | Ending::Crashed | Ending::Refused(_)));
        self.sides.steer(progress.is_some() || is_abandoned, self.spread.as_ref(), self.main.job());
        if std::mem::replace(&mut self.growth, self.sides.growth()) != self.growth {
            self.tell(News::Status);
        }
    }

    fn hear_progress(&mut self, Report { fraction, earlier, pieces }: Report) {
        self.progress = Some(fraction);
        let Some((text, options)) = self.main.job().and_then(problem_of).filter(|_| !pieces.is_empty()) else { return };
        if earlier == 0 {
            self.solved = Solved::begun(text, options, self.solved.as_ref());
        }
        if let Some(solved) = &mut self.solved {
            solved.extend(earlier, &pieces);
        }
        // A partial solution has taken the place of the one that `ended` speaks of.
        self.ended = None;
        self.tell(News::Drawing);
    }

    fn hear_answer(&mut self, job: Job, answer: Answer) {
        let Answer::Outcome(mut outcome) = answer else { return Spread::hear(&mut self.spread, job, answer) };
        if let Some(spread) = &self.spread {
            outcome.stats.seconds = spread.seconds();
        }
        self.accept(job, outcome);
        self.evaluate_series();
    }

    fn hear_death(&mut self, job: Job, reason: Option<String>) {
        // A death on a batch counts against the sweep that it is of.
        let job = self.spread.as_ref().map_or(job, |spread| spread.job.clone());
        match reason {
            Some(reason) => self.end(job, Ending::Refused(reason)),
            None if self.suspect.as_ref() == Some(&job) => self.end(job, Ending::Crashed),
            None => self.suspect = Some(job),
        }
    }

    fn accept(&mut self, job: Job, outcome: Box<Outcome>) {
        let Some((text, options)) = problem_of(&job) else { return };
        let ending = match Solved::new(text, options, outcome, self.solved.as_ref()) {
            Ok(solved) => {
                // Results for other unknowns would be drawn on the wrong axes.
                if self.solved.as_ref().is_some_and(|old| old.names() != solved.names()) {
                    self.sides.drop_results();
                }
                self.solved = Some(solved);
                Ending::Solved
            }
            Err(outcome) => Ending::Invalid(outcome),
        };
        self.end(job, ending);
    }

    fn end(&mut self, job: Job, ending: Ending) {
        self.ended = Some((job, ending));
        self.progress = None;
        self.tell(News::Ending);
    }
}

fn problem_of(job: &Job) -> Option<(&str, &Options)> {
    if let Job::Solve { text, options } = job { Some((text, options)) } else { None }
}
