//! The page's account of a sweep that its workers share: which batches of nodes are open, and what has come back.

use js_sys::{Array, Uint8Array};

use crate::inside::study::{Answer, Job, clock};

pub struct Spread {
    /// The solve that paused. It is run again, with the parcels, whenever no batch is open.
    pub job: Job,
    /// Kept outside the wasm memory, which never shrinks.
    pub parcels: Array,
    /// The sides that died on a batch. They get no other, so one that cannot start is not started for ever.
    pub lost: Vec<usize>,
    /// A batch stays here until it is answered, so a dead worker's is simply taken by another.
    open: Vec<Job>,
    /// One batch's share of the present nodes.
    step: f64,
    started: f64,
}

impl Spread {
    /// Takes in the answer to a solve that paused, or to a batch.
    pub fn hear(spread: &mut Option<Self>, job: Job, answer: Answer) {
        match (&job, answer, spread) {
            (Job::Solve { text, options }, Answer::Paused(parcel, backlog), spread) => {
                let spread = spread.get_or_insert_with(|| Self::new(job.clone(), clock::now() - backlog.seconds));
                let batch = |nodes| Job::Nodes(text.clone(), options.clone(), nodes);
                spread.open = backlog.batches.into_iter().map(batch).collect();
                spread.step = backlog.share / spread.open.len() as f64;
                spread.keep(&parcel);
            }
            (_, Answer::Nodes(parcel), Some(spread)) if spread.open.contains(&job) => {
                spread.open.retain(|batch| *batch != job);
                spread.keep(&parcel);
            }
            _ => {}
        }
    }

    fn new(job: Job, started: f64) -> Self {
        Self { job, parcels: Array::new(), lost: Vec::new(), open: Vec::new(), step: 0.0, started }
    }

    fn keep(&self, parcel: &[u8]) {
        self.parcels.push(&Uint8Array::from(parcel));
    }

    /// The open batch that a worker is on, which is its `own` job, or else one that is not among those `running`.
    pub fn batch_for(&self, own: Option<&Job>, running: &[&Job]) -> Option<Job> {
        let free = || self.open.iter().find(|batch| !running.contains(batch));
        self.open.iter().find(|&batch| own == Some(batch)).or_else(free).cloned()
    }

    pub fn is_gathered(&self) -> bool {
        self.open.is_empty()
    }

    pub fn progress(&self) -> f64 {
        1.0 - self.step * self.open.len() as f64
    }

    /// Since the sweep began, which no single worker knows.
    pub fn seconds(&self) -> f64 {
        clock::now() - self.started
    }
}
