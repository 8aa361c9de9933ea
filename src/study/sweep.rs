//! A model with spectral parameters, solved in one call or shared among workers.
//!
//! ```text
//! resume ─ slow? ─> Backlog ─> solve_nodes, anywhere ─> parcels ─> resume ─> Backlog … ─> Outcome
//! ```
//!
//! No worker keeps anything between its jobs, so any of them may die.

use serde::{Deserialize, Serialize};

use super::{Observer, Options, Outcome, Progress, clock};
use crate::inside::gwrm::{Node, ParameterSweep};
use crate::inside::model::{self, Model, Supplement};
use crate::inside::result::Solution;

/// Seconds that a sweep must have taken, and still have ahead, to pay for starting other workers. Empirical.
const WORTH_SHARING: f64 = 0.15;
/// A quicker node takes less time to solve than its result takes to send. Empirical.
const WORTH_SENDING: f64 = 0.005;
/// Enough to even out the workers' loads, and few enough that thousands of nodes cost few messages.
const MOST_BATCHES: usize = 32;

/// Solved nodes, encoded, since the page only passes them on.
pub type Parcel = Vec<u8>;

/// The nodes that a paused sweep waits for.
#[derive(Serialize, Deserialize)]
pub struct Backlog {
    pub batches: Vec<Vec<Node>>,
    /// Their share of the present nodes.
    pub share: f64,
    /// How long the run that paused took.
    pub seconds: f64,
}

/// How far [`resume`] came.
pub enum Resumed {
    Finished(Box<Outcome>),
    /// What it has solved, and what it leaves to others.
    Paused(Parcel, Backlog),
}

/// `None` if the model has no range to sweep.
pub fn run(
    model: &Model,
    supplement: Option<&Supplement>,
    options: &Options,
    observer: &mut dyn Observer,
) -> Option<Outcome> {
    let mut sweep = ParameterSweep::new(model, options.settings(), options.tol)?.supplemented(supplement);
    advance(&mut sweep, model, observer, &|_| false)
}

/// Goes on from `parcels`. With none, it works alone until it proves slow. `None` for what `run_model` must answer.
pub fn resume(model: &Model, options: &Options, parcels: Vec<Parcel>, observer: &mut dyn Observer) -> Option<Resumed> {
    options.check().ok()?;
    let started = clock::now();
    let is_shared = !parcels.is_empty();
    let mut sweep = ParameterSweep::new(model, options.settings(), options.tol)?;
    for parcel in parcels {
        sweep.absorb(postcard::from_bytes(&parcel).expect("parcels come from this module"));
    }
    // The first node is always solved here, since it gives the pace and the partial picture.
    let is_slow = |(solved, count): (usize, usize)| {
        let spent = clock::now() - started;
        let pace = spent / solved as f64;
        solved > 0 && pace > WORTH_SENDING && spent.min(pace * (count - solved) as f64) > WORTH_SHARING
    };
    if let Some(outcome) = advance(&mut sweep, model, observer, &|sweep| is_shared || is_slow(sweep.tally())) {
        return Some(Resumed::Finished(Box::new(outcome)));
    }
    let missing = sweep.missing();
    let backlog = Backlog {
        batches: missing.chunks(missing.len().div_ceil(MOST_BATCHES)).map(<[Node]>::to_vec).collect(),
        share: missing.len() as f64 / sweep.tally().1 as f64,
        seconds: clock::now() - started,
    };
    if is_shared {
        // These came in parcels, which the caller still has.
        drop(sweep.take());
    }
    Some(Resumed::Paused(pack(sweep), backlog))
}

/// `nodes` are from a [`Backlog`] of the same text and options.
pub fn solve_nodes(text: &str, options: &Options, nodes: &[Node]) -> Parcel {
    let model = model::parse_with(text, &options.set).expect("a paused sweep's text is a model");
    let mut sweep = ParameterSweep::new(&model, options.settings(), options.tol).expect("a paused sweep has ranges");
    nodes.iter().for_each(|node| sweep.solve(node, &mut |_, _, _| {}));
    pack(sweep)
}

fn pack(mut sweep: ParameterSweep) -> Parcel {
    postcard::to_allocvec(&sweep.take()).expect("solves can be encoded")
}

/// `None` if it paused.
fn advance(
    sweep: &mut ParameterSweep,
    model: &Model,
    observer: &mut dyn Observer,
    pauses: &dyn Fn(&ParameterSweep) -> bool,
) -> Option<Outcome> {
    let started = clock::now();
    let mut listener = |pass, fraction, solution: &Solution| observer.progress(&Progress { fraction, pass, solution });
    let (verified, family) = sweep.run(&mut listener, pauses)?;
    let mut outcome = Outcome::new(model, verified);
    outcome.stats.passes = family.modes();
    outcome.stats.seconds = clock::now() - started;
    Some(Outcome { family: Some(family.into()), ..outcome })
}
