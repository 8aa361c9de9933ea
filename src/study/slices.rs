//! A solve in slices, on this process's threads or shared among workers. It pauses and resumes as a sweep does.

use super::sweep::Resumed;
use super::{Backlog, Observer, Options, Outcome, Parcel, Progress, clock};
use crate::inside::gwrm::Node;
use crate::inside::model::{self, Model};
use crate::inside::result::Solution;
use crate::inside::techniques::slices::{self, Ledger, Threads, Workshop};

/// Enough to even out the workers' loads, and few enough that a round costs few messages.
const MOST_BATCHES: usize = 8;

pub fn run(model: &Model, options: &Options, observer: &mut dyn Observer) -> Outcome {
    advance(model, options, &mut Threads::available(), observer).expect("threads leave nothing to others")
}

/// Goes on from `parcels`, as far as the next round that they lack.
pub fn resume(model: &Model, options: &Options, parcels: &[Parcel], observer: &mut dyn Observer) -> Resumed {
    let started = clock::now();
    let mut ledger = Ledger::new(parcels);
    if let Some(outcome) = advance(model, options, &mut ledger, observer) {
        return Resumed::Finished(Box::new(outcome));
    }
    // A batch is made of lists of numbers, which here are the bytes of an order.
    let orders: Vec<Node> =
        ledger.missing.iter().map(|order| order.iter().map(|&byte| byte.into()).collect()).collect();
    let batches = orders.chunks(orders.len().div_ceil(MOST_BATCHES)).map(<[Node]>::to_vec).collect();
    Resumed::Paused(ledger.parcel(), Backlog { batches, share: 1.0, seconds: clock::now() - started })
}

/// `batch` is from a [`Backlog`] of the same text and options.
pub fn solve_batch(text: &str, options: &Options, batch: &[Node]) -> Parcel {
    let problem = model::read_problem(text, &options.set).expect("a paused solve's text is a model");
    slices::fill(&problem.model, batch.iter().map(|order| order.iter().map(|&byte| byte as u8).collect()))
}

/// `None` if it paused.
fn advance(
    model: &Model,
    options: &Options,
    workshop: &mut dyn Workshop,
    observer: &mut dyn Observer,
) -> Option<Outcome> {
    let started = clock::now();
    // No slice is known to be right before its round is over, so there is no partial picture.
    let mut report = |pass, fraction| observer.progress(&Progress { fraction, pass, solution: &Solution::default() });
    let count = options.slices.unwrap_or(1);
    let solve = |()| slices::solve(model, count, (options.settings(), options.tol), workshop, &mut report);
    let sliced = match options.check().and_then(solve) {
        Ok(sliced) => sliced?,
        Err(refusal) => return Some(Outcome::invalid(refusal)),
    };
    let mut outcome = Outcome::new(model, sliced.verified);
    outcome.stats.passes = sliced.passes;
    outcome.stats.seconds = clock::now() - started;
    Some(outcome)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inside::study::{Answer, Job, Status};

    const LORENZ_84: &str = "X' = -Y^2 - Z^2 - X/4 + 2; Y' = X Y - 4 X Z - Y + 1; Z' = 4 X Y + X Z - Z
        X(0) = 0.96; Y(0) = -1.1; Z(0) = 0.5; t = 0..30";

    /// As the page runs it, with the batches answered in reverse. Also gives the number of pauses.
    fn by_workers(text: &str, options: &Options) -> (Outcome, usize) {
        let job = Job::Solve { text: text.into(), options: options.clone() };
        let mut parcels = Vec::new();
        for pauses in 0.. {
            match job.run(Some(parcels.clone()), &mut ()) {
                Answer::Outcome(outcome) => return (*outcome, pauses),
                Answer::Paused(parcel, backlog) => {
                    parcels.push(parcel);
                    for batch in backlog.batches.into_iter().rev() {
                        let answer = Job::Nodes(text.into(), options.clone(), batch).run(None, &mut ());
                        let Answer::Nodes(parcel) = answer else { panic!("a batch gives a parcel") };
                        parcels.push(parcel);
                    }
                }
                _ => panic!("a solve ends or pauses"),
            }
        }
        unreachable!()
    }

    #[test]
    fn any_number_of_threads_or_workers_gives_the_same_bits() {
        for (text, status) in [(LORENZ_84, Status::Ok), ("y' = y^2; y(0) = 1; t = 0..2.2", Status::Stopped)] {
            let options = Options { slices: Some(12), ..Options::default() };
            let model = model::parse(text).unwrap();
            let (mut shared, pauses) = by_workers(text, &options);
            assert!(shared.status == status && pauses >= 2, "{pauses} pauses: {}", shared.message);
            for threads in [1, 2, 5] {
                let outcome = advance(&model, &options, &mut Threads(threads), &mut ()).unwrap();
                shared.stats.seconds = outcome.stats.seconds;
                assert!(outcome == shared, "{threads} threads");
            }
        }
    }
}
