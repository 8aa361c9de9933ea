//! Work that the page hands to a worker. To add a kind, extend the three enums together.
//!
//! A worker runs it from `src/bin/solvers`, so its numerics add nothing to the download of a first visit.

use serde::{Deserialize, Serialize};

use super::bifurcations::{Bifurcations, Vary};
use super::legs::{Course, Start};
use super::probes::{self, Chart};
use super::run::{is_swept, run_course, run_read};
use super::sweep::Resumed;
use super::{Backlog, Observer, Options, Outcome, Parcel, Solved, View, clock, slices, sweep};
use super::{chaos, fit};
use crate::inside::analysis::phase::Window;
use crate::inside::analysis::portrait::{Portrait, Skeleton};
use crate::inside::gwrm::Node;
use crate::inside::model::{self, Problem};

/// The share of the study's budget for an added curve. There may be many, and backwards most of them run away.
const ADDED_BUDGET: f64 = 0.05;
/// Added curves are only drawn, and chaos or a saddle would cut them short at a tighter tolerance.
const ADDED_TOLERANCE: f64 = 1e-6;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Job {
    Solve {
        text: String,
        options: Options,
    },
    /// The solution through another point, over an ascending span that holds it.
    Through {
        text: String,
        options: Options,
        start: Start,
        span: [f64; 2],
    },
    Portrait {
        text: String,
        options: Options,
        window: Window,
    },
    Skeleton {
        text: String,
        options: Options,
        window: Window,
    },
    Probe {
        text: String,
        options: Options,
        view: View,
        part: usize,
    },
    Branches {
        text: String,
        options: Options,
        vary: Vary,
    },
    /// One step of a fit.
    Fit(Box<fit::Task>, Option<fit::Stage>),
    /// Some orbits of a Poincaré section or an orbit diagram.
    Returns(Box<chaos::Task>, chaos::Share),
    /// A batch of a paused solve: nodes of a sweep, or slices.
    Nodes(String, Options, Vec<Node>),
}

/// What a worker sends back.
#[derive(Serialize, Deserialize)]
pub enum Answer {
    Outcome(Box<Outcome>),
    Portrait(Option<Portrait>),
    Skeleton(Option<Skeleton>),
    Chart(Option<Chart>),
    Nodes(Parcel),
    Fit(fit::Advance),
    Returns(Box<chaos::Returns>),
    /// A sweep that is worth sharing: what it has solved, and what it leaves to [`Job::Nodes`].
    Paused(Parcel, Backlog),
    Branches(Box<Bifurcations>),
}

/// An answer joined with its question, ready to draw.
pub enum Done {
    Solved(Box<Solved>),
    Returns(Box<chaos::Task>, Box<chaos::Returns>),
    Portrait(Portrait),
    Skeleton(Skeleton),
    Chart(Box<Job>, Chart),
    Branches(Box<Bifurcations>),
}

impl Job {
    /// With `parcels`, a solve may answer [`Answer::Paused`]. They are all that its earlier runs and their nodes gave.
    pub fn run(&self, parcels: Option<Vec<Parcel>>, observer: &mut dyn Observer) -> Answer {
        let read = |text: &str, options: &Options| model::read_problem(text, &options.set);
        match self {
            Self::Solve { text, options } => {
                let started = clock::now();
                let read = read(text, options);
                let resumed = read.as_ref().ok().zip(parcels);
                let answer = resumed.and_then(|(problem, parcels)| resume(problem, options, parcels, observer));
                answer.unwrap_or_else(|| Answer::Outcome(Box::new(run_read(started, read, options, observer))))
            }
            Self::Through { text, options, start, span } => {
                let outcome = read(text, options).map_or_else(Outcome::refused, |problem| {
                    run_through(&problem, options, start, *span, &mut |problem, course, options| {
                        run_course(problem, course, options, observer)
                    })
                });
                Answer::Outcome(Box::new(outcome))
            }
            Self::Portrait { text, options, window } => {
                Answer::Portrait(read(text, options).ok().and_then(|problem| Portrait::of(&problem.model, *window)))
            }
            Self::Skeleton { text, options, window } => {
                Answer::Skeleton(read(text, options).ok().and_then(|problem| Skeleton::of(&problem.model, *window)))
            }
            Self::Probe { text, options, view, part } => Answer::Chart(probes::run(text, options, view, *part)),
            Self::Branches { .. } => self.run_in_parts(&mut |_| {}).unwrap_or(Answer::Chart(None)),
            Self::Fit(task, stage) => Answer::Fit(task.advance(stage.clone())),
            Self::Returns(task, share) => Answer::Returns(Box::new(task.run(*share))),
            Self::Nodes(text, options, batch) if options.slices.is_some() => {
                Answer::Nodes(slices::solve_batch(text, options, batch))
            }
            Self::Nodes(text, options, nodes) => Answer::Nodes(sweep::solve_nodes(text, options, nodes)),
        }
    }

    /// As [`Self::run`], for a job that has something to show before it ends, and else `None`. `show` is often handed
    /// a way to copy all that there is so far.
    pub fn run_in_parts(&self, show: &mut dyn FnMut(&dyn Fn() -> Answer)) -> Option<Answer> {
        let Self::Branches { text, options, vary } = self else { return None };
        let result = Bifurcations::run(text, options, vary, &mut |diagram| {
            show(&|| Answer::Branches(Box::new(Bifurcations::unfinished(diagram))));
        });
        Some(Answer::Branches(Box::new(result)))
    }

    /// `None` if there is nothing to draw.
    pub fn finish(&self, answer: Answer) -> Option<Done> {
        let solved = match (self, answer) {
            (Self::Solve { text, options }, Answer::Outcome(outcome)) => Solved::new(text, options, outcome, None),
            (Self::Through { text, options, start, span }, Answer::Outcome(outcome)) => {
                Solved::new(text, options, outcome, None).map(|solved| solved.moved(start.t, *span))
            }
            (Self::Returns(task, _), Answer::Returns(returns)) => return Some(Done::Returns(task.clone(), returns)),
            (_, Answer::Portrait(portrait)) => return portrait.map(Done::Portrait),
            (_, Answer::Skeleton(skeleton)) => return skeleton.map(Done::Skeleton),
            (_, Answer::Chart(chart)) => return Some(Done::Chart(Box::new(self.clone()), chart?)),
            (_, Answer::Branches(result)) => return Some(Done::Branches(result)),
            _ => return None,
        };
        Some(Done::Solved(Box::new(solved.ok()?)))
    }

    /// Whether the whole result of an `older` job is better to look at than a part of this one's.
    pub fn resembles(&self, older: &Self) -> bool {
        matches!((self, older), (Self::Branches { vary, .. }, Self::Branches { vary: old, .. }) if vary.name == old.name)
    }
}

/// The outcome of [`Job::Through`].
pub(super) fn run_through(
    problem: &Problem,
    options: &Options,
    start: &Start,
    span: [f64; 2],
    solve: &mut dyn FnMut(&Problem, &Course, &Options) -> Outcome,
) -> Outcome {
    if let Some(supplement) = &problem.supplement {
        return Outcome::invalid(format!("With {}, no solution passes through just any point.", supplement.noun()));
    }
    solve(problem, &Course::through(&problem.model, start, span), &for_added_curve(options))
}

/// By the default method, whichever the study is about.
fn for_added_curve(options: &Options) -> Options {
    Options { tol: ADDED_TOLERANCE, budget: (ADDED_BUDGET * options.budget).max(ADDED_BUDGET), ..Options::default() }
}

/// `None` for a solve that is never shared.
fn resume(problem: &Problem, options: &Options, parcels: Vec<Parcel>, observer: &mut dyn Observer) -> Option<Answer> {
    let model = &problem.model;
    let resumed = if problem.backward().is_some() || problem.supplement.is_some() || problem.conditions.is_some() {
        return None;
    } else if options.slices.is_some() {
        slices::resume(model, options, &parcels, observer)
    } else if is_swept(model, options) {
        sweep::resume(model, options, parcels, observer)?
    } else {
        return None;
    };
    Some(match resumed {
        Resumed::Finished(mut outcome) => {
            outcome.notes.splice(..0, problem.notes.iter().cloned());
            Answer::Outcome(outcome)
        }
        Resumed::Paused(parcel, backlog) => Answer::Paused(parcel, backlog),
    })
}

impl Done {
    pub fn solved(&self) -> Option<&Solved> {
        if let Self::Solved(solved) = self { Some(solved) } else { None }
    }
}
