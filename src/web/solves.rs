//! Keeps the workers on what the study asks for now: one on the main solve, a few on ghosts and the views' jobs.
//! All of them share a slow sweep.

use js_sys::Array;

use super::app::App;
use super::dom;
use super::lane::Lane;
use super::spread::Spread;
use super::worker::Reply;
use crate::inside::study::{Answer, Done, Job, Outcome, Solved};

const MOST_SIDES: usize = 3;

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

struct Side {
    lane: Lane,
    /// The slot that its job is for.
    serving: Option<Slot>,
}

pub struct Solves {
    main: Lane,
    sides: Vec<Side>,
    /// On one core, sharing a sweep would only add messages.
    may_spread: bool,
    /// The main job, if it is a sweep that has paused to be shared.
    spread: Option<Spread>,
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
    /// The slot whose job was started last.
    turn: Option<Slot>,
    results: Vec<(Slot, Job, Option<Done>)>,
}

impl Default for Solves {
    fn default() -> Self {
        let cores = dom::property(&dom::property(&dom::window(), "navigator"), "hardwareConcurrency").as_f64();
        // One core is left to the page and the main solve, because some side jobs time themselves.
        let count = (cores.unwrap_or_default() as usize).saturating_sub(1).clamp(1, MOST_SIDES);
        let side = |index| Side { lane: Lane::new(move |app, reply| app.hear_side(index, reply)), serving: None };
        Self {
            main: Lane::new(App::hear_main),
            sides: (0..count).map(side).collect(),
            may_spread: cores != Some(1.0),
            spread: None,
            solved: None,
            ended: None,
            progress: None,
            suspect: None,
            is_orphan: false,
            wanted: Vec::new(),
            turn: None,
            results: Vec::new(),
        }
    }
}

impl Solves {
    pub fn forget(&mut self) {
        (self.solved, self.ended, self.progress, self.is_orphan) = (None, None, None, true);
        (self.turn, self.spread) = (None, None);
        self.sides.iter_mut().for_each(|side| side.serving = None);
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
        self.main.job.is_some() || self.sides.iter().any(|side| side.lane.job.is_some())
    }

    fn open_side_jobs(&self) -> impl Iterator<Item = &(Slot, Job)> {
        self.wanted
            .iter()
            .filter(|(slot, job)| !self.results.iter().any(|(known, done, _)| (known, done) == (slot, job)))
    }

    /// What a lane should solve of the shared sweep. `None` stands for the main lane.
    fn batch_for(&self, side: Option<usize>) -> Option<Job> {
        let own = side.map_or(&self.main, |index| &self.sides[index].lane);
        let lanes = self.sides.iter().map(|side| &side.lane).chain([&self.main]);
        self.spread
            .as_ref()
            .filter(|spread| !side.is_some_and(|index| spread.lost.contains(&index)))?
            .batch_for(own, lanes)
    }

    fn steer_main(&mut self, main: Option<Job>) {
        self.spread.take_if(|spread| Some(&spread.job) != main.as_ref());
        let (job, parcels) = match &self.spread {
            None => (main, self.may_spread.then(Array::new)),
            Some(spread) if spread.is_gathered() => (main, Some(spread.parcels.clone())),
            Some(_) => (self.batch_for(None), None),
        };
        self.main.pursue(job, parcels);
        let reported = self.progress.filter(|_| self.main.job.is_some());
        self.progress = self.spread.as_ref().map(Spread::progress).or(reported);
    }

    /// What a side should work on. No two serve one slot, so an older result never replaces a newer one.
    fn next_for(&self, index: usize) -> Option<&(Slot, Job)> {
        let running = self.sides[index].lane.job.as_ref();
        if running.is_none() && self.open_side_jobs().count() <= index {
            return None;
        }
        let is_taken = |slot: Slot| {
            let mut others = self.sides.iter().enumerate().filter(|(other, _)| *other != index);
            others.any(|(_, side)| side.lane.job.is_some() && side.serving == Some(slot))
        };
        let free = || self.open_side_jobs().filter(|(slot, _)| !is_taken(*slot));
        // Slots take turns, or a dragged slider would keep the first ones busy and starve the rest.
        let is_turn = |(slot, job): &&(Slot, Job)| running.map_or(Some(*slot) > self.turn, |running| running == job);
        free().find(is_turn).or_else(|| free().next())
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
        let is_abandoned = matches!(self.ending(), Some(Ending::Cancelled | Ending::Crashed));
        let solves = &mut self.solves;
        solves.steer_main(main.clone());
        solves.is_orphan &= solves.main.job.is_some() && solves.main.job != main;
        // Side jobs cost about as much as the main one, so they wait for a slow one and end with a cancelled one.
        let is_held = solves.progress.is_some() || is_abandoned;
        for index in 0..solves.sides.len() {
            let (slot, job) = solves.next_for(index).filter(|_| !is_held).cloned().unzip();
            let job = job.or_else(|| solves.batch_for(Some(index)));
            let side = &mut solves.sides[index];
            let is_new = side.lane.job != job;
            side.lane.pursue(job.clone(), None);
            if job.is_some() && side.lane.job == job {
                side.serving = slot;
                if is_new {
                    solves.turn = slot;
                }
            }
        }
        self.show_busy();
    }

    pub fn cancel(&mut self) {
        self.solves.main.stop();
        self.solves.sides.iter_mut().for_each(|side| drop(side.lane.stop()));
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
            Some(Reply::Done(answer)) => match (solves.main.job.take().filter(|_| !solves.is_orphan), answer) {
                (Some(job), Answer::Outcome(mut outcome)) => {
                    outcome.stats.seconds = solves.spread.as_ref().map_or(outcome.stats.seconds, Spread::seconds);
                    self.accept(job, outcome);
                }
                (Some(job), answer) => Spread::hear(&mut solves.spread, job, answer),
                (None, _) => {}
            },
            // A death on a batch counts against the sweep that it is of.
            None => match solves.main.stop().map(|job| solves.spread.as_ref().map_or(job, |spread| spread.job.clone()))
            {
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

    fn hear_side(&mut self, index: usize, reply: Option<Reply>) {
        let solves = &mut self.solves;
        let side = &mut solves.sides[index];
        let (job, answer) = match reply {
            Some(Reply::Ready) => {
                side.lane.became_ready();
                (None, None)
            }
            Some(Reply::Progress(..)) => return,
            Some(Reply::Done(answer)) => (side.lane.job.take(), Some(answer)),
            None => (side.lane.stop(), None),
        };
        match (job, side.serving, answer) {
            (Some(job @ Job::Nodes(..)), _, Some(answer)) => Spread::hear(&mut solves.spread, job, answer),
            (Some(Job::Nodes(..)), _, None) => solves.spread.iter_mut().for_each(|spread| spread.lost.push(index)),
            (Some(job), Some(slot), answer) => {
                let done = answer.and_then(|answer| job.finish(answer));
                solves.results.retain(|(known, ..)| *known != slot);
                solves.results.push((slot, job, done));
                self.redraw();
            }
            _ => {}
        }
        self.dispatch();
        if self.solves.spread.is_some() {
            self.show_status();
        }
    }
}
