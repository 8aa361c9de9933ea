//! The workers beside the main one. They solve ghosts and the views' jobs, and help with a shared sweep.

use super::spread::Spread;
use super::worker::{Heard, Worker};
use crate::inside::study::{Answer, Done, Job};

const MOST_SIDES: usize = 3;

/// Who asked for a side job. A slot keeps its last result until the next one comes, so nothing flickers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    /// The view, and the job's place in its list.
    View(usize, usize),
    Ghost(usize),
}

#[derive(Default)]
struct Side {
    worker: Worker,
    /// The slot that its job is for.
    serving: Option<Slot>,
    /// The job of which it last showed a part.
    growing: Option<Job>,
}

/// How far a job that shows its parts has come.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Growth {
    #[default]
    Whole,
    OutOfBudget,
    Cancelled,
    Growing,
}

struct Finished {
    slot: Slot,
    job: Job,
    done: Option<Done>,
    /// Why no worker could be started for it.
    refusal: Option<String>,
    growth: Growth,
}

pub struct Sides {
    list: Vec<Side>,
    wanted: Vec<(Slot, Job)>,
    /// The slot whose job was started last.
    turn: Option<Slot>,
    finished: Vec<Finished>,
}

impl Sides {
    /// One core is left to the page and the main solve, because some side jobs time themselves.
    pub fn new(cores: usize) -> Self {
        let count = cores.saturating_sub(1).clamp(1, MOST_SIDES);
        let list = std::iter::repeat_with(Side::default).take(count).collect();
        Self { list, wanted: Vec::new(), turn: None, finished: Vec::new() }
    }

    /// Drops all that belongs to a study that has been closed.
    pub fn forget(&mut self) {
        self.turn = None;
        self.list.iter_mut().for_each(|side| side.serving = None);
        self.want(Vec::new());
    }

    pub fn drop_results(&mut self) {
        self.finished.clear();
    }

    /// Replaces the list of jobs, and says whether that dropped a result.
    pub fn want(&mut self, wanted: Vec<(Slot, Job)>) -> bool {
        let count = self.finished.len();
        self.finished.retain(|finished| wanted.iter().any(|(slot, _)| *slot == finished.slot));
        self.wanted = wanted;
        self.finished.len() < count
    }

    pub fn result(&self, slot: Slot) -> Option<&Done> {
        self.finished.iter().find(|finished| finished.slot == slot)?.done.as_ref()
    }

    pub fn results_of_view(&self, view: usize) -> Vec<Option<&Done>> {
        let is_own = |slot: &Slot| matches!(slot, Slot::View(owner, _) if *owner == view);
        self.wanted.iter().map(|&(slot, _)| slot).filter(is_own).map(|slot| self.result(slot)).collect()
    }

    /// Why some wanted job could not be started.
    pub fn refusal(&self) -> Option<&str> {
        self.finished.iter().find_map(|finished| finished.refusal.as_deref())
    }

    pub fn running(&self) -> impl Iterator<Item = &Job> {
        self.list.iter().filter_map(|side| side.worker.job())
    }

    /// A job that has shown a part is left at that, until [`Self::retry`].
    pub fn stop(&mut self) {
        for side in &mut self.list {
            let job = side.worker.stop().filter(|job| side.growing.take().as_ref() == Some(job));
            let shown = self.finished.iter_mut().find(|finished| Some(finished.slot) == side.serving);
            if let Some((job, shown)) = job.zip(shown) {
                // The whole result of an older job must not pass for this one's.
                shown.done.take_if(|_| shown.job != job);
                shown.job = job;
                shown.growth = Growth::Cancelled;
            }
        }
    }

    pub fn retry(&mut self) {
        self.finished.retain(|finished| finished.growth != Growth::Cancelled && finished.refusal.is_none());
    }

    /// That of the job which most needs the user's attention.
    pub fn growth(&self) -> Growth {
        let is_wanted = |old: &&Finished| self.wanted.iter().any(|(slot, job)| old.slot == *slot && old.job == *job);
        let ended = self.finished.iter().filter(is_wanted).map(|finished| finished.growth);
        let is_growing = |side: &Side| side.growing.is_some() && side.growing.as_ref() == side.worker.job();
        if self.list.iter().any(is_growing) { Growth::Growing } else { ended.max().unwrap_or_default() }
    }

    /// Gives each side its next job. While `is_held`, that can only be a batch of the `spread`.
    pub fn steer(&mut self, is_held: bool, spread: Option<&Spread>, main_job: Option<&Job>) {
        for index in 0..self.list.len() {
            let (slot, job) = self.next_for(index).filter(|_| !is_held).cloned().unzip();
            let job = job.or_else(|| {
                let running: Vec<&Job> = self.running().chain(main_job).collect();
                let spread = spread.filter(|spread| !spread.lost.contains(&index))?;
                spread.batch_for(self.list[index].worker.job(), &running)
            });
            let side = &mut self.list[index];
            let is_new = side.worker.job() != job.as_ref();
            side.worker.pursue(job.as_ref(), None);
            if job.is_some() && side.worker.job() == job.as_ref() {
                side.serving = slot;
                if is_new {
                    self.turn = slot;
                }
            }
        }
    }

    fn open_jobs(&self) -> impl Iterator<Item = &(Slot, Job)> {
        let ended = || self.finished.iter().filter(|old| old.growth != Growth::Growing);
        let is_finished = move |(slot, job): &(Slot, Job)| ended().any(|old| old.slot == *slot && old.job == *job);
        self.wanted.iter().filter(move |wanted| !is_finished(wanted))
    }

    /// What a side should work on. No two serve one slot, so an older result never replaces a newer one.
    fn next_for(&self, index: usize) -> Option<&(Slot, Job)> {
        let running = self.list[index].worker.job();
        if running.is_none() && self.open_jobs().count() <= index {
            return None;
        }
        let is_taken = |slot: Slot| {
            let mut others = self.list.iter().enumerate().filter(|(other, _)| *other != index);
            others.any(|(_, side)| side.worker.job().is_some() && side.serving == Some(slot))
        };
        let free = || self.open_jobs().filter(|(slot, _)| !is_taken(*slot));
        // Slots take turns, or a dragged slider would keep the first ones busy and starve the rest.
        let is_turn = |(slot, job): &&(Slot, Job)| running.map_or(Some(*slot) > self.turn, |running| running == job);
        free().find(is_turn).or_else(|| free().next())
    }

    /// Takes in what the sides have said, and says whether there is a new result to draw.
    pub fn hear(&mut self, spread: &mut Option<Spread>) -> bool {
        let mut has_result = false;
        for (index, side) in self.list.iter_mut().enumerate() {
            while let Some(heard) = side.worker.hear() {
                let refusal = if let Heard::Lost(_, reason) = &heard { reason.clone() } else { None };
                let (job, answer, growth) = match heard {
                    Heard::Progress(_) | Heard::Fetching => continue,
                    Heard::Partial(job, answer) => (job, Some(answer), Growth::Growing),
                    Heard::Done(job, Answer::Branches(result)) if result.outcome.out_of_budget => {
                        (job, Some(Answer::Branches(result)), Growth::OutOfBudget)
                    }
                    Heard::Done(job, answer) => (job, Some(answer), Growth::Whole),
                    Heard::Lost(job, _) => (job, None, Growth::Whole),
                };
                side.growing = (growth == Growth::Growing).then(|| job.clone());
                let is_better = |old: &Finished| {
                    Some(old.slot) == side.serving && old.growth < Growth::Cancelled && job.resembles(&old.job)
                };
                if growth == Growth::Growing && self.finished.iter().any(is_better) {
                    continue;
                }
                match (job, side.serving, answer) {
                    (job @ Job::Nodes(..), _, Some(answer)) => Spread::hear(spread, job, answer),
                    (Job::Nodes(..), _, None) => spread.iter_mut().for_each(|spread| spread.lost.push(index)),
                    (job, Some(slot), answer) => {
                        let done = answer.and_then(|answer| job.finish(answer));
                        self.finished.retain(|finished| finished.slot != slot);
                        self.finished.push(Finished { slot, job, done, refusal, growth });
                        has_result = true;
                    }
                    (_, None, _) => {}
                }
            }
        }
        has_result
    }
}
